//! Code that Rust runs unasked, and that may panic while a borrowed cell is empty.

use crate::support::assert_aborts;
use atssv_rt::ats;
use std::ops::Deref;

#[derive(PartialEq)]
struct Fuse(bool);

impl Drop for Fuse {
    fn drop(&mut self) {
        assert!(!self.0, "the fuse was lit");
    }
}

fn fuse(is_lit: bool) -> Fuse {
    Fuse(is_lit)
}

struct Trap;

impl Deref for Trap {
    type Target = str;

    fn deref(&self) -> &str {
        panic!("the trap was sprung")
    }
}

enum Holder {
    Trap(&'static Trap),
    Nothing,
}

fn holder(is_set: bool) -> Holder {
    if is_set { Holder::Trap(&Trap) } else { Holder::Nothing }
}

const TRAP: &Trap = &Trap;

ats! {
    pub fun compare_temporaries (slot: &mut String, is_lit: bool) = {
        drop (*slot);
        if true { let same: bool = fuse (is_lit) == fuse (false); }
        *slot = "new".to_string ();
    }

    pub fun assign_in_a_loop (slot: &mut String, is_lit: bool) = {
        let mut last: Fuse = fuse (false);
        drop (last);
        drop (*slot);
        for i in 0usize..2 { last = fuse (is_lit && i == 0); }
        *slot = "new".to_string ();
    }

    pub fun coerce_a_constant (slot: &mut String, is_lit: bool) = {
        drop (*slot);
        if is_lit { let text: &'static str = TRAP; }
        *slot = "new".to_string ();
    }

    pub fun coerce_a_binding (slot: &mut String, is_lit: bool) = {
        let subject: Holder = holder (is_lit);
        drop (*slot);
        match subject { Holder::Trap (trap) => { let text: &'static str = trap; }, Holder::Nothing => () };
        *slot = "new".to_string ();
    }

    struct Impossible { n: usize } invariant (n < 0)
    fun inspect (item: &Impossible) = ()

    pub fun index_past_the_end (slot: &mut String, is_lit: bool) = {
        let none: Vec<Impossible> = Vec::new ();
        drop (*slot);
        if is_lit { inspect (&none[0]); }
        *slot = "new".to_string ();
    }
}

macro_rules! aborts_only_if_lit {
    ($($name:ident: $function:ident;)*) => {$(
        #[test]
        fn $name() {
            let mut slot = String::from("old");
            $function(&mut slot, false);
            assert_eq!(slot, "new");
            assert_aborts("must abort", || $function(&mut slot, true));
        }
    )*};
}

aborts_only_if_lit! {
    dropping_the_operands_of_a_comparison: compare_temporaries;
    dropping_what_an_earlier_iteration_assigned: assign_in_a_loop;
    the_deref_of_a_constant: coerce_a_constant;
    the_deref_of_what_a_pattern_binds: coerce_a_binding;
    an_element_that_is_not_there_proves_nothing: index_past_the_end;
}

fn same_byte(byte: u8) -> u8 {
    byte
}

ats! {
    pub fun divide_before_the_type_is_known (slot: &mut String, byte: u8): u8 = {
        let unknown = same_byte (byte);
        drop (*slot);
        let one = unknown / (unknown: u8);
        *slot = "new".to_string ();
        one
    }
}

#[test]
fn a_division_is_guarded_however_late_its_type_is_known() {
    assert_eq!(divide_before_the_type_is_known(&mut String::new(), 3), 1);
    assert_aborts("divide by zero", || divide_before_the_type_is_known(&mut String::new(), 0));
}
