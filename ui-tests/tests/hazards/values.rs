//! Values that must be neither copied nor lost. False claims of `Copy` are in `ui/rustc`.

use crate::support::Drops;
use atssv_rt::ats;

ats! {
    pub fun overwritten_in_turn<T> (a: T, b: T, c: T) = {
        let p = alloc (1);
        *p = a;
        dropCell (p);
        *p = b;
        let _ = *p;
        *p = c;
        *p;
        free (p, 1);
    }
    pub fun dropped_on_one_path<T> (a: T, b: T, keep: bool): Option<T> = { let mut x = a; x = b; if keep { Some (x) } else { None } }

    #[refused(uninitialised)]
    fun read_twice<T> {l: addr} (T @ l | p: ptr l): (top @ l | (T, T)) = (!p, !p)
    #[refused(uninitialised)]
    fun read_twice_through_an_alias (slot: &mut String): String = { let q = &raw mut *slot; let a = *slot; *slot = *q; a }
    #[refused(uninitialised)]
    fun read_in_a_loop<T> (items: &mut [T]) requires (items.len () == 1) = for i in 0..2 { drop (items[0]); }
    #[refused(uninitialised)]
    fun dropped_twice<T> {l: addr<T>} (T @ l | p: ptr l): (top @ l | unit) = (dropCell (p); dropCell (p))
    #[refused(uninitialised)]
    fun moved_and_kept<T> {a: addr<T>, b: addr<T>} (&mut T @ a, top @ b | p: ptr a, q: ptr b): (T @ b | unit) = moveCells (p, q, 1)
    #[refused(sort)]
    fun copied_in_bulk<T> {a: addr<T>, b: addr<T>} (&T @ a, top @ b | p: ptr a, q: ptr b): (T @ b | unit) = copyCells (p, q, 1)
    #[refused(leak)]
    fun overwritten<T> {l: addr} (&mut T @ l | p: ptr l, x: T) = !p := x
    #[refused(leak)]
    fun freed_undropped (text: String) = { let p = alloc (1); *p = text; free (p, 1) }
    #[refused(leak)]
    prfun forgotten_by_a_proof<T> {l: addr} (cell: T @ l): top @ l = cell

    fun twice {a: type} (x: a): (a, a) = (x, x)
    #[refused(sort)]
    fun viewtype_as_type {a: viewtype} (x: a): (a, a) = twice {a} (x)
    #[refused(sort)]
    fun viewtype_inferred_as_type {a: viewtype} (x: a): (a, a) = twice (x)
    #[refused(sort)]
    fun owner_as_type {l: addr} (owner: (Int @ l | ptr l)): ((Int @ l | ptr l), (Int @ l | ptr l)) = twice {(Int @ l | ptr l)} (owner)
}

#[test]
fn each_value_is_dropped_exactly_once() {
    let drops = Drops::default();
    overwritten_in_turn(drops.token(0), drops.token(1), drops.token(2));
    assert_eq!(drops.seen(), [0, 1, 2]);
    let kept = dropped_on_one_path(drops.token(3), drops.token(4), true);
    assert!(dropped_on_one_path(drops.token(5), drops.token(6), false).is_none());
    drop(kept);
    assert_eq!(drops.seen(), [0, 1, 2, 3, 5, 6, 4]);
}
