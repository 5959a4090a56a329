use atssv_rt::ats;

ats! {
    pub fun unwrap (maybe: Option<u8>): u8 = match maybe { Some (n) => n }
}

fn main() {}
