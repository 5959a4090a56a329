//! What the checker believes of a place or a number is what Rust finds there.

use atssv_rt::ats;
use std::ops::Index;

fn fill(slot: &mut Option<usize>) {
    *slot = Some(1);
}

#[derive(Clone, Copy)]
pub struct Handle<T>(T);

impl Index<usize> for Word {
    type Output = u8;

    fn index(&self, _: usize) -> &u8 {
        &2
    }
}

ats! {
    typedef Copied (a: type) = Handle<a>

    pub fun duplicate (handle: &Copied (u8)): Copied (u8) = *handle

    pub fun read_through_an_index (v: &[u8]): (u8, u8) requires (v.len () > 0) = {
        let mut word = Word { n: 0 };
        let byte: u8 = word[0];
        (byte, v[word.n])
    }

    pub fun match_a_plain_pair (v: &[u8]): u8 = {
        let mut pair = (None, 0u8);
        match &mut pair { (slot, 0) => fill (slot), _ => () };
        let settled: (Option<usize>, u8) = pair;
        let (found, _) = settled;
        match found { Some (i) => if i < v.len () { v[i] } else { 0 }, None => 0 }
    }

    #[refused(unproved)]
    fun match_a_pair_that_is_refined_later (v: &[u8]): u8 requires (v.len () > 0) = {
        let mut pair = (None, 0u8);
        match &mut pair { (slot, 0) => fill (slot), _ => () };
        let settled: (Option<[n: int | n < 1] usize n>, u8) = pair;
        let (found, _) = settled;
        match found { Some (i) => v[i], None => 0 }
    }

    struct Word { n: usize }

    pub fun write_through_a_cell<'a> (slot: &'a mut Option<usize>) = {
        stack p: &'a mut Option<usize>;
        *p = slot;
        let far: Option<usize> = Some (9usize);
        **p = far;
        let back = *p;
    }

    #[refused(mismatch)]
    fun write_through_a_cell_of_a_struct<'a> (slot: &'a mut Option<[n: int | n < 1] usize n>) = {
        stack p: Word;
        *p = slot;
        let far: Option<usize> = Some (9usize);
        **p = far;
        let back = *p;
    }

    pub fun double_a_narrow_length (v: &[u8]): u8 requires (v.len () > 200) = {
        let half = v[0i8..100i8].len ();
        let whole = half + half;
        v[whole]
    }
}

#[test]
fn a_pattern_may_lend_a_plain_part() {
    assert_eq!(match_a_plain_pair(&[4, 5]), 5);
}

#[test]
fn a_reference_in_a_cell_is_written_through() {
    let mut slot = None;
    write_through_a_cell(&mut slot);
    assert_eq!(slot, Some(9));
}

#[test]
fn the_length_of_a_range_is_a_usize() {
    assert_eq!(double_a_narrow_length(&Vec::from_iter(0..=255)), 200);
}

#[test]
fn a_copy_claim_holds_of_sized_arguments() {
    assert_eq!(duplicate(&Handle(6)).0, 6);
}

#[test]
fn reading_through_an_index_keeps_what_is_known() {
    assert_eq!(read_through_an_index(&[7]), (2, 7));
}
