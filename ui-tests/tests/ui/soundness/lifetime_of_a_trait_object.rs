// Behind `&'a`, a `dyn Debug` lasts for `'a`. It must not become `'static` by standing alone for `T`.
use std::fmt::Debug;

atssv_rt::ats! {
    fun keep<'a, T: ?Sized + 'static> {l: addr} (&(&'a T) @ l | p: ptr l) = ()

    pub fun launder<'a> (object: &'a dyn Debug) = {
        stack p: &'a dyn Debug;
        *p = object;
        keep (p)
    }
}

fn main() {}
