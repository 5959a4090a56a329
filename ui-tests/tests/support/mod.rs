//! Ways to watch what checked code does: its panics, its drops and its aborts.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::rc::Rc;

/// The message of the panic that `action` must raise.
#[track_caller]
pub fn panic_of<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = catch_unwind(AssertUnwindSafe(action)) else { panic!("there was no panic") };
    payload.downcast_ref::<String>().cloned().or(payload.downcast_ref::<&str>().map(|text| text.to_string())).unwrap()
}

#[track_caller]
pub fn assert_panics<T>(expected: &str, action: impl FnOnce() -> T) {
    let message = panic_of(action);
    assert!(message.contains(expected), "the panic says {message:?}, not {expected:?}");
}

/// Runs the calling test again in a child process, where `action` must abort and print `expected`.
#[track_caller]
pub fn assert_aborts<T>(expected: &str, action: impl FnOnce() -> T) {
    const CHILD: &str = "ATSSV_TEST_CHILD";
    if std::env::var_os(CHILD).is_some() {
        let _ = catch_unwind(AssertUnwindSafe(action));
        std::process::exit(0);
    }
    let thread = std::thread::current();
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child.args([thread.name().unwrap(), "--exact", "--nocapture"]).env(CHILD, "1").output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    #[cfg(unix)]
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&output.status), Some(6), "not SIGABRT: {printed}");
    assert!(!output.status.success() && printed.contains(expected), "the child printed {printed:?}");
}

/// Hands out numbered tokens, and records the order in which they are dropped.
#[derive(Clone, Default)]
pub struct Drops(Rc<RefCell<Vec<u32>>>);

pub struct Token {
    pub id: u32,
    /// Whether dropping it panics.
    pub explodes: bool,
    drops: Drops,
}

impl Drops {
    pub fn token(&self, id: u32) -> Token {
        Token { id, explodes: false, drops: self.clone() }
    }

    pub fn tokens(&self, count: u32) -> Vec<Token> {
        (0..count).map(|id| self.token(id)).collect()
    }

    pub fn seen(&self) -> Vec<u32> {
        self.0.borrow().clone()
    }

    /// Each of the first `count` tokens has been dropped exactly once.
    #[track_caller]
    pub fn assert_each_once(&self, count: u32) {
        let mut seen = self.seen();
        seen.sort();
        assert_eq!(seen, Vec::from_iter(0..count));
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        self.drops.0.borrow_mut().push(self.id);
        assert!(!self.explodes, "token {} exploded", self.id);
    }
}
