use atssv_rt::ats;

ats! {
    pub fun scratch () = {
        let p: ptr<u8> = alloc (1);
        fre (p, 1);
    }
}

fn main() {}
