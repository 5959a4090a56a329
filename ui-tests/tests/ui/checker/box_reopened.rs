use atssv_rt::ats;

ats! {
    fun add {a: addr, b: addr} (u8 @ a, u8 @ b | | p: ptr a, q: ptr b): u8 = *p + *q

    fun double {l: addr} (boxed: !(u8 @ l) | p: ptr l): u8 = add (boxed, boxed | | p, p)
}

fn main() {}
