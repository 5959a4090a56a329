use atssv_rt::ats;

ats! {
    #[refused(unproved)]
    pub fun head (items: &[u8]): u8 = items[0]
}

fn main() {
    head(&[]);
}
