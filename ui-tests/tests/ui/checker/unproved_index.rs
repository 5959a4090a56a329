use atssv_rt::ats;

ats! {
    pub fun get (items: &[u8], i: usize): u8 requires (i <= items.len ()) = items[i]
}

fn main() {}
