use atssv_rt::ats;

ats! {
    fun length {n: nat, l: addr} (&arrayView (u8, n, l) | p: ptr l): usize = n
}

fn main() {}
