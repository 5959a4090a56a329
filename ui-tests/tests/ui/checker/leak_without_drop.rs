use atssv_rt::ats;

ats! {
    pub struct Byte { at: ptr<u8> } invariant (block (at, 1), u8 @ at)
}

fn main() {}
