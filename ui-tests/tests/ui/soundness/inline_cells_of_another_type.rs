// rustc would take the struct to be unchangeable behind `&`, with a `Cell` inside it.
atssv_rt::ats! {
    pub struct Counter { step: u8, count: cells<u64, 1> } invariant (std::cell::Cell<u64> @ count)

    impl Drop for Counter {
        fun drop (&mut self) = drop (self.count[0])
    }
}

fn main() {}
