use atssv_rt::ats;

ats! {
    dataview paradox (addr) =
        | {l: addr} Paradox (l) of (paradox (l) -o u8 @ l)
}

fn main() {}
