use atssv_rt::ats;

ats! {
    fun read {l: int} (&u8 @ l | p: ptr l): u8 = *p
}

fn main() {}
