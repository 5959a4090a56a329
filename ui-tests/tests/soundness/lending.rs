//! A loan gives the borrower no more than the lender has, and gives back what was lent.

use atssv_rt::ats;

ats! {
    fun set_last (pair: &mut [u64; 2]) = pair[1] = 3

    pub fun set_second (items: &mut [u64]) requires (items.len () > 1) = set_last (&mut items[0..2])

    #[refused(unproved)]
    fun set_second_of_one (items: &mut [u64]) requires (items.len () > 0) = set_last (&mut items[0..2])

    fun longest<'a> (first: &'a [u8], second: &'a [u8]): usize = first.len ().max (second.len ())
    fun longer<'a> (first: &'a [u8], second: &'a [u8]): &'a [u8] = if first.len () > second.len () { first } else { second }

    pub fun measure_two_loans (): usize = { stack p: [u8; 2]; p[0] = 0; p[1] = 0; longest (&p[0..1], &p[0..2]) }

    #[refused(borrow)]
    fun keep_one_of_two_loans (): usize = { stack p: [u8; 2]; p[0] = 0; p[1] = 0; let kept = longer (&p[0..1], &p[0..2]); kept.len () }
}

#[test]
fn part_of_a_slice_is_lent_as_an_array() {
    let mut items = [1, 2, 4];
    set_second(&mut items);
    assert_eq!(items, [1, 3, 4]);
}

#[test]
fn two_loans_for_one_statement_share_a_lifetime() {
    assert_eq!(measure_two_loans(), 2);
}
