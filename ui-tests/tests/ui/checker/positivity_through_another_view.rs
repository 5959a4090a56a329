use atssv_rt::ats;

ats! {
    viewdef refutes (v: view, l: addr) = v -o u8 @ l

    dataview yes (addr) = | {l: addr} Yes (l) of no (l)
    and no (addr) = | {l: addr} No (l) of refutes (yes (l), l)
}

fn main() {}
