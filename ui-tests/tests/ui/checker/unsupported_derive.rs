use atssv_rt::ats;

ats! {
    #[derive(Clone)]
    pub struct Byte { at: ptr<u8> } invariant (u8 @ at)
}

fn main() {}
