//! The expansion raises no warning, and documentation carries over.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused_results, unused_qualifications, trivial_casts)]

use atssv_rt::ats;

ats! {
    /// An owning pointer.
    pub struct Own<T> { at: ptr<T> } invariant (block (at, 1), T @ at)

    impl<T> Own<T> {
        /// Allocates.
        pub fun new (item: T): Self = { let at = alloc (1); *at = item; Own { at } }
        /// The item.
        pub fun get (&self): &T = &*self.at
    }

    impl<T> Drop for Own<T> {
        fun drop (&mut self) = { dropCell (self.at); free (self.at, 1); }
    }
}

fn main() {
    assert_eq!(*Own::new(1).get(), 1);
}
