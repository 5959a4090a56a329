//! Faults that need an iterator or a destructor to panic or to lie.

use crate::strings;
use atssv_rt::ats;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

ats! {
    pub struct Buffer<T> { ptr: ptr<T>, len: usize, cap: usize }
        invariant (len <= cap, block (ptr, cap), arrayView (T, len, ptr), arrayView (top, cap - len, ptr + len))

    impl<T> Buffer<T> {
        pub fun new (items: Vec<T>): Self = {
            let (ptr, len, cap) = fromVec (items);
            Buffer { ptr, len, cap }
        }

        pub fun items (&self): &[T] = &self.ptr[..self.len]

        fun reserve (&mut self, more: usize) ensures (self.len == old (self.len), self.len + more <= self.cap) =
            if more > self.cap - self.len {
                let cap = self.len + more;
                self.ptr = realloc (self.ptr, self.cap, cap);
                self.cap = cap;
            }

        /// RUSTSEC-2018-0003: the length still covers the gap while `make` runs.
        #[no_abort] #[refused(may-abort)]
        pub fun splice_over_gap (&mut self, at: usize, count: usize, mut make: impl FnMut() -> T)
            requires (at <= self.len) = {
            self.reserve (count);
            let (gap, len) = (self.ptr + at, self.len);
            moveCells (gap, gap + count, len - at);
            for done in 0..count invariant (arrayView (T, done, gap), arrayView (top, count - done, gap + done)) {
                gap[done] = make ();
            }
            self.len = len + count;
        }

        #[no_abort]
        pub fun splice (&mut self, at: usize, count: usize, mut make: impl FnMut() -> T) requires (at <= self.len) = {
            self.reserve (count);
            let (gap, len) = (self.ptr + at, self.len);
            moveCells (gap, gap + count, len - at);
            for done in 0..count invariant (arrayView (T, done, gap), arrayView (top, count - done, gap + done)) {
                unwind { moveCells (gap + count, gap + done, len - at); self.len = len + done; }
                gap[done] = make ();
            }
            self.len = len + count;
        }

        /// RUSTSEC-2026-0103: the length is reset after the destructors have run.
        #[no_abort] #[refused(may-abort)]
        pub fun clear_then_reset (&mut self) = {
            dropCells (self.ptr, self.len);
            self.len = 0;
        }

        /// The same fault with aborts allowed.
        pub fun clear_or_abort (&mut self) = {
            dropCells (self.ptr, self.len);
            self.len = 0;
        }

        #[no_abort]
        pub fun clear (&mut self) = {
            let len = self.len;
            self.len = 0;
            dropCells (self.ptr, len);
        }

        /// RUSTSEC-2021-0003: with the length parked at zero, asking for one more cell gets none.
        #[refused(unproved)]
        pub fun insert_surplus_parked (&mut self, at: usize, item: T) requires (at <= self.len) = {
            let len = self.len;
            self.len = 0;
            let cap = self.cap.max (self.len + 1);
            self.ptr = realloc (self.ptr, self.cap, cap);
            self.cap = cap;
            moveCells (self.ptr + at, self.ptr + at + 1, len - at);
            self.ptr[at] = item;
            self.len = len + 1;
        }

        pub fun insert_surplus (&mut self, at: usize, item: T) requires (at <= self.len) = {
            let len = self.len;
            self.len = 0;
            let cap = self.cap.max (len + 1);
            self.ptr = realloc (self.ptr, self.cap, cap);
            self.cap = cap;
            moveCells (self.ptr + at, self.ptr + at + 1, len - at);
            self.ptr[at] = item;
            self.len = len + 1;
        }
    }

    impl<T> Drop for Buffer<T> {
        fun drop (&mut self) = drop (intoVec (self.ptr, self.len, self.cap))
    }
}

#[test]
fn a_splice_closes_its_gap_when_the_source_panics() {
    let (mut buffer, mut source) = (Buffer::new(strings("a b c")), strings("y x"));
    let spliced = catch_unwind(AssertUnwindSafe(|| buffer.splice(1, 4, || source.pop().expect("the source is dry"))));
    assert!(spliced.is_err());
    assert_eq!(buffer.items(), strings("a x y b c"));
}

/// Panics on being dropped if it is the last owner of its `Rc`.
struct LastOwnerPanics(Rc<()>);

impl Drop for LastOwnerPanics {
    fn drop(&mut self) {
        assert!(Rc::strong_count(&self.0) > 1, "the last owner is dropped");
    }
}

fn with_a_panicking_item(shared: &Rc<()>) -> Buffer<LastOwnerPanics> {
    Buffer::new([shared.clone(), Rc::new(()), shared.clone()].map(LastOwnerPanics).into())
}

#[test]
fn clear_drops_each_item_once_when_a_destructor_panics() {
    let shared = Rc::new(());
    let mut buffer = with_a_panicking_item(&shared);
    assert!(catch_unwind(AssertUnwindSafe(|| buffer.clear())).is_err());
    assert_eq!((buffer.items().len(), Rc::strong_count(&shared)), (0, 1));
}

#[test]
fn the_faulty_clear_aborts_if_it_is_allowed_to() {
    const IS_CHILD: &str = "ATSSV_ABORTING_CHILD";
    if std::env::var_os(IS_CHILD).is_some() {
        return with_a_panicking_item(&Rc::new(())).clear_or_abort();
    }
    let child = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["the_faulty_clear_aborts", "--nocapture"])
        .env(IS_CHILD, "1")
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    assert!(!child.status.success());
    assert!(String::from_utf8_lossy(&child.stderr).contains("the process must abort"));
}

#[test]
fn each_surplus_item_gets_a_cell() {
    let mut buffer = Buffer::new(strings("a b"));
    for word in strings("z y x w v") {
        buffer.insert_surplus(1, word);
    }
    assert_eq!(buffer.items(), strings("a v w x y z b"));
}
