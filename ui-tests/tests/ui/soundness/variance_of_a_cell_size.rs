// One function type is a subtype of the other, but their cells differ in size.
use atssv_rt::ats;

pub trait Sizes {
    type Cell;
}

impl Sizes for for<'a> fn(&'a u8) {
    type Cell = u8;
}

#[allow(coherence_leak_check)]
impl Sizes for fn(&'static u8) {
    type Cell = [u8; 4000];
}

ats! {
    pub struct Room<T: Sizes> { p: ptr<<T as Sizes>::Cell> } invariant (block (p, 1), top @ p)

    impl<T: Sizes> Drop for Room<T> {
        fun drop (&mut self) = free (self.p, 1)
    }
}

pub fn enlarge(room: Room<for<'a> fn(&'a u8)>) -> Room<fn(&'static u8)> {
    room
}

fn main() {}
