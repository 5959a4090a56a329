// `Handle<T>` is `Copy` for every sized `T`, but `Handle<str>` owns a box.
pub trait Keeps {
    type Kept;
}

impl<T> Keeps for T {
    type Kept = ();
}

impl Keeps for str {
    type Kept = Box<u64>;
}

pub struct Handle<T: ?Sized + Keeps>(pub T::Kept);

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

atssv_rt::ats! {
    typedef Copied (a: viewtype) = Handle<a>

    fun duplicate (handle: &Copied (str)): Copied (str) = *handle
}

fn main() {}
