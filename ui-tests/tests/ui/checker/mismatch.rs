use atssv_rt::ats;

ats! {
    pub fun is_empty (items: &[u8]): bool = items.len ()
}

fn main() {}
