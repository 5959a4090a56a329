use atssv_rt::ats;

ats! {
    pub struct Own<T> { at: ptr<T> } invariant (block (at, 1), T @ at)

    impl<T> Own<T> {
        pub fun new (item: T): Self = { let at = alloc (1); *at = item; Own { at } }
        pub fun get (&self): &T = &*self.at
    }

    impl<T> Drop for Own<T> {
        fun drop (&mut self) = { dropCell (self.at); free (self.at, 1); }
    }
}

fn main() {
    let _ = Own::new(1).at;
}
