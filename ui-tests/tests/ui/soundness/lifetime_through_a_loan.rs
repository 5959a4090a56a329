// The literal is `'static`, but the cell that is lent beside it still holds a `&'a str`.
atssv_rt::ats! {
    fun look_at_both<T> (other: T, slot: &mut T) = ()

    pub fun launder<'a> (text: &'a str): &'static str = {
        stack p: &'a str;
        *p = text;
        look_at_both ("", &mut *p);
        *p
    }
}

fn main() {}
