//! Where paths part and meet, each view is still held exactly once, and each arm takes only its own values.

use atssv_rt::ats;

ats! {
    #[refused(leak)]
    fun lose_in_one_case (n: usize) = {
        let p: ptr<u64> = alloc (1);
        let q: ptr<u64> = alloc (1);
        prval first: top @ p = _;
        prval second: top @ q = _;
        prval both = sif n > 0 then (first, second) else (first, first);
        if n == 0 { free (p, 1); free (q, 1); }
    }

    pub fun keep_in_both_cases (n: usize): usize = {
        let p: ptr<usize> = alloc (1);
        let q: ptr<usize> = alloc (1);
        prval first: top @ p = _;
        prval second: top @ q = _;
        prval both = sif n > 0 then (first, second) else (first, second);
        *p = n;
        let kept = *p;
        free (p, 1);
        free (q, 1);
        kept
    }
}

#[test]
fn proofs_that_are_joined_stay_held() {
    assert_eq!((keep_in_both_cases(0), keep_in_both_cases(3)), (0, 3));
}

ats! {
    // The name that is passed for `kept` comes to stand for the other cell.
    prfun trade {l: addr<u64>, m: addr<u64>} (kept: &mut top @ l >> top @ m, given: top @ m): top @ l = kept

    #[refused(missing-view)]
    fun free_after_a_closure_has (c: bool) = {
        let p: ptr<u64> = alloc (1);
        let q: ptr<u64> = alloc (1);
        prval first: top @ p = _;
        prval second: top @ q = _;
        if c { *q = 1; } else { prval traded = trade (first, second); *p = 1; }
        let release = llam () => { free (p, 1); free (q, 1) };
        release ();
        free (p, 1)
    }

    pub fun free_by_a_closure (c: bool): bool = {
        let p: ptr<u64> = alloc (1);
        let q: ptr<u64> = alloc (1);
        prval first: top @ p = _;
        prval second: top @ q = _;
        if c { *q = 1; } else { prval traded = trade (first, second); *p = 1; }
        let release = llam () => { free (p, 1); free (q, 1); c };
        release ()
    }
}

#[test]
fn a_closure_takes_each_view_that_it_sees() {
    assert_eq!((free_by_a_closure(true), free_by_a_closure(false)), (true, false));
}

ats! {
    #[refused(leak)]
    fun test_views_in_a_dead_arm {l: addr<u64> | block (l, 1)} (p: ptr l, n: usize 0, o: Option<(top @ l | usize)>)
        : usize =
        match (n, o) { (1, Some (0)) => 1, (_, Some (k)) => { free (p, 1); k }, (_, None) => 3 }

    fun bind_views_in_a_dead_arm {l: addr<u64> | block (l, 1)} (p: ptr l, n: usize 0, o: Option<(top @ l | usize)>)
        : usize =
        match (n, o) { (1, Some (k)) => 1, (_, Some (k)) => { free (p, 1); k }, (_, None) => 3 }

    pub fun pass_a_dead_arm (): usize = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        bind_views_in_a_dead_arm (p, 0, Some ((cell | 5usize)))
    }
}

#[test]
fn an_arm_that_is_never_taken_keeps_its_pattern() {
    assert_eq!(pass_a_dead_arm(), 5);
}
