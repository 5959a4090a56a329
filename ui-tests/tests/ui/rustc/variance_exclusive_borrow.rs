use atssv_rt::ats;

ats! {
    pub struct Lent<'a, T> { at: ptr<T> } invariant (&'a mut T @ at)
}

fn shorten<'a, 'short>(lent: Lent<'a, &'static str>) -> Lent<'a, &'short str> {
    lent
}

fn main() {}
