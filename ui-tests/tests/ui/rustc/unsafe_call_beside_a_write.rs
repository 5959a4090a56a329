#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    pub fun zero (slot: &mut u8) = { *slot = std::mem::zeroed (); }
}

fn main() {}
