//! A top-down merge sort over short runs sorted by insertion, which keeps every item if a comparison panics.

use std::cmp::Ordering;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr;

const SHORT_RUN: usize = 20;

#[inline]
pub fn sort<T: Ord>(items: &mut [T]) {
    merge_sort(items, &mut T::lt);
}

#[inline]
pub fn sort_by<T>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    merge_sort(items, &mut |a, b| compare(a, b) == Ordering::Less);
}

fn merge_sort<T>(items: &mut [T], less: &mut impl FnMut(&T, &T) -> bool) {
    if size_of::<T>() == 0 || items.len() <= SHORT_RUN {
        return insertion_sort(items, less);
    }
    let descends = less(&items[1], &items[0]);
    let mut falls = items[1..].windows(2).map(|pair| less(&pair[1], &pair[0]));
    let is_one_run = if descends { falls.all(|falls| falls) } else { !falls.any(|falls| falls) };
    if is_one_run {
        if descends {
            items.reverse();
        }
    } else if size_of::<T>() <= 32 && items.len() <= 512 {
        sort_on_stack(items, less);
    } else {
        unsafe { sort_halves(items, Vec::with_capacity(items.len() / 2).as_mut_ptr(), less) }
    }
}

#[inline(never)]
fn sort_on_stack<T>(items: &mut [T], less: &mut impl FnMut(&T, &T) -> bool) {
    unsafe { sort_halves(items, MaybeUninit::<[T; 256]>::uninit().as_mut_ptr().cast(), less) }
}

/// `scratch` has room for half of the items.
unsafe fn sort_halves<T>(items: &mut [T], scratch: *mut T, less: &mut impl FnMut(&T, &T) -> bool) {
    if items.len() <= SHORT_RUN {
        return insertion_sort(items, less);
    }
    let mid = items.len() / 2;
    unsafe {
        sort_halves(&mut items[..mid], scratch, less);
        sort_halves(&mut items[mid..], scratch, less);
        if less(&items[mid], &items[mid - 1]) {
            merge(items, mid, scratch, less);
        }
    }
}

/// Items that are out of the slice, and the gap where they go when this is dropped.
struct Gap<T> {
    from: *const T,
    end: *const T,
    to: *mut T,
}

impl<T> Drop for Gap<T> {
    #[inline]
    fn drop(&mut self) {
        unsafe { ptr::copy_nonoverlapping(self.from, self.to, self.end.offset_from_unsigned(self.from)) }
    }
}

#[inline]
unsafe fn merge<T>(items: &mut [T], mid: usize, scratch: *mut T, less: &mut impl FnMut(&T, &T) -> bool) {
    let items = items.as_mut_ptr_range();
    unsafe {
        ptr::copy_nonoverlapping(items.start, scratch, mid);
        let mut gap = Gap { from: scratch, end: scratch.add(mid), to: items.start };
        let mut right = items.start.add(mid);
        while gap.from != gap.end && right != items.end {
            if less(&*right, &*gap.from) {
                ptr::copy_nonoverlapping(right, gap.to, 1);
                right = right.add(1);
            } else {
                ptr::copy_nonoverlapping(gap.from, gap.to, 1);
                gap.from = gap.from.add(1);
            }
            gap.to = gap.to.add(1);
        }
    }
}

#[inline]
fn insertion_sort<T>(items: &mut [T], less: &mut impl FnMut(&T, &T) -> bool) {
    if size_of::<T>() == 0 {
        return;
    }
    let first = items.as_mut_ptr();
    for next in 1..items.len() {
        unsafe {
            let last = first.add(next);
            if !less(&*last, &*last.sub(1)) {
                continue;
            }
            let held = ManuallyDrop::new(last.read());
            let from: *const T = &*held;
            let mut gap = Gap { from, end: from.add(1), to: last };
            loop {
                ptr::copy_nonoverlapping(gap.to.sub(1), gap.to, 1);
                gap.to = gap.to.sub(1);
                if gap.to == first || !less(&held, &*gap.to.sub(1)) {
                    break;
                }
            }
        }
    }
}
