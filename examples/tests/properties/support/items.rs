//! Element types of every awkward kind.

use super::panics::user_code;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt::Debug;

/// An element that stands for a small number. Those of no size all stand for 0.
pub trait Item: Clone + Ord + Debug + 'static {
    fn new(key: u8) -> Self;
    fn key(&self) -> u8;
}

impl Item for u8 {
    fn new(key: u8) -> u8 {
        key
    }

    fn key(&self) -> u8 {
        *self
    }
}

impl Item for () {
    fn new(_: u8) {}

    fn key(&self) -> u8 {
        0
    }
}

impl Item for String {
    fn new(key: u8) -> String {
        char::from(key).into()
    }

    fn key(&self) -> u8 {
        self.chars().next().and_then(|key| key.try_into().ok()).expect("the string is intact")
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(align(256))]
pub struct Aligned(u8);

impl Item for Aligned {
    fn new(key: u8) -> Aligned {
        Aligned(key)
    }

    fn key(&self) -> u8 {
        assert!(std::ptr::from_ref(self).is_aligned());
        self.0
    }
}

thread_local! {
    /// By serial number, whether each `Counted` is alive.
    static LEDGER: RefCell<Vec<bool>> = const { RefCell::new(Vec::new()) };
    static ALIVE: Cell<isize> = const { Cell::new(0) };
    /// A flag and not a panic, which a test that expects one would swallow.
    static DROPPED_TWICE: Cell<bool> = const { Cell::new(false) };
}

/// How many counted items this thread has made and not dropped. Panics if one was ever dropped twice.
pub fn alive() -> isize {
    assert!(!DROPPED_TWICE.get(), "an item was dropped twice");
    ALIVE.get()
}

/// Owns heap memory, notes its drop, and can be made to panic when it is cloned, compared or dropped.
#[derive(Debug)]
pub struct Counted {
    key: Box<u8>,
    serial: usize,
}

impl Item for Counted {
    fn new(key: u8) -> Counted {
        ALIVE.set(ALIVE.get() + 1);
        LEDGER.with_borrow_mut(|ledger| {
            ledger.push(true);
            Counted { key: Box::new(key), serial: ledger.len() - 1 }
        })
    }

    fn key(&self) -> u8 {
        assert!(LEDGER.with_borrow(|ledger| ledger[self.serial]), "an item was used after its drop");
        *self.key
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
        if !LEDGER.with_borrow_mut(|ledger| std::mem::take(&mut ledger[self.serial])) {
            DROPPED_TWICE.set(true);
        }
        user_code();
    }
}

impl Clone for Counted {
    fn clone(&self) -> Counted {
        user_code();
        Counted::new(self.key())
    }
}

impl Ord for Counted {
    fn cmp(&self, other: &Counted) -> Ordering {
        user_code();
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Counted) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Counted {
    fn eq(&self, other: &Counted) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Counted {}

/// Has no size, but has a destructor.
#[derive(PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct CountedUnit(());

impl Item for CountedUnit {
    fn new(_: u8) -> CountedUnit {
        ALIVE.set(ALIVE.get() + 1);
        CountedUnit(())
    }

    fn key(&self) -> u8 {
        0
    }
}

impl Clone for CountedUnit {
    fn clone(&self) -> CountedUnit {
        CountedUnit::new(0)
    }
}

impl Drop for CountedUnit {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}
