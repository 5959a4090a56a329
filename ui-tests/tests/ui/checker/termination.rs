use atssv_rt::ats;

ats! {
    prfun conjure {n: nat, l: addr} .<n>. (): u8 @ l = conjure {n, l} ()
}

fn main() {}
