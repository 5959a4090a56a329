use atssv_rt::ats;

ats! {
    fun lose {a: viewtype} (it: a) = std::mem::forget (it)
}

fn main() {}
