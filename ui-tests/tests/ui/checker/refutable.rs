use atssv_rt::ats;

ats! {
    prfun head {n: nat, l: addr} (all: arrayView (u8, n, l)): (u8 @ l, arrayView (u8, n - 1, l + 1)) =
        let prval ArraySome (first, rest) = all in (first, rest) end
}

fn main() {}
