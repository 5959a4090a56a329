use atssv_rt::ats;

ats! {
    pub struct Shared<T: Copy> { at: ptr<T> } invariant (!(T @ at))
}

trait IsSend {}

// Keeps the source of std, which may not be installed, out of the error.
#[diagnostic::do_not_recommend]
impl<T: Send> IsSend for T {}

fn demand<T: IsSend>() {}

fn main() {
    demand::<Shared<u8>>();
}
