//! A queue on a circular list.

use atssv_rt::ats;

ats! {
    #![no_abort]

    struct Node<T> { next: ptr, item: T }

    // `n` nodes from `first`, the last of which points to `after`.
    dataview segment (viewtype, int, addr, addr) =
        | {T: viewtype, after: addr} Empty (T, 0, after, after)
        | {T: viewtype, n: nat, first, next, after: addr | block (first, 1)}
          Link (T, n + 1, first, after) of (Node<T> { next } @ first, segment (T, n, next, after))

    #[auto]
    prfun concatenate<T> {m, n: int, first, middle, after: addr} .<m>.
        (front: segment (T, m, first, middle), back: segment (T, n, middle, after)): segment (T, m + n, first, after) =
        case front of Empty () => back | Link (node, rest) => Link (node, concatenate (rest, back))

    /// A first-in, first-out queue. It keeps one pointer, to the newest node, which points to the oldest.
    ///
    /// ```text
    /// .-> | oldest | -> ... -> | newest | -.
    /// '------------------------------------'
    /// ```
    pub struct Queue<T> { newest: ptr<Node<T>>, len: usize }
        invariant {len > 0} [oldest: addr | block (newest, 1)]
            (Node<T> { next: oldest } @ newest, segment (T, len - 1, oldest, newest))

    impl<T> Queue<T> {
        /// An empty queue.
        #[inline]
        pub fun new (): Self = Queue { newest: null, len: 0 }

        /// How many items it holds.
        #[inline]
        pub fun len (&self): usize = self.len

        /// Whether it holds no item.
        #[inline]
        pub fun is_empty (&self): bool = self.len == 0

        /// The item that [`dequeue`](Self::dequeue) would give.
        #[inline]
        pub fun peek (&self): Option<&T> =
            if self.len == 0 { None }
            else if self.len == 1 { Some (&self.newest->item) }
            else { Some (&self.newest->next->item) }

        /// Adds an item, in constant time.
        #[inline]
        pub fun enqueue (&mut self, item: T) = {
            let len = self.len + 1;
            let node = alloc (1);
            if self.len == 0 {
                *node = Node { next: node, item };
            } else {
                *node = Node { next: self.newest->next, item };
                self.newest->next = node;
            }
            self.newest = node;
            self.len = len;
        }

        /// Removes the oldest item, in constant time.
        #[inline]
        pub fun dequeue (&mut self): Option<T> = {
            if self.len == 0 { return None }
            self.len -= 1;
            let oldest = self.newest->next;
            if self.len == 0 { return Some (into_item (self.newest)) }
            self.newest->next = oldest->next;
            Some (into_item (oldest))
        }

        fun dequeue_all (&mut self) ensures (self.len == 0) = while self.len > 0 { self.dequeue (); }
    }

    #[inline]
    fun into_item<T> (Node<T> @ node | node: ptr): T requires (block (node, 1)) = {
        let item = node->item;
        free (node, 1);
        item
    }

    impl<T> Drop for Queue<T> {
        fun drop (&mut self) = {
            unwind { self.dequeue_all () }
            self.dequeue_all ();
        }
    }
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue::new()
    }
}
