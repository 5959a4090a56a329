//! Views that are frozen, only looked at, or in an open box stay as their owner expects to find them.

use atssv_rt::ats;

ats! {
    struct Slot { tag: (), item: cells<usize, 1> } invariant ([n: int] usize n @ item)

    fun fill (slot: &mut Slot) = { slot.item[0] = 9usize; }

    fun fill_a_whole_slot<'a> {l: addr<Slot>} (&'a mut Slot @ l | p: ptr l) = fill (&mut *p)

    #[refused(missing-view)]
    fun fill_a_slot_of_zero<'a> {l: addr<Slot>} (&'a mut unit @ l.tag, &'a mut usize 0 @ l.item | p: ptr l) =
        fill (&mut *p)
}

ats! {
    dataview boxed (addr<ptr>) = | {q: addr<ptr>, l: addr<u64>} Boxed (q) of (ptr l @ q, !(u64 @ l))

    #[auto]
    prfun put_in_a_box {q: addr<ptr>, l: addr<u64>} (link: ptr l @ q, cell: u64 @ l): boxed (q) =
        Boxed (link, viewbox (cell))

    fun target {q: addr<ptr>} (&(boxed (q), ()) | q: ptr q): [l: addr<u64>] (!(u64 @ l) | ptr l) = *q

    fun read_the_first {l: addr<u64>, m: addr<u64> | block (m, 1)}
        (u64 @ l, u64 @ m | first: ptr l, second: ptr m): u64 = {
        stack q: ptr;
        *q = first;
        prval linked: boxed (q) = _;
        let kept = target ((linked, ()) | q);
        free (second, 1);
        *kept
    }

    // Proving `linked` again would box the second cell, which is then freed.
    #[refused(missing-view)]
    fun read_the_second {l: addr<u64>, m: addr<u64> | block (m, 1)}
        (u64 @ l, u64 @ m | first: ptr l, second: ptr m): u64 = {
        stack q: ptr;
        *q = first;
        prval linked: boxed (q) = _;
        *q = second;
        let kept = target ((linked, ()) | q);
        free (second, 1);
        *kept
    }
}

ats! {
    pub struct Counter { at: ptr<u64> } invariant (!(u64 @ at))

    fun hold<T> (item: T, n: u8) = { let more = n + 1; loop { } }

    fun hold_a_copy {l: addr<u64>} (!(u64 @ l) | p: ptr l, n: u8) =
        { fun open (&u64 @ l |) = hold (*p, n); open () }

    // If `hold` panics, a destructor or the hook can open the box while the reference is alive.
    #[refused(box-reopened)]
    fun hold_a_reference {l: addr<u64>} (!(u64 @ l) | p: ptr l, n: u8) =
        { fun open (&u64 @ l |) = hold (&*p, n); open () }
}

ats! {
    struct Link { to: ptr<usize> } invariant ([n: int] usize n @ to)
    impl Drop for Link {
        fun drop (&mut self) = { let to = self.to; prval cell: top @ to = _; prval kept = viewbox (cell); }
    }

    fun fill_first {m: addr<usize>} (links: &mut [Link { to: m }]) requires (links.len () == 1) =
        { *links[0].to = 9usize; }

    fun fill_an_owned_link {l: addr<Link>, m: addr<usize>} (&mut Link { to: m } @ l | p: ptr l) =
        fill_first {m} (&mut p[0..1])

    #[refused(missing-view)]
    fun fill_a_link_to_zero<'a> {l: addr<Link>, m: addr<usize>}
        (&'a mut ptr m @ l.to, &'a mut usize 0 @ m | p: ptr l) = fill_first {m} (&mut p[0..1])
}
