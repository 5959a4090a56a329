//! rustc may fill a constant that is left open in two ways, and then coerce one type to the other by `Deref`.

use crate::support::{assert_aborts, assert_panics};
use atssv_rt::ats;
use std::ops::Deref;

pub struct Bytes<T>(T);

impl Deref for Bytes<[u8; 2]> {
    type Target = Bytes<[u8; 1]>;

    fn deref(&self) -> &Bytes<[u8; 1]> {
        panic!("coerced")
    }
}

fn one() -> &'static Bytes<[u8; 1]> {
    &Bytes([0])
}

fn two() -> &'static Bytes<[u8; 2]> {
    &Bytes([0, 0])
}

pub trait Counts<const N: usize> {
    fn count(&self) -> usize {
        N
    }
}

impl<const N: usize> Counts<N> for u8 {}

fn counter<const N: usize>() -> &'static dyn Counts<N> {
    &0u8
}

ats! {
    pub fun open_length (items: &mut [String], first: bool) requires (items.len () > 0) = {
        let a: &Bytes<[u8; _]> = one ();
        let b: &Bytes<[u8; _]> = two ();
        let item = items[0];
        let chosen = if first { a } else { b };
        items[0] = item;
    }

    #[no_abort]
    #[refused(may-abort)]
    fun open_length_that_must_not_abort (items: &mut [String], first: bool) requires (items.len () > 0) = {
        let a: &Bytes<[u8; _]> = one ();
        let b: &Bytes<[u8; _]> = two ();
        let item = items[0];
        let chosen = if first { a } else { b };
        items[0] = item;
    }

    #[no_abort]
    pub fun written_length (items: &mut [String], first: bool) requires (items.len () > 0) = {
        let a: &Bytes<[u8; 1]> = one ();
        let b: &Bytes<[u8; 1]> = two ();
        let item = items[0];
        let chosen = if first { a } else { b };
        items[0] = item;
    }

    pub fun const_generic_in_a_trait<const N: usize> (): usize = { let counted: &dyn Counts<N> = counter (); counted.count () }

    // Rust has no name for it, so it would be written `_`.
    #[refused(erasure)]
    fun static_in_a_trait {N: int} (): usize = { let counted: &dyn Counts<N> = counter (); counted.count () }
}

#[test]
fn a_coercion_between_open_lengths_is_guarded() {
    open_length(&mut [String::from("kept")], true);
    assert_aborts("broken state", || open_length(&mut [String::from("lost")], false));
}

#[test]
fn a_written_length_is_coerced_while_memory_is_whole() {
    let mut items = [String::from("kept")];
    assert_panics("coerced", || written_length(&mut items, false));
    assert_eq!(items, ["kept"]);
}

#[test]
fn a_const_generic_may_stand_in_a_trait() {
    assert_eq!(const_generic_in_a_trait::<3>(), 3);
}
