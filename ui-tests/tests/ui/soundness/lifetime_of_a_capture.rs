// The checker believes an annotation, so rustc must check it before a function value keeps the reference.
fn same(number: &u64) -> &u64 {
    number
}

atssv_rt::ats! {
    fun reader (number: u64): () -> u64 = {
        let lasting: &'static u64 = same (&number);
        lam () => *lasting
    }
}

fn main() {}
