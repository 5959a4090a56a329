//! Ways to make the erased program differ from the checked one.

use atssv_rt::ats;
use std::cell::RefCell;

ats! {
    #[refused(erasure)]
    fun static_branch {n: int} (x: int n): Int = sif n > 0 then 1 else 2
    #[refused(erasure)]
    fun static_as_value {n: int} (x: int (n + 1)): Int = n
    #[refused(erasure)]
    fun branch_on_a_proof {n: nat, l: addr} (all: arrayView (Int, n, l) | p: ptr l): (arrayView (Int, n, l) | Int) =
        case all of
        | ArrayNone () => (ArrayNone () | 0)
        | ArraySome (head, tail) => (ArraySome (head, tail) | 1)
    #[refused(erasure)]
    fun value_bound_as_a_proof (): Int = let prval x = 1 in x end
    #[refused(erasure)]
    fun proof_used_as_a_value {l: addr} (cell: Int @ l | p: ptr l): Int = cell + 1
    #[refused(erasure)]
    fun write_inside_a_proof {l: addr} (cell: top @ l | p: ptr l): (Int @ l | unit) =
        let prval (cell | _) = setPtr (cell | p, 1) in (cell | ()) end
    #[refused(erasure)]
    fun write_inside_an_implication {l: addr} (p: ptr l): ((top @ l) -o (Int @ l) | unit) =
        (llam (cell: top @ l) => let val (cell | _) = setPtr (cell | p, 1) in cell end | ())

    #[refused(used-twice)]
    fun linear_closure_twice (f: () -o Int): Int = f () + f ()
    #[refused(used-twice)]
    fun linear_closure_in_a_loop (f: () -o unit) = for i in 0..2 { f (); }
    #[refused(used-twice)]
    fun view_in_two_closures {l: addr | block (l, 1)} (cell: arrayView (top, 1, l) | p: ptr l) =
        let val f = llam () => free (cell | p, 1) val g = llam () => free (cell | p, 1) in f (); g () end
    #[refused(missing-view)]
    fun view_in_a_shared_closure (): unit =
        let val p: ptr<u8> = alloc (1) val f = lam () => free (p, 1) in f (); f () end
    #[refused(missing-view)]
    fun view_in_a_rust_closure {l: addr} (&Int @ l | p: ptr l): Option<Int> = Some (1).map (|_| !p)
}

ats! {
    fun note (log: &RefCell<Vec<u8>>, step: u8): u8 = { log.borrow_mut ().push (step); step }
    fun noted {v: view} (pf: v | log: &RefCell<Vec<u8>>, step: u8): (v | unit) = (note (log, step); (pf | ()))
    fun ignore (a: u8, b: unit, c: u8) = ()
    fun second {v: view} (first: u8, packed: (v | unit)): (v | unit) = packed

    pub fun in_order (log: &RefCell<Vec<u8>>) = {
        ignore (note (log, 0), { note (log, 1); }, note (log, 2));
        let (raw | p) = alloc (5);
        let (raw | _) = second (note (log, 3), noted (raw | log, 4));
        let _ = (note (log, 5), note (log, 6)).0;
        let _ = note (log, 7) * 0 + note (log, 8);
        p[{ note (log, 9); 0 }] = note (log, 10);
        free ({ note (log, 11); p }, { note (log, 12); 5 });
        let _ = false && note (log, 99) == 0;
        let _ = true || note (log, 99) == 0;
    }

    pub fun read_before_the_write (): (Int, Int) = {
        stack p: Int;
        *p = 1;
        let mut x: Int = 1;
        (*p + { *p = 10; *p }, x + { x = 10; x })
    }
}

#[test]
fn effects_keep_their_order_around_erased_arguments() {
    let log = RefCell::new(Vec::new());
    in_order(&log);
    assert_eq!(log.into_inner(), Vec::from_iter(0..=12));
    assert_eq!(read_before_the_write(), (11, 11));
}
