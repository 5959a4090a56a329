#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    pub fun read (x: &u8): u8 = {
        let raw = std::ptr::from_ref (x);
        *raw
    }
}

fn main() {}
