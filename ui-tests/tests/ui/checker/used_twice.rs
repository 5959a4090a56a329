use atssv_rt::ats;

ats! {
    prfun share {l: addr} (cell: u8 @ l): (u8 @ l, u8 @ l) = (cell, cell)
}

fn main() {}
