#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    unsafe praxi anything {v: view} (): v
}

fn main() {}
