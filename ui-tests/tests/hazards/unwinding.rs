//! Panics while a borrowed view is not whole: a checked clean-up mends it, or the process aborts.

use crate::support::{Drops, assert_aborts, assert_panics};
use atssv_rt::ats;
use std::cmp::Ordering;

/// Panics in `Clone`, `Ord` and `Drop`, unless it is already panicking.
#[derive(PartialEq, Eq)]
struct Hostile;

impl Clone for Hostile {
    fn clone(&self) -> Self {
        panic!("clone")
    }
}

impl Ord for Hostile {
    fn cmp(&self, _: &Self) -> Ordering {
        panic!("cmp")
    }
}

impl PartialOrd for Hostile {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

ats! {
    pub fun by_callback<T> (slot: &mut T, f: impl FnOnce(T) -> T) = { let old = *slot; *slot = f (old); }
    pub fun by_drop<T> (slot: &mut T, new: T) = { drop (*slot); *slot = new; }
    pub fun by_implicit_drop<T, U> (slot: &mut T, other: U) = { let item = *slot; { let _inner = other; } *slot = item; }
    pub fun by_clone<T: Clone> (slot: &mut T): T = { let item = *slot; let copy = item.clone (); *slot = item; copy }
    pub fun by_comparison<T: Ord> (slot: &mut T, other: T): bool = { let item = *slot; let less = item < other; *slot = item; less }
    pub fun by_overflow<T> (slot: &mut T, n: u8): u8 = { let item = *slot; let next = n + 1; *slot = item; next }

    fun increment (n: u8): u8 = n + 1
    pub fun by_a_callee<T> (slot: &mut T, n: u8): u8 = { let item = *slot; let next = increment (n); *slot = item; next }

    fun refill<T> {l: addr} (&mut top @ l >> T @ l | p: ptr l, make: impl FnOnce() -> T) = *p = make ()
    pub fun in_a_callee<T> (slot: &mut T, make: impl FnOnce() -> T): T = { let old = *slot; refill (&raw mut *slot, make); old }

    pub struct Index { at: usize, limit: usize } invariant (at < limit)
    impl Index {
        pub fun new (): Self = Index { at: 0, limit: 1 }
        pub fun by_a_broken_fact (&mut self, at: usize) = { self.at = at; self.limit = at + 1; }
    }

    pub fun in_the_clean_up (n: &mut u8) = { unwind { *n += 1; } panic! ("first") }
}

macro_rules! aborts {
    ($($name:ident: $action:expr,)*) => {$(
        #[test]
        fn $name() {
            assert_aborts("abort", || $action);
        }
    )*};
}

fn explosive() -> crate::support::Token {
    let mut token = Drops::default().token(0);
    token.explodes = true;
    token
}

aborts! {
    a_callback_aborts: by_callback(&mut String::new(), |_| panic!()),
    a_drop_aborts: by_drop(&mut explosive(), Drops::default().token(1)),
    an_implicit_drop_aborts: by_implicit_drop(&mut String::new(), explosive()),
    a_clone_aborts: by_clone(&mut Hostile),
    a_comparison_aborts: by_comparison(&mut Hostile, Hostile),
    an_overflow_aborts: by_overflow(&mut String::new(), 255),
    a_panic_in_a_callee_aborts: by_a_callee(&mut String::new(), 255),
    a_callee_that_was_to_mend_the_view_aborts: in_a_callee(&mut String::new(), || panic!()),
    a_broken_fact_aborts: Index::new().by_a_broken_fact(usize::MAX),
    a_second_panic_aborts: in_the_clean_up(&mut 255),
}

#[test]
fn nothing_aborts_without_a_panic() {
    let mut word = String::from("a");
    by_callback(&mut word, |old| old + "b");
    assert_eq!((by_clone(&mut word), by_overflow(&mut word, 1)), ("ab".into(), 2));
    assert_eq!(in_a_callee(&mut word, || "c".into()), "ab");
}

ats! {
    #![no_abort]

    pub fun whole<T: Clone> (slot: &mut T): T = { let item = *slot; *slot = item; (*slot).clone () }
    pub fun mended<T> (slot: &mut Option<T>, f: impl FnOnce(Option<T>) -> T) = {
        let old = *slot;
        unwind { *slot = None; }
        let new: T = f (old);
        *slot = Some (new);
    }
    pub fun proved_in_range<T> (slot: &mut T, n: u8): u8 requires (n < 255) = { let item = *slot; let next = n + 1; *slot = item; next }
    pub fun drops_all<T> (items: Vec<T>) = {
        let (p, n, room) = fromVec (items);
        unwind { free (p, room) }
        dropCells (p, n);
        free (p, room);
    }

    #[refused(may-abort)]
    fun may_overflow<T> (slot: &mut T, n: u8): u8 = { let item = *slot; let next = n + 1; *slot = item; next }
    #[refused(may-abort)]
    fun may_panic_in_drop<T> (slot: &mut T, new: T) = { drop (*slot); *slot = new; }
    #[refused(clean-up)]
    fun clean_up_frees_twice (f: impl Fn()) = { let p: ptr<u8> = alloc (1); unwind { free (p, 1) } free (p, 1); f (); }
}

#[test]
fn a_whole_or_mended_view_unwinds() {
    assert_panics("clone", || whole(&mut Hostile));
    assert_eq!(proved_in_range(&mut Hostile, 254), 255);
    let drops = Drops::default();
    let mut slot = Some(drops.token(0));
    assert_panics("callback", || mended(&mut slot, |_| panic!("callback")));
    assert!(slot.is_none());
    drops.assert_each_once(1);
}

#[test]
fn a_range_is_dropped_to_its_end_though_one_drop_panics() {
    let drops = Drops::default();
    let mut tokens = drops.tokens(3);
    tokens[1].explodes = true;
    assert_panics("token 1", || drops_all(tokens));
    drops.assert_each_once(3);
}
