use atssv_rt::ats;

ats! {
    #[cfg(debug_assertions)]
    pub fun answer (): u8 = 42
}

fn main() {}
