use atssv_rt::ats;

ats! {
    pub fun far (items: &[u8]): u8 requires (items.len () > 0) = {
        let mut i: usize = 0;
        i.clone_from (&9usize);
        items[i]
    }
}

fn main() {}
