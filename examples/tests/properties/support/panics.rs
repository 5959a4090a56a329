//! Panics at a chosen call into user code.

use super::items::alive;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static CALLS_LEFT: Cell<Option<usize>> = const { Cell::new(None) };
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

struct Injected;

/// Marks a call into user code. It panics if a burning fuse ends here.
pub fn user_code() {
    let left = CALLS_LEFT.get();
    CALLS_LEFT.set(left.and_then(|left| left.checked_sub(1)));
    if left == Some(0) {
        panic::resume_unwind(Box::new(Injected));
    }
}

/// How many calls succeed before one panics.
#[derive(Clone, Copy, Debug)]
pub struct Fuse(usize);

impl Fuse {
    pub fn calls(self) -> usize {
        self.0
    }

    /// Says whether `action` got as far as the panic. Any other panic fails the test.
    pub fn burn<R>(self, action: impl FnOnce() -> R) -> bool {
        CALLS_LEFT.set(Some(self.0));
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| drop(action())));
        CALLS_LEFT.set(None);
        match outcome {
            Err(payload) if !payload.is::<Injected>() => panic::resume_unwind(payload),
            outcome => outcome.is_err(),
        }
    }
}

/// Runs `trial` with longer and longer fuses, until it says that one did not blow. No item may outlive a trial.
pub fn at_every_call(mut trial: impl FnMut(Fuse) -> bool) {
    for calls in 0.. {
        let blown = trial(Fuse(calls));
        assert_eq!(alive(), 0, "items were leaked after {calls} calls");
        if !blown {
            return assert!(calls > 0, "no user code was called");
        }
    }
}

/// The result, or `None` after a panic, which is not printed.
pub fn outcome<R>(action: impl FnOnce() -> R) -> Option<R> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                print(panic);
            }
        }));
    });
    IS_EXPECTED.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    IS_EXPECTED.set(false);
    result.ok()
}
