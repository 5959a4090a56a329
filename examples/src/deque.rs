//! A growable ring.

mod traits;

pub use traits::{IntoIter, Iter, IterMut};

use crate::bounds::{least_capacity, next_capacity};
use atssv_rt::ats;

ats! {
    /// A double-ended queue in a growable ring, like `VecDeque`.
    ///
    /// ```text
    /// straight:  | top | T | T | T | top |      wrapped:  | T | top | top | T | T |
    ///                    ^ head                                             ^ head
    /// ```
    pub struct Deque<T> { ptr: ptr<T>, cap: usize, head: usize, len: usize }
        invariant (len <= cap, head < cap || head == 0, ptr <> null, block (ptr, cap),
            ring (T, ptr, cap, head, len, if head + len <= cap then 0 else head + len - cap))

    viewdef ring (a: viewtype, l: addr, cap: int, head: int, len: int, wrapped: int) = (
        arrayView (a, wrapped, l), arrayView (top, head - wrapped, l + wrapped),
        arrayView (a, len - wrapped, l + head), arrayView (top, cap - (head + len - wrapped), l + head + len - wrapped))

    impl<T> Deque<T> {
        /// An empty deque, which does not allocate.
        #[inline]
        pub fun new (): Self = Self::with_capacity (0)

        /// An empty deque with room for `capacity` items.
        #[inline]
        pub fun with_capacity (capacity: usize): Self = {
            let cap = capacity.max (least_capacity::<T> ());
            Deque { ptr: alloc (cap), cap, head: 0, len: 0 }
        }

        /// How many items it holds.
        #[inline]
        pub fun len (&self): usize = self.len

        /// Whether it holds no item.
        #[inline]
        pub fun is_empty (&self): bool = self.len == 0

        /// How many items it can hold without allocating.
        #[inline]
        pub fun capacity (&self): usize = self.cap

        /// Makes room for at least `additional` more items.
        #[inline]
        pub fun reserve (&mut self, additional: usize) =
            if additional > self.cap - self.len { self.grow (additional) }

        #[cold] #[inline(never)]
        fun grow (&mut self, additional: usize) ensures (self.len + additional <= self.cap) =
            match self.len.checked_add (additional) {
                Some (needed) => self.enlarge (needed.max (self.cap).max (next_capacity::<T> (self.cap))),
                None => panic! ("capacity overflow"),
            }

        /// If the ring wraps, it moves the shorter run, provided that there is room for it.
        #[inline]
        fun enlarge (&mut self, cap: usize) requires (self.cap <= cap)
            ensures (self.cap == cap, self.len == old (self.len)) = {
            let (old, first) = (self.cap, self.cap - self.head);
            self.ptr = realloc (self.ptr, old, cap);
            self.cap = cap;
            if self.len <= first { return }
            let second = self.len - first;
            if second < first && second <= cap - old {
                moveDisjoint (self.ptr, self.ptr + old, second);
            } else {
                moveCells (self.ptr + self.head, self.ptr + (cap - first), first);
                self.head = cap - first;
            }
        }

        /// Adds an item at the back.
        #[inline]
        pub fun push_back (&mut self, item: T) = {
            let mut free = self.cap - self.len;
            if free == 0 { self.grow (1); free = self.cap - self.len; }
            let (head, len) = (self.head, self.len);
            if head < free {
                self.ptr[head + len] = item;
                self.len = len + 1;
            } else {
                self.ptr[head - free] = item;
                self.len = len + 1;
            }
        }

        /// Adds an item at the front.
        #[inline]
        pub fun push_front (&mut self, item: T) = {
            if self.len == self.cap { self.grow (1) }
            let (head, len) = (self.head, self.len);
            if head == 0 {
                self.head = self.cap - 1;
                self.ptr[self.head] = item;
                self.len = len + 1;
            } else {
                self.head = head - 1;
                self.ptr[self.head] = item;
                self.len = len + 1;
            }
        }

        /// Adds up to `count` items at the back, and says whether there were that many.
        #[inline] #[no_abort]
        pub(self) fun append_up_to<I: Iterator<Item = T>> (&mut self, items: &mut I, count: usize): bool
            requires (self.len + count <= self.cap) = {
            let (ptr, head, first, end) = (self.ptr, self.head, self.cap - self.head, self.len + count);
            let mut len = self.len;
            unwind { self.len = len }
            if len < first {
                let stop = end.min (first);
                while len < stop
                    invariant (arrayView (T, len, ptr + head), arrayView (top, first - len, ptr + head + len))
                {
                    let next: Option<T> = items.next ();
                    match next {
                        Some (item) => { ptr[head + len] = item; len += 1; }
                        None => break,
                    }
                }
                if len < first { self.len = len; return len == end }
            }
            while len < end
                invariant (arrayView (T, len - first, ptr), arrayView (top, head + first - len, ptr + len - first))
            {
                let next: Option<T> = items.next ();
                match next {
                    Some (item) => { ptr[len - first] = item; len += 1; }
                    None => break,
                }
            }
            self.len = len;
            len == end
        }

        /// Removes the item at the back.
        #[inline]
        pub fun pop_back (&mut self): Option<T> =
            if self.len == 0 { None } else {
                self.len -= 1;
                let (len, first) = (self.len, self.cap - self.head);
                if len < first { Some (self.ptr[self.head + len]) } else { Some (self.ptr[len - first]) }
            }

        /// Removes the item at the front.
        #[inline]
        pub fun pop_front (&mut self): Option<T> =
            if self.len == 0 { None } else {
                let head = self.head;
                self.head = if head + 1 == self.cap { 0 } else { head + 1 };
                self.len -= 1;
                Some (self.ptr[head])
            }

        /// The item that is `index` places from the front.
        #[inline]
        pub fun get (&self, index: usize): Option<&T> = {
            let first = self.cap - self.head;
            if index >= self.len { None }
            else if index < first { Some (&self.ptr[self.head + index]) }
            else { Some (&self.ptr[index - first]) }
        }

        /// The item that is `index` places from the front, to change in place.
        #[inline]
        pub fun get_mut (&mut self, index: usize): Option<&mut T> = {
            let first = self.cap - self.head;
            if index >= self.len { None }
            else if index < first { Some (&mut self.ptr[self.head + index]) }
            else { Some (&mut self.ptr[index - first]) }
        }

        /// The items in order, as two runs. The second is empty unless the ring wraps.
        #[inline]
        pub fun as_slices (&self): (&[T], &[T]) = {
            let (ptr, head, len, first) = (self.ptr, self.head, self.len, self.cap - self.head);
            if len <= first { (&ptr[head..head + len], &ptr[..0]) }
            else { (&ptr[head..head + first], &ptr[..len - first]) }
        }

        /// The items in order, as two runs to change in place.
        #[inline]
        pub fun as_mut_slices (&mut self): (&mut [T], &mut [T]) = {
            let (ptr, head, len, first) = (self.ptr, self.head, self.len, self.cap - self.head);
            if len <= first { (&mut ptr[head..head + len], &mut ptr[..0]) }
            else { (&mut ptr[head..head + first], &mut ptr[..len - first]) }
        }

        /// Drops every item.
        #[inline] #[no_abort]
        pub fun clear (&mut self) = {
            let (ptr, head, len, first) = (self.ptr, self.head, self.len, self.cap - self.head);
            self.head = 0;
            self.len = 0;
            if len <= first { dropCells (ptr + head, len) } else {
                {
                    unwind { dropCells (ptr, len - first) }
                    dropCells (ptr + head, first);
                }
                dropCells (ptr, len - first);
            }
        }
    }

    impl<T> Drop for Deque<T> {
        fun drop (&mut self) = {
            let (ptr, head, len, first) = (self.ptr, self.head, self.len, self.cap - self.head);
            unwind { free (ptr, self.cap) }
            if len <= first { dropCells (ptr + head, len) } else {
                {
                    unwind { dropCells (ptr, len - first) }
                    dropCells (ptr + head, first);
                }
                dropCells (ptr, len - first);
            }
            free (ptr, self.cap);
        }
    }
}
