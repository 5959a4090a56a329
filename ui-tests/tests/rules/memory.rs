//! Cells of any Rust type, records, stack and inline cells, and the primitives.

use crate::support::Drops;
use atssv_rt::ats;

ats! {
    pub fun through_heap<T> (a: T, b: T): (T, T) = {
        let p = alloc (2);
        p[0] = a;
        p[1] = b;
        swapCells (p, p + 1);
        let pair = (p[0], p[1]);
        free (p, 2);
        pair
    }
    pub fun through_stack<T: Clone> (x: T): (T, T) = { stack p: T; *p = x; let copy = (*p).clone (); (*p, copy) }
    pub fun borrowed_text<'a> (text: &'a str): &'a str = { stack p: &'a str; *p = text; *p }
    pub fun converted<A, B: From<A>> (x: A): B = {
        let p = alloc (1);
        *p = x;
        let converted: B = B::from (*p);
        *p = converted;
        let y = *p;
        free (p, 1);
        y
    }

    #[refused(leak)]
    fun left_on_the_stack<T> (x: T) = { stack p: T; *p = x; }
    #[refused(unproved)]
    fun past_the_stack_array (): Int = { stack p: [Int; 2]; p[2] = 1; 0 }
}

#[test]
fn a_cell_holds_any_rust_type() {
    assert_eq!(through_heap(1u8, 2), (2, 1));
    assert_eq!(through_heap(String::from("a"), "b".into()), ("b".into(), "a".into()));
    assert_eq!(through_stack(vec![1]), (vec![1], vec![1]));
    assert_eq!((borrowed_text("text"), converted::<char, String>('c')), ("text", "c".into()));
}

ats! {
    #[repr(C)]
    pub struct Packet { kind: u8, length: u32, flags: u8 }
    struct Labelled<T> { label: String, item: T }

    fun set_length {l: addr<Packet>} (&mut top @ l.length >> u32 @ l.length | p: ptr l, n: u32) = p->length = n

    pub fun packet (n: u32): Packet = {
        stack p: Packet;
        p->kind = 1;
        set_length (p, n);
        p->flags = 2;
        *p
    }
    pub fun weight (packet: &Packet): u32 = packet.length + packet.kind as u32 + packet.flags as u32
    pub fun relabel<T> (item: T): (String, T) = {
        let p: ptr<Labelled<T>> = alloc (1);
        *p = Labelled { label: String::from ("old"), item };
        let old = p->label;
        p->label = format! ("was {old}");
        let Labelled { label, item } = *p;
        free (p, 1);
        (label, item)
    }
    pub fun in_a_local (): u32 = { let mut it = Packet { kind: 1, length: 2, flags: 3 }; it.length = 9; it.length }
    pub fun by_field_pointer (): u32 = {
        stack p: Packet;
        *p = packet (1);
        let q = &raw mut p->length;
        *q = *q + 5;
        p->length
    }

    #[refused(uninitialised)]
    fun field_unset (): Packet = { stack p: Packet; p->kind = 1; p->flags = 2; *p }
    #[refused(arity)]
    fun field_missing (): Packet = Packet { kind: 1, length: 2 }
    #[refused(unbound)]
    fun no_such_field (packet: &Packet): u32 = packet.lenght
    #[refused(mismatch)]
    fun field_of_wrong_type (): Packet = Packet { kind: 1, length: true, flags: 2 }
}

#[test]
fn a_record_has_a_view_for_each_field() {
    assert_eq!([weight(&packet(10)), in_a_local(), by_field_pointer()], [13, 9, 6]);
    assert_eq!(relabel(3), ("was old".into(), 3));
    assert_eq!(size_of::<Packet>(), 12);
}

ats! {
    pub struct Bounded<T, const N: usize> { items: cells<T, N>, len: usize }
        invariant (len <= N, arrayView (T, len, items), arrayView (top, N - len, items + len))

    impl<T, const N: usize> Bounded<T, N> {
        pub fun new (): Self = Bounded { items: top, len: 0 }
        pub fun push (&mut self, item: T): Result<(), T> =
            if self.len == N { Err (item) } else { self.items[self.len] = item; self.len += 1; Ok (()) }
        pub fun as_slice (&self): &[T] = &self.items[..self.len]

        #[refused(unproved)]
        fun overfill (&mut self, item: T) = { self.items[self.len] = item; self.len += 1; }
        #[refused(uninitialised)]
        fun born_full (): Self requires (N > 0) = Bounded { items: top, len: N }
    }

    impl<T, const N: usize> Drop for Bounded<T, N> {
        fun drop (&mut self) = dropCells (self.items, self.len)
    }
}

#[test]
fn inline_cells_move_with_their_struct() {
    let drops = Drops::default();
    let mut bounded = Bounded::<_, 2>::new();
    assert!(bounded.push(drops.token(0)).is_ok());
    let mut moved = Box::new(bounded);
    assert!(moved.push(drops.token(1)).is_ok() && moved.push(drops.token(2)).is_err());
    assert_eq!(moved.as_slice()[0].id, 0);
    drop(moved);
    assert_eq!(drops.seen(), [2, 0, 1]);
    assert_eq!(size_of::<Bounded<u8, 8>>(), 8 + size_of::<usize>());
}

ats! {
    pub fun grown<T> (a: T, b: T): Vec<T> = {
        let p = alloc (1);
        *p = a;
        let q = realloc (p, 1, 1000);
        q[1] = b;
        intoVec (realloc (q, 1000, 2), 2, 2)
    }
    pub fun can_allocate (n: usize): bool = {
        let p: ptr<u64> = tryAlloc (n);
        if isNull (p) { false } else { free (p, n); true }
    }

    #[refused(unproved)]
    fun shrunk_over_an_item<T> (a: T): Vec<T> = { let p = alloc (1); *p = a; intoVec (realloc (p, 1, 0), 0, 0) }
    #[refused(unproved)]
    fun failure_ignored (n: usize) = { let p: ptr<u64> = tryAlloc (n); free (p, n) }
    #[refused(unproved)]
    fun negative_count (n: Int) = { let p: ptr<u64> = alloc (n); free (p, n) }
}

#[test]
fn a_block_is_resized_or_asked_for_politely() {
    assert_eq!(grown(String::from("a"), "b".into()), ["a", "b"]);
    assert_eq!([can_allocate(0), can_allocate(4), can_allocate(usize::MAX)], [true, true, false]);
}

ats! {
    pub fun rotate_right<T> (items: &mut [T]) = if items.len () > 0 {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        let last = p[n - 1];
        moveCells (p, p + 1, n - 1);
        *p = last;
    }
    pub fun copy<T: Copy> (from: &[T], to: &mut [T]) requires (from.len () <= to.len ()) =
        copyCells (from.as_ptr (), to.as_mut_ptr (), from.len ())
    pub fun tight<T> (items: Vec<T>): Vec<T> = {
        let (p, n, room) = fromVec (items);
        let q = alloc (n);
        moveDisjoint (p, q, n);
        free (p, room);
        intoVec (q, n, n)
    }
    pub fun drop_first_last<T> (items: Vec<T>) = {
        let (p, n, room) = fromVec (items);
        if n > 0 { dropCells (p + 1, n - 1); dropCell (p); }
        free (p, room);
    }
    pub fun position (items: &[u8], wanted: u8): usize ensures (result <= items.len ()) = {
        let start = items.as_ptr ();
        let end = start + items.len ();
        let mut p = start;
        while p < end && *p != wanted { p += 1; }
        (p - start) as usize
    }

    #[refused(leak)]
    fun moved_onto_items<T> (from: &mut [T], to: &mut [T]) requires (from.len () == 1, to.len () == 1) =
        moveCells (from.as_mut_ptr (), to.as_mut_ptr (), 1)
    #[refused(missing-view)]
    fun copied_onto_itself (items: &mut [u8]) requires (items.len () == 3) =
        copyCells (items.as_mut_ptr (), items.as_mut_ptr () + 1, 2)
    #[refused(unproved)]
    fun copied_too_far (from: &[u8], to: &mut [u8]) = copyCells (from.as_ptr (), to.as_mut_ptr (), from.len ())
    #[refused(unproved)]
    fun distance_between_arrays (a: &[u8], b: &[u8]): Int = a.as_ptr () - b.as_ptr ()
}

#[test]
fn ranges_are_moved_copied_dropped_and_measured() {
    let mut words = ["a", "b", "c"].map(String::from);
    rotate_right(&mut words);
    assert_eq!(words, ["c", "a", "b"]);
    let mut bytes = [0; 3];
    copy(&[1, 2], &mut bytes);
    assert_eq!((bytes, position(&bytes, 2), position(&bytes, 9)), ([1, 2, 0], 1, 3));
    let drops = Drops::default();
    drop_first_last(tight(drops.tokens(3)));
    assert_eq!(drops.seen(), [1, 2, 0]);
}
