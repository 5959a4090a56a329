// The size of the inner cell depends on `T`, though only the dataview's argument says so.
pub trait Sizes {
    type Cell;
}

atssv_rt::ats! {
    dataview room (viewtype, addr) =
        | {a: viewtype, l: addr<ptr>, m: addr<a> | block (m, 1)} Room (a, l) of (ptr m @ l, top @ m)

    pub struct Far<T: Sizes> { p: ptr<ptr> } invariant (block (p, 1), room (<T as Sizes>::Cell, p))

    impl<T: Sizes> Drop for Far<T> {
        fun drop (&mut self) = { free (*self.p, 1); free (self.p, 1) }
    }
}

impl Sizes for &u8 {
    type Cell = u8;
}

pub fn shorten<'a>(far: Far<&'static u8>) -> Far<&'a u8> {
    far
}

fn main() {}
