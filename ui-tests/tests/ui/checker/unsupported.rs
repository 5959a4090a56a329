use atssv_rt::ats;

ats! {
    pub fun first (items: &[u8]): u8 = unsafe { *items.as_ptr () }
}

fn main() {}
