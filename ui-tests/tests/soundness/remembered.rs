//! The checker remembers what its solver has proved. Each refused function first has a goal proved from some fact,
//! and then asks for the same goal where that fact may not be used.

use atssv_rt::ats;

ats! {
    #[refused(unproved)]
    fun read_in_both_branches (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) =
        if i <= j { v[i] } else { v[i] }

    pub fun read_the_smaller (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) =
        if i <= j { v[i] } else { v[j] }

    #[refused(unproved)]
    fun read_after_the_branch (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) = {
        if i <= j { return v[i]; }
        v[i]
    }

    #[refused(unproved)]
    fun read_after_a_lam (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) = {
        let n = v.len ();
        let unused = lam {k: int | i <= j} (k: usize k): usize => { prove (i < n,); k };
        v[i]
    }

    pub fun read_after_a_test (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) = {
        let n = v.len ();
        let unused = lam {k: int | i <= j} (k: usize k): usize => { prove (i < n,); k };
        if i <= j { v[i] } else { 0 }
    }

    #[refused(unproved)]
    fun read_under_a_weaker_test (v: &[u8], i: usize, j: usize): u8 requires (j < v.len ()) = {
        if i <= j { return v[i]; }
        if i <= j + 1 { v[i] } else { 0 }
    }
}

#[test]
fn a_proof_goes_with_the_facts_of_its_branch() {
    assert_eq!((read_the_smaller(&[4, 5], 0, 1), read_the_smaller(&[4, 5], 9, 1)), (4, 5));
    assert_eq!((read_after_a_test(&[4, 5], 0, 1), read_after_a_test(&[4, 5], 9, 1)), (4, 0));
}

ats! {
    dataview marked (int) = | {n: int} Marked (n)

    prfun mark_large {n: int | n > 3 || n > 5} (): (n > 3, marked (n)) = Marked ()
    prfun unmark {n: int} (mark: marked (n)): () = { prval Marked () = mark; }

    #[refused(unproved)]
    prfun large_in_both_cases {n: int} (): (n > 3,) =
        sif n > 3 then unmark {n} (mark_large {n} ()) else unmark {n} (mark_large ())

    // The last guard waits for its `n`, and by then the lemma's own conclusion stands where the supposition stood.
    #[refused(unproved)]
    prfun large_after_a_supposition {n: int} (): (n > 3,) = {
        prfun suppose {| n > 3} (): () = unmark {n} (mark_large {n} ())
        unmark {n} (mark_large ())
    }

    prfun large_by_its_guard {n: int | n > 4} (): (n > 3,) = {
        prfun suppose {| n > 3} (): () = unmark {n} (mark_large {n} ())
        unmark {n} (mark_large ())
    }

    pub fun fourth (v: &[u8], n: usize): u8 requires (n > 4, n <= v.len ()) = {
        prval () = large_by_its_guard {n} ();
        v[3]
    }
}

#[test]
fn a_goal_that_waits_is_proved_only_from_earlier_facts() {
    assert_eq!(fourth(&[1, 2, 3, 4, 5], 5), 4);
}
