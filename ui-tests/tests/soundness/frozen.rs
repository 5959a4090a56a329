//! The lender of a frozen view may look again at any moment, so the borrower cannot come by a view that lets it
//! write more. Some steps that are sound for an owned view would give it one.

use atssv_rt::ats;

ats! {
    #[refused(mismatch)]
    prfun blank_under_a_guard<'a> {l: addr<u8>} (cell: &'a mut {true} [t: type] t @ l): &'a mut {true} top @ l = cell

    #[refused(mismatch)]
    prfun blank_in_an_argument<'a> {l: addr<u8>} (cell: &'a mut optionView ([t: type] t @ l, true))
        : &'a mut optionView (top @ l, true) = cell

    prfun blank_owned {l: addr<u8>} (cell: {true} [t: type] t @ l): {true} top @ l = cell

    prfun restate_the_guard<'a> {n: nat, l: addr<u8>} (cell: &'a mut {n > 0} u8 @ l): &'a mut {n != 0} u8 @ l = cell

    fun raise<'a> {l: addr<u8>} (cell: &'a mut {true} u8 @ l | p: ptr l) = {
        prval same = restate_the_guard {1} (cell);
        *p = 9;
    }

    pub fun raise_first<'a> (v: &'a mut [u8]) requires (v.len () > 0) = raise (v.as_mut_ptr ())

    pub fun reuse_a_cell (): u8 = {
        stack p: u8;
        *p = 3;
        prval hidden: [t: type] t @ p = _;
        prval blank = blank_owned (hidden);
        *p = 4;
        *p
    }
}

#[test]
fn a_frozen_view_changes_only_its_wording() {
    let mut bytes = [0, 0];
    raise_first(&mut bytes);
    assert_eq!((bytes, reuse_a_cell()), ([9, 0], 4));
}

ats! {
    dataview slot (int, addr<Option<usize>>) = | {n: int, l: addr<Option<usize>>} Slot (n, l) of Option<usize n> @ l

    #[refused(borrow)]
    fun fill_frozen<'a> {l: addr<Option<usize>>} (cell: &'a mut {n: int} Option<usize n> @ l | p: ptr l) = {
        setPtr (cell | p, Some (5usize));
    }

    #[refused(borrow)]
    prfun unfold_frozen<'a> {l: addr<Option<usize>>} (all: &'a mut {n: int} slot (n, l))
        : &'a mut Option<usize 5> @ l = { prval Slot (cell) = all; cell }

    prfun unfold_shared<'a> {l: addr<Option<usize>>} (all: &'a {n: int} slot (n, l))
        : &'a Option<usize 5> @ l = { prval Slot (cell) = all; cell }

    fun fill_owned {l: addr<Option<usize>>} (cell: {n: int} Option<usize n> @ l | p: ptr l)
        : Option<usize 5> @ l = { setPtr (cell | p, Some (5usize)); }

    pub fun fill_a_stack_cell (): Option<usize> = {
        stack p: Option<usize>;
        let none: Option<[k: int | k < k] usize k> = None;
        *p = none;
        prval empty: Option<[k: int | k < k] usize k> @ p = _;
        fill_owned (empty | p);
        *p
    }
}

#[test]
fn only_an_owner_may_write_at_one_instance_of_a_universal() {
    assert_eq!(fill_a_stack_cell(), Some(5));
}
