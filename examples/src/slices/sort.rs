//! A stable merge sort. If a sample shows that keys repeat, the items are first split by those keys, which leaves
//! little to merge. While a comparison runs, some items are out of the slice, so a clean-up puts them back.

use atssv_rt::ats;
use core::cmp::Ordering;

/// Sorts the items, and keeps equal ones in their order. If a comparison panics, the slice still holds every item.
///
/// It makes O(n log n) comparisons at worst, and may allocate one buffer as long as the slice.
#[inline]
pub fn sort<T: Ord>(items: &mut [T]) {
    sort_by_less(items, &mut T::lt);
}

/// Sorts as [`sort`] does, in the order that `compare` gives.
#[inline]
pub fn sort_by<T, F: FnMut(&T, &T) -> Ordering>(items: &mut [T], mut compare: F) {
    sort_by_less(items, &mut |a, b| compare(a, b) == Ordering::Less);
}

ats! {
    #![no_abort]

    pub(self) fun sort_by_less<T, F: FnMut(&T, &T) -> bool> (items: &mut [T], less: &mut F) = {
        let (first, len) = (items.as_mut_ptr (), items.len ());
        if sizeOf::<T> () == 0 { return }
        if len <= 20 { return insertion_sort (first, len, less) }
        if is_one_run (first, len, less) { return }
        // More splits than this could cost more than the merging that they save.
        let splits: u32 = len.ilog2 ();
        if sizeOf::<T> () <= 32 && len <= 512 { return sort_on_stack (first, len, splits, less) }
        let scratch = alloc (len);
        unwind { free (scratch, len) }
        sample_and_sort (first, len, splits, scratch, less);
        free (scratch, len);
    }

    #[inline(never)]
    fun sort_on_stack<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items)
        | items: ptr<T>, len: usize, splits: u32, less: &mut F) requires (len <= 512) = {
        stack scratch: [T; 512];
        sample_and_sort (items, len, splits, scratch, less);
    }

    /// Whether the items were in order, or in strictly the opposite order and have now been reversed.
    fun is_one_run<T, F: FnMut(&T, &T) -> bool> (
        &mut arrayView (T, len, items) | items: ptr<T>, len: usize, less: &mut F): bool = {
        if len < 2 { return true }
        let descends: bool = less (&items[1], &items[0]);
        if descends {
            for i in 2..len { if !(less (&items[i], &items[i - 1]): bool) { return false } }
            super::reverse (&mut items[..len]);
        } else {
            for i in 2..len { if (less (&items[i], &items[i - 1]): bool) { return false } }
        }
        true
    }

    // ---- Splitting by keys ----

    /// The sample is the first items, since those can be sorted among themselves without passing an equal one.
    fun sample_and_sort<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items), &mut arrayView (top, len, scratch)
        | items: ptr<T>, len: usize, splits: u32, scratch: ptr<T>, less: &mut F) = {
        if len >= 64 && splits > 0 {
            let sample = at_most (len.isqrt ().next_multiple_of (4) * 2, len);
            merge_sort (items, sample, scratch, less);
            let mut steps: usize = 0;
            for i in 1..sample { steps += (less (&items[i - 1], &items[i]): bool) as usize }
            // A sample of about the root of the length has repeats once each key has some tens of items.
            if 0 < steps && steps < sample - sample / 4 { return split (items, len, sample, splits - 1, scratch, less) }
        }
        merge_sort (items, len, scratch, less);
    }

    /// Sorts items of which the first `sample` are in order. Each side of a split begins with its part of those.
    fun split<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items), &mut arrayView (top, len, scratch)
        | items: ptr<T>, len: usize, sample: usize, splits: u32, scratch: ptr<T>, less: &mut F)
        requires (sample <= len) = {
        let pivot = middle_step (items, sample, less);
        if pivot == 0 || splits == 0 {
            if !is_one_run (items, len, less) { sample_and_sort (items, len, splits, scratch, less) }
            return
        }
        let lows = pivot + partition (items + pivot, len - pivot, scratch, less);
        let (highs, high_sample) = (len - lows, sample - pivot);
        // A side that has little more than its sample shows that the first items are not like the rest.
        let splits = if lows / 2 < pivot || highs / 2 < high_sample { 0 } else { splits - 1 };
        split (items, lows, pivot, splits, scratch, less);
        split (items + lows, highs, at_most (high_sample, highs), splits, scratch, less);
    }

    /// The place nearest the middle where an item is greater than the one before it, or 0 if there is none.
    fun middle_step<T, F: FnMut(&T, &T) -> bool> (&arrayView (T, len, items) | items: ptr<T>, len: usize, less: &mut F)
        : usize ensures (result == 0 || result < len) = {
        let mid = len / 2;
        for offset in 0..mid {
            let (above, below) = (len - mid + offset, mid - offset);
            if (less (&items[above - 1], &items[above]): bool) { return above }
            if (less (&items[below - 1], &items[below]): bool) { return below }
        }
        0
    }

    /// Puts the items that are less than the first in front of it, and counts them. Each side keeps its order.
    ///
    /// The others wait at the end of `scratch`, in reverse, so that one index serves for both sides.
    #[inline(never)]
    fun partition<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items), &mut arrayView (top, len, scratch)
        | items: ptr<T>, len: usize, scratch: ptr<T>, less: &mut F): usize requires (len > 0) ensures (result < len) = {
        stack pivot: T;
        *pivot = *items;
        let (mut lows, mut unread): (usize, usize) = (0, len - 1);
        unwind {
            items[lows] = *pivot;
            move_reversed (scratch + (unread + lows + 1), items + lows + 1, len - unread - lows - 1);
        }
        while unread > 0 invariant (lows + unread < len,
            arrayView (T, lows, items), arrayView (top, len - unread - lows, items + lows),
            arrayView (T, unread, items + (len - unread)), arrayView (top, unread + lows + 1, scratch),
            arrayView (T, len - unread - lows - 1, scratch + (unread + lows + 1)))
        {
            let is_low: bool = less (&items[len - unread], &*pivot);
            let item = items[len - unread];
            let side: [l: addr | is_low && l == items || !is_low && l == scratch + unread] (top @ l + lows | ptr l) =
                if is_low { items } else { scratch + unread };
            side[lows] = item;
            lows += is_low as usize;
            unread -= 1;
        }
        items[lows] = *pivot;
        move_reversed (scratch + (lows + 1), items + lows + 1, len - lows - 1);
        lows
    }

    #[inline]
    fun move_reversed<T> (&mut arrayView (T, len, from) >> arrayView (top, len, from),
        &mut arrayView (top, len, to) >> arrayView (T, len, to) | from: ptr<T>, to: ptr<T>, len: usize) =
        for i in 0..len invariant (arrayView (T, len - i, from), arrayView (top, i, from + (len - i)),
            arrayView (T, i, to), arrayView (top, len - i, to + i))
        {
            to[i] = from[len - 1 - i];
        }

    #[inline]
    fun at_most (count: usize, limit: usize): usize ensures (result <= limit) = count.min (limit)

    // ---- Merging ----

    /// Sorts up to four long runs, or up to sixteen of eight items, and merges them.
    fun merge_sort<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items), &mut arrayView (top, len, scratch)
        | items: ptr<T>, len: usize, scratch: ptr<T>, less: &mut F) = {
        // Eight times a power of four, so that an even number of passes leaves a full run where it began.
        let mut run: usize = 8;
        while len > 128 && run <= (len - 1) / 4 invariant (run >= 8) { run *= 4 }
        let mut start: usize = 0;
        while start < len invariant (start <= len) {
            let (first, count) = (items + start, at_most (run, len - start));
            if count == 8 && sizeOf::<T> () <= 16 { sort_eight (first, less) }
            else if count <= 8 { insertion_sort (first, count, less) }
            else if !is_one_run (first, count, less) { merge_sort (first, count, scratch, less) }
            start += count;
        }
        merge_runs (items, len, run, scratch, less);
    }

    /// Merges runs of length `run` in pairs, to `scratch` and back again, until there is one.
    ///
    /// A pass cannot be a function of its own: a panic in it would lose the views that it changes.
    fun merge_runs<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, len, items), &mut arrayView (top, len, scratch)
        | items: ptr<T>, len: usize, mut run: usize, scratch: ptr<T>, less: &mut F) requires (run > 0) = {
        let (mut from, mut to, mut is_out) = (items, scratch, false);
        while run < len invariant (run > 0, arrayView (T, len, from), arrayView (top, len, to),
            is_out && from == scratch && to == items || !is_out && from == items && to == scratch)
        {
            let mut start: usize = 0;
            while len - start > run invariant (start <= len,
                arrayView (top, start, from), arrayView (T, len - start, from + start),
                arrayView (T, start, to), arrayView (top, len - start, to + start))
            {
                let pair = run + run.min (len - start - run);
                let (source, target, end) = (from + start, to + start, start + pair);
                stack ends: Ends;
                let last = pair - 1;
                *ends = Ends { left: 0, left_last: run - 1, right: run, right_last: last, front: 0, back: last };
                unwind {
                    move_rest (source, target, pair, ends);
                    moveDisjoint (from + end, to + end, len - end);
                    if !is_out { moveDisjoint (to, from, len) }
                }
                merge (source, target, pair, ends, less);
                move_rest (source, target, pair, ends);
                start = end;
            }
            moveDisjoint (from + start, to + start, len - start);
            let full = to;
            to = from;
            from = full;
            is_out = !is_out;
            run += run.min (len - run);
        }
        if is_out { moveDisjoint (from, to, len) }
    }

    /// The first and last places of what is left of two runs, and of the gap in their output.
    struct Ends { left: usize, left_last: usize, right: usize, right_last: usize, front: usize, back: usize }

    //   from  | _ | l .. ll | _ | _ | r .. rr | _ |        to  | x | x | f ...... b | x | x |
    viewdef merging_at (a: viewtype, len: int, from: addr, to: addr, ends: addr,
        l: int, ll: int, r: int, rr: int, f: int, b: int) =
        [0 <= l <= ll + 1 <= r <= rr + 1 <= len, 0 <= f, 0 <= b < len, b - f == ll - l + rr - r + 1]
        (Ends { left: l, left_last: ll, right: r, right_last: rr, front: f, back: b } @ ends,
         arrayView (top, l, from), arrayView (a, ll + 1 - l, from + l), arrayView (top, r - ll - 1, from + ll + 1),
         arrayView (a, rr + 1 - r, from + r), arrayView (top, len - rr - 1, from + rr + 1),
         arrayView (a, f, to), arrayView (top, b + 1 - f, to + f), arrayView (a, len - b - 1, to + b + 1))

    // This holds at every comparison, so `merge` can leave a panic to its caller.
    viewdef merging (a: viewtype, len: int, from: addr, to: addr, ends: addr) =
        [l, ll, r, rr, f, b: int] merging_at (a, len, from, to, ends, l, ll, r, rr, f, b)

    /// Merges until what is left is in order. It works from both ends, which gives the machine two steps at once.
    #[inline(always)]
    fun merge<T, F: FnMut(&T, &T) -> bool> (&mut merging (T, len, from, to, ends)
        | from: ptr<T>, to: ptr<T>, len: usize, ends: ptr<Ends>, less: &mut F) = {
        if ends->left > ends->left_last || ends->right > ends->right_last { return }
        if !(less (&from[ends->right], &from[ends->left_last]): bool) { return }
        while ends->left < ends->left_last && ends->right < ends->right_last
            invariant (merging (T, len, from, to, ends))
        {
            let is_right: bool = less (&from[ends->right], &from[ends->left]);
            move_least (from, to, len, ends, is_right);
            let is_left: bool = less (&from[ends->right_last], &from[ends->left_last]);
            move_greatest (from, to, len, ends, is_left);
        }
        while ends->left <= ends->left_last && ends->right <= ends->right_last
            invariant (merging (T, len, from, to, ends))
        {
            let is_right: bool = less (&from[ends->right], &from[ends->left]);
            move_least (from, to, len, ends, is_right);
        }
    }

    #[inline(always)]
    fun move_least<T> {l, ll, r, rr, f, b: int | l <= ll, r <= rr} (
        &mut merging_at (T, len, from, to, ends, l, ll, r, rr, f, b) >> merging_at (T, len, from, to, ends,
            if is_right then l else l + 1, ll, if is_right then r + 1 else r, rr, f + 1, b)
        | from: ptr<T>, to: ptr<T>, len: usize, ends: ptr<Ends>, is_right: bool) = {
        let (left, right, out) = (ends->left, ends->right, ends->front);
        ends->left += !is_right as usize;
        ends->right += is_right as usize;
        ends->front += 1;
        if sizeOf::<T> () > 8 { move_either (from, is_right, right, left, to + out) }
        else if is_right { to[out] = from[right] } else { to[out] = from[left] }
    }

    #[inline(always)]
    fun move_greatest<T> {l, ll, r, rr, f, b: int | l <= ll, r <= rr, ll > 0} (
        &mut merging_at (T, len, from, to, ends, l, ll, r, rr, f, b) >> merging_at (T, len, from, to, ends,
            l, if is_left then ll - 1 else ll, r, if is_left then rr else rr - 1, f, b - 1)
        | from: ptr<T>, to: ptr<T>, len: usize, ends: ptr<Ends>, is_left: bool) = {
        let (left, right, out) = (ends->left_last, ends->right_last, ends->back);
        ends->left_last -= is_left as usize;
        ends->right_last -= !is_left as usize;
        ends->back -= 1;
        if sizeOf::<T> () > 8 { move_either (from, is_left, left, right, to + out) }
        else if is_left { to[out] = from[left] } else { to[out] = from[right] }
    }

    /// Avoids a branch for a large item. The optimiser does so itself for a small one, which is still in a register.
    #[inline(always)]
    fun move_either<T> (
        &mut (T @ from + yes, T @ from + no)
            >> if choice then (top @ from + yes, T @ from + no) else (T @ from + yes, top @ from + no),
        &mut top @ to >> T @ to | from: ptr<T>, choice: bool, yes: usize, no: usize, to: ptr<T>) = {
        let chosen = selectUnpredictable (choice, yes, no);
        // This has the checker go by cases.
        prove if choice then T @ from + chosen else T @ from + chosen;
        *to = from[chosen];
    }

    #[inline(always)]
    fun move_rest<T> (merging (T, len, from, to, ends) | from: ptr<T>, to: ptr<T>, len: usize, ends: ptr<Ends>)
        : (arrayView (top, len, from), arrayView (T, len, to), top @ ends | unit) = {
        let Ends { left, left_last, right, right_last, front, back } = *ends;
        let (lefts, rights) = (left_last + 1 - left, right_last + 1 - right);
        if lefts > 0 { moveDisjoint (from + left, to + front, lefts) }
        if rights > 0 { moveDisjoint (from + right, to + front + lefts, rights) }
    }

    // ---- Short runs ----

    /// Only neighbours are exchanged, which keeps equal items in order. Unrolled, it runs in registers with no branch.
    #[inline]
    fun sort_eight<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, 8, items) | items: ptr<T>, less: &mut F) =
        for _ in 0..4 {
            for pair in 0..4usize { sort_two (items + 2 * pair, less) }
            for pair in 0..3usize { sort_two (items + 2 * pair + 1, less) }
        }

    #[inline(always)]
    fun sort_two<T, F: FnMut(&T, &T) -> bool> (&mut arrayView (T, 2, items) | items: ptr<T>, less: &mut F) = {
        let swaps: bool = less (&items[1], &items[0]);
        let (first, second) = (items[0], items[1]);
        let (low, high) = if swaps { (second, first) } else { (first, second) };
        items[0] = low;
        items[1] = high;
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
