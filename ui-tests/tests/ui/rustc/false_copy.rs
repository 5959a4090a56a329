use atssv_rt::ats;

ats! {
    typedef Text = String

    pub fun twice (slot: &Text): (Text, Text) = (*slot, *slot)
}

fn main() {}
