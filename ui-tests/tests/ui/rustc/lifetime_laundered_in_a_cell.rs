use atssv_rt::ats;

ats! {
    pub fun launder<'a> (text: &'a str): &'static str = {
        let p = alloc (1);
        *p = text;
        let back = *p;
        free (p, 1);
        back
    }
}

fn main() {}
