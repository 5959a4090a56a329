//! Nothing is believed of a place once someone else may have changed it.

use crate::support::assert_panics;
use atssv_rt::ats;
use std::cell::Cell;

fn advance_and_fail(count: &mut usize) {
    *count += 4;
    panic!("the count was advanced");
}

fn width(text: &str) -> usize {
    text.len()
}

fn fill_with_ones(numbers: &mut [u8]) {
    numbers.fill(1);
}

ats! {
    #[refused(clean-up)]
    fun index_by_lent_counter (seen: &mut [usize]) requires (seen.len () == 1) = {
        let mut count: usize = 0;
        unwind { seen[count] = 1; }
        advance_and_fail (&mut count);
    }

    pub fun report_variable (seen: &Cell<usize>) = {
        let mut count: usize = 3;
        unwind { seen.set (count); }
        advance_and_fail (&mut count);
    }

    pub fun report_stack_cell (seen: &Cell<usize>) = {
        stack count: usize;
        *count = 3;
        unwind { seen.set (*count); }
        advance_and_fail (&mut *count);
    }

    pub struct Counter { n: usize }

    #[refused(unproved)]
    fun lend_with_promise<'a> (counter: &'a mut Counter): &'a mut Counter
        ensures (counter.n == old (counter.n)) = &mut *counter

    pub fun lend<'a> (counter: &'a mut Counter): &'a mut Counter = &mut *counter

    fun raise (counter: &mut Counter) = { counter.n = 9; }

    pub fun count_after_lending (): usize = {
        let mut counter = Counter { n: 0 };
        let lent = lend (&mut counter);
        raise (lent);
        counter.n
    }

    pub fun first_width (texts: &[String]): usize requires (texts.len () > 0) = width (&texts[0])

    pub fun fill_first (rows: &mut [Vec<u8>]) requires (rows.len () > 0) = { fill_with_ones (&mut rows[0]); }
}

#[test]
fn a_clean_up_sees_a_variable_as_it_was_when_the_statement_began() {
    let seen = Cell::new(0);
    assert_panics("the count was advanced", || report_variable(&seen));
    assert_eq!(seen.get(), 3);
}

#[test]
fn a_clean_up_sees_what_the_statement_wrote_to_a_cell() {
    let seen = Cell::new(0);
    assert_panics("the count was advanced", || report_stack_cell(&seen));
    assert_eq!(seen.get(), 7);
}

#[test]
fn a_struct_that_is_lent_on_may_be_changed() {
    assert_eq!(count_after_lending(), 9);
}

#[test]
fn a_loan_is_coerced_as_any_reference_is() {
    assert_eq!(first_width(&["three".to_string()]), 5);
    let mut rows = [vec![0, 0]];
    fill_first(&mut rows);
    assert_eq!(rows, [[1, 1]]);
}
