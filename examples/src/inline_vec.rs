//! A vector that keeps a few items inside itself.
//!
//! Its two states are two checked structs. A Rust enum lays one over the other, which keeps the handle small.

mod inline;

use crate::bounds::rounded_capacity;
use crate::vector::{self, Vector};
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::{Deref, DerefMut};
use core::{mem, slice};
use inline::{Inline, Taken};

/// A vector that holds up to `N` items inline, and spills to the heap beyond that, like `SmallVec<[T; N]>`.
pub struct InlineVec<T, const N: usize>(Place<Inline<T, N>, Vector<T>>);

/// Yields the items of an [`InlineVec`] by value.
pub struct IntoIter<T, const N: usize>(Place<Taken<T, N>, vector::IntoIter<T>>);

enum Place<I, H> {
    Inline(I),
    Heap(H),
}

/// Does the same thing wherever the items are.
macro_rules! either {
    ($place:expr, $items:ident => $action:expr) => {
        match $place {
            Place::Inline($items) => $action,
            Place::Heap($items) => $action,
        }
    };
}

impl<T, const N: usize> InlineVec<T, N> {
    /// An empty vector, which does not allocate.
    #[inline]
    pub fn new() -> Self {
        InlineVec(Place::Inline(Inline::new()))
    }

    /// An empty vector with room for `capacity` items.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        if capacity <= N { Self::new() } else { InlineVec(Place::Heap(Vector::with_capacity(capacity))) }
    }

    /// How many items it holds.
    #[inline]
    pub fn len(&self) -> usize {
        either!(&self.0, items => items.len())
    }

    /// Whether it holds no item.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many items it can hold without allocating.
    #[inline]
    pub fn capacity(&self) -> usize {
        match &self.0 {
            Place::Inline(_) => N,
            Place::Heap(items) => items.capacity(),
        }
    }

    /// Whether the items are on the heap.
    #[inline]
    pub fn spilled(&self) -> bool {
        matches!(self.0, Place::Heap(_))
    }

    /// Changes the capacity to `capacity`, or to `N` if that is more. Does nothing if the items would not fit.
    #[inline]
    pub fn grow(&mut self, capacity: usize) {
        if capacity < self.len() {
            return;
        }
        match &mut self.0 {
            Place::Inline(_) if capacity <= N => {}
            Place::Inline(items) => self.0 = Place::Heap(Vector::from_vec(items.spill(capacity))),
            Place::Heap(_) if capacity <= N => self.move_inline(),
            Place::Heap(items) => items.set_capacity(capacity),
        }
    }

    /// The state changes first, so that the items move straight to where they will stay.
    #[inline]
    fn move_inline(&mut self) {
        if let (Place::Heap(heap), Place::Inline(items)) = (mem::take(self).0, &mut self.0) {
            items.unspill(heap.into_vec());
        }
    }

    /// Makes room for at least `additional` more items.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        if additional > self.capacity() - self.len() {
            self.grow_by(additional);
        }
    }

    #[cold]
    fn grow_by(&mut self, additional: usize) {
        self.grow(rounded_capacity(self.len(), additional));
    }

    /// Gives back the spare room, and moves the items inline if they fit.
    pub fn shrink_to_fit(&mut self) {
        self.grow(self.len());
    }

    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        match &mut self.0 {
            Place::Inline(items) if items.len() < N => items.push(item),
            Place::Inline(_) => self.spill_and_push(item),
            Place::Heap(items) => items.push_rounding_up(item),
        }
    }

    #[cold]
    #[inline(never)]
    fn spill_and_push(&mut self, item: T) {
        self.grow_by(1);
        either!(&mut self.0, items => items.push(item));
    }

    /// Removes the last item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        either!(&mut self.0, items => items.pop())
    }

    /// Puts an item at `index`, and moves the later ones up. Panics if `index` is past the end.
    pub fn insert(&mut self, index: usize, item: T) {
        self.reserve(1);
        either!(&mut self.0, items => items.insert(index, item));
    }

    /// Puts items at `index`, and moves the later ones up. Panics if `index` is past the end.
    ///
    /// If the iterator panics, the items that it has yielded stay.
    pub fn insert_many<I: IntoIterator<Item = T>>(&mut self, index: usize, new: I) {
        let mut new = new.into_iter();
        let promised = new.size_hint().0;
        self.reserve(promised);
        if either!(&mut self.0, items => items.insert_up_to(index, &mut new, promised)) == promised {
            for (item, index) in new.zip(index + promised..) {
                self.insert(index, item);
            }
        }
    }

    /// Removes the item at `index`, and moves the later ones down. Panics if there is none.
    pub fn remove(&mut self, index: usize) -> T {
        either!(&mut self.0, items => items.remove(index))
    }

    /// Drops all but the first `len` items.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        either!(&mut self.0, items => items.truncate(len));
    }

    /// Drops every item.
    #[inline]
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// The items.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        either!(&self.0, items => items.as_slice())
    }

    /// The items, to change in place.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        either!(&mut self.0, items => items.as_mut_slice())
    }
}

impl<T, const N: usize> Deref for InlineVec<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T, const N: usize> DerefMut for InlineVec<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.as_mut_slice()
    }
}

impl<T, const N: usize> Default for InlineVec<T, N> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone, const N: usize> Clone for InlineVec<T, N> {
    #[inline]
    fn clone(&self) -> Self {
        self.iter().cloned().collect()
    }
}

impl<T: Debug, const N: usize> Debug for InlineVec<T, N> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(formatter)
    }
}

impl<T: PartialEq, const N: usize> PartialEq for InlineVec<T, N> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl<T: Eq, const N: usize> Eq for InlineVec<T, N> {}

impl<T, const N: usize> Extend<T> for InlineVec<T, N> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, new: I) {
        let mut new = new.into_iter();
        let promised = new.size_hint().0;
        self.reserve(promised);
        if either!(&mut self.0, items => items.insert_up_to(items.len(), &mut new, promised)) == promised {
            new.for_each(|item| self.push(item));
        }
    }
}

impl<T, const N: usize> FromIterator<T> for InlineVec<T, N> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut vector = Self::new();
        vector.extend(items);
        vector
    }
}

impl<T, const N: usize> IntoIterator for InlineVec<T, N> {
    type Item = T;
    type IntoIter = IntoIter<T, N>;

    #[inline]
    fn into_iter(self) -> IntoIter<T, N> {
        IntoIter(match self.0 {
            Place::Inline(mut items) => Place::Inline(items.take()),
            Place::Heap(items) => Place::Heap(items.into_iter()),
        })
    }
}

impl<'a, T, const N: usize> IntoIterator for &'a InlineVec<T, N> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T, const N: usize> IntoIterator for &'a mut InlineVec<T, N> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T, const N: usize> Iterator for IntoIter<T, N> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        either!(&mut self.0, items => items.next())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        either!(&self.0, items => items.size_hint())
    }
}

impl<T, const N: usize> DoubleEndedIterator for IntoIter<T, N> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        either!(&mut self.0, items => items.next_back())
    }
}

impl<T, const N: usize> ExactSizeIterator for IntoIter<T, N> {}

impl<T, const N: usize> FusedIterator for IntoIter<T, N> {}
