//! Operator traits, and invariants that depend on a field.

use crate::support::{Drops, assert_panics};
use atssv_rt::ats;
use std::ops::{Index, IndexMut};
use std::slice::Iter;

ats! {
    pub struct Row<T> { at: ptr<T>, len: usize } invariant (block (at, len), arrayView (T, len, at))

    impl<T> Row<T> {
        #[no_abort]
        pub fun from_fn (len: usize, mut make: impl FnMut(usize) -> T): Self = {
            let at = alloc (len);
            let mut made: usize = 0;
            unwind { release (at, made, len) }
            while made < len invariant (arrayView (T, made, at), arrayView (top, len - made, at + made)) {
                at[made] = make (made);
                made += 1;
            }
            Row { at, len }
        }

        fun is_as_long (&self, other: &Self): bool ensures (result == (self.len == other.len)) = self.len == other.len

        pub fun trade (&mut self, other: &mut Self) =
            if self.is_as_long (other) { for i in 0..self.len { swapCells (self.at + i, other.at + i); } }

        #[refused(unproved)]
        fun trade_blindly (&mut self, other: &mut Self) = for i in 0..self.len { swapCells (self.at + i, other.at + i); }
    }

    fun release<T> (arrayView (T, made, at), arrayView (top, len - made, at + made) | at: ptr<T>, made: usize, len: usize)
        requires (made <= len, block (at, len)) = { dropCells (at, made); free (at, len) }

    impl<T> Drop for Row<T> {
        fun drop (&mut self) = release (self.at, self.len, self.len)
    }
    impl<T> Index<usize> for Row<T> {
        type Output = T;
        fun index (&self, i: usize): &T requires (i < self.len) = &self.at[i]
    }
    impl<T> IndexMut<usize> for Row<T> {
        fun index_mut (&mut self, i: usize): &mut T requires (i < self.len) = &mut self.at[i]
    }
    impl<'a, T> IntoIterator for &'a Row<T> {
        type Item = &'a T;
        type IntoIter = Iter<'a, T>;
        fun into_iter (self): Self::IntoIter = (&self.at[..self.len]).iter ()
    }
}

#[test]
fn a_trait_method_may_have_a_guard() {
    let (mut a, mut b) = (Row::from_fn(2, |i| i), Row::from_fn(2, |i| i + 10));
    a[0] = 5;
    a.trade(&mut b);
    assert!(a.into_iter().chain(&b).eq(&[10, 11, 5, 1]));
    assert_panics("i < self.len", || a[2]);
}

#[test]
fn a_clean_up_releases_what_was_half_built() {
    let drops = Drops::default();
    assert_panics("third", || Row::from_fn(4, |i| if i == 2 { panic!("third") } else { drops.token(i as u32) }));
    drops.assert_each_once(2);
}

ats! {
    pub struct Nullable<T> { at: ptr<T> } invariant ({at <> null} (block (at, 1), T @ at))

    impl<T> Nullable<T> {
        pub fun none (): Self = Nullable { at: null }
        pub fun some (item: T): Self = { let at = alloc (1); *at = item; Nullable { at } }
        pub fun get (&self): Option<&T> = if isNull (self.at) { None } else { Some (&*self.at) }

        #[refused(missing-view)]
        fun get_blindly (&self): &T = &*self.at
    }

    impl<T> Drop for Nullable<T> {
        fun drop (&mut self) = if !isNull (self.at) { dropCell (self.at); free (self.at, 1) }
    }
}

#[test]
fn an_invariant_may_be_guarded() {
    assert_eq!([Nullable::some(1).get(), Nullable::none().get()], [Some(&1), None]);
}

ats! {
    pub struct Slot<T> { item: cells<T, 1>, is_full: bool } invariant (if is_full then T @ item else top @ item)

    impl<T> Slot<T> {
        pub fun empty (): Self = Slot { item: top, is_full: false }
        pub fun fill (&mut self, item: T) = if !self.is_full { *self.item = item; self.is_full = true; }
        pub fun take (&mut self): Option<T> = if self.is_full { self.is_full = false; Some (*self.item) } else { None }

        #[refused(uninitialised)]
        fun claims_an_item (): Self = Slot { item: top, is_full: true }
    }

    impl<T> Drop for Slot<T> {
        fun drop (&mut self) = if self.is_full { dropCell (self.item) }
    }
}

#[test]
fn a_flag_may_say_whether_an_inline_cell_is_full() {
    let drops = Drops::default();
    let mut slot = Slot::empty();
    slot.fill(drops.token(0));
    assert_eq!([slot.take(), slot.take()].map(|item| item.map(|token| token.id)), [Some(0), None]);
    slot.fill(drops.token(1));
    drop(slot);
    drops.assert_each_once(2);
}
