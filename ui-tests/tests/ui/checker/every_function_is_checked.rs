use atssv_rt::ats;

ats! {
    pub fun first (items: &[u8]): u8 = items[0]
    pub fun broken (x: u8): u8 = x +
    pub fun second (items: &[u8]): u8 = items[1]
}

fn main() {}
