//! Two fields are at one address only if they are the same field of structs at one address.

use atssv_rt::ats;

ats! {
    struct Pair { left: u32, right: u32 }

    prfun of_equal_owners {l, m: addr<Pair> | l == m} (): (l.left == m.left,) = ()
    #[refused(unproved)]
    prfun of_any_owners {l, m: addr<Pair>} (): (l.left == m.left,) = ()
    #[refused(unproved)]
    prfun of_neighbours {l, m: addr<Pair> | l + 1 == m} (): (l.left == m.left,) = ()
    #[refused(unproved)]
    prfun of_two_fields {l, m: addr<Pair> | l == m} (): (l.left == m.right,) = ()

    fun read_through_an_alias {l, m: addr<Pair> | l == m} (&u32 @ l.left | p: ptr m): u32 = p->left
    #[refused(missing-view)]
    fun read_through_a_stranger {l, m: addr<Pair>} (&u32 @ l.left | p: ptr m): u32 = p->left
    #[refused(missing-view)]
    fun read_the_other_field {l, m: addr<Pair> | l == m} (&u32 @ l.left | p: ptr m): u32 = p->right

    pub fun left_of (left: u32, right: u32): u32 = {
        stack p: Pair;
        *p = Pair { left, right };
        let found = read_through_an_alias {p, p} (p);
        drop (*p);
        found
    }
}

#[test]
fn a_field_is_found_through_an_equal_owner() {
    assert_eq!(left_of(3, 4), 3);
}
