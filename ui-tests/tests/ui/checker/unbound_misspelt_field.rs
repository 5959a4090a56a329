use atssv_rt::ats;

ats! {
    pub struct Span { start: usize, end: usize } invariant (start <= end)

    impl Span {
        pub fun len (&self): usize = self.end - self.strat
    }
}

fn main() {}
