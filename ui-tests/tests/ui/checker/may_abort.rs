use atssv_rt::ats;

ats! {
    #[no_abort]
    pub fun update<T> (slot: &mut T, f: impl FnOnce(T) -> T) = { *slot = f (*slot); }
}

fn main() {}
