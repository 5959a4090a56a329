//! A guard, an existential or a view around a type gets it past no rule, and is not lost on the way.

use atssv_rt::ats;

ats! {
    struct Cursor { at: usize }

    fun advance (cursor: &mut Cursor) = cursor.at = 9

    pub fun advance_a_place (): usize = {
        let mut cursor = Cursor { at: 0 };
        advance (&mut cursor);
        cursor.at
    }

    #[refused(borrow)]
    fun advance_under_a_guard (): usize 0 = {
        let mut cursor: Cursor { at: 0 } = Cursor { at: 0 };
        advance ((&mut cursor: {true} &mut Cursor { at: 0 }));
        cursor.at
    }

    fun leave_alone {a: viewtype} (item: &mut a) = ()

    pub fun lend_views_and_free (): usize = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        stack holder: Cursor;
        *holder = (cell | Cursor { at: 1 });
        leave_alone (&mut *holder);
        let cursor = *holder;
        free (p, 1);
        cursor.at
    }

    #[refused(leak)]
    fun lend_views_and_lose (): usize = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        stack holder: Cursor;
        *holder = (cell | Cursor { at: 1 });
        leave_alone (&mut *holder);
        let cursor = *holder;
        cursor.at
    }
}

#[test]
fn a_struct_that_is_lent_comes_back_as_the_callee_left_it() {
    assert_eq!((advance_a_place(), lend_views_and_free()), (9, 1));
}

ats! {
    fun bind_and_test {l: addr<u64> | block (l, 1)} (p: ptr l, ticket: Option<(top @ l | usize)>): bool =
        match ticket { Some (number) => { free (p, 1); number == 0 }, None => false }

    #[refused(leak)]
    fun test_by_a_pattern {l: addr<u64> | block (l, 1)} (p: ptr l, ticket: Option<(top @ l | usize)>): bool =
        match ticket { Some (0) => true, Some (number) => { free (p, 1); false }, None => false }

    pub fun is_first_ticket (number: usize): bool = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        bind_and_test (p, Some ((cell | number)))
    }
}

#[test]
fn a_number_that_holds_views_is_bound_before_it_is_tested() {
    assert_eq!((is_first_ticket(0), is_first_ticket(1)), (true, false));
}

ats! {
    fun remember_the_value {l: addr<u64>} (cell: &u64 @ l | p: ptr l): () -> u64 = {
        let plain: Option<(&u64 @ l | ptr l)> = Some ((cell | p));
        let guarded: Option<{true} (&u64 @ l | ptr l)> = plain;
        match guarded {
            Some (q) => { let value = *q; lam () => value },
            None => lam () => 0,
        }
    }

    #[refused(capture)]
    fun remember_the_view {l: addr<u64>} (cell: &u64 @ l | p: ptr l): () -> u64 = {
        let plain: Option<(&u64 @ l | ptr l)> = Some ((cell | p));
        let guarded: Option<{true} (&u64 @ l | ptr l)> = plain;
        match guarded {
            Some (q) => lam () => { prval () = { q + 0; }; *p },
            None => lam () => 0,
        }
    }

    pub fun recall_after_freeing (): u64 = {
        let p: ptr<u64> = alloc (1);
        *p = 7;
        let recall = remember_the_value (p);
        free (p, 1);
        recall ()
    }
}

#[test]
fn a_function_value_keeps_no_borrow_even_in_its_proofs() {
    assert_eq!(recall_after_freeing(), 7);
}

ats! {
    pub fun growth_of_twins (): usize = {
        let mut twins: [n: int] (usize n, usize n) = (0, 0);
        for turn in 0..1 { twins = (1usize, 1usize); }
        let before = twins;
        let loan = &mut twins;
        *loan = (5usize, 5usize);
        let after = twins;
        after.0 - before.0
    }

    #[refused(unproved)]
    fun twins_never_grow (): usize 0 = {
        let mut twins: [n: int] (usize n, usize n) = (0, 0);
        for turn in 0..1 { twins = (1usize, 1usize); }
        let before = twins;
        let loan = &mut twins;
        *loan = (5usize, 5usize);
        let after = twins;
        after.0 - before.0
    }
}

#[test]
fn a_variable_keeps_its_existential_after_a_loop() {
    assert_eq!(growth_of_twins(), 4);
}
