//! Raw-pointer Rust without `unsafe`: [`ats!`] checks ATS-style proofs of memory safety, then erases them.
//!
//! The crate is `no_std`. Without its default feature `alloc` it needs no allocator.
#![no_std]
#![warn(clippy::undocumented_unsafe_blocks)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod cells;
mod function;
#[cfg(feature = "alloc")]
mod heap;
mod integer;
mod loan;
mod pointer;
mod sealed;
mod unwind;

const _: () = assert!(usize::BITS >= 32, "atssv needs pointers of at least 32 bits");

/// Checks a block of views, proofs and functions, and expands to its Rust with the proofs erased.
///
/// It stands where items can: in a module, or as a statement in a function.
#[macro_export]
macro_rules! ats {
    ($($block:tt)*) => {
        $crate::__private::expand! { $crate $($block)* }
    };
}

/// Everything that an expansion names. Not a public interface: any of it may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use atssv_macros::expand;

    #[cfg(feature = "alloc")]
    pub use crate::heap::*;
    pub use crate::{cells::*, function::*, integer::*, loan::*, pointer::*, sealed::*, unwind::*};

    #[cfg(feature = "alloc")]
    pub use ::alloc::{boxed::Box, format, vec::Vec};
    pub use core::marker::{Copy, PhantomData};
    pub use core::mem::{MaybeUninit, drop, forget, offset_of, size_of};
    pub use core::ops::{Drop, Fn};
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, char, f32, f64, str};
    pub use core::primitive::{i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{compile_error, include_bytes, panic, unreachable, write};
}
