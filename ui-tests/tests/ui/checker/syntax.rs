use atssv_rt::ats;

ats! {
    pub fun double (x: usize) -> usize = x * 2
}

fn main() {}
