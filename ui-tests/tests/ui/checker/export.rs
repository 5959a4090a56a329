use atssv_rt::ats;

ats! {
    pub fun read {l: addr} (&u8 @ l | p: ptr l): u8 = *p
}

fn main() {}
