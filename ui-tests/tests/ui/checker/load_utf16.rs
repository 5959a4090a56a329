use atssv_rt::ats;

ats! {
    staload "../loaded/utf16.ats"
}

fn main() {}
