//! Views that were only shown are put back as they were, so showing them must change nothing for good.

use atssv_rt::ats;

ats! {
    fun peek<'b> {l: addr<u64>} (&(&'b (u64 @ l)) | p: ptr l): &'b u64 = &*p

    fun peek_at_shared<'b> {l: addr<u64>} (&'b (u64 @ l) | p: ptr l): &'b u64 = peek (p)

    #[refused(borrow)]
    fun peek_and_write<'b> {l: addr<u64>} (&'b mut (u64 @ l) | p: ptr l): &'b u64 = { let seen: &'b u64 = peek (p); *p = 0; seen }

    pub fun same_number<'b> (number: &'b u64): &'b u64 = peek_at_shared (&raw mut *number)
}

#[test]
fn a_shared_view_is_shown_for_its_whole_lifetime() {
    assert_eq!(*same_number(&3), 3);
}

ats! {
    dataview sealed (addr) = | {l: addr<u64>} Sealed (l) of !(u64 @ l)

    #[auto]
    prfun seal {l: addr<u64>} (cell: u64 @ l): sealed (l) = Sealed (viewbox (cell))

    fun keep {l: addr<u64>} (shown: &sealed (l) | p: ptr l): (!(u64 @ l) | ptr l) = { prval Sealed (boxed) = shown; (boxed | p) }

    pub fun seal_for_good (): u64 = { let (cell | p) = fromBox::<u64> (Box::new (7u64)); prval kept = seal (cell); let q = keep (p); prval Sealed (_) = kept; *q }

    #[refused(missing-view)]
    fun seal_and_free (): u64 = { let (cell | p) = fromBox::<u64> (Box::new (7u64)); let q = keep (p); free (p, 1); *q }
}

#[test]
fn a_box_that_was_really_made_may_be_kept() {
    assert_eq!(seal_for_good(), 7);
}

ats! {
    dataview deferred (addr, addr) = | {l: addr<u64>, m: addr<u64>} Deferred (l, m) of (() -o (u64 @ l, u64 @ m))

    #[auto]
    prfun box_the_first {l: addr<u64>, m: addr<u64>} (both: deferred (l, m)): (!(u64 @ l), u64 @ m) =
        let prval Deferred (later) = both prval (first, second) = later () in (viewbox (first), second) end

    fun free_both {l, m: addr<u64> | block (l, 1), block (m, 1)} (both: deferred (l, m) | p: ptr l, q: ptr m, c: bool): u64 = {
        let read: () -> u64 = if c { lam () => 1 } else { lam () => 0 };
        prval Deferred (later) = both;
        prval (first, second) = later ();
        free (p, 1);
        free (q, 1);
        read ()
    }

    #[refused(missing-view)]
    fun free_what_a_branch_boxed {l, m: addr<u64> | block (l, 1), block (m, 1)} (both: deferred (l, m) | p: ptr l, q: ptr m, c: bool): u64 = {
        let read: () -> u64 = if c { let seen = *q; lam () => *p } else { lam () => 0 };
        prval Deferred (later) = both;
        prval (first, second) = later ();
        free (p, 1);
        free (q, 1);
        read ()
    }

    pub fun choose (c: bool): u64 = {
        let (first | p) = fromBox::<u64> (Box::new (1u64));
        let (second | q) = fromBox::<u64> (Box::new (2u64));
        prval both: deferred (p, q) = Deferred (llam () => (first, second));
        free_both (both | p, q, c)
    }
}

#[test]
fn branches_that_touch_no_view_leave_them_as_they_were() {
    assert_eq!((choose(true), choose(false)), (1, 0));
}
