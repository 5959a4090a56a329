// The prelude says that `ordering` is `Copy`, by a path that the crate can supply.
extern crate self as core;

pub mod cmp {
    pub struct Ordering(pub Box<u8>);
}

atssv_rt::ats! {
    pub fun twice (order: ordering): (ordering, ordering) = { stack p: ordering; *p = order; (*p, *p) }
}

fn main() {}
