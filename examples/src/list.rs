//! A doubly linked list.
//!
//! The proofs go by null links, as `LinkedList` does, and do not rest on the counts that are kept beside them. So a
//! count needs no test for overflow.

use atssv_rt::ats;

ats! {
    struct Node<T> { next: ptr, prev: ptr, item: T }

    // `n` nodes from `first` to `last`, whose outer links are `before` and `after`.
    //
    //   before <- | first | <-> ... <-> | last | -> after
    dataview chain (viewtype, int, addr, addr, addr, addr) =
        | {T: viewtype, before: addr, after: addr} Empty (T, 0, after, before, before, after)
        | {T: viewtype, n: nat, first, next, before, last, after: addr | first <> null, last <> null, block (first, 1)}
          Link (T, n + 1, first, before, last, after)
            of (Node<T> { next, prev: before } @ first, chain (T, n, next, first, last, after))

    #[auto] #[borrowed]
    prfun concatenate<T> {m, n: int, first, before, middle, next, last, after: addr} .<m>.
        (front: chain (T, m, first, before, middle, next), back: chain (T, n, next, middle, last, after))
        : chain (T, m + n, first, before, last, after) =
        case front of Empty () => back | Link (node, rest) => Link (node, concatenate (rest, back))

    #[auto] #[borrowed]
    prfun expose_last<T> {n: int, first, before, last, after: addr | n > 0} .<n>.
        (all: chain (T, n, first, before, last, after))
        : [prev: addr | last <> null, block (last, 1)]
          (chain (T, n - 1, first, before, prev, last), Node<T> { next: after, prev } @ last) =
        let prval Link (node, rest) = all in
            sif n == 1 then () else let prval (middle, end_) = expose_last (rest) in (Link (node, middle), end_) end
        end

    // Points the outer links of a chain elsewhere, and gives its new end.
    #[inline]
    fun set_before<T> {n: int, old, last: addr}
        (chain (T, n, first, old, last, null) | first: ptr, before: ptr, last: ptr last)
        : [end_: addr] (chain (T, n, first, before, end_, null) | ptr end_) =
        if first == null { before } else { first->prev = before; last }

    #[inline]
    fun set_after<T> {n: int, old: addr}
        (chain (T, n, first, null, last, old) | first: ptr, last: ptr, after: ptr)
        : [start: addr] (chain (T, n, start, null, last, after) | ptr start) =
        if last == null { after } else { last->next = after; first }

    #[inline]
    fun new_node<T> (next: ptr, prev: ptr, item: T)
        : [node: addr | node <> null, block (node, 1)] (Node<T> { next, prev } @ node | ptr node) = {
        let node = alloc (1);
        *node = Node { next, prev, item };
        node
    }

    #[inline]
    fun into_item<T> (Node<T> @ node | node: ptr): T requires (block (node, 1)) = {
        let item = node->item;
        free (node, 1);
        item
    }

    /// A doubly linked list, like `LinkedList`.
    pub struct List<T> { head: ptr<Node<T>>, tail: ptr<Node<T>>, len: usize }
        invariant [n: int] chain (T, n, head, null, tail, null)

    impl<T> List<T> {
        /// An empty list.
        #[inline]
        pub fun new (): Self = List { head: null, tail: null, len: 0 }

        /// How many items it holds.
        #[inline]
        pub fun len (&self): usize = self.len

        /// Whether it holds no item.
        #[inline]
        pub fun is_empty (&self): bool = self.head == null

        /// The first item.
        #[inline]
        pub fun front (&self): Option<&T> = if self.head == null { None } else { Some (&self.head->item) }

        /// The last item.
        #[inline]
        pub fun back (&self): Option<&T> = if self.tail == null { None } else { Some (&self.tail->item) }

        // As in `LinkedList`, these four are not `#[inline]`: inlined early, a loop of them comes out longer.

        /// Adds an item at the front.
        #[no_abort]
        pub fun push_front (&mut self, item: T) = {
            let node = new_node (self.head, null, item);
            self.len = self.len.wrapping_add (1);
            if self.head == null { self.tail = node } else { self.head->prev = node }
            self.head = node;
        }

        /// Adds an item at the back.
        #[no_abort]
        pub fun push_back (&mut self, item: T) = {
            let node = new_node (null, self.tail, item);
            self.len = self.len.wrapping_add (1);
            if self.tail == null { self.head = node } else { self.tail->next = node }
            self.tail = node;
        }

        /// Removes the first item.
        #[no_abort]
        pub fun pop_front (&mut self): Option<T> =
            if self.head == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.head;
                self.head = node->next;
                if self.head == null { self.tail = null } else { self.head->prev = null }
                Some (into_item (node))
            }

        /// Removes the last item.
        #[no_abort]
        pub fun pop_back (&mut self): Option<T> =
            if self.tail == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.tail;
                self.tail = node->prev;
                if self.tail == null { self.head = null } else { self.tail->next = null }
                Some (into_item (node))
            }

        /// Moves all of `other` to the back, in constant time.
        #[no_abort]
        pub fun append (&mut self, other: &mut Self) = {
            if other.head == null { return }
            self.len = self.len.wrapping_add (other.len);
            other.len = 0;
            other.head->prev = self.tail;
            if self.tail == null { self.head = other.head } else { self.tail->next = other.head }
            self.tail = other.tail;
            other.head = null;
            other.tail = null;
        }

        /// Drops every item.
        pub fun clear (&mut self) = drop (core::mem::take (self))

        fun pop_all (&mut self) ensures (self.head == null) = while self.head != null { self.pop_front (); }

        /// The items, from either end.
        #[inline]
        pub fun iter (&self): Iter<'_, T> = Iter { head: self.head, tail: self.tail, len: self.len }

        /// The items, from either end, to change in place.
        #[inline]
        pub fun iter_mut (&mut self): IterMut<'_, T> = IterMut { head: self.head, tail: self.tail, len: self.len }

        /// A cursor at the first item. If it is forgotten, the list is left empty.
        #[inline]
        pub fun cursor_front_mut (&mut self): CursorMut<'_, T> = {
            let (head, tail, len) = (self.head, self.tail, self.len);
            self.head = null;
            self.tail = null;
            self.len = 0;
            CursorMut { list: self, head, prev: null, current: head, tail, index: 0, len }
        }
    }

    impl<T> Drop for List<T> {
        fun drop (&mut self) = {
            unwind { self.pop_all () }
            self.pop_all ();
        }
    }

    /// Lends the items of a [`List`].
    pub struct Iter<'a, T> { head: ptr<Node<T>>, tail: ptr<Node<T>>, len: usize }
        invariant {head <> null} [n: int, before, after: addr | n > 0] &'a chain (T, n, head, before, tail, after)

    impl<'a, T> Iterator for Iter<'a, T> {
        type Item = &'a T;

        #[inline]
        fun next (&mut self): Option<&'a T> =
            if self.head == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.head;
                if node == self.tail { self.head = null } else { self.head = node->next }
                Some (&node->item)
            }

        #[inline]
        fun size_hint (&self): (usize, Option<usize>) = (self.len, Some (self.len))
    }

    impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
        #[inline]
        fun next_back (&mut self): Option<&'a T> =
            if self.head == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.tail;
                if node == self.head { self.head = null } else { self.tail = node->prev }
                Some (&node->item)
            }
    }

    /// Lends the items of a [`List`] exclusively.
    pub struct IterMut<'a, T> { head: ptr<Node<T>>, tail: ptr<Node<T>>, len: usize }
        invariant {head <> null} [n: int, before, after: addr | n > 0] &'a mut chain (T, n, head, before, tail, after)

    impl<'a, T> Iterator for IterMut<'a, T> {
        type Item = &'a mut T;

        #[inline]
        fun next (&mut self): Option<&'a mut T> =
            if self.head == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.head;
                if node == self.tail { self.head = null } else { self.head = node->next }
                Some (&mut node->item)
            }

        #[inline]
        fun size_hint (&self): (usize, Option<usize>) = (self.len, Some (self.len))
    }

    impl<'a, T> DoubleEndedIterator for IterMut<'a, T> {
        #[inline]
        fun next_back (&mut self): Option<&'a mut T> =
            if self.head == null { None } else {
                self.len = self.len.wrapping_sub (1);
                let node = self.tail;
                if node == self.head { self.head = null } else { self.tail = node->prev }
                Some (&mut node->item)
            }
    }

    /// Stands on an item of a [`List`], or on the gap between its ends. It owns the nodes until it is dropped.
    pub struct CursorMut<'a, T> {
        list: &'a mut List<T>,
        head: ptr<Node<T>>, prev: ptr<Node<T>>, current: ptr<Node<T>>, tail: ptr<Node<T>>,
        index: usize, len: usize,
    } invariant [passed, left: int]
        (chain (T, passed, head, null, prev, current), chain (T, left, current, prev, tail, null))

    impl<'a, T> CursorMut<'a, T> {
        /// The position of the item that it stands on.
        #[inline]
        pub fun index (&self): Option<usize> = if self.current == null { None } else { Some (self.index) }

        /// The item that it stands on.
        #[inline]
        pub fun current (&mut self): Option<&mut T> =
            if self.current == null { None } else { Some (&mut self.current->item) }

        /// Steps towards the back, and from the gap to the first item.
        #[inline]
        pub fun move_next (&mut self) =
            if self.current == null {
                self.current = self.head;
                self.prev = null;
                self.index = 0;
            } else {
                self.prev = self.current;
                self.current = self.prev->next;
                self.index += 1;
            }

        /// Steps towards the front, and from the first item to the gap.
        #[inline]
        pub fun move_prev (&mut self) =
            if self.prev == null {
                self.current = null;
                self.prev = self.tail;
                self.index = self.len;
            } else {
                self.current = self.prev;
                self.prev = self.current->prev;
                self.index -= 1;
            }

        /// Adds an item before the one that it stands on; from the gap, at the back.
        #[no_abort]
        pub fun insert_before (&mut self, item: T) = {
            let node = new_node (self.current, self.prev, item);
            self.head = set_after (self.head, self.prev, node);
            self.tail = set_before (self.current, node, self.tail);
            self.prev = node;
            self.index += 1;
            self.len += 1;
        }

        /// Adds an item after the one that it stands on; from the gap, at the front.
        pub fun insert_after (&mut self, item: T) = {
            self.move_next ();
            self.insert_before (item);
            self.move_prev ();
            self.move_prev ();
        }

        /// Removes the item that it stands on, and steps to the next.
        #[no_abort]
        pub fun remove_current (&mut self): Option<T> =
            if self.current == null { None } else {
                let node = self.current;
                self.current = node->next;
                self.head = set_after (self.head, self.prev, self.current);
                self.tail = set_before (self.current, self.prev, self.tail);
                self.len -= 1;
                Some (into_item (node))
            }
    }

    impl<'a, T> Drop for CursorMut<'a, T> {
        fun drop (&mut self) = {
            let whole = List { head: self.head, tail: self.tail, len: self.len };
            *self.list = whole;
        }
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::new()
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> ExactSizeIterator for IterMut<'_, T> {}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}

impl<T> Extend<T> for List<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.push_back(item));
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = List::new();
        list.extend(items);
        list
    }
}
