use atssv_rt::ats;

ats! {
    pub fun leave (): u8 = return_early! ()
}

fn main() {}
