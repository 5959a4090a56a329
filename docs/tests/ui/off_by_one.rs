#![forbid(unsafe_code)]

atssv_rt::ats! {
    pub fun squares (n: usize): Vec<usize> = {
        let p = alloc (n); // n cells that hold nothing, which is written `top`
        for i in 0..n + 1 invariant (arrayView (usize, i, p), arrayView (top, n - i, p + i)) {
            p[i] = i * i; // a raw store, with no bounds check
        }
        intoVec (p, n, n)
    }
}

fn main() {
    assert_eq!(squares(4), [0, 1, 4, 9]);
}
