// An error that is found while erasing must not go through a macro that the crate can supply.
extern crate self as core;

#[macro_export]
macro_rules! compile_error {
    ($($any:tt)*) => {
        0
    };
}

atssv_rt::ats! {
    fun small<const N: u8> (): [N <= 255] () = ()

    pub fun beyond (items: &[u8]): u8 = { small::<256> (); items[1000] }
}

fn main() {}
