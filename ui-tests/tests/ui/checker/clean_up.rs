use atssv_rt::ats;

ats! {
    pub fun update<T> (slot: &mut T, f: impl FnOnce(T) -> T) = {
        unwind { eprintln! ("the update failed"); }
        *slot = f (*slot);
    }
}

fn main() {}
