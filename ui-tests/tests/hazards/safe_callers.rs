//! Safe Rust that forgets and lies. What rustc refuses outright is in `ui/rustc`.

use crate::support::{Drops, assert_panics};
use atssv_rt::ats;
use std::cell::Cell;
use std::cmp::Ordering;

ats! {
    pub struct Stack<T> { items: ptr<T>, len: usize, room: usize }
        invariant (len <= room, block (items, room), arrayView (T, len, items), arrayView (top, room - len, items + len))

    impl<T> Stack<T> {
        pub fun collect<I: Iterator<Item = T>> (mut source: I): Self = {
            let room: usize = source.size_hint ().0;
            let mut all: Self = Stack { items: alloc (room), len: 0, room };
            while let Some (item) = source.next () { all.push (item); }
            all
        }
        pub fun push (&mut self, item: T) = {
            if self.len == self.room {
                let room = self.room + 1;
                self.items = realloc (self.items, self.room, room);
                self.room = room;
            }
            self.items[self.len] = item;
            self.len += 1;
        }
        pub fun as_slice (&self): &[T] = &self.items[..self.len]
        pub fun remove_top (&mut self): T requires (self.len > 0) = { self.len -= 1; self.items[self.len] }
        pub fun lend_top (&mut self): Lent<'_, T> requires (self.len > 0) = { let item = self.remove_top (); Lent { item: Some (item), owner: self } }

        #[refused(unproved)]
        fun trusts_the_hint (&mut self, mut source: impl Iterator<Item = T>) = {
            let promised: usize = source.size_hint ().0;
            assert! (promised <= self.room - self.len);
            while let Some (item) = source.next () { self.items[self.len] = item; self.len += 1; }
        }
        #[refused(uninitialised)]
        fun trusts_the_guard (&mut self): Lent<'_, T> requires (self.len > 0) = Lent { item: Some (self.items[self.len - 1]), owner: self }
        #[refused(borrow)]
        fun shallow_clone (&self): Self = Stack { items: self.items, len: self.len, room: self.room }
    }

    impl<T> Drop for Stack<T> {
        fun drop (&mut self) = { unwind { free (self.items, self.room) } dropCells (self.items, self.len); free (self.items, self.room); }
    }

    pub struct Lent<'a, T> { item: Option<T>, owner: &'a mut Stack<T> }

    impl<'a, T> Drop for Lent<'a, T> {
        fun drop (&mut self) = if let Some (item) = self.item.take () { self.owner.push (item) }
    }

    pub fun first_not_below<T: Ord> (items: &[T], bound: &T): usize = {
        let mut i: usize = 0;
        while i < items.len () && items[i] < *bound { i += 1; }
        i
    }

    #[refused(unproved)]
    fun trusts_a_sentinel<T: Ord> (items: &[T]): usize requires (items.len () > 0) = {
        let mut i: usize = 0;
        while items[i] < items[items.len () - 1] { i += 1; }
        i
    }
    #[refused(unproved)]
    fun trusts_two_answers (source: &impl AsRef<[u8]>): u8 = {
        let (first, second): (&[u8], &[u8]) = (source.as_ref (), source.as_ref ());
        let p = alloc (first.len ());
        for i in 0..second.len () { p[i] = 0u8; }
        free (p, first.len ());
        0
    }
    #[refused(borrow)]
    fun outlives_the_stack<'a> (): &'a u8 = { stack p: u8; *p = 1; &*p }
    #[refused(borrow)]
    fun outlives_the_block<'a> (): &'a u8 = { let p = alloc (1); *p = 1u8; let r = &*p; free (p, 1); r }

    #[refused(export)]
    pub fun takes_a_proof {l: addr} (&u8 @ l | p: ptr l): u8 = *p
    #[refused(export)]
    pub fun gives_a_view (): [l: addr] (arrayView (top, 1, l) | ptr l) = alloc (1)
    #[refused(export)]
    pub fun untestable_guard {n: int, m: int | n < m} (x: int n): Int = x
    #[refused(export)]
    pub fun trusts_a_callback (items: &[u8], pick: () -> usize 0): u8 requires (items.len () > 0) = items[pick ()]
}

#[test]
fn a_forgotten_guard_leaves_its_owner_whole() {
    let drops = Drops::default();
    let mut stack = Stack::collect(drops.tokens(2).into_iter());
    drop(stack.lend_top());
    assert_eq!(stack.as_slice().len(), 2);
    let mut forgotten = Stack::collect([1, 2].into_iter());
    std::mem::forget(forgotten.lend_top());
    assert_eq!(forgotten.as_slice(), [1]);
    drop(stack);
    drops.assert_each_once(2);
}

#[test]
fn a_lying_size_hint_does_no_harm() {
    struct Liar(std::ops::Range<u8>, usize);
    impl Iterator for Liar {
        type Item = u8;
        fn next(&mut self) -> Option<u8> {
            self.0.next()
        }
        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.1, Some(self.1))
        }
    }
    for hint in [0, 1, 50] {
        assert_eq!(Stack::collect(Liar(0..3, hint)).as_slice(), [0, 1, 2]);
    }
}

#[test]
fn a_lying_order_does_no_harm() {
    #[derive(PartialEq, Eq)]
    struct AlwaysLess<'a>(&'a Cell<usize>);
    impl Ord for AlwaysLess<'_> {
        fn cmp(&self, _: &Self) -> Ordering {
            self.0.set(self.0.get() + 1);
            Ordering::Less
        }
    }
    impl PartialOrd for AlwaysLess<'_> {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    let comparisons = Cell::new(0);
    let items = [AlwaysLess(&comparisons), AlwaysLess(&comparisons)];
    assert_eq!((first_not_below(&items, &items[1]), comparisons.get()), (2, 2));
}

#[test]
fn a_broken_guard_leaves_the_value_usable() {
    let mut stack = Stack::collect(std::iter::empty());
    assert_panics("self.len > 0", || stack.remove_top());
    stack.push(1);
    assert_eq!(stack.remove_top(), 1);
}

#[test]
fn threads_and_variance_follow_the_view() {
    fn shorten<'a>(stack: Stack<&'static str>) -> Stack<&'a str> {
        stack
    }
    let stack = std::thread::spawn(|| Stack::collect(["sent"].into_iter())).join().unwrap();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| stack.as_slice()[0]).join().unwrap()), "sent");
    let local = String::from("local");
    let mut stack = shorten(stack);
    stack.push(&local);
    assert_eq!(stack.as_slice(), ["sent", "local"]);
}
