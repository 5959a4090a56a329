//! Faults that free memory twice, too early or with the wrong size.

use crate::strings;
use atssv_rt::ats;

ats! {
    pub struct Buffer<T> { ptr: ptr<T>, len: usize, cap: usize }
        invariant (len <= cap, block (ptr, cap), arrayView (T, len, ptr), arrayView (top, cap - len, ptr + len))

    impl<T> Buffer<T> {
        pub fun new (items: Vec<T>): Self = {
            let (ptr, len, cap) = fromVec (items);
            Buffer { ptr, len, cap }
        }

        pub fun items (&self): &[T] = &self.ptr[..self.len]

        /// RUSTSEC-2019-0009: the old block is freed even if the items did not leave it.
        #[refused(unproved)]
        pub fun grow_and_always_free (&mut self, cap: usize) requires (self.len <= cap) = {
            let (block, size) = (self.ptr, self.cap);
            if cap != size {
                let fresh = alloc (cap);
                moveDisjoint (block, fresh, self.len);
                self.ptr = fresh;
                self.cap = cap;
            }
            free (block, size);
        }

        pub fun grow (&mut self, cap: usize) requires (self.len <= cap) = {
            let (block, size) = (self.ptr, self.cap);
            if cap != size {
                let fresh = alloc (cap);
                moveDisjoint (block, fresh, self.len);
                self.ptr = fresh;
                self.cap = cap;
                free (block, size);
            }
        }

        /// RUSTSEC-2020-0007: the result keeps the address from before the block was trimmed.
        #[refused(use-after-free)]
        pub fun into_exact_at_old_address (self): Exact<T> = {
            let Buffer { ptr, len, cap } = self;
            let trimmed = realloc (ptr, cap, len);
            Exact { ptr, len }
        }

        /// RUSTSEC-2020-0052: the capacity is discarded, so the block would be freed by its length.
        #[refused(unproved)]
        pub fun into_exact_untrimmed (self): Exact<T> = {
            let Buffer { ptr, len, cap } = self;
            Exact { ptr, len }
        }

        /// Mends both.
        pub fun into_exact (self): Exact<T> = {
            let Buffer { ptr, len, cap } = self;
            let trimmed = realloc (ptr, cap, len);
            Exact { ptr: trimmed, len }
        }
    }

    impl<T> Drop for Buffer<T> {
        fun drop (&mut self) = drop (intoVec (self.ptr, self.len, self.cap))
    }

    /// A block with no spare room.
    pub struct Exact<T> { ptr: ptr<T>, len: usize } invariant (block (ptr, len), arrayView (T, len, ptr))

    impl<T> Exact<T> {
        pub fun items (&self): &[T] = &self.ptr[..self.len]
    }

    impl<T> Drop for Exact<T> {
        fun drop (&mut self) = {
            dropCells (self.ptr, self.len);
            free (self.ptr, self.len);
        }
    }

    /// RUSTSEC-2026-0128: each slot is tested through a copy of it, which is then dropped.
    #[refused(borrow)]
    pub fun next_key_by_copy<T> (slots: &[Option<T>], from: usize): Option<usize> = {
        for key in from..slots.len () {
            let slot = slots[key];
            let is_occupied: bool = slot.is_some ();
            if is_occupied { return Some (key) }
        }
        None
    }

    pub fun next_key<T> (slots: &[Option<T>], from: usize): Option<usize> = {
        for key in from..slots.len () {
            let is_occupied: bool = slots[key].is_some ();
            if is_occupied { return Some (key) }
        }
        None
    }
}

#[test]
fn growing_to_the_same_capacity_keeps_the_block() {
    let mut buffer = Buffer::new(strings("a b"));
    for cap in [8, 8, 2, 2] {
        buffer.grow(cap);
        assert_eq!(buffer.items(), ["a", "b"]);
    }
}

#[test]
fn a_trimmed_block_is_used_and_freed_at_its_new_address_and_size() {
    let mut buffer = Buffer::new(strings("a b"));
    buffer.grow(1000);
    assert_eq!(buffer.into_exact().items(), ["a", "b"]);
}

#[test]
fn looking_for_keys_leaves_the_values() {
    let slots = [None, Some("a".to_string()), None, Some("b".to_string())];
    assert_eq!([0, 2, 4].map(|from| next_key(&slots, from)), [Some(1), Some(3), None]);
    assert_eq!(slots[1].as_deref(), Some("a"));
}
