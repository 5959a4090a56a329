// `T` is stored behind an exclusive reference, though the reference's Rust type does not mention it.
atssv_rt::ats! {
    viewtypedef Owner (a: viewtype) = Option<[l: addr<a> | block (l, 1)] (a @ l | ptr l)>

    pub struct Lent<'a, T> { p: ptr<&'a mut Option<ptr>> } invariant (block (p, 1), (&'a mut Owner (T)) @ p)

    impl<'a, T> Drop for Lent<'a, T> {
        fun drop (&mut self) = { let owner = *self.p; free (self.p, 1) }
    }
}

pub fn shorten<'a, 'b>(lent: Lent<'a, &'static u8>) -> Lent<'a, &'b u8> {
    lent
}

fn main() {}
