use atssv_rt::ats;

ats! {
    pub struct Lent<'a, T> { at: ptr<T> } invariant (&'a mut T @ at)

    pub fun lend<'a, T> (item: &'a mut T): Lent<'a, T> = Lent { at: &raw mut *item }
}

fn main() {
    let mut number = 1;
    let lent = lend(&mut number);
    number += 1;
    drop((lent, number));
}
