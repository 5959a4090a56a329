use atssv_rt::ats;

ats! {
    pub struct Shared<T: Copy> { at: ptr<T> } invariant (!(T @ at))
}

trait IsSync {}

// Keeps the source of std, which may not be installed, out of the error.
#[diagnostic::do_not_recommend]
impl<T: Sync> IsSync for T {}

fn demand<T: IsSync>() {}

fn main() {
    demand::<Shared<u8>>();
}
