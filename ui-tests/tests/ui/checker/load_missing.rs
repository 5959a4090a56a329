use atssv_rt::ats;

ats! {
    staload "../loaded/absent.ats"
}

fn main() {}
