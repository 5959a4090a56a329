use atssv_rt::ats;

ats! {
    pub fun wrong<'a, 'b> (_a: &'a [u8], b: &'b [u8]): &'a [u8] = &b[0..]
}

fn main() {}
