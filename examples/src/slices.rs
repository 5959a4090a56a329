//! Algorithms on slices, with the names and panics of the methods in `core::slice`.

mod sort;

pub use sort::{sort, sort_by};

use atssv_rt::ats;
use core::cmp::Ordering;

/// Turns the slice so that the item at `mid` comes first. Panics if `mid` is past the end.
#[inline]
#[track_caller]
pub fn rotate_left<T>(items: &mut [T], mid: usize) {
    // The buffer is counted in items, and should take about 256 bytes of stack.
    match size_of::<T>() {
        ..=1 => rotate::<T, 256>(items, mid),
        2..=4 => rotate::<T, 64>(items, mid),
        5..=8 => rotate::<T, 32>(items, mid),
        9..=32 => rotate::<T, 8>(items, mid),
        _ => rotate::<T, 1>(items, mid),
    }
}

/// Turns the slice so that its last `count` items come first. Panics if it has fewer.
#[inline]
#[track_caller]
pub fn rotate_right<T>(items: &mut [T], count: usize) {
    assert!(count <= items.len(), "cannot rotate by more than the length");
    rotate_left(items, items.len() - count);
}

/// Finds `wanted` in a sorted slice, or else the place where it belongs.
#[inline]
pub fn binary_search<T: Ord>(items: &[T], wanted: &T) -> Result<usize, usize> {
    binary_search_by(items, |item| item.cmp(wanted))
}

ats! {
    #![no_abort]

    /// The items before `mid`, and the rest.
    #[inline]
    pub fun split_at_mut<T> (items: &mut [T], mid: usize): (&mut [T], &mut [T]) requires (mid <= items.len ()) =
        (&mut items[..mid], &mut items[mid..])

    /// Reverses the order of the items.
    #[inline]
    pub fun reverse<T> (items: &mut [T]) = {
        let (len, half) = (items.len (), items.len () / 2);
        swap_mirrored (&mut items[..half], &mut items[len - half..]);
    }

    /// Two slices tell the optimiser that the halves do not overlap, so that it vectorises the loop.
    #[inline]
    fun swap_mirrored<T> (front: &mut [T], back: &mut [T]) requires (front.len () == back.len ()) =
        for i in 0..front.len () {
            swapCells (front.as_mut_ptr () + i, back.as_mut_ptr () + (back.len () - 1 - i));
        }

    #[inline]
    fun swap_runs<T> (front: &mut [T], back: &mut [T]) requires (front.len () == back.len ()) =
        for i in 0..front.len () {
            swapCells (front.as_mut_ptr () + i, back.as_mut_ptr () + i);
        }

    /// Swaps runs into their final place until the shorter side fits a buffer of `N` items.
    pub(self) fun rotate<T, const N: usize> (items: &mut [T], mid: usize) requires (mid <= items.len ()) = {
        let len = items.len ();
        let mut start: usize = 0;
        let mut left = mid;
        let mut right = len - mid;
        while left > N && right > N invariant (start + left + right <= len) {
            let mid = start + left;
            if left <= right {
                swap_runs (&mut items[start..mid], &mut items[mid..mid + left]);
                start = mid;
                right -= left;
            } else {
                swap_runs (&mut items[mid - right..mid], &mut items[mid..mid + right]);
                left -= right;
            }
        }
        if left == 0 || right == 0 { return }
        let first = items.as_mut_ptr () + start;
        stack buffer: [T; N];
        if left <= right {
            moveDisjoint (first, buffer, left);
            moveCells (first + left, first, right);
            moveDisjoint (buffer, first + right, left);
        } else {
            moveDisjoint (first + left, buffer, right);
            moveCells (first, first + right, left);
            moveDisjoint (buffer, first, right);
        }
    }

    /// Finds an item for which `compare` says `Equal`, or else the place where one belongs.
    #[inline]
    pub fun binary_search_by<'a, T, F: FnMut(&'a T) -> Ordering> (items: &'a [T], mut compare: F)
        : Result<usize, usize> = {
        let mut size = items.len ();
        if size == 0 { return Err (0) }
        let mut base: usize = 0;
        while size > 1 invariant (size >= 1, base + size <= items.len ()) {
            let half = size / 2;
            let order: ordering = compare (&items[base + half]);
            let is_past: bool = order.is_gt ();
            base = selectUnpredictable (is_past, base, base + half);
            size -= half;
        }
        let order: ordering = compare (&items[base]);
        let (is_found, is_before): (bool, bool) = (order.is_eq (), order.is_lt ());
        if is_found { Ok (base) } else { Err (base + is_before as usize) }
    }
}
