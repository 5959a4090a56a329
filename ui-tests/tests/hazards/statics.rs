//! Ways to carry a fact to where it does not hold.

use atssv_rt::ats;

ats! {
    fun some_index (items: &[u8]): [i: nat | i < items.len ()] usize i requires (items.len () > 0) = items.len () - 1
    fun any (x: Int): [n: int] int n = x
    fun same {n: int} (a: int n, b: int n): Int = a
    fun natural {n: nat} (x: int (n - 5)): Int = x
    fun absurd {n: int | n > 0, n < 0} (x: int n): Int = x

    pub fun honest (items: &[u8]): u8 requires (items.len () > 0) = items[some_index (items)]
    pub fun least_natural (): Int = natural (-5)

    #[refused(unproved)]
    fun two_witnesses_confused (): Int = same (any (1), any (2))
    #[refused(unproved)]
    fun witness_of_another_array (a: &[u8], b: &[u8]): u8 requires (a.len () > 0) = b[some_index (a)]
    #[refused(unproved)]
    fun witness_leaves_its_closure (): Int = let val f = lam (x: Int) => any (x) in same (f (1), f (2)) end
    #[refused(unproved)]
    fun witness_of_an_earlier_iteration (): Int = {
        let mut last = any (0);
        for i in 0..2 { let next = any (i); if i > 0 { same (last, next); } last = next; }
        0
    }

    #[refused(unproved)]
    fun shadowed_value (items: &[u8], i: usize, j: usize): u8 requires (i < items.len ()) = { let i = j; items[i] }
    #[refused(unproved)]
    fun shadowed_static {n: int | n > 0} (x: int n): Int =
        let fun inner {n: int} (y: int n): [m: int | m > 0] int m = y in inner (0) end
    #[refused(unproved)]
    fun assigned_after_its_test (items: &[u8], mut i: usize): u8 = if i < items.len () { i += 1; items[i] } else { 0 }
    #[refused(unproved)]
    fun assigned_inside_its_test (items: &[u8], mut i: usize): u8 =
        if i < items.len () && { i = 99; true } { items[i] } else { 0 }

    #[refused(unproved)]
    fun fact_from_a_branch (items: &[u8], i: usize, check: bool): u8 = { if check { assert! (i < items.len ()); } items[i] }
    #[refused(unproved)]
    fun fact_from_a_skipped_operand (items: &[u8], i: usize, check: bool): u8 = {
        let _ = check && { assert! (i < items.len ()); true };
        items[i]
    }
    #[refused(unproved)]
    fun fact_from_a_loop_never_entered (items: &[u8], n: usize): u8 = { for i in 0..n { assert! (items.len () > 0); } items[0] }
    #[refused(unproved)]
    fun fact_from_a_closure_never_called (items: &[u8], i: usize): u8 = {
        let n = items.len ();
        let check = lam () => assert (i < n);
        items[i]
    }
    #[refused(unproved)]
    fun guard_of_a_nested_function (x: Int): Int = let fun never {0 > 1} (): Int = 0 in absurd (x) end
    #[refused(unproved)]
    fun fact_from_under_a_guard {n: int} (pf: {n > 9} [n > 5] unit | x: int n): [m: int | m > 5] int m = x
    #[refused(unproved)]
    fun fact_from_an_empty_array {n: nat, l: addr} (&arrayView ([k: int | k > 0, k < 0] int k, n, l) | x: Int): Int = absurd (x)

    #[refused(unproved)]
    fun negative_natural (): Int = natural (-6)
    #[refused(unproved)]
    fun negative_natural_given (): Int = natural {-1} (-6)
    #[refused(unproved)]
    fun negative_witness (): [n: nat] int (n - 5) = -6

    typedef shared (a: type) = [l: addr] (!(a @ l) | ptr l)
    #[refused(mismatch)]
    fun covariant_reference (it: shared (int 1)): shared Int = it
    #[refused(mismatch)]
    fun contravariant_reference (it: shared Int): shared (int 1) = it
    #[refused(mismatch)]
    prfun box_forgets {l: addr} (boxed: !(Int @ l)): !(top @ l) = boxed

    fun scribble {l: addr} (&mut Int @ l | p: ptr l) = !p := 99
    #[refused(unproved)]
    fun covariant_borrow {l: addr} (&mut int 1 @ l | p: ptr l) = scribble (p)
}

#[test]
fn facts_hold_where_they_were_learnt() {
    assert_eq!((honest(&[1, 2]), least_natural()), (2, -5));
}
