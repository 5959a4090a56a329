//! Views of cells, with every proof written out.

use atssv_rt::ats;

ats! {
    viewtypedef owned (a: viewtype) = [l: addr | block (l, 1)] (a @ l | ptr l)

    fun own {a: viewtype} (x: a): owned a =
        let val (fresh | p) = alloc (1)
            prval ArraySome (cell, ArrayNone ()) = fresh
            val (cell | _) = setPtr (cell | p, x)
        in (cell | p) end

    fun release {a: viewtype} (it: owned a): a =
        let val (cell | p) = it
            val (cell | x) = getPtr (cell | p)
            val () = free (ArraySome (cell, ArrayNone ()) | p, 1)
        in x end

    pub fun round_trip (x: Int): Int = release (own (x))
    pub fun three_deep (x: Int): Int = release (release (release (own (own (own (x))))))
    pub fun index_survives (): int 8 = release (own (8))
    pub fun in_a_tuple (x: Int): Int =
        let val (a, b) = release (own ((own (x), own (true)))) in if release (b) then release (a) else 0 - release (a) end

    #[refused(leak)]
    fun inner_lost (x: Int): Int = let val _ = release (own (own (x))) in x end
    #[refused(missing-view)]
    fun released_twice (x: Int): Int = let val it = own (x) in release (it) + release (it) end
    #[refused(uninitialised)]
    fun read_twice {a: viewtype, l: addr} (cell: a @ l | p: ptr l): (top @ l | (a, a)) =
        let val (cell | x) = getPtr (cell | p) val (cell | y) = getPtr (cell | p) in (cell | (x, y)) end
    #[refused(leak)]
    fun overwritten {a: viewtype, l: addr} (cell: a @ l | p: ptr l, x: a): (a @ l | unit) = setPtr (cell | p, x)
    #[refused(used-twice)]
    fun stale_proof {l: addr} (cell: Int @ l | p: ptr l): (Int @ l | Int) =
        let val (newer | _) = setPtr (cell | p, 1) in getPtr (cell | p) end
    #[refused(unproved)]
    fun other_address {l: addr} (cell: Int @ l | p: ptr l): (Int @ l | Int) = getPtr (cell | p + 1)
}

#[test]
fn a_cell_holds_any_viewtype() {
    assert_eq!([round_trip(3), three_deep(4), index_survives(), in_a_tuple(6)], [3, 4, 8, 6]);
}

ats! {
    fun is_odd {l: addr} (cell: Int @ l | p: ptr l): (Bool @ l | unit) =
        let val (cell | x) = getPtr (cell | p) in setPtr (cell | p, x % 2 <> 0) end

    fun bump {l: addr, n: int} (cell: int n @ l | p: ptr l): (int (n + 1) @ l | unit) = !p := !p + 1

    pub fun retyped (x: Int): Bool =
        let val p = alloc (1)
            val _ = !p := x
            val _ = bump (p)
            val _ = is_odd (p)
            val answer = !p
        in free (p, 1); answer end

    #[refused(mismatch)]
    fun old_type_kept {l: addr} (cell: Int @ l | p: ptr l): (Int @ l | unit) = setPtr (cell | p, true)
    #[refused(unproved)]
    fun old_index_kept {l: addr, n: int} (cell: int n @ l | p: ptr l): (int n @ l | unit) = !p := !p + 1
    #[refused(uninitialised)]
    fun top_is_unreadable {l: addr} (cell: top @ l | p: ptr l): (top @ l | Int) = getPtr (cell | p)
    #[refused(uninitialised)]
    prfun top_is_no_value {l: addr} (cell: top @ l): Int @ l = cell
}

#[test]
fn a_write_changes_the_type_of_its_cell() {
    assert_eq!([retyped(4), retyped(5)], [true, false]);
}

ats! {
    viewdef entry (l: addr) = (Int, Bool, Int) @ l

    fun choose {l: addr} (row: entry l | p: ptr l): (entry l | Int) =
        let prval (left, flag, right) = row
            val (flag | is_left) = getPtr (flag | p + 1)
            val (left | a) = getPtr (left | p)
            val (right | b) = getPtr (right | p + 3 - 1)
        in ((left, flag, right) | if is_left then a else b) end

    pub fun chosen (flag: Bool): Int =
        let val p = alloc (3)
            val _ = (p[0] := 10; p[1] := flag; p[2] := 20)
            val answer = choose (p)
            val _ = free (p, 3)
        in answer end

    #[refused(unproved)]
    prfun out_of_order {l: addr} (row: entry l): entry l = let prval (a, b, c) = row in (c, b, a) end
    #[refused(mismatch)]
    prfun too_few_parts {l: addr} (row: entry l): entry l = let prval (a, b) = row in (a, b) end
}

#[test]
fn a_tuple_at_an_address_is_a_row_of_cells() {
    assert_eq!([chosen(true), chosen(false)], [10, 20]);
}

ats! {
    viewdef positive (l: addr) = [n: int | n > 0] int n @ l
    viewdef indirect (l: addr) = [target: addr] (ptr target @ l, positive target)

    fun share {l: addr} (pf: indirect l | p: ptr l, total: Int): (indirect l | Int) =
        let prval (link, cell) = pf
            val (link | q) = getPtr (link | p)
            val (cell | parts) = getPtr (cell | q)
        in ((link, cell) | total / parts) end

    fun follow {l: addr, m: addr} (link: ptr m @ l, cell: Int @ m | p: ptr l): (ptr m @ l, Int @ m | Int) = !(!p)

    fun discard {l: addr | block (l, 1)} (pf: [m: addr | block (m, 1)] (ptr m @ l, Int @ m) | p: ptr l): unit =
        (free (!p, 1); free (p, 1))

    pub fun through_a_link (x: Int): Int =
        let val (p, q) = (alloc (1), alloc (1))
            val _ = (!q := x; !p := q)
            val answer = follow (p)
        in discard (p); answer end

    fun quarter {l: addr, m: addr} (link: ptr m @ l, cell: top @ m | p: ptr l): (indirect l | Int) =
        (!(!p) := 4; share (p, 100))

    #[refused(unproved)]
    fun zero_parts {l: addr, m: addr} (link: ptr m @ l, cell: top @ m | p: ptr l): (indirect l | Int) =
        (!(!p) := 0; share (p, 100))
}

#[test]
fn a_view_may_be_existential() {
    assert_eq!(through_a_link(12), 12);
}

ats! {
    fun read_if {b: bool, l: addr} (cell: {b} Int @ l | p: ptr l, present: bool b): ({b} Int @ l | Int) =
        if present then !p else -1

    fun take_if {b: bool, l: addr} (cell: optionView (Int @ l, b) | p: ptr l, present: bool b)
        : (optionView (Int @ l, b) | Int) =
        if present then
            let prval OptionSome (inner) = cell val (inner | x) = getPtr (inner | p) in (OptionSome (inner) | x) end
        else (cell | -1)

    fun fill_if {b: bool, l: addr} (top @ l | p: ptr l, fill: bool b): (if b then Int @ l else top @ l | unit) =
        if fill then !p := 9 else ()

    pub fun conditional (fill: Bool): (Int, Int, Int) = {
        stack p: Int;
        fill_if (p, fill);
        let first = if fill { !p } else { 0 };
        !p := 5;
        (first, read_if (p, true) + read_if (p, false), take_if (p, true))
    }

    #[refused(unproved)]
    fun read_regardless {b: bool, l: addr} (cell: {b} Int @ l | p: ptr l): ({b} Int @ l | Int) = !p
    #[refused(refutable)]
    prfun unwrap {b: bool, v: view} (maybe: optionView (v, b)): v = let prval OptionSome (it) = maybe in it end
}

#[test]
fn a_view_may_depend_on_a_condition() {
    assert_eq!([conditional(true), conditional(false)], [(9, 4, 5), (0, 4, 5)]);
}

ats! {
    fun fill {n: nat, l: addr} (arrayView (top, n, l) | p: ptr l, n: int n): (arrayView (Int, n, l) | unit) =
        if n > 0 then (!p := n; fill (p + 1, n - 1)) else ()

    fun nth {n: int, i: nat, l: addr | i < n} (all: arrayView (Int, n, l) | p: ptr l, i: int i)
        : (arrayView (Int, n, l) | Int) =
        let prval (cell, put_back) = takeOutLemma {Int, n, i, l} (all)
            val (cell | x) = getPtr (cell | p + i)
        in (put_back (cell) | x) end

    pub fun from_the_back {n: int, i: nat | i < n} (n: int n, i: int i): Int =
        let val (raw | p) = alloc (n)
            val (all | _) = fill (raw | p, n)
            prval (front, back) = splitLemma {Int, n, i} (all)
            val (back | x) = nth (back | p + i, 0)
            val _ = free (unsplitLemma (front, back) | p, n)
        in x end

    #[refused(unproved)]
    prfun split_past_the_end {n: nat, l: addr} (all: arrayView (Int, n, l)): arrayView (Int, n, l) =
        let prval (front, back) = splitLemma {Int, n, n + 1} (all) in unsplitLemma (front, back) end
    #[refused(unproved)]
    prfun joined_backwards {n: nat, l: addr | n > 1} (all: arrayView (Int, n, l)): arrayView (Int, n, l) =
        let prval (front, back) = splitLemma {Int, n, 1} (all) in unsplitLemma (back, front) end
}

#[test]
fn the_array_lemmas_split_and_join() {
    assert_eq!([from_the_back(5, 0), from_the_back(5, 4)], [5, 1]);
}
