use atssv_rt::ats;

ats! {
    pub struct Span { start: usize, end: usize } invariant (start <= end)

    impl Span {
        pub fun advance (&mut self) = { self.start += 1; }
    }
}

fn main() {}
