//! Whoever may write to a place keeps to all that its type says.

use atssv_rt::ats;
use std::ops::{Index, IndexMut};

struct First;

impl Index<First> for (usize, usize) {
    type Output = usize;

    fn index(&self, _: First) -> &usize {
        &self.0
    }
}

impl IndexMut<First> for (usize, usize) {
    fn index_mut(&mut self, _: First) -> &mut usize {
        &mut self.0
    }
}

ats! {
    fun zero (n: usize 0): usize = n
    fun second (items: &mut [u8], extra: u8): u8 requires (items.len () > 1) = items[1] + extra

    pub fun reassign_afterwards<'a> (mut long: &'a mut [u8], short: &'a mut [u8]): u8 requires (long.len () > 1) =
        { let found = second (long, 0); long = short; found }

    #[refused(borrow)]
    fun reassign_in_a_later_argument<'a> (mut long: &'a mut [u8], short: &'a mut [u8]): u8 requires (long.len () > 1) =
        second (long, { long = short; 0 })

    fun step_through_zeros<'a, 'b: 'a> (mut zeros: &'a [usize 0], others: &'b [usize 0]): usize = {
        let mut current = zeros;
        for i in 0usize..2 { zero (current[0]); current = others; }
        current[0]
    }

    #[refused(mismatch)]
    fun step_into_other_numbers<'a, 'b: 'a> (mut zeros: &'a [usize 0], others: &'b [usize]): usize = {
        let mut current = zeros;
        for i in 0usize..2 { zero (current[0]); current = others; }
        current[0]
    }

    pub fun step (): usize = { stack p: usize; *p = 0; step_through_zeros (&p[0..1], &p[0..1]) }

    pub fun swap_plain_references (): usize = {
        let (mut pair, mut other) = ((0usize, 0usize), 4usize);
        let mut first = &mut pair.0;
        let mut second = &mut other;
        core::mem::swap (&mut first, &mut second);
        *second = 9;
        pair.0
    }

    #[refused(not-plain)]
    fun swap_a_refined_reference (): usize = {
        let mut pair: (usize 0, usize) = (0, 0);
        let mut other = 4usize;
        let mut first = &mut pair.0;
        let mut second = &mut other;
        core::mem::swap (&mut first, &mut second);
        *second = 9;
        zero (pair.0)
    }

    pub fun index_a_plain_pair (): usize = { let mut pair: (usize, usize) = (0, 1); pair[First] = 5usize; pair.0 }

    #[refused(not-plain)]
    fun index_a_refined_pair (): usize = { let mut pair: (usize 0, usize) = (0, 1); pair[First] = 5usize; zero (pair.0) }

    typedef Small = [n: int | n < 3] usize n

    pub fun fill_a_member (n: usize): Option<usize> = {
        stack pair: (Option<usize>, usize);
        let plain: (Option<usize>, usize) = core::convert::identity ((Some (1usize), 1usize));
        *pair = plain;
        (*pair).0 = Some (n);
        (*pair).0
    }

    #[refused(borrow)]
    fun fill_a_member_refined_meanwhile (small: Option<Small>) = {
        stack pair: (Option<usize>, usize);
        let plain: (Option<usize>, usize) = core::convert::identity ((Some (1usize), 1usize));
        *pair = plain;
        (*pair).0 = { *pair = (small, 1usize); Some (99usize) };
    }

    struct Point { x: usize, y: usize }
    viewtypedef OnAxis = [a: int | a == 0] [b: int] Point { x: a, y: b }

    fun push_aside (point: &mut Point) = point.x = 9
    fun x_of (point: &Point): usize = point.x

    pub fun push_any_point (): usize = { let mut point = Point { x: 0, y: 1 }; let lent = &mut point; push_aside (lent); x_of (lent) }

    #[refused(unproved)]
    fun push_off_the_axis (point: &mut OnAxis) = point.x = 9
}

#[test]
fn a_slice_variable_is_reassigned_between_calls() {
    assert_eq!(reassign_afterwards(&mut [1, 2], &mut []), 2);
}

#[test]
fn a_variable_keeps_its_refined_elements() {
    assert_eq!(step(), 0);
}

#[test]
fn rust_changes_plain_places() {
    assert_eq!((swap_plain_references(), index_a_plain_pair(), push_any_point()), (9, 5, 9));
    assert_eq!(fill_a_member(7), Some(7));
}

ats! {
    fun first_of (items: &[u64]): u64 requires (items.len () > 0) = items[0]

    pub fun look_then_read (mut items: &[u64]): Option<u64> =
        { assert! (items.len () > 0); items.iter ().next ().map (|seen| first_of (items)) }

    #[refused(unproved)]
    fun shorten_then_read (mut items: &[u64]): Option<u64> =
        { assert! (items.len () > 0); items.split_off_first ().map (|seen| first_of (items)) }
}

#[test]
fn a_closure_in_a_chain_knows_what_the_chain_cannot_change() {
    assert_eq!(look_then_read(&[3]), Some(3));
}
