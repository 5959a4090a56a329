use atssv_rt::ats;

ats! {
    pub fun stale (): u8 = {
        let p = alloc (1);
        *p = 7u8;
        free (p, 1);
        *p
    }
}

fn main() {}
