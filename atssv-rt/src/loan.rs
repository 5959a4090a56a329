//! From references to pointers, and back.

use crate::integer::{Integer, wrap};
use crate::pointer::Ptr;
use core::ptr;

/// Leave to make references to memory for as long as this value lives. As a temporary, it makes rustc refuse
/// any use of them past the statement. The raw pointer keeps it invariant in `T`.
pub struct Loan<T: ?Sized>(*mut T);

/// # Safety
/// While the loan lives, the cell must hold a `T` that nothing else changes. If it is passed to [`exclusive`],
/// nothing else may read it either.
#[inline(always)]
pub unsafe fn loan<T>(pointer: Ptr) -> Loan<T> {
    // rustc does not tell the optimiser this when it makes a reference, so `Some(&p[i])` would be tested again.
    // SAFETY: a loan is leave to make a reference, and no reference is null.
    unsafe { core::hint::assert_unchecked(!pointer.raw::<T>().is_null()) };
    Loan(pointer.raw())
}

/// # Safety
/// As for [`loan`], of each of `length` cells in one allocation. If there are none, any pointer will do.
#[inline(always)]
pub unsafe fn loan_slice<T>(pointer: Ptr, length: impl Integer) -> Loan<[T]> {
    let length: usize = wrap(length);
    let start = if length == 0 { ptr::dangling_mut() } else { pointer.raw::<T>() };
    Loan(ptr::slice_from_raw_parts_mut(start, length))
}

/// # Safety
/// As for [`loan_slice`], and the pointer is aligned and not null even if `length` is zero.
#[inline(always)]
pub unsafe fn loan_placed_slice<T>(pointer: Ptr, length: impl Integer) -> Loan<[T]> {
    Loan(ptr::slice_from_raw_parts_mut(pointer.raw::<T>(), wrap(length)))
}

#[inline(always)]
pub fn shared<T: ?Sized>(loan: &Loan<T>) -> &T {
    // SAFETY: promised when the loan was made.
    unsafe { &*loan.0 }
}

#[inline(always)]
pub fn exclusive<T: ?Sized>(loan: &mut Loan<T>) -> &mut T {
    // SAFETY: promised when the loan was made.
    unsafe { &mut *loan.0 }
}

/// # Safety
/// What was promised for the life of the loan must hold for all of `'a`.
#[inline(always)]
pub unsafe fn shared_for<'a, T: ?Sized + 'a>(loan: Loan<T>) -> &'a T {
    // SAFETY: the same contract.
    unsafe { &*loan.0 }
}

/// # Safety
/// What was promised for the life of the loan, as if for [`exclusive`], must hold for all of `'a`.
#[inline(always)]
pub unsafe fn exclusive_for<'a, T: ?Sized + 'a>(loan: Loan<T>) -> &'a mut T {
    // SAFETY: the same contract.
    unsafe { &mut *loan.0 }
}

/// A pointer that may read all of the target.
#[inline(always)]
pub fn open<T: ?Sized>(reference: &T) -> Ptr {
    Ptr::new(ptr::from_ref(reference).cast_mut())
}

/// A pointer that may read and write all of the target.
#[inline(always)]
pub fn open_mut<T: ?Sized>(reference: &mut T) -> Ptr {
    Ptr::new(ptr::from_mut(reference))
}

/// A slice, or a reference to one.
pub trait Length {
    fn length(&self) -> usize;
}

impl<T> Length for [T] {
    #[inline(always)]
    fn length(&self) -> usize {
        self.len()
    }
}

impl<T, const N: usize> Length for [T; N] {
    #[inline(always)]
    fn length(&self) -> usize {
        N
    }
}

impl<L: Length + ?Sized> Length for &L {
    #[inline(always)]
    fn length(&self) -> usize {
        L::length(self)
    }
}

impl<T> Length for &mut [T] {
    /// Makes no reference to the elements, which would invalidate a pointer from [`open_mut`].
    #[inline(always)]
    fn length(&self) -> usize {
        // SAFETY: a reference has the layout of a pointer to the same type.
        unsafe { ptr::from_ref(self).cast::<*const [T]>().read() }.len()
    }
}

impl<T, const N: usize> Length for &mut [T; N] {
    #[inline(always)]
    fn length(&self) -> usize {
        N
    }
}
