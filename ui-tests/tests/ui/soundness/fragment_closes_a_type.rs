// Spliced as it is, the `>` would end the generic arguments, and the rest would stand inside `unsafe`.
macro_rules! with_result {
    ($result:expr) => {
        atssv_rt::ats! {
            fun nothing (p: ptr<fn() -> $result>) = moveCells (p, p, 0)
        }
    };
}

with_result!(u8 > (smuggled()) && rest);

fn main() {}
