use atssv_rt::ats;

ats! {
    pub struct Lent<'a, T> { at: ptr<T> } invariant (&'a mut T @ at)
}

impl<T> Copy for Lent<'_, T> {}

impl<T> Clone for Lent<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

fn main() {}
