//! Ranges and capacities as `Vec` works them out. Checked code tests or bounds each result: none is trusted.

use core::ops::{Bound, Range, RangeBounds};

#[inline]
pub(crate) fn resolve(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let after = |index: &usize| index.checked_add(1).expect("the range reaches past usize::MAX");
    let start = match range.start_bound() {
        Bound::Included(start) => *start,
        Bound::Excluded(start) => after(start),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(end) => after(end),
        Bound::Excluded(end) => *end,
        Bound::Unbounded => len,
    };
    start..end
}

/// Items of no size need no memory, so there is room for all of them from the start.
#[inline]
pub(crate) fn least_capacity<T>() -> usize {
    if size_of::<T>() == 0 { usize::MAX } else { 0 }
}

/// Doubles, and skips the blocks that are too small to be worth an allocation.
#[inline]
pub(crate) fn next_capacity<T>(capacity: usize) -> usize {
    let smallest = match size_of::<T>() {
        1 => 8,
        ..=1024 => 4,
        _ => 1,
    };
    capacity.saturating_mul(2).max(smallest)
}

/// The least power of two that has room for `additional` more items, as `SmallVec` has it.
#[inline]
pub(crate) fn rounded_capacity(len: usize, additional: usize) -> usize {
    len.checked_add(additional).and_then(usize::checked_next_power_of_two).expect("capacity overflow")
}
