use atssv_rt::ats;

ats! {
    praxi anything {v: view} (): v
}

fn main() {}
