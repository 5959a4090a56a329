//! Indexing with no bounds checks: each index is proved to be in range when the program is built.
#![forbid(unsafe_code)]

atssv_rt::ats! {
    /// A Rust caller's `requires` is tested once, on entry.
    pub fun dot (a: &[f64], b: &[f64]): f64 requires (a.len () == b.len ()) = {
        let mut sum = 0.0;
        for i in 0..a.len () {
            sum = sum + a[i] * b[i];
        }
        sum
    }

    // Delete the next line to see the lengths for which this goes wrong.
    #[refused(unproved)]
    pub fun last (items: &[f64]): f64 = items[items.len ()]
}

fn main() {
    println!("{}", dot(&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0]));
}
