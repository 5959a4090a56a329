//! A stable merge sort. While a comparison runs, some items are out of the slice, so each loop has a clean-up that
//! puts them back.

use atssv_rt::ats;
use core::cmp::Ordering;

/// Sorts the items, and keeps equal ones in their order. If a comparison panics, the slice still holds every item.
#[inline]
pub fn sort<T: Ord>(items: &mut [T]) {
    merge_sort(items, &mut T::lt);
}

/// Sorts as [`sort`] does, in the order that `compare` gives.
#[inline]
pub fn sort_by<T, F: FnMut(&T, &T) -> Ordering>(items: &mut [T], mut compare: F) {
    merge_sort(items, &mut |a, b| compare(a, b) == Ordering::Less);
}

ats! {
    #![no_abort]

    pub(self) fun merge_sort<T, F: FnMut(&T, &T) -> bool> (items: &mut [T], less: &mut F) = {
        let (first, len) = (items.as_mut_ptr (), items.len ());
        let size: usize = size_of::<T> ();
        if size == 0 || len < 2 { return }
        if len <= 20 { return insertion_sort (first, len, less) }
        if is_one_run (first, len, less) { return }
        if size <= 32 && len <= 512 { return sort_on_stack (first, len, less) }
        let scratch = alloc (len / 2);
        unwind { free (scratch, len / 2) }
        sort_halves (first, len, scratch, less);
        free (scratch, len / 2);
    }

    #[inline(never)]
    fun sort_on_stack<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items) | items: ptr<T>, len: usize, less: &mut F) requires (len <= 512) = {
        stack scratch: [T; 256];
        sort_halves (items, len, scratch, less);
    }

    /// Whether the items were in order, or in strictly the opposite order and have now been reversed.
    fun is_one_run<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items) | items: ptr<T>, len: usize, less: &mut F): bool requires (len >= 2) = {
        let descends: bool = less (&items[1], &items[0]);
        if descends {
            for i in 2..len { if !(less (&items[i], &items[i - 1]): bool) { return false } }
            super::reverse (&mut items[..len]);
        } else {
            for i in 2..len { if (less (&items[i], &items[i - 1]): bool) { return false } }
        }
        true
    }

    fun sort_halves<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items), &mut arrayView (top, len / 2, scratch)
        | items: ptr<T>, len: usize, scratch: ptr<T>, less: &mut F) =
        if len <= 20 { insertion_sort (items, len, less) } else {
            let mid = len / 2;
            sort_halves (items, mid, scratch, less);
            sort_halves (items + mid, len - mid, scratch, less);
            let overlap: bool = less (&items[mid], &items[mid - 1]);
            if !overlap { return }
            if sizeOf::<T> () <= 8 { merge (items, mid, len, scratch, less) }
            else { merge_large (items, mid, len, scratch, less) }
        }

    /// Moves the first run out to `scratch`. The gap between the output and the second run is always as long as
    /// what is left there.
    #[inline]
    fun merge<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items), &mut arrayView (top, mid, scratch)
        | items: ptr<T>, mid: usize, len: usize, scratch: ptr<T>, less: &mut F) requires (0 < mid < len) = {
        moveDisjoint (items, scratch, mid);
        let mut left: usize = 0;
        let mut right = mid;
        let mut out: usize = 0;
        unwind { moveDisjoint (scratch + left, items + out, mid - left) }
        while left < mid && right < len invariant (out + mid == left + right,
            arrayView (T, out, items), arrayView (top, mid - left, items + out),
            arrayView (T, len - right, items + right),
            arrayView (top, left, scratch), arrayView (T, mid - left, scratch + left))
        {
            let takes_right: bool = less (&items[right], &scratch[left]);
            if takes_right {
                items[out] = items[right];
                right += 1;
            } else {
                items[out] = scratch[left];
                left += 1;
            }
            out += 1;
        }
        moveDisjoint (scratch + left, items + out, mid - left);
    }

    /// The same merge with pointers for indices, which the machine can scale only by the sizes of small items.
    #[inline]
    fun merge_large<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items), &mut arrayView (top, mid, scratch)
        | items: ptr<T>, mid: usize, len: usize, scratch: ptr<T>, less: &mut F) requires (0 < mid < len) = {
        moveDisjoint (items, scratch, mid);
        let (mut left, mut right, mut out) = (scratch, items + mid, items);
        let (mut lefts, mut rights) = (mid, len - mid);
        unwind { moveDisjoint (left, out, lefts) }
        while lefts > 0 && rights > 0 invariant (lefts <= mid, lefts + rights <= len,
            left == scratch + (mid - lefts), right == items + (len - rights), out == items + (len - rights - lefts),
            arrayView (T, len - rights - lefts, items), arrayView (top, lefts, out), arrayView (T, rights, right),
            arrayView (top, mid - lefts, scratch), arrayView (T, lefts, left))
        {
            let takes_right: bool = less (&*right, &*left);
            if takes_right {
                *out = *right;
                out = out + 1;
                right = right + 1;
                rights -= 1;
                if rights == 0 { break }
            } else {
                *out = *left;
                out = out + 1;
                left = left + 1;
                lefts -= 1;
                if lefts == 0 { break }
            }
        }
        moveDisjoint (left, out, lefts);
    }

    #[inline]
    fun insertion_sort<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items) | items: ptr<T>, len: usize, less: &mut F) =
        for next in 1..len {
            let is_early: bool = less (&items[next], &items[next - 1]);
            if is_early { sink_last (items, next, less) }
        }

    /// Moves the item at `last` down by one place, and then past all that are greater.
    #[inline]
    fun sink_last<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, last + 1, items) | items: ptr<T>, last: usize, less: &mut F) requires (last > 0) = {
        stack held: T;
        *held = items[last];
        items[last] = items[last - 1];
        let mut hole = last - 1;
        unwind { items[hole] = *held }
        while hole > 0
            invariant (arrayView (T, hole, items), top @ items + hole, arrayView (T, last - hole, items + hole + 1))
        {
            let is_early: bool = less (&*held, &items[hole - 1]);
            if !is_early { break }
            items[hole] = items[hole - 1];
            hole -= 1;
        }
        items[hole] = *held;
    }
}
