//! A type that is inferred late says nothing that was not true of the value's earlier uses.

use atssv_rt::ats;

ats! {
    fun both {n: int} (a: usize n, b: usize n): usize = a + b

    pub fun remember_the_first (): usize = {
        let mut first = None;
        let mut sum: usize = 0;
        for i in 1usize..4 {
            if i == 1 { first = Some (i); }
            match first { Some (j) => sum += both (j, j), None => () }
        }
        sum
    }

    #[refused(unproved)]
    fun take_the_first_for_the_latest (): usize = {
        let mut first = None;
        let mut sum: usize = 0;
        for i in 1usize..4 {
            if i == 1 { first = Some (i); }
            match first { Some (j) => sum += both (i, j), None => () }
        }
        sum
    }

    viewtypedef Owned = [l: addr<u64> | block (l, 1)] (u64 @ l | ptr l)
    fun make (): Option<Owned> = { let p = alloc (1); *p = 1u64; Some (p) }
    fun spend (owned: Option<Owned>): u64 = match owned { Some (p) => { let n = *p; free (p, 1); n }, None => 0 }

    pub fun spend_a_variable_once (): u64 = {
        let mut slot: Option<Owned> = None;
        let mut sum: u64 = 0;
        for i in 0usize..3 { let once = slot; slot = make (); sum += spend (once); }
        sum + spend (slot)
    }

    #[refused(not-plain)]
    fun spend_a_variable_twice () = {
        let mut slot = None;
        for i in 0usize..3 { let once = slot; let twice = slot; slot = make (); spend (once); spend (twice); }
        spend (slot);
    }

    #[refused(mismatch)]
    fun spend_a_cell_twice () = {
        let slot = alloc (1);
        *slot = None;
        for i in 0usize..3 { let old = *slot; let once = old; let twice = old; spend (once); spend (twice); *slot = make (); }
        spend (*slot);
        free (slot, 1)
    }

    #[refused(not-plain)]
    fun drop_what_a_cell_held () = {
        let slot = alloc (1);
        *slot = None;
        for i in 0usize..3 { let old = *slot; drop (old); *slot = make (); }
        spend (*slot);
        free (slot, 1)
    }

    fun pass_on {a: viewtype} (f: a -> (a, a)): a -> (a, a) = f

    pub fun double_a_number (n: u64): (u64, u64) = { let double = pass_on (lam x => (x, x)); double (n) }

    #[refused(not-plain)]
    fun double_a_view (): u64 = {
        let double = pass_on (lam x => (x, x));
        let (once, twice) = double (make ());
        spend (once) + spend (twice)
    }

    fun read_after {a: viewtype, l: addr, m: addr<u64>} (&mut optionView (a @ l, false), &u64 @ m | x: a, q: ptr m, consume: a -> ()): u64 =
        { consume (x); *q }

    pub fun give_away_another (): u64 = {
        let (kept, given) = (alloc (1), alloc (1));
        *kept = 7u64;
        *given = 8u64;
        let read = give_one (kept, given);
        free (kept, 1);
        read
    }

    fun give_one {k, m: addr<u64> | block (m, 1)} (&u64 @ k, u64 @ m | kept: ptr k, given: ptr m): u64 = {
        prval none: optionView ((u64 @ m | ptr m) @ m, false) = OptionNone ();
        read_after {(u64 @ m | ptr m)} (none, _ | given, kept, lam (p: (u64 @ m | ptr m)) => free (p, 1))
    }

    #[refused(missing-view)]
    fun give_the_lent_one {m: addr<u64> | block (m, 1)} (u64 @ m | given: ptr m): u64 = {
        prval none: optionView ((u64 @ m | ptr m) @ m, false) = OptionNone ();
        read_after {(u64 @ m | ptr m)} (none, _ | given, given, lam (p: (u64 @ m | ptr m)) => free (p, 1))
    }

    #[refused(cannot-infer)]
    fun give_the_lent_one_unannounced {m: addr<u64> | block (m, 1)} (u64 @ m | given: ptr m): u64 = {
        prval none: optionView ((u64 @ m | ptr m) @ m, false) = OptionNone ();
        read_after (none, _ | given, given, lam (p: (u64 @ m | ptr m)) => free (p, 1))
    }
}

#[test]
fn a_variable_keeps_a_value_from_an_earlier_iteration() {
    assert_eq!(remember_the_first(), 6);
}

#[test]
fn a_linear_variable_is_spent_once_in_each_iteration() {
    assert_eq!(spend_a_variable_once(), 3);
}

#[test]
fn one_cell_is_lent_while_another_is_given_away() {
    assert_eq!(give_away_another(), 7);
}

#[test]
fn a_lam_with_an_open_parameter_copies_a_plain_value() {
    assert_eq!(double_a_number(2), (2, 2));
}

ats! {
    pub fun refill_a_box (n: u8): Box<u8> = { let p = fromBox::<u8> (Box::new (n)); let item = *p; *p = item; intoBox (p) }

    #[refused(cannot-infer)]
    fun refill_a_box_of_unknown_type (n: u8) = { let p = fromBox (Box::new (n)); let item = *p; *p = item; let boxed = intoBox (p); }
}

#[test]
fn a_cell_is_refilled_with_what_it_held() {
    assert_eq!(*refill_a_box(4), 4);
}
