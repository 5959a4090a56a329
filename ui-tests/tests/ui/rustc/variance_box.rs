use atssv_rt::ats;

ats! {
    pub struct Shared<T: Copy> { at: ptr<T> } invariant (!(T @ at))
}

fn shorten<'short>(shared: Shared<&'static str>) -> Shared<&'short str> {
    shared
}

fn main() {}
