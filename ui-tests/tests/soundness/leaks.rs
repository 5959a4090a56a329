//! A view that is given up always ends somewhere that must account for it.

use atssv_rt::ats;

ats! {
    viewtypedef Owned = [l: addr<u64> | block (l, 1)] (u64 @ l | ptr l)
    fun make (): Owned = { let p = alloc (1); *p = 1u64; p }
    fun spend (owned: Owned): u64 = { let n = *owned; free (owned, 1); n }

    pub fun finish_a_pair (stop: bool): u64 = {
        let (cell | p) = make ();
        let (owned, more): (Owned, u64) = ((cell | p), if stop { 0 } else { 2 });
        spend (owned) + more
    }

    #[refused(leak)]
    fun return_from_a_pair (stop: bool): u64 = {
        let (cell | p) = make ();
        let (owned, more): (Owned, u64) = ((cell | p), if stop { return 0 } else { 2 });
        spend (owned) + more
    }

    #[refused(leak)]
    fun return_after_a_payload (): u64 = {
        let (cell | p) = make ();
        let pair: (Option<Owned>, u64) = (Some ((cell | p)), return 0);
        0
    }

    pub fun keep_in_an_implication (): u64 = {
        let (cell | p) = make ();
        prval later = llam (): u64 @ p => cell;
        prval back = later ();
        spend (p)
    }

    #[refused(unproved)]
    fun keep_under_a_false_guard (n: usize) requires (n == 0) = {
        let (cell | p) = make ();
        prval never = llam {n > 0} (): u64 @ p => cell;
    }
}

#[test]
fn a_finished_pair_carries_its_view() {
    assert_eq!((finish_a_pair(true), finish_a_pair(false)), (1, 3));
}

#[test]
fn an_implication_gives_back_what_it_captured() {
    assert_eq!(keep_in_an_implication(), 1);
}
