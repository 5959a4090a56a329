//! The twins of `ui/soundness/impostor_ordering*.rs`: with the real `core`, `ordering` may be copied and forgotten.

use atssv_rt::ats;
use std::cmp::Ordering;

ats! {
    pub fun twice (order: ordering): (ordering, ordering) = { stack p: ordering; *p = order; (*p, *p) }

    prfun wipe {l: addr} (cell: ordering @ l): top @ l = cell

    pub fun forgotten (order: ::core::cmp::Ordering): ordering = {
        let p = alloc (1);
        *p = order;
        prval empty = wipe {p} ();
        free (p, 1);
        order
    }
}

#[test]
fn an_ordering_is_copy() {
    assert_eq!(twice(Ordering::Less), (Ordering::Less, Ordering::Less));
    assert_eq!(forgotten(Ordering::Greater), Ordering::Greater);
}
