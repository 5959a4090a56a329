//! Abstract types: invariants, methods, traits and destructors.

use crate::support::{Drops, assert_panics};
use atssv_rt::ats;
use std::fmt;

ats! {
    /// An owning pointer.
    pub struct Own<T> { at: ptr<T> } invariant (block (at, 1), T @ at)

    impl<T> Own<T> {
        #[inline]
        pub fun new (item: T): Self = { let at = alloc (1); *at = item; Own { at } }
        pub fun get (&self): &T = &*self.at
        pub fun get_mut (&mut self): &mut T = &mut *self.at
        pub fun into_inner (self): T = { let Own { at } = self; let item = *at; free (at, 1); item }
        pub fun map<U> (self, f: impl FnOnce(T) -> U): Own<U> = Own::new (f (self.into_inner ()))
        pub(crate) fun exchange (&mut self, other: &mut Self) = { let at = self.at; self.at = other.at; other.at = at; }

        #[refused(uninitialised)]
        fun hollow (): Self = Own { at: alloc (1) }
        #[refused(uninitialised)]
        fun steal (&mut self): T = *self.at
        #[refused(borrow)]
        fun mutate_shared (&self): &mut T = &mut *self.at
        #[refused(use-after-free)]
        fun release (&mut self) = { dropCell (self.at); free (self.at, 1); }
    }

    impl<T> Drop for Own<T> {
        fun drop (&mut self) = { let item = *self.at; free (self.at, 1); drop (item); }
    }
    impl<T: Clone> Clone for Own<T> {
        fun clone (&self): Self = Own::new (self.get ().clone ())
    }
    impl<T: Default> Default for Own<T> {
        fun default (): Self = Self::new (T::default ())
    }
    impl<T> From<T> for Own<T> {
        fun from (item: T): Self = Self::new (item)
    }
    impl<T: PartialEq> PartialEq for Own<T> {
        fun eq (&self, other: &Self): bool = self.get () == other.get ()
    }
    impl<T: Eq> Eq for Own<T> {}
    impl<T> fmt::Debug for Own<T> where T: fmt::Debug {
        fun fmt (&self, f: &mut fmt::Formatter<'_>): fmt::Result = write! (f, "own {:?}", self.get ())
    }

    pub fun dropped_implicitly<T> (a: T, b: T): T = { let _first = Own::new (a); Own::new (Own::new (b)).into_inner ().into_inner () }
}

#[test]
fn a_struct_owns_its_invariant() {
    let (mut a, mut b) = (Own::from(String::from("a")), Own::<String>::default());
    a.get_mut().push('!');
    a.exchange(&mut b);
    assert_eq!(b.clone(), b);
    assert_eq!(format!("{a:?} {:?}", b.map(|text| text.len())), "own \"\" own 2");
    let drops = Drops::default();
    assert_eq!(dropped_implicitly(drops.token(0), drops.token(1)).id, 1);
    assert_eq!(drops.seen(), [0, 1]);
    assert_eq!(size_of::<Own<u8>>(), size_of::<usize>());
}

ats! {
    pub struct Interval { low: usize, high: usize, name: String } invariant (low <= high)

    impl Interval {
        pub fun new (low: usize, high: usize): Self requires (low <= high) ensures (result.high == high) =
            Interval { low, high, name: String::new () }
        pub fun width (&self): usize ensures (result == self.high - self.low) = self.high - self.low
        pub fun shrink (&mut self) requires (self.low < self.high) ensures (self.low == old (self.low) + 1) = {
            self.low += 1;
            self.name.push ('-');
        }
        pub fun name (&self): &str = self.name.as_str ()
        pub fun of<'a, T> (&self, items: &'a [T]): &'a [T] requires (self.high <= items.len ()) = &items[self.low..self.high]

        #[refused(unproved)]
        fun unordered (low: usize, high: usize): Self = Interval { low, high, name: String::new () }
        #[refused(unproved)]
        fun shrink_blindly (&mut self) = self.low += 1
        #[refused(unproved)]
        fun forgets_the_guard (&mut self) = self.shrink ()
        #[refused(unproved)]
        fun false_promise (&mut self) ensures (self.low == old (self.low)) = self.low = 0
    }
}

#[test]
fn an_invariant_may_be_only_facts_and_guards_may_name_fields() {
    let mut interval = Interval::new(1, 2);
    assert_eq!(interval.of(&[5, 6, 7]), [6]);
    interval.shrink();
    assert_panics("self.low < self.high", || interval.shrink());
    assert_panics("low <= high", || Interval::new(2, 1));
    assert_eq!((interval.width(), interval.name()), (0, "-"));
}

ats! {
    pub struct Walk<'a, T> { at: ptr<T>, left: usize } invariant (&'a arrayView (T, left, at))
    pub struct WalkMut<'a, T> { at: ptr<T>, left: usize } invariant (&'a mut arrayView (T, left, at))

    pub fun walk<'a, T> (items: &'a [T]): Walk<'a, T> = Walk { at: items.as_ptr (), left: items.len () }
    pub fun walk_mut<T> (items: &mut [T]): WalkMut<'_, T> = WalkMut { at: items.as_mut_ptr (), left: items.len () }

    impl<'a, T> Iterator for Walk<'a, T> {
        type Item = &'a T;
        fun next (&mut self): Option<&'a T> =
            if self.left == 0 { None } else { let at = self.at; self.at = at + 1; self.left -= 1; Some (&*at) }
    }
    impl<'a, T> Clone for Walk<'a, T> {
        fun clone (&self): Self = Walk { at: self.at, left: self.left }
    }
    impl<'a, T> Iterator for WalkMut<'a, T> {
        type Item = &'a mut T;
        fun next (&mut self): Option<Self::Item> =
            if self.left == 0 { None } else { let at = self.at; self.at = at + 1; self.left -= 1; Some (&mut *at) }
    }
    impl<'a, T> DoubleEndedIterator for WalkMut<'a, T> {
        fun next_back (&mut self): Option<&'a mut T> =
            if self.left == 0 { None } else { self.left -= 1; Some (&mut self.at[self.left]) }
    }
    impl<'a, T> WalkMut<'a, T> {
        pub fun peek (&mut self): Option<&mut T> = if self.left == 0 { None } else { Some (&mut *self.at) }
        pub fun into_slice (self): &'a mut [T] = { let WalkMut { at, left } = self; &mut at[..left] }

        #[refused(missing-view)]
        fun without_advancing (&mut self): &'a mut T requires (self.left == 1) = &mut *self.at
        #[refused(borrow)]
        fun duplicate (&self): Self = WalkMut { at: self.at, left: self.left }
    }
}

#[test]
fn a_struct_may_borrow() {
    let mut items = [1, 2, 3, 4];
    let mut cursor = walk_mut(&mut items);
    std::mem::swap(cursor.next().unwrap(), cursor.next_back().unwrap());
    *cursor.peek().unwrap() += 10;
    assert_eq!(cursor.into_slice(), [12, 3]);
    let shared = walk(&items);
    assert!(shared.clone().eq(&[4, 12, 3, 1]) && shared.count() == 4);
}

mod visibility {
    atssv_rt::ats! {
        /// Documented, as `missing_docs` demands.
        #[must_use]
        #[inline(always)]
        pub(super) fun to_the_parent (): u8 = private () + 1
        fun private (): u8 = 1
    }
}

#[test]
fn visibility_and_attributes_carry_over() {
    assert_eq!(visibility::to_the_parent(), 2);
}
