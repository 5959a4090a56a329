// The body relies on the lifetime that the parameter is declared with, so a call cannot shorten it.
use atssv_rt::ats;

ats! {
    pub fun dangling (numbers: Vec<u64>): &'static u64 = {
        let first = lam (all: &'static [u64]): &'static u64 => { assert! (all.len () > 0); &all[0] };
        first (&numbers)
    }
}

fn main() {}
