// `r#mut::core::..` would be spelt as `mut ::core::..` is, which is another type.
atssv_rt::ats! {
    fun plain {l: addr} (&<&'static mutable::core::Unit as Pick>::Out @ l |) = ()
    fun keyword {l: addr} (&<&'static r#mut::core::Unit as Pick>::Out @ l |) = ()
}

fn main() {}
