use atssv_rt::ats;

ats! {
    pub fun scratch (n: usize): bool = {
        let p: ptr<u8> = alloc (n);
        if n > 100 {
            return false;
        }
        free (p, n);
        true
    }
}

fn main() {}
