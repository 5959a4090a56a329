use atssv_rt::ats;

ats! {
    pub fun first (items: &[u8]): u8 = items[0]
    pub fun twice_the_first (items: &[u8]): u8 = 2 * first (items)
}

fn main() {
    let _: u8 = first(&[1]) + twice_the_first(&[1]);
}
