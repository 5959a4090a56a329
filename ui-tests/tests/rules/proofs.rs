//! Dataviews, proof functions and their metrics, and linear implication.

use atssv_rt::ats;

ats! {
    // Cells that hold an integer and a flag in turn.
    dataview numberFirst (int, addr) =
        | {l: addr} NoNumber (0, l)
        | {n: nat, l: addr} Number (n + 1, l) of (Int @ l, flagFirst (n, l + 1))
    and flagFirst (int, addr) =
        | {l: addr} NoFlag (0, l)
        | {n: nat, l: addr} Flag (n + 1, l) of (Bool @ l, numberFirst (n, l + 1))

    prfun clearNumber {n: nat, l: addr} .<n>. (pf: numberFirst (n, l)): arrayView (top, n, l) =
        case pf of
        | NoNumber () => ArrayNone ()
        | Number (cell, rest) => ArraySome (cell, clearFlag (rest))
    and clearFlag {n: nat, l: addr} .<n>. (pf: flagFirst (n, l)): arrayView (top, n, l) =
        case+ pf of
        | NoFlag () => ArrayNone ()
        | Flag (cell, rest) => ArraySome (cell, clearNumber (rest))

    fun putNumber {n: nat, l: addr} (raw: arrayView (top, n, l) | p: ptr l, n: int n): (numberFirst (n, l) | unit) =
        if n == 0 then let prval ArrayNone () = raw in (NoNumber () | ()) end
        else
            let prval ArraySome (cell, raw) = raw
                val (cell | _) = setPtr (cell | p, n)
                val (rest | _) = putFlag (raw | p + 1, n - 1)
            in (Number (cell, rest) | ()) end
    and putFlag {n: nat, l: addr} (arrayView (top, n, l) | p: ptr l, n: int n): (flagFirst (n, l) | unit) =
        if n > 0 then (!p := n > 2; putNumber (p + 1, n - 1)) else ()

    pub fun third {n: int | n >= 3} (n: int n): Int =
        let val (raw | p) = alloc (n)
            val (row | _) = putNumber (raw | p, n)
            prval Number (a, Flag (b, Number (c, rest))) = row
            val (c | x) = getPtr (c | p + 2)
            val _ = free (clearNumber (Number (a, Flag (b, Number (c, rest)))) | p, n)
        in x end

    #[refused(refutable)]
    prfun too_deep {n: int, l: addr | n >= 1} (row: numberFirst (n, l)): numberFirst (n, l) =
        let prval Number (a, Flag (b, rest)) = row in Number (a, Flag (b, rest)) end
    #[refused(mismatch)]
    prfun wrong_family {l: addr} (row: numberFirst (0, l)): numberFirst (0, l) =
        let prval NoFlag () = row in NoNumber () end
    #[refused(arity)]
    prfun field_missing {l: addr} (row: numberFirst (1, l)): Int @ l = let prval Number (a) = row in a end
    #[refused(unproved)]
    prfun wrong_length {l: addr} (cell: Int @ l): numberFirst (2, l) = Number (cell, NoFlag ())
}

#[test]
fn dataviews_lemmas_and_functions_may_be_mutual() {
    assert_eq!([third(3), third(10)], [1, 8]);
}

ats! {
    dataview doubled (int, int) =
        | Zero (0, 0)
        | {n: nat, d: int} Step (n + 1, d + 2) of doubled (n, d)

    prfun exists {n: nat} .<n>. (): [d: int] doubled (n, d) = sif n == 0 then Zero () else Step (exists {n - 1} ())

    prfun evaluate {n: nat, d: int} .<n>. (pf: doubled (n, d)): [d == 2 * n] unit =
        case pf of
        | Zero () => ()
        | Step (before) => let prval () = evaluate (before) in () end

    fun double {n: nat} (n: int n): [d: int] (doubled (n, d) | int d) =
        if n == 0 then (Zero () | 0) else let val (pf | d) = double (n - 1) in (Step (pf) | d + 2) end

    pub fun twice {n: nat} (n: int n): int (2 * n) =
        let val (pf | d) = double (n) prval () = evaluate (pf) prval () = evaluate (exists {n} ()) in d end

    #[refused(leak)]
    fun proof_left_over {n: nat | n > 0} (n: int n): Int = let val (pf | d) = double (n) in d end
    #[refused(unproved)]
    prfun false_lemma {n: nat, d: int} (pf: doubled (n, d)): [d == n] unit = evaluate (pf)
}

#[test]
fn a_lemma_may_prove_a_fact_by_induction() {
    assert_eq!(twice(21), 42);
}

ats! {
    prfun grid {v: view, rows: nat, columns: nat} .<rows, columns>. (pf: v): v =
        sif columns > 0 then grid {v, rows, columns - 1} (pf)
        else sif rows > 0 then grid {v, rows - 1, 100} (pf)
        else pf

    prfun ping {v: view, n: nat} .<n, 1>. (pf: v): v = pong {v, n} (pf)
    and pong {v: view, n: nat} .<n, 0>. (pf: v): v = sif n > 0 then ping {v, n - 1} (pf) else pf

    fun ackermann {m: nat, n: nat} .<m, n>. (m: int m, n: int n): [r: nat] int r =
        if m == 0 then n + 1
        else if n == 0 then ackermann (m - 1, 1)
        else ackermann (m - 1, ackermann (m, n - 1))

    pub fun measured (): Int =
        let val (raw | p) = alloc (1) val _ = free (ping {_, 3} (grid {_, 2, 2} (raw)) | p, 1) in ackermann (2, 3) end

    #[refused(termination)]
    prfun wrong_order {v: view, rows: nat, columns: nat} .<columns, rows>. (pf: v): v =
        sif rows > 0 then wrong_order {v, rows - 1, columns + 1} (pf) else pf
    #[refused(termination)]
    prfun no_metric {v: view, n: nat} (pf: v): v = sif n > 0 then no_metric {v, n - 1} (pf) else pf
    #[refused(termination)]
    fun climbs {n: nat} .<n>. (n: int n): Int = if n > 9 then n else climbs (n + 1)
}

#[test]
fn metrics_are_lexicographic() {
    assert_eq!(measured(), 9);
}

ats! {
    prfun curry {u: view, v: view, w: view} (f: (u, v) -o w): u -o v -o w = llam (x: u) => llam (y: v) => f (x, y)
    prfun compose {u: view, v: view, w: view} (f: u -o v, g: v -o w): u -o w = llam x => g (f (x))
    prfun rotate {u: view, v: view, w: view} (pf: (u, (v, w))): ((w, u), v) =
        let prval (x, (y, z)) = pf in ((z, x), y) end
    prfun add_unit {v: view} (pf: v): (v, unit) = (pf, ())

    pub fun implied (x: Int): Int =
        let fun go {l: addr} (a: Int @ l, b: Int @ l + 1 | p: ptr l): (arrayView (top, 2, l) | Int) =
                let prval join = curry (llam (a: Int @ l, b: Int @ l + 1): arrayView (Int, 2, l) =>
                        ArraySome (a, ArraySome (b, ArrayNone ())))
                    prval finish = compose (join (a), llam (all: arrayView (Int, 2, l)): arrayView (top, 2, l) => all)
                    val (b | y) = getPtr (b | p + 1)
                    prval (b, ()) = add_unit (b)
                in (finish (b) | y) end
            val p = alloc (2)
            val _ = (p[0] := 0; p[1] := x)
            val y = go (p)
        in free (p, 2); y end

    #[refused(used-twice)]
    prfun applied_twice {v: view} (f: v -o v, x: v): v = f (f (x))
    #[refused(leak)]
    prfun never_applied {v: view} (f: v -o v, x: v): v = x
    #[refused(leak)]
    prfun hypothesis_lost {u: view, v: view} (x: v): u -o v = llam (y: u) => x
    #[refused(used-twice)]
    prfun captured_and_kept {u: view, v: view} (x: v): (v, u -o (u, v)) = (x, llam (y: u) => (y, x))
    #[refused(mismatch)]
    prfun wrong_hypothesis {u: view, v: view} (f: u -o v, x: v): v = f (x)
}

#[test]
fn an_implication_is_used_exactly_once() {
    assert_eq!(implied(6), 6);
}

ats! {
    dataview either (view, view, bool) =
        | {u: view, v: view} Left (u, v, true) of u
        | {u: view, v: view} Right (u, v, false) of v

    prfun mirror {u: view, v: view, b: bool} (pf: either (u, v, b)): either (v, u, !b) =
        case pf of Left (x) => Right (x) | Right (y) => Left (y)

    prfun collapse {v: view, b: bool} (pf: either (v, v, b)): v =
        sif b then let prval Left (x) = pf in x end else let prval Right (x) = pf in x end

    prfun only_left {u: view, v: view} (pf: either (u, v, true)): u = case pf of Left (x) => x

    fun pick {l: addr, b: bool} (pf: either (Int @ l, Bool @ l, b) | p: ptr l, is_number: bool b): (top @ l | Int) =
        if is_number then getPtr (only_left (pf) | p)
        else case pf of Right (flag) => let val (flag | x) = getPtr (flag | p) in (flag | if x then 1 else 0) end

    pub fun tagged (x: Int): Int =
        let val p = alloc (1)
            val a = (!p := x; pick (p, true))
            val b = (!p := true; pick (p, false))
        in free (p, 1); a + b end

    #[refused(refutable)]
    prfun one_case {v: view, b: bool} (pf: either (v, v, b)): v = case pf of Left (x) => x
    #[refused(leak)]
    prfun one_branch_leaks {u: view, v: view, b: bool} (pf: either (u, unit, b), y: v): v =
        case pf of Left (x) => y | Right (()) => y
}

#[test]
fn a_dataview_may_take_views() {
    assert_eq!(tagged(7), 8);
}

ats! {
    fun local_lemma {n: nat, l: addr} (all: arrayView (Int, n, l) | p: ptr l): (arrayView (top, n, l) | int 1) =
        let prfun wipe {m: nat, at: addr} .<m>. (pf: arrayView (Int, m, at)): arrayView (top, m, at) =
                case pf of
                | ArrayNone () => ArrayNone ()
                | ArraySome (cell, rest) => ArraySome (cell, wipe (rest))
        in (wipe (all) | 1) end

    pub fun wiped (): Int =
        let val p = alloc (1) val _ = !p := 3 val x = local_lemma {1} (p) in free (p, 1); x end
}

#[test]
fn a_lemma_may_be_local() {
    assert_eq!(wiped(), 1);
}

// An implication may conclude an existential.
ats! {
    dataview ticket (int) = | {n: int} Ticket (n)

    prfun raise (): ticket (0) -o [k: int | k > 0] ticket (k) = llam (spent) => Ticket {1} ()

    #[refused(unproved)]
    prfun keep (): ticket (0) -o [k: int | k > 0] ticket (k) = llam (spent) => Ticket {0} ()
}
