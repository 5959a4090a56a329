//! Reading, writing, moving and dropping the contents of cells.
//!
//! A cell is aligned and not null, even if it has no size. A run of no cells may be at any address at all, null and
//! misaligned ones included.

use crate::integer::{Integer, wrap};
use crate::pointer::Ptr;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

/// The type `top`: nothing readable.
#[derive(Clone, Copy)]
pub struct Top;

/// The smallest cell that holds either type. Only its layout is used.
#[repr(C)]
pub union Union<A, B> {
    _first: ManuallyDrop<A>,
    _second: ManuallyDrop<B>,
}

/// `<U as Alias<T>>::Unaliased` is `T`. It lets a type alias take parameters `U` that it does not otherwise use.
pub trait Alias<T: ?Sized> {
    type Unaliased: ?Sized;
}

impl<T: ?Sized, U> Alias<T> for U {
    type Unaliased = T;
}

/// Makes rustc check a claim that `T` is `Copy`.
pub fn is_copy<T: Copy>(_: PhantomData<T>) {}

/// # Safety
/// The cell must hold a `T`. Unless that is `Copy`, it holds nothing afterwards.
#[inline(always)]
pub unsafe fn read<T>(pointer: Ptr) -> T {
    // SAFETY: a cell that holds a `T` is aligned and large enough for it.
    unsafe { pointer.raw::<T>().read() }
}

/// Does not drop what was there.
///
/// # Safety
/// The caller must have exclusive use of a cell `C` at `pointer`.
#[inline(always)]
pub unsafe fn write<C, T>(pointer: Ptr, value: T) {
    const {
        assert!(size_of::<T>() <= size_of::<C>(), "the value is larger than the cell that it is written to");
        assert!(align_of::<T>() <= align_of::<C>(), "the value needs more alignment than the cell it is written to");
    };
    // SAFETY: the cell is writable, and `T` fits it.
    unsafe { pointer.raw::<T>().write(value) }
}

/// `memmove`. The cells need not be initialised.
///
/// # Safety
/// `count` cells must be readable at `source` and writable at `target`. If the runs overlap, both pointers must come
/// by arithmetic from one, so that using either does not invalidate the other.
#[inline(always)]
pub unsafe fn move_cells<C>(source: Ptr, target: Ptr, count: impl Integer) {
    // SAFETY: the same contract. Bytes need no alignment, and every pointer is valid for none of them.
    unsafe { ptr::copy(source.raw::<u8>(), target.raw(), bytes::<C>(count)) }
}

/// `memcpy`. The cells need not be initialised.
///
/// # Safety
/// As for [`move_cells`], and the two runs must not overlap.
#[inline(always)]
pub unsafe fn move_disjoint<C>(source: Ptr, target: Ptr, count: impl Integer) {
    // SAFETY: as in `move_cells`.
    unsafe { ptr::copy_nonoverlapping(source.raw::<u8>(), target.raw(), bytes::<C>(count)) }
}

pub use move_disjoint as copy_cells;

/// # Safety
/// The cells must exist, so that their size fits a word.
#[inline(always)]
pub(crate) unsafe fn bytes<C>(count: impl Integer) -> usize {
    // SAFETY: the same contract.
    unsafe { size_of::<C>().unchecked_mul(wrap(count)) }
}

/// # Safety
/// The caller must have exclusive use of both cells, which need not be initialised. They may be the same one, if
/// the pointers are related as for [`move_cells`].
#[inline(always)]
pub unsafe fn swap_cells<C>(first: Ptr, second: Ptr) {
    // SAFETY: the same contract; `ptr::swap` allows overlap.
    unsafe { ptr::swap(first.raw::<MaybeUninit<C>>(), second.raw()) }
}

/// # Safety
/// The caller must own a `C` at `pointer`. The cell holds nothing afterwards, even if the destructor panics.
#[inline(always)]
pub unsafe fn drop_cell<C>(pointer: Ptr) {
    // SAFETY: the same contract.
    unsafe { pointer.raw::<C>().drop_in_place() }
}

/// Goes on to the other cells if one destructor panics.
///
/// # Safety
/// As for [`drop_cell`], of each of `count` cells in one allocation.
#[inline(always)]
pub unsafe fn drop_cells<C>(pointer: Ptr, count: impl Integer) {
    let count: usize = wrap(count);
    if count != 0 {
        // SAFETY: there is a cell, so the pointer is aligned and not null.
        unsafe { ptr::slice_from_raw_parts_mut(pointer.raw::<C>(), count).drop_in_place() }
    }
}
