use atssv_rt::ats;

ats! {
    pub fun through_a_cell (chars: std::str::Chars): usize = {
        stack p: std::str::Chars;
        *p = chars;
        drop (*p);
        0
    }
}

fn main() {}
