use atssv_rt::ats;

ats! {
    #[refused(leak)]
    fun first (items: &[u8]): u8 = items[0]
}

fn main() {}
