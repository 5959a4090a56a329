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
/// It stands where items can: in a module, or as a statement in a function. The crate around it may say
/// `#![forbid(unsafe_code)]`.
///
/// # Views
///
/// A pointer gives no right to use memory. That right is a *view*, which the checker follows from line to line. A view
/// cannot be copied or lost, and does not exist at run time.
///
/// | view | meaning |
/// | --- | --- |
/// | `T @ p` | the cell at `p` holds a `T` |
/// | `top @ p` | the cell at `p` holds nothing |
/// | `arrayView (T, n, p)` | `n` cells from `p` each hold a `T` |
///
/// `alloc (n)` gives `arrayView (top, n, p)` and the fact `block (p, n)`, and `free (p, n)` takes them back. `*p = x`
/// fills a cell, and `*p` empties it unless its type is `Copy`. A slice parameter arrives as an `arrayView`.
///
/// # Functions
///
/// A `pub fun` is a safe Rust function. Its `requires` is proved for callers in the block, and tested for callers in
/// Rust. A loop's `invariant` lists the views and facts that the loop changes. Proofs in bodies are inferred.
///
/// ```
/// atssv_rt::ats! {
///     pub fun prefix<T: Copy> (items: &[T], n: usize): Vec<T> requires (n <= items.len ()) = {
///         let p = alloc (n);
///         for i in 0..n invariant (arrayView (T, i, p), arrayView (top, n - i, p + i)) {
///             p[i] = items[i]; // both are proved in bounds
///         }
///         intoVec (p, n, n)
///     }
///
///     // Views go before the bar: `V` is consumed, and `&V` and `&mut V` are borrowed.
///     fun increment (&mut u32 @ p | p: ptr) = *p += 1
///
///     // A test: the build fails unless this is refused with that error.
///     #[refused(uninitialised)]
///     fun too_soon () = { stack p: u32; increment (p) }
/// }
///
/// assert_eq!(prefix(&[1, 2, 3], 2), [1, 2]);
/// ```
///
/// # Structs
///
/// A struct's `invariant` names the views that each value owns. Methods must restore it, and `drop` must consume it.
///
/// ```
/// atssv_rt::ats! {
///     pub struct Boxed<T> { p: ptr<T> } invariant (block (p, 1), T @ p)
///
///     impl<T> Boxed<T> {
///         pub fun new (item: T): Self = { let p = alloc (1); *p = item; Boxed { p } }
///         pub fun get (&self): &T = &*self.p
///     }
///
///     impl<T> Drop for Boxed<T> {
///         fun drop (&mut self) = {
///             unwind { free (self.p, 1) } // runs if what follows panics
///             dropCell (self.p);
///             free (self.p, 1);
///         }
///     }
/// }
///
/// assert_eq!(Boxed::new("hello".to_string()).get(), "hello");
/// ```
///
/// # Good to know
///
/// - Write `?` as an expression to see the views and facts at that point.
/// - Annotate what Rust code returns, as in `let n: usize = f (x)`, and `assert!` what you need to know of it.
/// - Arithmetic and `as` panic rather than wrap or truncate, in every profile.
/// - A panic while borrowed memory is in pieces aborts, unless an `unwind` block mends it. `#![no_abort]` at the top
///   of a block makes each such place an error.
/// - `dataview` describes linked structures.
///
/// The repository's `docs` folder has a tutorial, the reference, and every error by the name in its brackets.
#[macro_export]
macro_rules! ats {
    ($($block:tt)*) => {
        $crate::__private::expand! { $crate $($block)* }
    };
}

// So that rustc's errors call it `atssv_rt::Ptr`. No public interface either.
#[doc(hidden)]
pub use pointer::Ptr;

/// Everything that an expansion names. Not a public interface: any of it may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use atssv_macros::expand;

    #[cfg(feature = "alloc")]
    pub use crate::heap::*;
    pub use crate::{cells::*, function::*, integer::*, loan::*, pointer::*, sealed::*, unwind::*};

    #[cfg(feature = "alloc")]
    pub use ::alloc::{boxed::Box, format, vec::Vec};
    pub use core::hint::select_unpredictable;
    pub use core::marker::{Copy, PhantomData};
    pub use core::mem::{MaybeUninit, drop, forget, offset_of, size_of};
    pub use core::ops::{Drop, Fn};
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, char, f32, f64, str};
    pub use core::primitive::{i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{compile_error, include_bytes, panic, unreachable, write};
}
