use atssv_rt::ats;

ats! {
    #[tracing::instrument]
    pub fun answer (): u8 = 42
}

fn main() {}
