use atssv_rt::ats;

ats! {
    fun head (items: &[u8]): u8 requires (items.len () > 0) = items[0]
}

fn main() {
    head(&[]);
}
