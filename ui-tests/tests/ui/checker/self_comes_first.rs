use atssv_rt::ats;

ats! {
    pub struct Count { value: u8 }

    impl Count {
        pub fun set (&mut self, value: u8) = self.value = value

        pub fun reset (value: u8, &mut self) = self.value = value
    }
}

fn main() {}
