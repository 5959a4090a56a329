use atssv_rt::ats;

pub trait Copy {}

impl Copy for String {}

ats! {
    pub fun twice<T: Copy> (slot: &T): (T, T) = (*slot, *slot)
}

fn main() {
    twice(&String::new());
}
