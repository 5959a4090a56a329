use atssv_rt::ats;

ats! {
    fun get {n: int, i: nat, l: addr | i < n} (&arrayView (u8, n, l) | p: ptr l, i: usize i): u8 = p[i]

    pub fun last (items: &[u8]): u8 = get (items.as_ptr (), items.len ())
}

fn main() {}
