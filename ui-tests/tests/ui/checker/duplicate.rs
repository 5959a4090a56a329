use atssv_rt::ats;

ats! {
    pub fun answer (): u8 = 41
    pub fun answer (): u8 = 42
}

fn main() {}
