//! Keeps the fields of a block's struct from the module around it, which Rust's privacy would let in.

use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

/// Safe code can move it and drop it, and nothing else.
#[repr(transparent)]
pub struct Sealed<T>(T);

/// Opens one [`Sealed`]. It is separate so that the place being opened need not stand inside `unsafe`.
pub struct Key(());

/// # Safety
/// The fields must satisfy their struct's invariant.
#[inline(always)]
pub unsafe fn seal<T>(fields: T) -> Sealed<T> {
    Sealed(fields)
}

/// Takes a struct apart without running its `Drop`.
///
/// # Safety
/// `S` must be a `repr(transparent)` struct around a `Sealed<T>`. The caller takes over what its invariant owns.
#[inline(always)]
pub unsafe fn unseal<S, T>(value: S) -> T {
    let value = ManuallyDrop::new(value);
    // SAFETY: every wrapper is transparent, and the original is never dropped.
    unsafe { ptr::from_ref(&value).cast::<T>().read() }
}

/// # Safety
/// Whatever is done with the fields that it opens must respect their struct's invariant.
#[inline(always)]
pub unsafe fn key() -> Key {
    Key(())
}

#[inline(always)]
pub fn fields<T>(sealed: &Sealed<T>, _: Key) -> &T {
    &sealed.0
}

#[inline(always)]
pub fn fields_mut<T>(sealed: &mut Sealed<T>, _: Key) -> &mut T {
    &mut sealed.0
}

#[inline(always)]
pub fn empty_cells<T, const N: usize>() -> [MaybeUninit<T>; N] {
    [const { MaybeUninit::uninit() }; N]
}

/// A field that is not `Copy`. Moving it out is an error if the module around has given the fields a destructor.
pub struct Part;
