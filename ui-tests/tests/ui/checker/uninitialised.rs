use atssv_rt::ats;

ats! {
    pub fun garbage (): u8 = {
        let p: ptr<u8> = alloc (1);
        let byte = *p;
        free (p, 1);
        byte
    }
}

fn main() {}
