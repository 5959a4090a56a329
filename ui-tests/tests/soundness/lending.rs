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

ats! {
    fun look_at_both<T> (other: T, slot: &mut T) = ()

    pub fun through_a_loan<'a> (text: &'a str): &'a str = { stack p: &'a str; *p = text; look_at_both ("", &mut *p); *p }

    fun peek<'a> {l: addr<String>} (held: &Option<(&'a (String @ l) | ptr l)>): Option<&'a String> =
        match *held { Some (p) => Some (&*p), None => None }

    pub fun peek_at_a_shared_borrow<'a> (text: &'a String): Option<&'a String> = {
        let p = &raw mut *text;
        let held: Option<(&'a (String @ p) | ptr p)> = Some (p);
        peek (&held)
    }

    #[refused(mismatch)]
    fun peek_at_an_exclusive_borrow<'a> (text: &'a mut String): (Option<&'a String>, &'a mut String) = {
        let p = &raw mut *text;
        let held: Option<(&'a mut (String @ p) | ptr p)> = Some (p);
        let seen: Option<&'a String> = peek (&held);
        match held { Some (q) => (seen, &mut *q), None => panic! () }
    }

    fun keep<'a> {l: addr<u64>} (shown: &({true} &'a (u64 @ l)) | p: ptr l): &'a u64 = &*p

    fun keep_what_is_shared<'a> {l: addr<u64>} (shown: &({true} &'a (u64 @ l)) | p: ptr l): &'a u64 = keep (p)

    #[refused(missing-view)]
    fun keep_what_is_exclusive<'a> {l: addr<u64>} (shown: &({true} &'a mut (u64 @ l)) | p: ptr l): &'a u64 = keep (p)

    pub fun keep_a_reference<'a> (number: &'a u64): &'a u64 = keep_what_is_shared (&raw mut *number)
}

#[test]
fn a_cell_keeps_its_lifetimes_through_a_loan() {
    assert_eq!(through_a_loan(&String::from("text")), "text");
}

#[test]
fn a_shared_borrow_may_be_copied_from_behind_another() {
    assert_eq!(peek_at_a_shared_borrow(&String::from("text")).unwrap(), "text");
    assert_eq!(keep_a_reference(&5), &5);
}
