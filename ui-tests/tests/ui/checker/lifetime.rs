use atssv_rt::ats;

ats! {
    pub fun length (text: &str): usize = {
        stack p: &str;
        *p = text;
        (*p).len ()
    }
}

fn main() {}
