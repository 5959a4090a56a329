//! Borrowed proofs, and Rust's references and owners going in and out.

use crate::support::{Drops, assert_panics};
use atssv_rt::ats;
use std::mem::MaybeUninit;

ats! {
    fun add {a: addr, b: addr} (x: &Int @ a, y: &Int @ b | p: ptr a, q: ptr b): Int = !p + !q
    fun add_to {a: addr, b: addr} (x: &mut Int @ a, y: &Int @ b | p: ptr a, q: ptr b) = !p := !p + !q
    fun initialise {l: addr} (cell: &mut top @ l >> Int @ l | p: ptr l, x: Int) = !p := x

    pub fun lent (): Int = {
        stack p: Int;
        stack q: Int;
        initialise (p, 1);
        initialise (q, 10);
        add_to (p, q);
        add (p, p)
    }

    pub fun lent_by_name (): Int =
        let val (ArraySome (cell, none) | p) = alloc (1)
            val () = initialise (cell | p, 4)
            val sum = add (cell, cell | p, p)
        in free (ArraySome (cell, none) | p, 1); sum end

    #[refused(borrow)]
    fun writes_through_shared {l: addr} (&Int @ l | p: ptr l) = !p := 1
    #[refused(borrow)]
    fun shared_as_exclusive {a: addr, b: addr} (&Int @ a, &Int @ b | p: ptr a, q: ptr b) = add_to (p, q)
    #[refused(missing-view)]
    fun exclusive_and_shared {l: addr} (&mut Int @ l | p: ptr l) = add_to (p, p)
    #[refused(uninitialised)]
    fun promise_unkept {l: addr} (&mut top @ l >> Int @ l | p: ptr l) = ()
    #[refused(uninitialised)]
    fun left_empty<T> {l: addr} (&mut T @ l | p: ptr l): T = !p
    #[refused(borrow)]
    fun moved_from_shared<T> {l: addr} (&T @ l | p: ptr l): T = !p
    #[refused(sort)]
    fun shared_changes {l: addr} (&top @ l >> Int @ l | p: ptr l) = ()
}

#[test]
fn a_proof_is_lent_shared_exclusively_or_to_be_changed() {
    assert_eq!([lent(), lent_by_name()], [22, 8]);
}

ats! {
    pub fun read (x: &u32): u32 = *x
    pub fun increment (x: &mut u32) = *x += 1
    pub fun replace<T> (slot: &mut T, new: T): T = { let old = *slot; *slot = new; old }
    pub fun exchange<T> (a: &mut T, b: &mut T) = { let (x, y) = (*a, *b); *a = y; *b = x; }
    pub fun assign<T> (slot: &mut T, new: T) = { let old = *slot; *slot = new; drop (old); }

    #[refused(borrow)]
    fun write_shared (x: &u32) = *x = 1
    #[refused(uninitialised)]
    fun take<T> (slot: &mut T): T = *slot
}

#[test]
fn a_reference_becomes_a_view_of_one_cell() {
    let (mut n, mut a, mut b) = (1, String::from("a"), String::from("b"));
    increment(&mut n);
    exchange(&mut a, &mut b);
    assert_eq!((read(&n), replace(&mut a, "c".into())), (2, "b".into()));
    assign(&mut b, "d".into());
    assert_eq!([a, b], ["c", "d"]);
}

ats! {
    pub fun dot (a: &[i64], b: &[i64]): i64 requires (a.len () == b.len ()) = {
        let mut sum: i64 = 0;
        for i in 0..a.len () { sum += a[i] * b[i]; }
        sum
    }
    pub fun middle<T> (items: &[T]): &T requires (items.len () > 0) = &items[items.len () / 2]
    pub fun ends<T> (items: &mut [T]): (&mut T, &mut T) requires (items.len () >= 2) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        (&mut p[0], &mut p[n - 1])
    }
    pub fun cut<T> (items: &mut [T], at: usize): (&mut [T], &mut [T]) requires (at <= items.len ()) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        (&mut p[..at], &mut p[at..n])
    }
    pub fun longer<'a, T> (a: &'a [T], b: &'a [T]): &'a [T] = if a.len () > b.len () { a } else { &b[0..] }
    pub fun as_one<T> (x: &T): &[T] ensures (result.len () == 1) = { let p = &raw mut *x; &p[..1] }
    pub fun sort_tail (items: &mut [u8]) = if items.len () > 0 { (&mut items[1..]).sort (); items[0] = 0; }
    pub fun total (items: &[u8]): usize = if items.len () == 0 { 0 } else { items[0] as usize + total (&items[1..]) }

    #[refused(unproved)]
    fun unequal_lengths (a: &[i64], b: &[i64]): i64 = dot (a, b)
    #[refused(unproved)]
    fun past_the_end<T> (items: &[T]): &T = &items[items.len ()]
    #[refused(unproved)]
    fun overlapping<T> (items: &mut [T]): (&mut T, &mut T) requires (items.len () >= 1) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        (&mut p[0], &mut p[n - 1])
    }
    #[refused(borrow)]
    fun made_mutable<T> (items: &[T]): &mut T requires (items.len () > 0) = &mut items[0]
}

#[test]
fn slices_become_arrays_and_arrays_slices() {
    assert_eq!([dot(&[1, 2], &[3, 4]), *middle(&[1, 2, 3])], [11, 2]);
    let mut items = [1, 4, 3, 2];
    let (first, last) = ends(&mut items);
    std::mem::swap(first, last);
    let (left, right) = cut(&mut items, 1);
    left[0] += right[0];
    assert_eq!(items, [6, 4, 3, 1]);
    sort_tail(&mut items);
    assert_eq!((items, total(&items)), ([0, 1, 3, 4], 8));
    assert_eq!([longer(&[1], &[2, 3]), as_one(&7)], [&[2, 3][..], &[7]]);
    assert_panics("a.len() == b.len()", || dot(&[1], &[]));
}

ats! {
    pub fun iota (buffer: &mut [MaybeUninit<usize>]): &mut [usize] = {
        let (p, n) = (buffer.as_mut_ptr (), buffer.len ());
        for i in 0..n invariant (arrayView (usize, i, p), arrayView (top, n - i, p + i)) { p[i] = i; }
        &mut p[..n]
    }
    pub fun put<T> (slot: &mut MaybeUninit<T>, value: T): &mut T = { let p = slot.as_mut_ptr (); *p = value; &mut *p }

    #[refused(uninitialised)]
    fun assumed (buffer: &mut [MaybeUninit<usize>]): &mut [usize] requires (buffer.len () > 0) = {
        let p = buffer.as_mut_ptr ();
        &mut p[..buffer.len ()]
    }
}

#[test]
fn an_uninitialised_buffer_is_an_array_of_top() {
    assert_eq!(iota(&mut [MaybeUninit::uninit(); 3]), [0, 1, 2]);
    assert_eq!(*put(&mut MaybeUninit::uninit(), 5), 5);
}

ats! {
    pub fun unbox<T> (boxed: Box<T>): T = { let p = fromBox (boxed); let x = *p; free (p, 1); x }
    pub fun rebox<T> (x: T): Box<T> = { let p = alloc (1); *p = x; intoBox (p) }
    pub fun repeated<T: Copy> (x: T, n: usize): Vec<T> = {
        let p = alloc (n);
        for i in 0..n invariant (arrayView (T, i, p), arrayView (top, n - i, p + i)) { p[i] = x; }
        intoVec (p, n, n)
    }
    pub fun behead<T> (items: Vec<T>): (Option<T>, Vec<T>) = {
        let (p, n, room) = fromVec (items);
        if n == 0 { return (None, intoVec (p, 0, room)); }
        let head = *p;
        moveCells (p + 1, p, n - 1);
        (Some (head), intoVec (p, n - 1, room))
    }

    #[refused(uninitialised)]
    fun empty_box<T> (): Box<T> = { let p = alloc (1); intoBox::<T> (p) }
    #[refused(unproved)]
    fun wrong_capacity<T> (items: Vec<T>): Vec<T> = { let (p, n, room) = fromVec (items); intoVec (p, n, n) }
    #[refused(uninitialised)]
    fun spare_counted<T> (items: Vec<T>): Vec<T> = { let (p, n, room) = fromVec (items); intoVec (p, room, room) }
}

#[test]
fn boxes_and_vectors_go_in_and_out() {
    let drops = Drops::default();
    assert_eq!(unbox(rebox(drops.token(7))).id, 7);
    let (head, rest) = behead(drops.tokens(3));
    assert_eq!((head.as_ref().unwrap().id, rest[0].id, rest.len()), (0, 1, 2));
    drop((head, rest));
    assert_eq!(drops.seen(), [7, 0, 1, 2]);
    assert_eq!((repeated('x', 2), behead(Vec::<u8>::new())), (vec!['x', 'x'], (None, vec![])));
}
