//! The one pointer type, and arithmetic on it. Each operation is told the cell `C` that it counts in.

use crate::integer::{Integer, wrap};
use core::ptr::{self, NonNull};

/// An address with its provenance. It owns nothing and no safe function reads through it, so any thread may hold it.
/// Comparisons are of numbers only.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(transparent)]
pub struct Ptr(*mut u8);

// SAFETY: see the type's comment. A struct's markers speak for the memory that its view holds.
unsafe impl Send for Ptr {}
// SAFETY: likewise.
unsafe impl Sync for Ptr {}

impl Ptr {
    #[inline(always)]
    pub(crate) fn new<T: ?Sized>(raw: *mut T) -> Ptr {
        Ptr(raw.cast())
    }

    #[inline(always)]
    pub(crate) fn raw<T>(self) -> *mut T {
        self.0.cast()
    }
}

pub const NULL: Ptr = Ptr(ptr::null_mut());

/// A field that its struct's invariant says is not null, which leaves that value to an `Option` of the struct.
/// It has the layout of [`Ptr`], and is read and written in memory as one.
#[repr(transparent)]
pub struct NeverNull(NonNull<u8>);

// SAFETY: as for `Ptr`.
unsafe impl Send for NeverNull {}
// SAFETY: likewise.
unsafe impl Sync for NeverNull {}

/// # Safety
/// The pointer must not be null.
#[inline(always)]
pub unsafe fn never_null(pointer: Ptr) -> NeverNull {
    // SAFETY: the same contract.
    NeverNull(unsafe { NonNull::new_unchecked(pointer.0) })
}

#[inline(always)]
pub fn nullable(field: &NeverNull) -> &Ptr {
    // SAFETY: both are transparent around a pointer to bytes, and any such pointer is a `Ptr`.
    unsafe { &*ptr::from_ref(field).cast() }
}

/// # Safety
/// Both ends must lie in one live allocation, unless they are zero bytes apart.
#[inline(always)]
pub unsafe fn forward<C, I: Integer>(pointer: Ptr, by: I) -> Ptr {
    let raw = pointer.raw::<C>();
    // SAFETY: the same contract. A count that does not fit a word can only be of zero-sized cells.
    Ptr::new(unsafe { if I::SIGNED { raw.offset(wrap(by)) } else { raw.add(wrap(by)) } })
}

/// # Safety
/// As for [`forward`].
#[inline(always)]
pub unsafe fn backward<C, I: Integer>(pointer: Ptr, by: I) -> Ptr {
    let raw = pointer.raw::<C>();
    // SAFETY: as in `forward`.
    Ptr::new(unsafe { if I::SIGNED { raw.offset(wrap::<isize>(by).wrapping_neg()) } else { raw.sub(wrap(by)) } })
}

#[inline(always)]
pub fn wrapping_forward<C, I: Integer>(pointer: Ptr, by: I) -> Ptr {
    Ptr::new(pointer.raw::<C>().wrapping_add(wrap(by)))
}

#[inline(always)]
pub fn wrapping_backward<C, I: Integer>(pointer: Ptr, by: I) -> Ptr {
    Ptr::new(pointer.raw::<C>().wrapping_sub(wrap(by)))
}

/// `left - right`, in cells.
///
/// # Safety
/// They must be equal, or a whole number of cells apart in one live allocation.
#[inline(always)]
pub unsafe fn distance<C>(left: Ptr, right: Ptr) -> isize {
    const { assert!(size_of::<C>() != 0, "pointers to zero-sized cells have no distance") };
    // SAFETY: the same contract.
    unsafe { left.raw::<C>().offset_from(right.raw::<C>()) }
}
