#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    unsafe extern "C" fun abs (x: i32): i32
}

fn main() {}
