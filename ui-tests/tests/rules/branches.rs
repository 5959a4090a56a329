//! What a test teaches each branch, and how branches are joined.

use atssv_rt::ats;

ats! {
    fun positive {n: int | n > 0} (n: int n): Int = n

    pub fun as_operand (x: Int): Int = 1 + (if x > 0 then positive (x) else 0) * 2
    pub fun as_argument (x: Int): Int = positive (if x > 0 then x else 1 - x)
    pub fun as_condition (x: Int, y: Int): Int = if (if x > 0 then y > x else y > 0) then positive (y) else 0
    pub fun as_binding (x: Int): Int = let val y = if x < 1 then 1 else x in positive (y) end
    pub fun in_a_tuple (x: Int): (Int, Bool) = (if x > 0 then x else 0, if x > 0 then true else false)
    pub fun after_and (x: Int): Bool = x > 0 && positive (x) > 5
    pub fun after_or (x: Int): Bool = x <= 0 || positive (x) > 5
    pub fun after_not (x: Int): Int = if !(x <= 0) then positive (x) else 0
    pub fun remembered (x: Int): Int = let val is_positive = x > 0 in if is_positive then positive (x) else 0 end
    pub fun after_return (x: Int): Int = { if x <= 0 { return 0; } positive (x) }
    pub fun by_literal (x: usize): Int = match x { 0 => 0, 1 => 10, other => positive (other as isize - 1) }

    #[refused(unproved)]
    fun wrong_branch (x: Int): Int = if x > 0 then 0 else positive (x)
    #[refused(unproved)]
    fun one_branch_too_small (x: Int): Int = positive (if x > 0 then x else 0 - x)
    #[refused(unproved)]
    fun or_for_and (x: Int): Bool = x > 0 || positive (x) > 5
    #[refused(mismatch)]
    fun branches_differ (x: Int): Int = if x > 0 then 1 else true
    #[refused(mismatch)]
    fun integer_condition (x: Int): Int = if x then 1 else 0
}

#[test]
fn a_test_refines_its_branches_wherever_it_stands() {
    assert_eq!([as_operand(3), as_operand(-3), as_argument(-3), as_binding(-3)], [7, 1, 4, 1]);
    assert_eq!([as_condition(1, 2), as_condition(2, 1), as_condition(-1, 1)], [2, 0, 1]);
    assert_eq!([in_a_tuple(2), in_a_tuple(-2)], [(2, true), (0, false)]);
    assert_eq!([after_and(0), after_and(6), after_or(0), after_or(1)], [false, true, true, false]);
    assert_eq!([after_not(2), remembered(2), after_return(2), after_return(-2)], [2, 2, 2, 0]);
    assert_eq!([0, 1, 5].map(by_literal), [0, 10, 4]);
}

ats! {
    pub fun written_in_both (flag: Bool): Int = {
        let p = alloc (2);
        if flag { p[0] = 1; p[1] = 2; } else { p[1] = 3; p[0] = 4; }
        let sum = p[0] * 10 + p[1];
        free (p, 2);
        sum
    }

    pub fun freed_in_turn (flag: Bool): Int = {
        let p = alloc (1);
        *p = 5;
        if flag { free (p, 1) }
        if flag { 0 } else { let x = *p; free (p, 1); x }
    }

    pub fun either_pointer (flag: Bool): (Int, Int) = {
        stack p: [Int; 2];
        p[0] = 0;
        p[1] = 0;
        *(if flag { p } else { p + 1 }) = 7;
        (p[0], p[1])
    }

    pub fun either_block (flag: Bool): Int = {
        let (p, n) = if flag { (alloc (1), 1) } else { (alloc (4), 4) };
        p[n - 1] = n;
        let last = p[n - 1];
        free (p, n);
        last
    }

    pub fun explicit_join (flag: Bool): Int =
        let val (raw | p) = alloc (1)
            prval ArraySome (cell, none) = raw
            val (cell | _) = if flag then setPtr (cell | p, 1) else setPtr (cell | p, 2)
            val (cell | x) = getPtr (cell | p)
        in free (ArraySome (cell, none) | p, 1); x end

    #[refused(uninitialised)]
    fun written_in_one (flag: Bool): Int = { stack p: Int; if flag { *p = 1; } *p }
    #[refused(leak)]
    fun freed_in_one (flag: Bool) = { let p = alloc (1); if flag { free (p, 1) } }
    #[refused(leak)]
    fun early_return_leaks (flag: Bool) = { let p = alloc (1); if flag { return; } free (p, 1) }
}

#[test]
fn branches_that_end_in_different_shapes_are_joined() {
    assert_eq!([true, false].map(written_in_both), [12, 43]);
    assert_eq!([true, false].map(freed_in_turn), [0, 5]);
    assert_eq!([true, false].map(either_pointer), [(7, 0), (0, 7)]);
    assert_eq!([true, false].map(either_block), [1, 4]);
    assert_eq!([true, false].map(explicit_join), [1, 2]);
}

ats! {
    pub fun first_or (items: &[u8], fallback: u8): u8 = if items.is_empty () { fallback } else { items[0] }
    pub fun checked (items: &[u8], i: usize): u8 = { assert! (i < items.len (), "{i} is too large"); items[i] }
    pub fun checked_plainly (items: &[u8], i: usize): u8 = (assert (i < items.len ()); items[i])
    pub fun or_panic (items: &[u8]): u8 = if items.len () == 0 then panic ("no items") else items[0]
    pub fun abandons (flag: bool): Int = { let p = alloc (0); if flag { unreachable! () } free (p, 0); 1 }

    #[refused(unproved)]
    fun weak_assertion (items: &[u8], i: usize): u8 = { assert! (i <= items.len ()); items[i] }
}

#[test]
fn assert_teaches_and_panic_ends_a_branch() {
    use crate::support::assert_panics;
    assert_eq!([first_or(&[], 9), checked(&[1, 2], 1), checked_plainly(&[3], 0), or_panic(&[4])], [9, 2, 3, 4]);
    assert_eq!(abandons(false), 1);
    assert_panics("2 is too large", || checked(&[1, 2], 2));
    assert_panics("assertion failed", || checked_plainly(&[], 0));
    assert_panics("no items", || or_panic(&[]));
    assert_panics("unreachable", || abandons(true));
}

ats! {
    pub fun get (items: &[u8], i: usize): Option<u8> = if i < items.len () { Some (items[i]) } else { None }
    pub fun parse (text: &str): Result<u8, String> =
        match text.parse::<u8> () { Ok (n) => Ok (n), Err (_) => Err (format! ("bad: {text}")) }
    pub fun flatten<T> (nested: Option<Option<T>>): Option<T> =
        match nested { Some (inner) => inner, None => None }
    pub fun deep (nested: Result<Option<u8>, bool>): u8 =
        match nested { Ok (Some (n)) => n, Ok (None) => 1, Err (true) => 2, Err (false) => 3 }
    pub fun or_zero (x: Option<usize>): usize = if let Some (n) = x { n } else { 0 }
    pub fun in_ml_style (x: Option<(Int, Bool)>): Int = case x of | Some ((n, _)) => n | None => 0
    pub fun by_pair (a: bool, b: bool): u8 = match (a, b) { (true, true) => 2, (false, false) => 0, _ => 1 }
    pub fun peek (x: &Option<String>): usize = match x { Some (text) => text.len (), None => 0 }

    #[refused(refutable)]
    fun bound_regardless (x: Option<u8>): u8 = { let Some (n) = x; n }
}

#[test]
fn options_and_results_are_built_and_matched() {
    assert_eq!([get(&[5], 0), get(&[5], 1), flatten(Some(Some(2)))], [Some(5), None, Some(2)]);
    assert_eq!([parse("7"), parse("x")], [Ok(7), Err("bad: x".into())]);
    assert_eq!([Ok(Some(9)), Ok(None), Err(true), Err(false)].map(deep), [9, 1, 2, 3]);
    assert_eq!([or_zero(Some(3)), or_zero(None), peek(&Some("ab".into()))], [3, 0, 2]);
    assert_eq!([in_ml_style(Some((4, true))), in_ml_style(None)], [4, 0]);
    assert_eq!([by_pair(true, true), by_pair(true, false), by_pair(false, false)], [2, 1, 0]);
}
