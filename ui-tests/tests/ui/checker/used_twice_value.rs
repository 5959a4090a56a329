use atssv_rt::ats;

ats! {
    pub fun twice (text: String): (String, String) = (text, text)
}

fn main() {}
