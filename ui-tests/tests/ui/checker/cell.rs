use atssv_rt::ats;

ats! {
    fun reinterpret (p: ptr<u8>): ptr<u64> = p
}

fn main() {}
