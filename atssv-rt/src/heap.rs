//! Blocks of cells from the global allocator.
//!
//! A block of `n` cells `C` has the layout of `[C; n]`, as in `Vec` and `Box`. One of no bytes is not allocated:
//! its pointer is aligned and not null.

use crate::cells::bytes;
use crate::integer::{Integer, exactly, fail, wrap};
use crate::pointer::{NULL, Ptr};
use ::alloc::alloc::{self as global, Layout, handle_alloc_error};
use ::alloc::{boxed::Box, vec::Vec};
use core::mem::ManuallyDrop;
use core::ptr;

#[inline]
#[track_caller]
pub fn alloc<C>(count: impl Integer) -> Ptr {
    let layout = layout::<C>(count);
    let block = obtain::<C>(layout);
    if block == NULL { handle_alloc_error(layout) } else { block }
}

/// Null on any failure.
#[inline]
pub fn try_alloc<C>(count: impl Integer) -> Ptr {
    try_layout::<C>(count).map_or(NULL, obtain::<C>)
}

/// # Safety
/// `block` must be a live block of exactly `count` cells `C`, and is not used again.
#[inline]
pub unsafe fn free<C>(block: Ptr, count: impl Integer) {
    // SAFETY: the block was allocated with this layout, if it has any bytes.
    unsafe {
        let layout = known_layout::<C>(count);
        if layout.size() != 0 {
            global::dealloc(block.raw(), layout);
        }
    }
}

/// Keeps the cells that both lengths have. If it panics, the old block is as it was.
///
/// # Safety
/// As for [`free`], with `old` cells.
#[inline]
#[track_caller]
pub unsafe fn realloc<C>(block: Ptr, old: impl Integer, new: impl Integer) -> Ptr {
    let wanted = layout::<C>(new);
    // SAFETY: the block was allocated with `held`. `global::realloc` gets two sizes that are not zero, and
    // `wanted` is a valid layout of the same alignment.
    let moved = unsafe {
        let held = known_layout::<C>(old);
        if held.size() == 0 {
            obtain::<C>(wanted)
        } else if wanted.size() == 0 {
            global::dealloc(block.raw(), held);
            obtain::<C>(wanted)
        } else {
            Ptr::new(global::realloc(block.raw(), held, wanted.size()))
        }
    };
    if moved == NULL { handle_alloc_error(wanted) } else { moved }
}

/// A block of one full cell.
#[inline(always)]
pub fn from_box<C>(value: Box<C>) -> Ptr {
    Ptr::new(Box::into_raw(value))
}

/// # Safety
/// As for [`free`], with one cell, which must hold a `C`.
#[inline(always)]
pub unsafe fn into_box<C>(block: Ptr) -> Box<C> {
    // SAFETY: the block has the layout of `C`.
    unsafe { Box::from_raw(block.raw()) }
}

/// The block, how many of its cells are full, and how many it has.
#[inline(always)]
pub fn from_vec<C>(vector: Vec<C>) -> (Ptr, usize, usize) {
    let mut vector = ManuallyDrop::new(vector);
    (Ptr::new(vector.as_mut_ptr()), vector.len(), vector.capacity())
}

/// # Safety
/// As for [`free`], with `capacity` cells, of which the first `length` must each hold a `C`.
#[inline(always)]
pub unsafe fn into_vec<C>(block: Ptr, length: impl Integer, capacity: impl Integer) -> Vec<C> {
    // SAFETY: the block has the layout of `[C; capacity]`.
    unsafe { Vec::from_raw_parts(block.raw(), wrap(length), wrap(capacity)) }
}

#[inline(always)]
fn try_layout<C>(count: impl Integer) -> Option<Layout> {
    Layout::array::<C>(exactly(count)?).ok()
}

#[inline]
#[track_caller]
fn layout<C>(count: impl Integer) -> Layout {
    let Some(layout) = try_layout::<C>(count) else { fail!("capacity overflow") };
    layout
}

/// # Safety
/// A block of `count` cells must exist.
#[inline(always)]
unsafe fn known_layout<C>(count: impl Integer) -> Layout {
    // SAFETY: `Layout::array` accepted this count when the block was made.
    unsafe { Layout::from_size_align_unchecked(bytes::<C>(count), align_of::<C>()) }
}

/// Null if the allocator fails.
#[inline]
fn obtain<C>(layout: Layout) -> Ptr {
    if layout.size() == 0 {
        return Ptr::new(ptr::dangling_mut::<C>());
    }
    // SAFETY: the size is not zero.
    Ptr::new(unsafe { global::alloc(layout) })
}
