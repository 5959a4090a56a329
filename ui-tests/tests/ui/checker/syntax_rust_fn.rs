use atssv_rt::ats;

ats! {
    pub fn double(x: usize) -> usize { x * 2 }
}

fn main() {}
