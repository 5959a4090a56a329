//! Ways to see a box while its view is broken. Sending one to a thread is in `ui/rustc`.

use crate::support::{assert_aborts, assert_panics};
use atssv_rt::ats;

ats! {
    fun peek {l: addr} (cell: Int @ l | | p: ptr l): Int = !p
    fun peek_later {l: addr} (boxed: !(Int @ l) | p: ptr l): Int = peek (boxed | | p)
    fun add {a: addr, b: addr} (x: Int @ a, y: Int @ b | | p: ptr a, q: ptr b): Int = !p + !q
    fun around {l: addr} (cell: Int @ l | | p: ptr l, f: () -> Int): Int =
        let val old = !p in !p := true; f (); !p := old; old end
    fun beside {l: addr} (cell: Int @ l | again: !(Int @ l) | p: ptr l): Int = peek_later (again | p)
    fun lent {l: addr} (&mut Int @ l | p: ptr l) = !p := 1

    #[refused(box-reopened)]
    fun one_box_twice {l: addr} (boxed: !(Int @ l) | p: ptr l): Int = add (boxed, boxed | | p, p)
    #[refused(box-reopened)]
    fun maybe_one_box {a: addr, b: addr} (x: !(Int @ a), y: !(Int @ b) | p: ptr a, q: ptr b): Int = add (x, y | | p, q)
    #[refused(box-reopened)]
    fun by_a_nested_call {l: addr} (boxed: !(Int @ l) | p: ptr l): Int = beside (boxed | boxed | p)
    #[refused(box-reopened)]
    fun by_a_callback {l: addr} (boxed: !(Int @ l) | p: ptr l): Int = around (boxed | | p, lam () => peek (boxed | | p))

    #[refused(missing-view)]
    fun boxes_exclusive_borrow {l: addr} (cell: &mut Int @ l | p: ptr l): (!(Int @ l) | unit) = (viewbox (cell) | ())
    #[refused(borrow)]
    fun boxes_shared_borrow {l: addr} (cell: &Int @ l | p: ptr l): (!(Int @ l) | unit) = (viewbox (cell) | ())
    #[refused(borrow)]
    fun boxes_lasting_borrow<'a> {l: addr} (cell: &'a mut Int @ l | p: ptr l): (!(Int @ l) | unit) = (viewbox (cell) | ())

    fun boxed_for_good {l: addr} (cell: Int @ l | p: ptr l): (!(Int @ l) | unit) = (viewbox (cell) | ())
    #[refused(missing-view)]
    fun boxes_the_stack (): [l: addr] (!(Int @ l) | ptr l) = { stack p: Int; *p = 1; boxed_for_good (p); p }
    #[refused(missing-view)]
    fun boxes_a_reference (x: &mut Int) = { boxed_for_good (&raw mut *x); }
    #[refused(missing-view)]
    fun frees_a_box {l: addr | block (l, 1)} (boxed: !(Int @ l) | p: ptr l) = free (p, 1)
}

ats! {
    fun divide {l: addr} (cell: Int @ l | | p: ptr l, by: Int): Int = !p / by
    fun divide_while_broken {l: addr} (cell: Int @ l | | p: ptr l, by: Int): Int =
        let val old = !p val _ = !p := true val quotient = old / by in !p := old; quotient end

    pub fun in_a_box (by: Int, is_broken: bool): Int =
        let val (ArraySome (cell, ArrayNone ()) | p) = alloc (1)
            val (cell | _) = setPtr (cell | p, 12)
            prval boxed: !(Int @ p) = viewbox (cell)
        in if is_broken then divide_while_broken (boxed | | p, by) else divide (boxed | | p, by) end
}

#[test]
fn a_panic_unwinds_past_a_whole_box() {
    assert_eq!([in_a_box(3, false), in_a_box(4, true)], [4, 3]);
    assert_panics("zero", || in_a_box(0, false));
}

#[test]
fn a_panic_with_a_broken_box_aborts() {
    assert_aborts("must abort", || in_a_box(0, true));
}
