// It would run, and might panic, where the checker sees only a struct being taken apart.
use atssv_rt::ats;

ats! {
    pub struct Count { n: usize }

    pub fun open (count: Count): usize = { let Count { n } = count; n }
}

impl Drop for __atsFields_Count {
    fn drop(&mut self) {}
}

fn main() {}
