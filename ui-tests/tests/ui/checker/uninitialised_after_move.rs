use atssv_rt::ats;

ats! {
    pub fun take<T> (slot: &mut T): T = { *slot }
}

fn main() {}
