//! Rust drops a value where the checker expects it to, so a destructor never panics past an empty cell unguarded.

use crate::support::{assert_aborts, assert_panics};
use atssv_rt::ats;
use std::ops::Index;

struct Fuse(bool);

impl Drop for Fuse {
    fn drop(&mut self) {
        assert!(!self.0, "the fuse was lit");
    }
}

fn numbered_fuse(is_lit: bool) -> (u8, Fuse) {
    (3, Fuse(is_lit))
}

struct Table(u8);

impl Index<Fuse> for Table {
    type Output = u8;

    fn index(&self, _: Fuse) -> &u8 {
        &self.0
    }
}

fn ignore(_: &u8, _: u8) {}

#[derive(PartialEq)]
struct Level(u8);

const HIGH: Level = Level(9);

ats! {
    pub fun capture_for_one_field (slot: &mut String, is_lit: bool): u8 = {
        let pair: (u8, Fuse) = numbered_fuse (is_lit);
        drop (*slot);
        let later = llam (): u8 => pair.0;
        *slot = "new".to_string ();
        later ()
    }

    pub fun capture_for_one_part (slot: &mut String, is_lit: bool) = {
        drop (*slot);
        if true {
            let fuse: Fuse = Fuse (is_lit);
            let pair = (3u8, fuse);
            let later = llam (): u8 => pair.0;
            later ();
        }
        *slot = "new".to_string ();
    }

    pub fun leave_before_indexing (slot: &mut String, is_lit: bool) = {
        let table: Table = Table (1);
        drop (*slot);
        loop { ignore (&table[Fuse (is_lit)], if true { break } else { 0u8 }); }
        *slot = "new".to_string ();
    }

    pub fun is_high (level: u8): bool = match Level (level) { HIGH => true, _ => false }
}

#[test]
fn with_no_panic_the_cell_is_filled_again() {
    let mut slots = ["a", "b", "c"].map(String::from);
    assert_eq!(capture_for_one_field(&mut slots[0], false), 3);
    capture_for_one_part(&mut slots[1], false);
    leave_before_indexing(&mut slots[2], false);
    assert_eq!(slots, ["new"; 3]);
}

#[test]
fn an_unused_field_of_a_capture_is_dropped_by_the_call() {
    let mut slot = String::from("old");
    assert_panics("the fuse was lit", || capture_for_one_field(&mut slot, true));
    assert_eq!(slot, "new");
}

#[test]
fn an_unused_part_of_a_capture_is_dropped_under_a_guard() {
    assert_aborts("broken state", || capture_for_one_part(&mut String::from("old"), true));
}

#[test]
fn an_unused_index_is_dropped_under_a_guard() {
    assert_aborts("broken state", || leave_before_indexing(&mut String::from("old"), true));
}

#[test]
fn a_lone_name_in_a_pattern_is_a_constant() {
    assert_eq!([is_high(9), is_high(1)], [true, false]);
}
