//! Panics and aborts, and the guards that stand over a statement until they are forgotten.

use core::mem::ManuallyDrop;

/// Aborts the process if it is dropped.
pub struct Abort;

impl Drop for Abort {
    #[inline(always)]
    fn drop(&mut self) {
        abort_unwinding()
    }
}

/// Runs a closure if it is dropped.
pub struct CleanUp<F: FnOnce()>(ManuallyDrop<F>);

#[inline(always)]
pub fn clean_up<F: FnOnce()>(action: F) -> CleanUp<F> {
    CleanUp(ManuallyDrop::new(action))
}

impl<F: FnOnce()> Drop for CleanUp<F> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is the field's last use.
        let action = unsafe { ManuallyDrop::take(&mut self.0) };
        action();
    }
}

/// An exported function was called outside its guard.
#[cold]
#[inline(never)]
#[track_caller]
pub fn refuse(message: &'static str) -> ! {
    panic!("{message}")
}

// `core` has no stable abort, but a panic cannot leave an `extern "C"` function.

#[cold]
#[inline(never)]
extern "C" fn abort_unwinding() -> ! {
    panic!("a panic left borrowed memory in a broken state, so the process must abort")
}

/// Aborts the process.
#[cold]
#[inline(never)]
pub extern "C" fn contradiction() -> ! {
    panic!("reached code that was proved unreachable: an assumption is false, or atssv has a bug")
}
