// An error that is found while erasing must not go through a macro that the crate can supply.
extern crate self as core;

#[macro_export]
macro_rules! compile_error {
    ($($any:tt)*) => {
        0
    };
}

atssv_rt::ats! {
    pub fun any_length (n: usize) = {
        stack p: [u64; _];
        let (cells | q) = p;
        prval all: arrayView (top, n, q) = cells;
    }
}

fn main() {}
