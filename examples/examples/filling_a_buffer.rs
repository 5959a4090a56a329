//! Uninitialised memory, filled by a closure that may panic.
#![forbid(unsafe_code)]

atssv_rt::ats! {
    pub fun tabulate<T> (len: usize, mut make: impl FnMut(usize) -> T): Vec<T> = {
        let items = alloc (len);
        // The invariant says how far the filling has got.
        for done in 0..len invariant (arrayView (T, done, items), arrayView (top, len - done, items + done)) {
            // This runs if `make` panics. It is checked too: try `done + 1`.
            unwind { dropCells (items, done); free (items, len); }
            items[done] = make (done);
        }
        intoVec (items, len, len)
    }
}

fn main() {
    println!("{:?}", tabulate(4, |row| "*".repeat(row + 1)));
}
