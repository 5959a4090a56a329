use atssv_rt::ats;

ats! {
    pub fun last (items: &[u8]): u8 requires (items.len () > 0) = {
        let length = items.len ();
        items[lenght - 1]
    }
}

fn main() {}
