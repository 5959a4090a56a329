#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    pub fun byte (items: Vec<u8>): u8 = *items.get_unchecked (9)
}

fn main() {}
