use atssv_rt::ats;

ats! {
    pub fun clear (items: &[u8]) requires (items.len () > 0) = { items[0] = 0; }
}

fn main() {}
