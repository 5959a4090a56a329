use atssv_rt::ats;

ats! {
    pub struct Buffer { bytes: cells<u8, 4>, id: u8 } invariant (arrayView (u8, 4, bytes), block (bytes, 4))
}

fn main() {}
