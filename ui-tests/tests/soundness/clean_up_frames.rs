//! A second panic leaves a clean-up's frame before the process aborts, so no cell may live in that frame.

use crate::support::{assert_aborts, assert_panics};
use atssv_rt::ats;
use std::mem::forget;

ats! {
    struct Escaped { at: ptr<u64> } invariant (top @ at)

    impl Drop for Escaped {
        fun drop (&mut self) = { let at = self.at; prval cell: top @ at = _; prval kept = viewbox (cell); }
    }

    // Whoever has the struct could still write to the cell, from the panic hook or from another thread.
    #[refused(clean-up)]
    fun escape_from_a_clean_up () = {
        unwind { stack cell: u64; forget (Escaped { at: cell }); panic!("second") }
        panic!("first")
    }

    #[refused(clean-up)]
    fun escape_from_a_branch (is_taken: bool) = {
        unwind { if is_taken { stack cell: u64; forget (Escaped { at: cell }); panic!("second") } }
        panic!("first")
    }

    fun escape () = { stack cell: u64; forget (Escaped { at: cell }); panic!("second") }

    pub fun escape_from_a_callee () = {
        unwind { escape () }
        panic!("first")
    }

    pub fun escape_from_a_lam () = {
        unwind {
            let run = lam () => { stack cell: u64; forget (Escaped { at: cell }); panic!("second") };
            run ()
        }
        panic!("first")
    }

    // The inner one would never run.
    #[refused(clean-up)]
    fun count_in_nested_clean_ups (count: &mut u8) = {
        unwind { unwind { *count = 2 } *count = 1 }
        panic!("first")
    }

    pub fun count_in_a_clean_up (count: &mut u8) = {
        unwind { *count = 1 }
        panic!("first")
    }
}

#[test]
fn a_callee_of_a_clean_up_aborts_before_its_cell_ends() {
    assert_aborts("broken state", escape_from_a_callee);
}

#[test]
fn a_lam_in_a_clean_up_aborts_before_its_cell_ends() {
    assert_aborts("broken state", escape_from_a_lam);
}

#[test]
fn a_clean_up_with_none_inside_it_runs() {
    let mut count = 0;
    assert_panics("first", || count_in_a_clean_up(&mut count));
    assert_eq!(count, 1);
}
