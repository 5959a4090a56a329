// Rust's methods know nothing of the refinement, so they may only look.
atssv_rt::ats! {
    fun spoil (slot: [k: int] &mut Option<[n: int | n < 3] usize n>) = { (*slot).replace (9usize); }
}

fn main() {}
