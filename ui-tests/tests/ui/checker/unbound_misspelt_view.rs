use atssv_rt::ats;

ats! {
    fun first {l: addr} (&arrayVeiw (u8, 1, l) | p: ptr l): u8 = *p
}

fn main() {}
