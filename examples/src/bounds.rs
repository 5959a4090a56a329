//! Ranges as `Vec` reads them.

use core::ops::{Bound, Range, RangeBounds};

/// The caller still has to test the result: nothing that safe Rust says is trusted.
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
