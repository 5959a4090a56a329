// Written out, each field's type would have its lifetime bound by the `fn`, and so be the other impl's.
use std::borrow::Cow;

trait Pick {
    type Out;
}

impl<T> Pick for fn(T) {
    type Out = u8;
}

#[allow(coherence_leak_check)]
impl Pick for fn(&u8) {
    type Out = [u64; 9];
}

#[allow(coherence_leak_check)]
impl Pick for fn(Cow<str>) {
    type Out = [u64; 9];
}

atssv_rt::ats! {
    struct Holder<T> { item: <fn(T) as Pick>::Out }

    fun named<'a> () = {
        let p: ptr<Holder<&'a u8>> = alloc (2);
        swapCells (&raw mut p[0].item, &raw mut p[1].item);
        free (p, 2)
    }

    fun elided () = {
        let p: ptr<Holder<&u8>> = alloc (2);
        swapCells (&raw mut p[0].item, &raw mut p[1].item);
        free (p, 2)
    }

    fun hidden () = {
        let p: ptr<Holder<Cow<str>>> = alloc (2);
        swapCells (&raw mut p[0].item, &raw mut p[1].item);
        free (p, 2)
    }
}

fn main() {}
