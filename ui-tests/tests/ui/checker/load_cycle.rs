use atssv_rt::ats;

ats! {
    staload "../loaded/cycle.ats"
}

fn main() {}
