use atssv_rt::ats;

ats! {
    staload "../loaded/wrong.ats"
}

fn main() {}
