use atssv_rt::ats;

ats! {
    viewdef endless (l: addr) = (u8 @ l, endless (l + 1))
}

fn main() {}
