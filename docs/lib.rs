//! Makes a doctest of every example in the README and the manual.
#![cfg(doctest)]

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    calling_rust "calling-rust.md"
    errors "errors.md"
    functions "functions.md"
    idioms "idioms.md"
    inference "inference.md"
    prelude "prelude.md"
    statics "statics.md"
    structs "structs.md"
    testing "testing.md"
    tutorial "tutorial.md"
    unwinding "unwinding.md"
}
