//! Views, lemmas and functions shared between blocks by `staload`.

use atssv_rt::ats;

ats! {
    staload "loaded/pairs.ats"

    pub fun as_vector<T> (x: T, y: T): Vec<T> =
        let val (both | p) = makePair (x, y) in intoVec (pairToArray (both), _ | p, 2, 2) end

    #[refused(leak)]
    fun pair_lost () = { makePair (1u8, 2u8); }
}

ats! {
    staload "loaded/sums.ats"
    staload "loaded/pairs.ats"

    pub fun sum (x: Int, y: Int): Int = { let p = makePair (x, y); let total = sumPair (p); free (p, 2); total }
}

#[test]
fn two_blocks_of_a_module_load_one_file() {
    assert_eq!(as_vector('a', 'b'), ['a', 'b']);
}

#[test]
fn a_file_reached_twice_is_loaded_once() {
    assert_eq!(sum(2, 3), 5);
}
