//! A vector of fixed capacity, with its items inside it.

use atssv_rt::ats;

ats! {
    #![no_abort]

    // `len` comes first, as in `Vector`, so that an `InlineVec` has it in one place.
    #[repr(C)]
    pub(super) struct Inline<T, const N: usize> { len: usize, items: cells<T, N> }
        invariant (len <= N, arrayView (T, len, items), arrayView (top, N - len, items + len))

    impl<T, const N: usize> Inline<T, N> {
        #[inline]
        pub fun new (): Self = Inline { len: 0, items: top }

        #[inline]
        pub fun len (&self): usize = self.len

        #[inline]
        pub fun push (&mut self, item: T) requires (self.len < N) = {
            self.items[self.len] = item;
            self.len += 1;
        }

        #[inline]
        pub fun pop (&mut self): Option<T> =
            if self.len == 0 { None } else {
                self.len -= 1;
                Some (self.items[self.len])
            }

        #[inline]
        pub fun insert (&mut self, index: usize, item: T) requires (index <= self.len, self.len < N) = {
            let gap = self.items + index;
            moveCells (gap, gap + 1, self.len - index);
            *gap = item;
            self.len += 1;
        }

        /// Puts up to `count` items at `index`, and says how many there were.
        #[inline]
        pub fun insert_up_to<I: Iterator<Item = T>> (&mut self, index: usize, items: &mut I, count: usize): usize
            requires (index <= self.len, self.len + count <= N) = {
            let (gap, len) = (self.items + index, self.len);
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

        #[inline]
        pub fun remove (&mut self, index: usize): T requires (index < self.len) = {
            let gap = self.items + index;
            let item = *gap;
            self.len -= 1;
            moveCells (gap + 1, gap, self.len - index);
            item
        }

        #[inline]
        pub fun truncate (&mut self, len: usize) =
            if len < self.len {
                let surplus = self.len - len;
                self.len = len;
                dropCells (self.items + len, surplus);
            }

        #[inline]
        pub fun as_slice (&self): &[T] = &self.items[..self.len]

        #[inline]
        pub fun as_mut_slice (&mut self): &mut [T] = &mut self.items[..self.len]

        /// Moves every item to a new block of `capacity` cells.
        #[inline]
        pub fun spill (&mut self, capacity: usize): Vec<T> requires (self.len <= capacity) = {
            let (block, len) = (alloc (capacity), self.len);
            moveDisjoint (self.items, block, len);
            self.len = 0;
            intoVec (block, len, capacity)
        }

        /// Takes over every item of `heap`, and frees its block.
        #[inline]
        pub fun unspill (&mut self, heap: Vec<T>) requires (self.len == 0) = {
            let (block, len, capacity) = fromVec (heap);
            assert! (len <= N);
            moveDisjoint (block, self.items, len);
            self.len = len;
            free (block, capacity);
        }

        /// Moves every item into the result, which yields them in order.
        #[inline]
        pub fun take (&mut self): Taken<T, N> = {
            let mut taken = Taken::<T, N> { front: 0, back: 0, items: top };
            self.move_into (&mut taken);
            taken
        }

        #[inline]
        fun move_into (&mut self, taken: &mut Taken<T, N>) requires (taken.front == 0, taken.back == 0) = {
            moveDisjoint (self.items, taken.items, self.len);
            taken.back = self.len;
            self.len = 0;
        }
    }

    impl<T, const N: usize> Drop for Inline<T, N> {
        #[inline]
        fun drop (&mut self) = dropCells (self.items, self.len)
    }

    pub(super) struct Taken<T, const N: usize> { front: usize, back: usize, items: cells<T, N> }
        invariant (front <= back <= N, arrayView (top, front, items), arrayView (T, back - front, items + front),
                   arrayView (top, N - back, items + back))

    impl<T, const N: usize> Iterator for Taken<T, N> {
        type Item = T;

        #[inline]
        fun next (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.front += 1;
                Some (self.items[self.front - 1])
            }

        #[inline]
        fun size_hint (&self): (usize, Option<usize>) = (self.back - self.front, Some (self.back - self.front))
    }

    impl<T, const N: usize> DoubleEndedIterator for Taken<T, N> {
        #[inline]
        fun next_back (&mut self): Option<T> =
            if self.front == self.back { None } else {
                self.back -= 1;
                Some (self.items[self.back])
            }
    }

    impl<T, const N: usize> Drop for Taken<T, N> {
        #[inline]
        fun drop (&mut self) = dropCells (self.items + self.front, self.back - self.front)
    }
}
