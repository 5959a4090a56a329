use atssv_rt::ats;

ats! {
    pub fun set<T> (slot: &mut T, new: T) = { *slot = new; }
}

fn main() {}
