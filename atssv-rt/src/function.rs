//! Function values: a code pointer and two words of environment. `A` is the tuple of the arguments.
//!
//! A closure that fits those words is kept in them, unaligned. A larger one is on the heap.

use core::mem::MaybeUninit;

/// Pointers, so that copies keep provenance; `MaybeUninit`, so that they keep any other bytes too.
#[derive(Clone, Copy)]
#[repr(C)]
struct Environment(MaybeUninit<*const u8>, MaybeUninit<*const u8>);

const fn is_small<F>() -> bool {
    size_of::<F>() <= size_of::<Environment>()
}

impl Environment {
    #[inline(always)]
    fn holding<F>(closure: F) -> Environment {
        assert!(is_small::<F>());
        let mut environment = Environment(MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: there is room, and any bytes are valid there.
        unsafe { (&raw mut environment).cast::<F>().write_unaligned(closure) };
        environment
    }
}

/// # Safety
/// The environment must hold an `F` whose captures are still valid. Unless `F` is `Copy`, this is its last use.
unsafe fn enter<A, R, F: FnOnce(A) -> R>(environment: Environment, args: A) -> R {
    // SAFETY: the same contract.
    let closure = unsafe { (&raw const environment).cast::<F>().read_unaligned() };
    closure(args)
}

/// A function value may be made while borrowed memory is in pieces, and Rust allows a failed allocation to unwind.
#[cfg(feature = "alloc")]
#[inline(always)]
fn without_unwinding<T>(allocate: impl FnOnce() -> T) -> T {
    let guard = crate::unwind::Abort;
    let allocated = allocate();
    core::mem::forget(guard);
    allocated
}

#[cfg(not(feature = "alloc"))]
const TOO_LARGE: &str = "a function value that captures more than two words needs atssv-rt's feature `alloc`";

/// A function value that may be copied.
pub struct Func<A, R>(unsafe fn(Environment, A) -> R, Environment);

impl<A, R> Clone for Func<A, R> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, R> Copy for Func<A, R> {}

impl<A, R> Func<A, R> {
    /// Tells rustc the signature of a closure.
    #[inline(always)]
    pub fn typed<F: Fn(A) -> R + Copy>(closure: F) -> F {
        closure
    }

    /// Panics if the closure is larger than two words.
    ///
    /// # Safety
    /// No copy may be called once anything that the closure borrows is gone.
    #[inline(always)]
    pub unsafe fn small<F: Fn(A) -> R + Copy>(closure: F) -> Self {
        Func(enter::<A, R, F>, Environment::holding(closure))
    }

    /// # Safety
    /// As for [`Func::small`], counting the arena as borrowed.
    #[inline]
    #[cfg_attr(not(feature = "alloc"), allow(unused_variables))]
    pub unsafe fn new<F: Fn(A) -> R + Copy>(closure: F, arena: &Arena) -> Self {
        #[cfg(not(feature = "alloc"))]
        const {
            assert!(is_small::<F>(), "{}", TOO_LARGE)
        };
        #[cfg(feature = "alloc")]
        if !is_small::<F>() {
            // SAFETY: the same contract.
            return unsafe { Func::small(without_unwinding(|| arena.keep(closure))) };
        }
        // SAFETY: the same contract.
        unsafe { Func::small(closure) }
    }

    #[inline(always)]
    pub fn call(self, args: A) -> R {
        // SAFETY: the code and the environment were made together, from a closure that is `Copy`.
        unsafe { self.0(self.1, args) }
    }
}

/// A function value that is called once. Dropping it leaks what it captured.
pub struct Once<A, R>(unsafe fn(Environment, A) -> R, Environment);

impl<A, R> Once<A, R> {
    /// Tells rustc the signature of a closure.
    #[inline(always)]
    pub fn typed<F: FnOnce(A) -> R>(closure: F) -> F {
        closure
    }

    /// # Safety
    /// It must not be called once anything that the closure borrows is gone.
    #[inline]
    pub unsafe fn new<F: FnOnce(A) -> R>(closure: F) -> Self {
        #[cfg(not(feature = "alloc"))]
        const {
            assert!(is_small::<F>(), "{}", TOO_LARGE)
        };
        #[cfg(feature = "alloc")]
        if !is_small::<F>() {
            return Once::small(without_unwinding(|| alloc::boxed::Box::new(closure)));
        }
        Once::small(closure)
    }

    #[inline(always)]
    fn small<F: FnOnce(A) -> R>(closure: F) -> Self {
        Once(enter::<A, R, F>, Environment::holding(closure))
    }

    #[inline(always)]
    pub fn call(self, args: A) -> R {
        // SAFETY: the code and the environment were made together, and `self` is consumed.
        unsafe { self.0(self.1, args) }
    }
}

/// Owns the large environments that are made during one exported call.
#[derive(Default)]
pub struct Arena {
    #[cfg(feature = "alloc")]
    blocks: core::cell::RefCell<alloc::vec::Vec<(*mut u8, core::alloc::Layout)>>,
}

impl Arena {
    #[inline(always)]
    pub fn new() -> Arena {
        Arena::default()
    }

    /// `F` must not be zero-sized.
    #[cfg(feature = "alloc")]
    fn keep<F: Copy>(&self, closure: F) -> &F {
        let block = alloc::boxed::Box::into_raw(alloc::boxed::Box::new(closure));
        self.blocks.borrow_mut().push((block.cast(), core::alloc::Layout::new::<F>()));
        // SAFETY: the block is not changed or freed until the arena is dropped.
        unsafe { &*block }
    }
}

#[cfg(feature = "alloc")]
impl Drop for Arena {
    #[inline]
    fn drop(&mut self) {
        for &(block, layout) in self.blocks.get_mut().iter() {
            // SAFETY: `keep` allocated it with this layout, and its content is `Copy`.
            unsafe { alloc::alloc::dealloc(block, layout) };
        }
    }
}
