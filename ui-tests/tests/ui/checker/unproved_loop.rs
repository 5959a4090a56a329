use atssv_rt::ats;

ats! {
    pub fun zeros (n: usize): Vec<u8> = {
        let p = alloc (n);
        for i in 0..n {
            p[i] = 0u8;
        }
        intoVec (p, n, n)
    }
}

fn main() {}
