use atssv_rt::ats;

ats! {
    fun small<const N: u8> (): [N <= 255] () = ()

    pub fun in_range () = small::<255> ()

    pub fun beyond (items: &[u8]): u8 = { small::<256> (); items[1000] }
}

fn main() {}
