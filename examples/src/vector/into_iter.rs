//! Taking the items out of a vector.

use atssv_rt::ats;

ats! {
    /// Yields the items of a [`Vector`](super::Vector) by value.
    pub struct IntoIter<T> { ptr: ptr<T>, cap: usize, front: usize, back: usize }
        invariant (front <= back, back <= cap, block (ptr, cap), arrayView (top, front, ptr),
                   arrayView (T, back - front, ptr + front), arrayView (top, cap - back, ptr + back))

    impl<T> Iterator for IntoIter<T> {
        type Item = T;

        #[inline]
        fun next (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.front += 1;
                Some (self.ptr[self.front - 1])
            }

        #[inline]
        fun size_hint (&self): (usize, Option<usize>) = (self.back - self.front, Some (self.back - self.front))

        #[inline]
        fun fold<B, F: FnMut(B, T) -> B> (mut self, init: B, step: F): B =
            self.fold_from (self.ptr + self.front, init, step)
    }

    impl<T> DoubleEndedIterator for IntoIter<T> {
        #[inline]
        fun next_back (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.back -= 1;
                Some (self.ptr[self.back])
            }
    }

    impl<T> IntoIter<T> {
        #[inline]
        pub(super) fun new (items: Vec<T>): Self = {
            let (ptr, len, cap) = fromVec (items);
            IntoIter { ptr, cap, front: 0, back: len }
        }

        /// The items that are still to come.
        #[inline]
        pub fun as_slice (&self): &[T] = &self.ptr[self.front..self.back]

        // LLVM unrolls a loop further if it goes by a pointer alone. Items of no size, all at one address, are counted.
        #[inline] #[no_abort]
        fun fold_from<B, F: FnMut(B, T) -> B> (&mut self, mut next: ptr<T>, mut state: B, mut step: F): B
            requires (next == self.ptr + self.front) = {
            let (ptr, back) = (self.ptr, self.back);
            let end = next + (back - self.front);
            while (if sizeOf::<T> () == 0 { self.front != back } else { next != end })
                invariant (self.front <= back, next == ptr + self.front,
                           arrayView (top, self.front, ptr), arrayView (T, back - self.front, next))
            {
                let item = *next;
                next += 1;
                self.front += 1;
                state = step (state, item);
            }
            state
        }
    }

    impl<T> Drop for IntoIter<T> {
        fun drop (&mut self) = {
            unwind { free (self.ptr, self.cap) }
            dropCells (self.ptr + self.front, self.back - self.front);
            free (self.ptr, self.cap);
        }
    }
}
