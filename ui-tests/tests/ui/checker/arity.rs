use atssv_rt::ats;

ats! {
    pub fun scratch () = {
        let p: ptr<u8> = alloc (4);
        free (p);
    }
}

fn main() {}
