use atssv_rt::ats;

ats! {
    pub struct Digit { value: u8 } invariant (value < 10)
}

fn main() {
    let _ = Digit { value: 10 };
}
