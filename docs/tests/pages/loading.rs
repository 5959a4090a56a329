//! The example of `staload`, which cannot be a doctest because it needs a file beside it.

atssv_rt::ats! {
    staload "halves.ats"

    pub fun median (sorted: &[u32]): u32 requires (sorted.len () > 0) = sorted[halfway (sorted.len ())]
}

#[test]
fn the_loaded_function_runs() {
    assert_eq!(median(&[1, 5, 9]), 5);
}
