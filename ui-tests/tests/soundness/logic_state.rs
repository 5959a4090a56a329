//! What is known of a struct, a cell or a stride is true of that one, as it is now.

use atssv_rt::ats;
use std::mem::MaybeUninit;

fn sized<const N: usize>() -> Exactly<N> {
    Exactly::new()
}

fn glance<T>(_: &T) {}

ats! {
    pub struct Exactly<const N: usize> { n: usize } invariant (n == N)
    impl<const N: usize> Exactly<N> { pub fun new (): Self = Exactly { n: N } }

    fun end_one (one: Exactly<1>) = ()
    fun end_two (two: Exactly<2>) = ()

    pub fun add_late_known (early: bool): usize 3 = {
        let one = self::sized ();
        let two = self::sized ();
        self::glance (&one);
        self::glance (&two);
        if early { end_one (one); end_two (two); return 3; }
        if early { } else { }
        let Exactly { n: i } = one;
        let Exactly { n: j } = two;
        i + j
    }

    #[refused(unproved)]
    fun confuse_late_known (early: bool): usize 4 = {
        let one = self::sized ();
        let two = self::sized ();
        self::glance (&one);
        self::glance (&two);
        if early { end_one (one); end_two (two); return 4; }
        if early { } else { }
        let Exactly { n: i } = one;
        let Exactly { n: j } = two;
        if early { i + j } else { i + j }
    }
}

#[test]
fn each_struct_has_its_own_fields_however_late_its_type_is_known() {
    assert_eq!((add_late_known(true), add_late_known(false)), (3, 3));
}

ats! {
    pub fun first_after_a_swap (swaps: bool, i: usize, j: usize): usize requires (i < 2, j < 2) = {
        stack p: [usize; 2];
        *p = 0usize;
        *(p + 1) = 9usize;
        if swaps { swapCells (p + i, p + j); }
        *p
    }

    #[refused(unproved)]
    fun first_as_before_a_swap (swaps: bool, i: usize, j: usize): usize 0 requires (i < 2, j < 2) = {
        stack p: [usize; 2];
        *p = 0usize;
        *(p + 1) = 9usize;
        if swaps { swapCells (p + i, p + j); }
        *p
    }
}

#[test]
fn a_swap_in_one_branch_shows_after_the_join() {
    assert_eq!((first_after_a_swap(true, 0, 1), first_after_a_swap(false, 0, 1)), (9, 0));
}

ats! {
    pub fun fill_and_lend<'a> (out: &'a mut [MaybeUninit<usize>]): &'a [MaybeUninit<usize>] requires (out.len () == 2) = {
        let first = out.as_mut_ptr ();
        *first = 0usize;
        &out[1..2]
    }

    #[refused(borrow)]
    fun hide_a_view_and_lend<'a> (out: &'a mut [MaybeUninit<usize>]): &'a [MaybeUninit<usize>] requires (out.len () == 2) = {
        let p: ptr<u64> = alloc (1);
        *p = 1;
        prval cell: u64 @ p = _;
        let first = out.as_mut_ptr ();
        *first = (cell | 0usize);
        &out[1..2]
    }
}

#[test]
fn uninitialised_cells_are_lent_on_with_plain_values_in_them() {
    assert_eq!(fill_and_lend(&mut [MaybeUninit::uninit(); 2]).len(), 1);
}

ats! {
    fun length {n: int, m: int, l: addr<u64> | n <= m, m <= n} (cells: &arrayView (u64, n, l) | p: ptr l, guess: usize m)
        : usize n = guess

    fun there_and_back {a: addr<u64>, b: addr<u64>, r: addr<u8> | b == a + 1}
        (words: &arrayView (u64, 3, a), byte: &u8 @ r | first: ptr a, second: ptr b, p: ptr r): u8 = {
        let rest = length {2} (second, 2);
        let there = p + rest;
        *(there - rest)
    }

    // The length would be `3 + a - b`, and would bring the stride of `a` to any pointer that steps by it.
    #[refused(cannot-infer)]
    fun there_and_further_back {a: addr<u64>, b: addr<u64>, r: addr<u8> | b == a + 1}
        (words: &arrayView (u64, 3, a), byte: &u8 @ r | first: ptr a, second: ptr b, p: ptr r): u8 = {
        let rest = length (second, 2);
        let there = p + rest;
        *(there - rest)
    }

    pub fun step_by_a_length (words: &[u64], bytes: &[u8]): u8 requires (words.len () == 3, bytes.len () == 1) = {
        let first = words.as_ptr ();
        there_and_back (first, first + 1, bytes.as_ptr ())
    }
}

#[test]
fn a_pointer_keeps_its_stride_whatever_it_steps_by() {
    assert_eq!(step_by_a_length(&[1, 2, 3], &[7]), 7);
}

ats! {
    fun first_of_either<'a> {m: int, n: int} (a: &'a [usize m], b: &'a [usize n], turns: usize): usize = {
        let mut chosen: [k: int] &'a [usize k] = a;
        let other: &'a [usize n] = b;
        for turn in 0..turns { chosen = other; }
        let items = chosen;
        if items.len () == 0 { 0 } else { items[0] }
    }

    pub fun first_after_turns (turns: usize): usize = {
        stack p: usize;
        stack q: usize;
        *p = 1usize;
        *q = 5usize;
        first_of_either {1, 5} (&p[0..1], &q[0..1], turns)
    }

    #[refused(unproved)]
    fun keep_the_elements_through_a_loop<'a> {m: int, n: int} (a: &'a [usize m], b: &'a [usize n]): usize 0 = {
        let mut chosen: [k: int] &'a [usize k] = a;
        let other: &'a [usize n] = b;
        let before = chosen;
        for turn in 0usize..1 { chosen = other; }
        let after = chosen;
        if before.len () == 0 || after.len () == 0 { 0 } else { after[0] - before[0] }
    }

    #[refused(unproved)]
    fun keep_the_elements_through_a_loan<'a> {m: int, n: int} (a: &'a [usize m], b: &'a [usize n]): usize 0 = {
        let mut chosen: [k: int] &'a [usize k] = a;
        let other: &'a [usize n] = b;
        let before = chosen;
        let loan = &mut chosen;
        *loan = other;
        let after = chosen;
        if before.len () == 0 || after.len () == 0 { 0 } else { after[0] - before[0] }
    }
}

#[test]
fn a_slice_variable_has_the_elements_that_it_was_last_given() {
    assert_eq!((first_after_turns(0), first_after_turns(1)), (1, 5));
}

ats! {
    fun read_the_second<'a> {l: addr<u64>} (cell: &u64 @ l | first: &'a ptr l, second: &'a ptr l): u64 = {
        let mut chosen: &'a ptr l = first;
        let loan = &mut chosen;
        *loan = second;
        let p = *chosen;
        *p
    }

    pub fun read_through_a_variable (): u64 = {
        stack cell: u64;
        *cell = 7u64;
        let there = cell;
        read_the_second (&there, &there)
    }

    #[refused(missing-view)]
    fun read_what_was_replaced<'a> {l: addr<u64>} (cell: &u64 @ l | first: &'a ptr l, second: &'a ptr): u64 = {
        let mut chosen: &'a ptr = first;
        let loan = &mut chosen;
        *loan = second;
        let p = *chosen;
        *p
    }
}

#[test]
fn a_variable_keeps_the_address_that_its_type_states() {
    assert_eq!(read_through_a_variable(), 7);
}
