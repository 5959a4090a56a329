// Only a proof relies on `ordering` being `Copy` here, so the expansion has no other reason to name it.
extern crate self as core;

pub mod cmp {
    pub struct Ordering(pub Box<u8>);
}

atssv_rt::ats! {
    prfun wipe {l: addr} (cell: ordering @ l): top @ l = cell

    pub fun lose (order: ::core::cmp::Ordering) = { let p = alloc (1); *p = order; prval empty = wipe {p} (); free (p, 1) }
}

fn main() {}
