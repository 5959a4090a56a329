use atssv_rt::ats;

ats! {
    #[refused(unproved)]
    fun first (items: &[u8]): u8 requires (items.len () > 0) = items[0]
}

fn main() {}
