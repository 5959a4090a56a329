// No constant is called `Unnamed`, so Rust would move `name` into it and drop it at the end of the arm.
atssv_rt::ats! {
    pub fun sort (name: String): u8 = match name { Unnamed => 1, _ => 0 }
}

fn main() {}
