//! Faults that reach outside what is allocated or filled.

use crate::strings;
use atssv_rt::ats;

ats! {
    /// RUSTSEC-2020-0006: the copy is as long as the new block.
    #[refused(unproved)]
    pub fun grow_by_new_size (old: &[u8], size: usize): Vec<u8> requires (old.len () <= size) = {
        let fresh = alloc (size);
        copyCells (old.as_ptr (), fresh, size);
        intoVec (fresh, old.len (), size)
    }

    pub fun grow (old: &[u8], size: usize): Vec<u8> requires (old.len () <= size) = {
        let fresh = alloc (size);
        copyCells (old.as_ptr (), fresh, old.len ());
        intoVec (fresh, old.len (), size)
    }

    pub struct Slab<T> { ptr: ptr<T>, len: usize, cap: usize }
        invariant (len <= cap, block (ptr, cap), arrayView (T, len, ptr), arrayView (top, cap - len, ptr + len))

    impl<T> Slab<T> {
        pub fun new (items: Vec<T>): Self = {
            let (ptr, len, cap) = fromVec (items);
            Slab { ptr, len, cap }
        }

        /// RUSTSEC-2025-0047: the keys are compared with the capacity.
        #[refused(missing-view)]
        pub fun pair_below_capacity (&mut self, low: usize, high: usize): Option<(&mut T, &mut T)> = {
            let (slots, limit) = (self.ptr, self.cap);
            if low < high && high < limit { Some ((&mut slots[low], &mut slots[high])) } else { None }
        }

        pub fun pair (&mut self, low: usize, high: usize): Option<(&mut T, &mut T)> = {
            let (slots, limit) = (self.ptr, self.len);
            if low < high && high < limit { Some ((&mut slots[low], &mut slots[high])) } else { None }
        }
    }

    impl<T> Drop for Slab<T> {
        fun drop (&mut self) = drop (intoVec (self.ptr, self.len, self.cap))
    }

    /// RUSTSEC-2025-0106: an empty array has no last cell. The index is signed, so that it goes below zero.
    #[refused(unproved)]
    fun position_unguarded<T> {n: nat, l: addr<T>, i: nat | i <= n}
        (&arrayView (T, n, l) | first: ptr l, len: int n, sought: ptr (l + i)): Option<isize> = {
        let last = first + (len - 1);
        if sought <= last { Some (sought - first) } else { None }
    }

    fun position<T> {n: nat, l: addr<T>, i: nat | i <= n}
        (&arrayView (T, n, l) | first: ptr l, len: int n, sought: ptr (l + i)): Option<isize> = {
        if len == 0 { return None }
        let last = first + (len - 1);
        if sought <= last { Some (sought - first) } else { None }
    }

    pub fun position_of_offset<T> (items: &[T], offset: usize): Option<isize> requires (offset <= items.len ()) =
        position (items.as_ptr (), items.len () as isize, items.as_ptr () + offset)

    /// The same fault with an unsigned length.
    pub fun last_index_unguarded<T> (items: &[T]): usize = items.len () - 1
}

#[test]
fn growing_copies_only_the_old_bytes() {
    let grown = grow(b"bump", 64);
    assert_eq!((&grown[..], grown.capacity()), (&b"bump"[..], 64));
}

#[test]
fn a_key_in_the_spare_room_is_refused() {
    let mut items = strings("a b c");
    items.reserve(8);
    let mut slab = Slab::new(items);
    let (low, high) = slab.pair(0, 2).unwrap();
    std::mem::swap(low, high);
    assert_eq!(slab.pair(0, 1), Some((&mut "c".into(), &mut "b".into())));
    assert_eq!(slab.pair(0, 3), None);
}

#[test]
fn an_empty_slice_has_no_position() {
    assert_eq!(position_of_offset::<u32>(&[], 0), None);
    assert_eq!([0, 2, 3].map(|offset| position_of_offset(&[7, 8, 9], offset)), [Some(0), Some(2), None]);
}

#[test]
fn an_unsigned_length_panics_and_does_not_wrap() {
    assert_eq!(last_index_unguarded(&[1, 2]), 1);
    assert!(std::panic::catch_unwind(|| last_index_unguarded::<u8>(&[])).is_err());
}
