use atssv_rt::ats;

ats! {
    pub struct Seen<'a, T> { at: ptr<T> } invariant (&'a T @ at)
}

trait IsSend {}

// Keeps the source of std, which may not be installed, out of the error.
#[diagnostic::do_not_recommend]
impl<T: Send> IsSend for T {}

fn demand<T: IsSend>() {}

fn main() {
    demand::<Seen<'_, std::cell::Cell<u8>>>();
}
