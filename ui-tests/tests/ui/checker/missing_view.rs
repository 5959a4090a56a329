use atssv_rt::ats;

ats! {
    fun add {a: addr, b: addr} (&u8 @ a | p: ptr a, q: ptr b): u8 = *p + *q
}

fn main() {}
