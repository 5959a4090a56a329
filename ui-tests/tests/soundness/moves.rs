//! What the checker believes a move does is what the emitted Rust does: it happens once, and runs no hidden code.

use crate::support::{Drops, Token, assert_aborts};
use atssv_rt::ats;
use std::ops::Deref;

/// Coerces to a `&u8`, and panics doing so if it holds none.
struct Wrapper(Option<u8>);

impl Deref for Wrapper {
    type Target = u8;

    fn deref(&self) -> &u8 {
        self.0.as_ref().expect("the wrapper is empty")
    }
}

fn byte() -> &'static u8 {
    &1
}

fn wrapper(is_empty: bool) -> &'static Wrapper {
    if is_empty { &Wrapper(None) } else { &Wrapper(Some(2)) }
}

ats! {
    fun pair<T> (first: T, second: T): (T, T) = (first, second)

    fun look_at<T> (first: &T, second: &T) = ()

    pub fun coerce_at_a_join (slot: &mut String, is_empty: bool) = {
        let (plain, wrapped) = (byte (), wrapper (is_empty));
        drop (*slot);
        let chosen = if !is_empty { plain } else { wrapped };
        *slot = "new".to_string ();
    }

    pub fun coerce_an_argument (slot: &mut String, is_empty: bool) = {
        let (plain, wrapped) = (byte (), wrapper (is_empty));
        drop (*slot);
        let both = pair (plain, wrapped);
        *slot = "new".to_string ();
    }

    pub fun coerce_a_loan (slot: &mut String, is_empty: bool) = {
        let (plain, wrapped) = (u8::default (), Wrapper (if is_empty { None } else { Some (2u8) }));
        drop (*slot);
        look_at (&plain, &wrapped);
        *slot = "new".to_string ();
    }
}

#[test]
fn a_coercion_that_succeeds_lets_the_cell_be_filled_again() {
    let mut slots = ["a", "b", "c"].map(String::from);
    coerce_at_a_join(&mut slots[0], false);
    coerce_an_argument(&mut slots[1], false);
    coerce_a_loan(&mut slots[2], false);
    assert_eq!(slots, ["new"; 3]);
}

#[test]
fn a_coercion_at_a_join_is_guarded() {
    assert_aborts("broken state", || coerce_at_a_join(&mut String::from("old"), true));
}

#[test]
fn a_coercion_of_an_argument_is_guarded() {
    assert_aborts("broken state", || coerce_an_argument(&mut String::from("old"), true));
}

#[test]
fn a_coercion_of_a_loan_is_guarded() {
    assert_aborts("broken state", || coerce_a_loan(&mut String::from("old"), true));
}

fn boxed_token(drops: &Drops, id: u32, explodes: bool) -> Box<Token> {
    let mut token = drops.token(id);
    token.explodes = explodes;
    Box::new(token)
}

ats! {
    pub fun overwrite_in_a_later_turn (slot: &mut String, drops: &Drops, keeps: bool) = {
        let mut held: Box<Token> = boxed_token (drops, 0, false);
        drop (held);
        for turn in 1..3u32 {
            let next: Box<Token> = boxed_token (drops, turn, keeps);
            drop (*slot);
            held = next;
            *slot = "new".to_string ();
            if !keeps { drop (held); };
            ()
        }
    }
}

#[test]
fn a_variable_that_is_moved_in_each_turn_drops_nothing_more() {
    let drops = Drops::default();
    overwrite_in_a_later_turn(&mut String::from("old"), &drops, false);
    assert_eq!(drops.seen(), [0, 1, 2]);
}

#[test]
fn what_an_earlier_turn_left_in_a_variable_is_dropped_under_a_guard() {
    assert_aborts("broken state", || overwrite_in_a_later_turn(&mut String::from("old"), &Drops::default(), true));
}

ats! {
    fun labelled {l: addr} (u64 @ l | p: ptr l): Option<(u64 @ l | String)> = {
        let label: String = "four".to_string ();
        Some (label)
    }

    fun open_once {l: addr | block (l, 1)} (held: Option<{n: int} (u64 @ l | String)>, p: ptr l): usize =
        match held {
            Some (label) => { let size = label.len (); free (p, 1); size },
            None => 0
        }

    pub fun measure_a_label (): usize = { let p = alloc (1); *p = 1u64; open_once (labelled (p), p) }

    #[refused(used-twice)]
    fun open_twice {l: addr | block (l, 1)} (held: Option<{n: int} (u64 @ l | String)>, p: ptr l) =
        match held {
            Some (label) => { label.len (); free (p, 1); label.len (); free (p, 1) },
            None => ()
        }

    #[refused(capture)]
    fun open_in_a_proof {l: addr | block (l, 1)} (held: Option<{n: int} (u64 @ l | ptr l)>, p: ptr l) =
        match held {
            Some (q) => {
                prfun steal (): u64 @ l = { q + 0; _ };
                prval stolen = steal ();
                free (p, 1);
                q + 0;
                free (p, 1)
            },
            None => ()
        }
}

#[test]
fn a_quantified_value_gives_its_views_once() {
    assert_eq!(measure_a_label(), 4);
}

fn tagged_token(drops: &Drops, id: u32) -> (u8, Token) {
    (1, drops.token(id))
}

ats! {
    pub fun count_down (drops: &Drops, n: u32): () = {
        if n > 0 {
            match tagged_token (drops, n) { (1, _) => count_down (drops, n - 1), _ => () }
        };
        ()
    }
}

#[test]
fn the_subject_of_a_rust_pattern_outlives_a_call_in_its_arm() {
    let drops = Drops::default();
    count_down(&drops, 3);
    assert_eq!(drops.seen(), [1, 2, 3]);
}

fn some_token(drops: &Drops, explodes: bool) -> Option<Box<Token>> {
    Some(boxed_token(drops, 0, explodes))
}

ats! {
    fun take_copies {a: type} (item: Option<a>, count: u8) = ()

    pub fun leave_before_the_call (slot: &mut String, drops: &Drops, explodes: bool) = {
        drop (*slot);
        loop { take_copies (some_token (drops, explodes), break) };
        *slot = "new".to_string ();
    }
}

#[test]
fn an_argument_of_a_call_that_is_never_made_is_dropped() {
    let drops = Drops::default();
    leave_before_the_call(&mut String::from("old"), &drops, false);
    drops.assert_each_once(1);
}

#[test]
fn an_argument_that_was_only_expected_to_be_copy_is_dropped_under_a_guard() {
    assert_aborts("broken state", || leave_before_the_call(&mut String::from("old"), &Drops::default(), true));
}

#[derive(Clone, Copy)]
struct Labelled<Item>(Item);

ats! {
    typedef Copied (a: type) = Labelled<a>

    fun take_an_array {a: type} (items: [a; 1], count: u8) = ()

    fun take_an_alias {a: type} (item: Copied (a), count: u8) = ()

    pub fun leave_with_an_array (slot: &mut String, drops: &Drops) = {
        drop (*slot);
        loop { take_an_array (std::array::from_fn (|_| boxed_token (drops, 0, true)), break) };
        *slot = "new".to_string ();
    }

    pub fun leave_with_an_alias (slot: &mut String, drops: &Drops) = {
        drop (*slot);
        loop { take_an_alias (Labelled (boxed_token (drops, 0, true)), break) };
        *slot = "new".to_string ();
    }
}

#[test]
fn an_array_that_was_only_expected_to_be_copy_is_dropped_under_a_guard() {
    assert_aborts("broken state", || leave_with_an_array(&mut String::from("old"), &Drops::default()));
}

#[test]
fn an_alias_that_was_only_expected_to_be_copy_is_dropped_under_a_guard() {
    assert_aborts("broken state", || leave_with_an_alias(&mut String::from("old"), &Drops::default()));
}
