//! Rust proves nothing, so whatever an exported function assumes must be tested on entry.

use crate::support::assert_panics;
use atssv_rt::ats;

ats! {
    pub fun tested (items: &[u8], at: [k: int | k > 0, k < items.len ()] usize k): u8 = items[1]

    #[refused(export)]
    pub fun claimed_by_an_argument (items: &[u8], mark: [k: int | k > 0, k < items.len ()] char): u8 = items[1]

    #[refused(export)]
    pub fun claimed_by_a_callback (items: &[u8], check: () -> [k: int | k > 0, k < items.len ()] char): u8 =
        { check (); items[1] }
}

#[test]
fn a_witness_that_is_an_argument_is_tested() {
    assert_eq!(tested(&[1, 2], 1), 2);
    assert_panics("`tested` requires", || tested(&[1], 1));
}
