//! Runs each `unsafe` that an expansion can hold, but for foreign calls, where Rust's conditions are easiest to miss:
//! on cells of no size, on over-aligned cells, and on no cells at all. In a debug build `core` tests many of those
//! conditions itself.

use crate::support::Drops;
use atssv_rt::ats;
use std::cell::Cell;
use std::fmt::Debug;

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(align(128))]
struct Wide(u8);

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(align(128))]
struct WideAndEmpty;

ats! {
    pub fun regrown<T> (items: Vec<T>, extra: usize): Vec<T> = {
        let (p, n, room) = fromVec (items);
        let size = n + extra;
        intoVec (realloc (p, room, size), n, size)
    }

    pub fun moved_out<T> (items: Vec<T>): Option<Vec<T>> = {
        let (p, n, room) = fromVec (items);
        let q = tryAlloc (n);
        if isNull (q) { dropCells (p, n); free (p, room); return None; }
        moveDisjoint (p, q, n);
        free (p, room);
        Some (intoVec (q, n, n))
    }

    pub fun copied<T: Copy> (items: &[T]): Vec<T> = {
        let (n, p) = (items.len (), alloc (items.len ()));
        copyCells (items.as_ptr (), p, n);
        intoVec (p, n, n)
    }

    pub fun rotate<T> (items: &mut [T]) requires (items.len () > 0) = {
        let (p, last) = (items.as_mut_ptr (), items.len () - 1);
        let first = *p;
        moveCells (p + 1, p, last);
        p[last] = first;
    }

    pub fun swap_ends<T> (items: &mut [T]) requires (items.len () > 0) = {
        let end = items.as_mut_ptr () + items.len ();
        swapCells (items.as_mut_ptr (), end - 1usize)
    }

    pub fun reboxed<T> (old: Box<T>, new: T): Box<T> = {
        let p = fromBox (old);
        dropCell (p);
        free (p, 1);
        let q = alloc (1);
        *q = new;
        intoBox (q)
    }

    pub fun emptied<T> (items: Vec<T>): Vec<T> = {
        let (p, n, room) = fromVec (items);
        dropCells (p, n);
        intoVec (p, 0, room)
    }

    pub fun halves<'a, T> (items: &'a mut [T], middle: usize): (&'a [T], &'a mut [T]) requires (middle <= items.len ()) =
        (&items[..middle], &mut items[middle..])

    pub fun first<'a, T> (items: &'a mut [T]): &'a mut T requires (items.len () > 0) = &mut items[0]

    pub fun show_nowhere<T> (mut see: impl FnMut(&mut [T])) = {
        let (p, freed): (ptr<T>, ptr<T>) = (null, alloc (3));
        free (freed, 3);
        see (&mut p[0..0]);
        see (&mut freed[0..0]);
        see (&mut freed[9..9]);
        moveDisjoint (p, freed, 0);
        dropCells (p, 0);
    }
}

fn move_about<T: Copy + PartialEq + Debug>([a, b, c]: [T; 3]) {
    for items in [&[][..], &[a, b, c]] {
        assert_eq!(regrown(copied(items), 0), items);
        assert_eq!(moved_out(regrown(items.to_vec(), 5)).unwrap(), items);
        assert_eq!(emptied(items.to_vec()), []);
    }
    let mut items = [a, b, c];
    rotate(&mut items);
    rotate(&mut items[..1]);
    swap_ends(&mut items);
    swap_ends(&mut items[1..2]);
    assert_eq!(items, [a, c, b]);
    *first(&mut items) = *reboxed(Box::new(a), b);
    assert_eq!(halves(&mut items, 3), (&[b, c, b][..], &mut [][..]));

    let mut seen = Vec::new();
    show_nowhere::<T>(|slice| seen.push((slice.len(), slice.as_ptr().is_aligned() && slice.as_ptr().addr() != 0)));
    assert_eq!(seen, [(0, true); 3]);
}

#[test]
fn cells_of_any_layout_are_moved_and_lent() {
    move_about([1u8, 2, 3]);
    move_about([Wide(1), Wide(2), Wide(3)]);
    move_about([(); 3]);
    move_about([WideAndEmpty; 3]);
}

#[test]
fn moving_drops_nothing_and_dropping_drops_once() {
    let drops = Drops::default();
    let mut tokens = moved_out(regrown(drops.tokens(3), 1)).unwrap();
    rotate(&mut tokens);
    swap_ends(&mut tokens);
    assert_eq!(drops.seen(), []);
    let (_empty, _kept) = (emptied(tokens), reboxed(Box::new(drops.token(3)), drops.token(4)));
    assert_eq!(drops.seen(), [0, 2, 1, 3]);
}

#[test]
fn more_zero_sized_cells_than_an_isize_counts() {
    let mut items = [WideAndEmpty; usize::MAX];
    rotate(&mut items);
    swap_ends(&mut items);
    let (front, back) = halves(&mut items, usize::MAX - 1);
    assert_eq!((front.len(), back.len()), (usize::MAX - 1, 1));
    assert_eq!(regrown(copied(&items), 0).len(), usize::MAX);
}

ats! {
    pub fun distances (items: &[u64], step: i8): (isize, isize) requires (0 <= step, step <= items.len ()) = {
        let (p, end) = (items.as_ptr (), items.as_ptr () + items.len ());
        ((p + step) - end, (end - step) - p)
    }

    // A borrowed parameter makes the checker try its hardest to leave the tests out.
    pub fun proved (results: &mut [i8; 5], x: i8, y: i8) requires (-100 <= x, x <= 100, 0 < y, y <= 27) = {
        results[0] = x + y;
        results[1] = x - y;
        results[2] = y * 4;
        results[3] = x / y;
        results[4] = x % y;
    }

    pub fun size_or<T> (wanted: bool, other: usize): usize = selectUnpredictable (wanted, sizeOf::<T> (), other)

    // Every cell is as large as a `u64`, whatever it holds when it is moved.
    pub fun narrow_values_in_wide_cells (): (u8, u8) = {
        let (p, q) = (alloc (2), alloc (2));
        *p = u64::MAX;
        p[0] = 1u8;
        p[1] = 2u8;
        copyCells (p, q, 2);
        swapCells (q, q + 1);
        let pair = (q[0], q[1]);
        free (p, 2);
        free (q, 2);
        pair
    }
}

#[test]
fn pointers_step_to_both_ends_of_an_array() {
    assert_eq!([distances(&[0; 3], 1), distances(&[0; 3], 3), distances(&[], 0)], [(-2, 2), (0, 0), (0, 0)]);
}

#[test]
fn proved_arithmetic_reaches_the_ends_of_its_type() {
    let (mut high, mut low) = ([0; 5], [0; 5]);
    proved(&mut high, 100, 27);
    proved(&mut low, -100, 27);
    assert_eq!([high, low], [[127, 73, 108, 3, 19], [-73, -127, 108, -3, -19]]);
    assert_eq!([size_or::<Wide>(true, 1), size_or::<Wide>(false, 1)], [128, 1]);
}

#[test]
fn whole_cells_are_copied() {
    assert_eq!(narrow_values_in_wide_cells(), (2, 1));
}

ats! {
    pub struct Slot<T> { is_full: bool, looks: Cell<u8>, cell: cells<T, 1> }
        invariant (if is_full then T @ cell else top @ cell)

    impl<T> Slot<T> {
        pub fun new (): Self = Slot { is_full: false, looks: Cell::new (0), cell: top }

        pub fun fill (&mut self, item: T) = if !self.is_full { self.cell[0] = item; self.is_full = true; }

        pub fun look (&self): Option<&T> = {
            self.looks.update (|count: u8| count + 1);
            if self.is_full { Some (&self.cell[0]) } else { None }
        }
    }

    impl<T> Drop for Slot<T> {
        fun drop (&mut self) = if self.is_full { dropCell (self.cell) }
    }

    pub fun looks<T> (slot: Slot<T>): u8 = slot.looks.get ()

    struct Parcel<T> { weight: u8, content: Box<T> }

    pub fun repacked<T> (content: Box<T>): (u8, Box<T>) = {
        let mut parcel = Parcel { weight: 1, content };
        parcel.weight = 2;
        let Parcel { weight, content } = parcel;
        (weight, content)
    }
}

#[test]
fn inline_cells_are_found_again_after_a_move() {
    let mut slot = Slot::new();
    assert_eq!(slot.look(), None);
    slot.fill(Box::new(Wide(1)));
    let moved = Box::new(slot);
    assert_eq!(moved.look(), Some(&Box::new(Wide(1))));
    assert_eq!(looks(*moved), 2);
}

#[test]
fn a_box_survives_sealing() {
    assert_eq!(repacked(Box::new(Wide(3))), (2, Box::new(Wide(3))));
}

ats! {
    fun twice (f: (u8) -> u8, x: u8): u8 = f (f (x))

    pub fun with_nothing (x: u8): u8 = twice (lam (y: u8): u8 => y + 1, x)

    pub fun with_a_closure (f: (u8) -> u8, x: u8): u8 = twice (f, x)

    pub fun kept_twice<T: Copy> (item: T): (T, T) = { let get = lam (): T => item; (get (), get ()) }

    pub fun kept_once<T> (item: T): T = { let get = llam (): T => item; get () }
}

#[test]
fn function_values_keep_captures_of_any_layout() {
    let step = Box::new(3);
    assert_eq!([with_nothing(1), with_a_closure(|x| x + *step, 1)], [3, 7]);
    assert_eq!((kept_twice(Wide(1)), kept_once(Wide(2))), ((Wide(1), Wide(1)), Wide(2)));
    assert_eq!((kept_twice(u128::MAX), kept_once(WideAndEmpty)), ((u128::MAX, u128::MAX), WideAndEmpty));
    assert_eq!(kept_once(step), Box::new(3));
}
