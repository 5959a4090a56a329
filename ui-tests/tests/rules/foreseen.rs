//! Mistakes that rustc would refuse too, but that the checker can name first.

use atssv_rt::ats;

ats! {
    struct Pair<T> { left: T, right: T }

    pub fun bump (i: Int, by: Int): Int = {
        let p = alloc (2);
        p[0] = 1;
        p[1] = by;
        if i >= 0 && i < 2 { p[i] += by; }
        let first = p[0];
        free (p, 2);
        first
    }

    pub fun rank (x: Result<Option<u8>, bool>): u8 =
        match x { Ok (Some (n)) => n, Ok (None) => 1, Err (true) => 2, Err (false) => 3 }
    pub fun apply (f: impl Fn(isize) -> isize): Int = f (1)

    #[refused(borrow)]
    fun lasting_loan_of_nothing (items: &mut [u8]) = if false { (&mut items[1..]).sort (); }

    #[refused(mismatch)]
    fun number_as_container (n: usize): u8 = n[0]
    #[refused(mismatch)]
    fun range_of_a_number (n: usize) = drop (&n[0..1])
    #[refused(mismatch)]
    fun slice_as_number (items: &[u8]) = drop (items + 1)
    #[refused(mismatch)]
    fun slice_compared_with_number (items: &[u8]): bool = *items == 0u8

    #[refused(sort)]
    fun struct_as_bound<T: Pair> (x: T): T = x
    #[refused(sort)]
    fun parameter_as_bound<T> (x: T): T where T: T = x
    #[refused(arity)]
    fun bare_struct_in_a_bound<T: From<Pair>> (x: T): T = x
    #[refused(not-plain)]
    fun own_word_in_a_bound (f: impl Fn(Int)) = ()
    #[refused(sort)]
    fun parameter_as_struct<T> (): T = T { left: 1 }
    #[refused(sort)]
    fun view_as_function () = arrayView (1)
    #[refused(sort)]
    fun unsized_payload (): Option<str> = None

    #[refused(refutable)]
    fun nested_variant (x: Result<Option<u8>, bool>): u8 = match x { Ok (Some (n)) => n, Err (_) => 2 }
    #[refused(refutable)]
    fun two_booleans (a: bool, b: bool): u8 = match (a, b) { (true, true) => 2, (false, false) => 0 }
    #[refused(refutable)]
    fun variant_behind_a_reference (x: &Option<u8>): u8 = match x { None => 0 }
}

#[test]
fn their_right_twins_run() {
    assert_eq!([bump(0, 5), bump(1, 5)], [6, 1]);
    assert_eq!([Ok(Some(9)), Ok(None), Err(true), Err(false)].map(rank), [9, 1, 2, 3]);
    assert_eq!(apply(|x| x + 1), 2);
}

ats! {
    fun store_in_a_byte {l: addr<u8>} (&mut top @ l >> u8 @ l | p: ptr l) = *p = 7
    pub fun stored_byte (): u8 = { stack p: u8; store_in_a_byte (p); *p }

    #[refused(sort)]
    fun address_of_no_size {l: addr<top>} (&mut top @ l >> u8 @ l | p: ptr l) = *p = 7
    #[refused(sort)]
    fun pointer_of_no_size () = { let p: ptr<top> = alloc (1); *p = 7u8; free (p, 1) }
    #[refused(sort)]
    fun stack_cell_of_no_size (): u8 = { stack p: top; *p = 7u8; *p }
}

#[test]
fn a_cell_is_named_by_a_type_and_not_by_top() {
    assert_eq!(stored_byte(), 7);
}
