use atssv_rt::ats;

ats! {
    pub fun one (): usize = {
        let count: usize = 0;
        count += 1;
        count
    }
}

fn main() {}
