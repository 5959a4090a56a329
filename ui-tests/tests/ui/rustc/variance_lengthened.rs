use atssv_rt::ats;

ats! {
    pub struct Seen<'a, T> { at: ptr<T> } invariant (&'a T @ at)
}

fn lengthen<'a>(seen: Seen<'a, u8>) -> Seen<'static, u8> {
    seen
}

fn main() {}
