// Their views would stay behind when the struct moves.
atssv_rt::ats! {
    pub struct Buffer { len: usize, items: cells<u64, 1> }
}

fn main() {}
