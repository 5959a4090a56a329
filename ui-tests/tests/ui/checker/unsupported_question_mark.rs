use atssv_rt::ats;

ats! {
    pub fun parse (text: &str): Option<u8> = Some (text.parse ().ok ()?)
}

fn main() {}
