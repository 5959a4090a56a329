use atssv_rt::ats;

ats! {
    pub fun fill (n: usize): Vec<u8> requires (n > 0) = {
        let p = alloc (n);
        *p = 1u8;
        ?
    }
}

fn main() {}
