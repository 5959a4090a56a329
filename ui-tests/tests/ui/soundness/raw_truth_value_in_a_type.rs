// A constant `r#true` would be spelt as `true` is, and may be false.
atssv_rt::ats! {
    fun plain {l: addr} (&<Flag<true> as Pick>::Out @ l |) = ()
    fun keyword {l: addr} (&<Flag<r#true> as Pick>::Out @ l |) = ()
}

fn main() {}
