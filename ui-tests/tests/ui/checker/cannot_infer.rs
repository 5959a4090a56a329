use atssv_rt::ats;

ats! {
    pub fun tail (items: &[u8]): &[u8] = {
        let p = items.as_ptr ();
        &p[0..]
    }
}

fn main() {}
