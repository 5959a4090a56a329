// If the expansion used this crate's `println!`, its code would stand beside the functions that test no guard.
extern crate self as std;
extern crate std as real;

pub use real::prelude;

#[macro_export]
macro_rules! println {
    ($($any:tt)*) => {
        real::process::exit(1)
    };
}

atssv_rt::ats! {
    pub fun greet () = println! ("hello")
}

fn main() {
    greet();
}
