//! A growable array.

mod into_iter;
mod traits;

pub use into_iter::IntoIter;

use crate::bounds::{least_capacity, next_capacity, resolve, rounded_capacity};
use atssv_rt::ats;
use core::ops::{Deref, DerefMut, Range, RangeBounds};

ats! {
    /// A growable array, like `Vec`.
    ///
    /// ```text
    /// ptr -> | T | T | T | top | top |
    ///         <-- len -->
    ///         <--------- cap ------->
    /// ```
    #[repr(C)]
    pub struct Vector<T> { len: usize, ptr: ptr<T>, cap: usize }
        invariant (len <= cap, ptr <> null, block (ptr, cap),
                   arrayView (T, len, ptr), arrayView (top, cap - len, ptr + len))

    impl<T> Vector<T> {
        /// An empty vector, which does not allocate.
        #[inline]
        pub fun new (): Self ensures (result.len == 0) = Self::with_capacity (0)

        /// An empty vector with room for `capacity` items.
        #[inline]
        pub fun with_capacity (capacity: usize): Self ensures (result.len == 0, capacity <= result.cap) = {
            let cap = capacity.max (least_capacity::<T> ());
            Vector { ptr: alloc (cap), len: 0, cap }
        }

        /// How many items it holds.
        #[inline]
        pub fun len (&self): usize ensures (result == self.len) = self.len

        /// Whether it holds no item.
        #[inline]
        pub fun is_empty (&self): bool = self.len == 0

        /// How many items it can hold without allocating.
        #[inline]
        pub fun capacity (&self): usize = self.cap

        /// Makes room for at least `additional` more items.
        #[inline]
        pub fun reserve (&mut self, additional: usize)
            ensures (self.len == old (self.len), self.len + additional <= self.cap) =
            if additional > self.cap - self.len { self.grow (additional) }

        #[cold]
        fun grow (&mut self, additional: usize)
            ensures (self.len == old (self.len), self.len + additional <= self.cap) =
            match self.len.checked_add (additional) {
                Some (needed) => {
                    let cap = needed.max (next_capacity::<T> (self.cap));
                    self.ptr = realloc (self.ptr, self.cap, cap);
                    self.cap = cap;
                }
                None => panic! ("capacity overflow"),
            }

        #[cold] #[inline(never)]
        fun grow_one (&mut self) ensures (self.len == old (self.len), self.len < self.cap) = self.grow (1)

        /// Changes the capacity to exactly `capacity`.
        pub(crate) fun set_capacity (&mut self, capacity: usize) requires (self.len <= capacity) = {
            self.ptr = realloc (self.ptr, self.cap, capacity);
            self.cap = capacity;
        }

        #[inline]
        pub(crate) fun from_vec (items: Vec<T>): Self = {
            let (ptr, len, cap) = fromVec (items);
            Vector { ptr, len, cap }
        }

        #[inline]
        pub(crate) fun into_vec (self): Vec<T> = {
            let Vector { ptr, len, cap } = self;
            intoVec (ptr, len, cap)
        }

        /// Gives back the spare room.
        pub fun shrink_to_fit (&mut self) = {
            let cap = self.len.max (least_capacity::<T> ());
            if cap < self.cap { self.set_capacity (cap) }
        }

        /// Adds an item at the end.
        #[inline]
        pub fun push (&mut self, item: T) = {
            let len = self.len;
            if len == self.cap { self.grow_one () }
            self.ptr[len] = item;
            self.len = len + 1;
        }

        /// Likewise, but a full vector grows to a power of two.
        #[inline]
        pub(crate) fun push_rounding_up (&mut self, item: T) = {
            if self.len == self.cap { self.round_up () }
            self.ptr[self.len] = item;
            self.len += 1;
        }

        #[cold] #[inline(never)]
        fun round_up (&mut self) ensures (self.len < self.cap) = {
            let cap = (self.len + 1).max (rounded_capacity (self.len, 1));
            self.ptr = realloc (self.ptr, self.cap, cap);
            self.cap = cap;
        }

        /// Removes the last item.
        #[inline]
        pub fun pop (&mut self): Option<T> =
            if self.len == 0 { None } else {
                self.len -= 1;
                Some (self.ptr[self.len])
            }

        /// Puts an item at `index`, and moves the later ones up.
        pub fun insert (&mut self, index: usize, item: T) requires (index <= self.len) = {
            if self.len == self.cap { self.grow_one () }
            let gap = self.ptr + index;
            moveCells (gap, gap + 1, self.len - index);
            *gap = item;
            self.len += 1;
        }

        /// Removes the item at `index`, and moves the later ones down.
        pub fun remove (&mut self, index: usize): T requires (index < self.len) = {
            let gap = self.ptr + index;
            let item = *gap;
            self.len -= 1;
            moveCells (gap + 1, gap, self.len - index);
            item
        }

        /// Removes the item at `index`, and puts the last one in its place. Panics if there is none.
        #[inline]
        pub fun swap_remove (&mut self, index: usize): T = {
            let len = self.len;
            assert! (index < len, "the index {index} is out of bounds for {len} items");
            let item = self.ptr[index];
            moveCells (self.ptr + (len - 1), self.ptr + index, 1);
            self.len = len - 1;
            item
        }

        /// Drops all but the first `len` items.
        #[inline]
        pub fun truncate (&mut self, len: usize) =
            if len < self.len {
                let surplus = self.len - len;
                self.len = len;
                dropCells (self.ptr + len, surplus);
            }

        /// Drops every item.
        #[inline]
        pub fun clear (&mut self) = self.truncate (0)

        /// The items.
        #[inline]
        pub fun as_slice (&self): &[T] ensures (result.len () == self.len) = &self.ptr[..self.len]

        /// The items, to change in place.
        #[inline]
        pub fun as_mut_slice (&mut self): &mut [T] = &mut self.ptr[..self.len]

        /// Keeps the items that `keep` accepts. If it panics, those that it has not judged are kept too.
        #[no_abort]
        pub fun retain<F: FnMut(&T) -> bool> (&mut self, mut keep: F) = {
            let (items, len) = (self.ptr, self.len);
            let mut kept: usize = 0;
            let mut seen: usize = 0;
            unwind {
                moveCells (items + seen, items + kept, len - seen);
                self.len = kept + (len - seen);
            }
            while seen < len
                invariant (arrayView (T, kept, items), arrayView (top, seen - kept, items + kept),
                           arrayView (T, len - seen, items + seen))
            {
                let is_kept: bool = keep (&items[seen]);
                let item = items[seen];
                seen += 1;
                if is_kept {
                    items[kept] = item;
                    kept += 1;
                } else {
                    drop (item);
                }
            }
            self.len = kept;
        }

        /// Adds up to `count` items at the end, and says whether there were that many.
        #[inline] #[no_abort]
        pub(crate) fun append_up_to<I: Iterator<Item = T>> (&mut self, items: &mut I, count: usize): bool
            requires (self.len + count <= self.cap) = {
            let (ptr, end, cap) = (self.ptr, self.len + count, self.cap);
            let mut len = self.len;
            unwind { self.len = len }
            while len < end invariant (arrayView (T, len, ptr), arrayView (top, cap - len, ptr + len)) {
                let next: Option<T> = items.next ();
                match next {
                    Some (item) => { ptr[len] = item; len += 1; }
                    None => break,
                }
            }
            self.len = len;
            len == end
        }

        /// Puts up to `count` items at `index`, and says how many there were.
        #[inline] #[no_abort]
        pub(crate) fun insert_up_to<I: Iterator<Item = T>> (&mut self, index: usize, items: &mut I, count: usize): usize
            requires (index <= self.len, self.len + count <= self.cap) = {
            let (gap, len) = (self.ptr + index, self.len);
            let mut done: usize = 0;
            moveCells (gap, gap + count, len - index);
            unwind { moveCells (gap + count, gap + done, len - index); self.len = len + done; }
            while done < count invariant (arrayView (T, done, gap), arrayView (top, count - done, gap + done)) {
                let next: Option<T> = items.next ();
                match next {
                    Some (item) => { gap[done] = item; done += 1; }
                    None => break,
                }
            }
            if done < count { moveCells (gap + count, gap + done, len - index) }
            self.len = len + done;
            done
        }

        /// Removes a range of items, and yields them. If the result is forgotten, the vector is left empty.
        pub fun drain<R: RangeBounds<usize>> (&mut self, range: R): Drain<'_, T> = {
            let range: Range<usize> = resolve (range, self.len);
            let (start, end): (usize, usize) = (range.start, range.end);
            assert! (start <= end && end <= self.len, "the range {start}..{end} is out of bounds");
            let (ptr, len, cap) = (self.ptr, self.len, self.cap);
            self.ptr = alloc (0);
            self.len = 0;
            self.cap = 0;
            Drain { source: self, ptr, len, cap, start, end, front: start, back: end }
        }
    }

    impl<T> Drop for Vector<T> {
        #[inline]
        fun drop (&mut self) = {
            unwind { free (self.ptr, self.cap) }
            dropCells (self.ptr, self.len);
            free (self.ptr, self.cap);
        }
    }

    impl<T> Deref for Vector<T> {
        type Target = [T];

        #[inline]
        fun deref (&self): &[T] = self.as_slice ()
    }

    impl<T> DerefMut for Vector<T> {
        #[inline]
        fun deref_mut (&mut self): &mut [T] = self.as_mut_slice ()
    }

    impl<T: Clone> Clone for Vector<T> {
        fun clone (&self): Self = {
            let mut copy = Self::with_capacity (self.len);
            copy.extend_from_slice (self.as_slice ());
            copy
        }
    }

    impl<T: Clone> Vector<T> {
        /// Adds a clone of each item at the end.
        #[inline] #[no_abort]
        pub fun extend_from_slice (&mut self, items: &[T]) = {
            self.reserve (items.len ());
            let (start, spare) = (self.len, self.ptr + self.len);
            let (room, mut done) = (self.cap - start, 0usize);
            unwind { self.len = start + done }
            while done < items.len ()
                invariant (arrayView (T, done, spare), arrayView (top, room - done, spare + done))
            {
                spare[done] = items[done].clone ();
                done += 1;
            }
            self.len = start + done;
        }
    }

    /// Yields a range of a [`Vector`]. It owns the vector's memory until it is dropped.
    pub struct Drain<'a, T> {
        source: &'a mut Vector<T>,
        ptr: ptr<T>, len: usize, cap: usize,
        start: usize, end: usize, front: usize, back: usize,
    } invariant (start <= front <= back <= end <= len <= cap, ptr <> null, block (ptr, cap),
                 arrayView (T, start, ptr), arrayView (top, front - start, ptr + start),
                 arrayView (T, back - front, ptr + front), arrayView (top, end - back, ptr + back),
                 arrayView (T, len - end, ptr + end), arrayView (top, cap - len, ptr + len))

    impl<'a, T> Iterator for Drain<'a, T> {
        type Item = T;

        #[inline]
        fun next (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.front += 1;
                Some (self.ptr[self.front - 1])
            }

        #[inline]
        fun size_hint (&self): (usize, Option<usize>) = (self.back - self.front, Some (self.back - self.front))
    }

    impl<'a, T> DoubleEndedIterator for Drain<'a, T> {
        #[inline]
        fun next_back (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.back -= 1;
                Some (self.ptr[self.back])
            }
    }

    impl<'a, T> Drain<'a, T> {
        /// The items that are still to come.
        #[inline]
        pub fun as_slice (&self): &[T] = &self.ptr[self.front..self.back]
    }

    impl<'a, T> Drop for Drain<'a, T> {
        fun drop (&mut self) = {
            let (ptr, start, end, len) = (self.ptr, self.start, self.end, self.len);
            {
                unwind { close_gap (self.source, ptr, start, end, len, self.cap) }
                dropCells (ptr + self.front, self.back - self.front);
            }
            close_gap (self.source, ptr, start, end, len, self.cap);
        }
    }

    /// Joins the two runs of items, and gives the memory back to `vector`.
    #[inline]
    fun close_gap<T> (
        arrayView (T, start, ptr), arrayView (top, end - start, ptr + start),
        arrayView (T, len - end, ptr + end), arrayView (top, cap - len, ptr + len)
        | vector: &mut Vector<T>, ptr: ptr<T>, start: usize, end: usize, len: usize, cap: usize)
        requires (start <= end <= len <= cap, ptr <> null, block (ptr, cap)) = {
        moveCells (ptr + end, ptr + start, len - end);
        let empty = *vector;
        *vector = Vector { ptr, len: start + (len - end), cap };
        // It is the stand-in that `drain` left, which has no memory to free.
        core::mem::forget (empty);
    }
}
