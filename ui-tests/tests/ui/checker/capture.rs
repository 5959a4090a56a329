use atssv_rt::ats;

ats! {
    fun reader {l: addr} (cell: u8 @ l | p: ptr l): () -> (u8 @ l | u8) = lam () => getPtr (cell | p)
}

fn main() {}
