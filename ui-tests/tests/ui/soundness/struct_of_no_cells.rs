// An empty array is held at any address, so it does not show that a struct is there.
atssv_rt::ats! {
    pub struct Empty { items: cells<u64, 0> } invariant (arrayView (top, 0, items))
}

fn main() {}
