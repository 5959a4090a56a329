#![forbid(unsafe_code)]

use atssv_rt::ats;

ats! {
    fun run (f: impl Fn()) = {
        unwind { std::hint::unreachable_unchecked (); }
        f ();
    }
}

fn main() {}
