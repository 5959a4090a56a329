//! Ways to prove anything. A view left of its own arrow is in `ui/checker/positivity.rs`.

use atssv_rt::ats;

ats! {
    dataview steps (int) =
        | Done (0)
        | {n: nat} More (n + 1) of steps (n)

    prfun climb {n: nat} .<n>. (): steps (n) = sif n == 0 then Done () else More (climb {n - 1} ())
    prfun descend {n: nat} .<n>. (pf: steps (n)): unit = case pf of Done () => () | More (rest) => descend (rest)
    pub fun honest (): Int = let prval () = descend (climb {3} ()) in 3 end

    #[refused(termination)]
    prfun forever {v: view} (): v = forever {v} ()
    #[refused(termination)]
    prfun standing_still {v: view, n: nat} .<n>. (): v = standing_still {v, n} ()
    #[refused(termination)]
    prfun no_floor {v: view, n: int} .<n>. (): v = no_floor {v, n - 1} ()
    #[refused(termination)]
    prfun no_floor_in_second_place {v: view, m: nat, n: int} .<m, n>. (): v = no_floor_in_second_place {v, m, n - 1} ()
    #[refused(termination)]
    prfun empty_metric {v: view} .<>. (): v = empty_metric {v} ()
    #[refused(termination)]
    prfun mutual {v: view} (): v =
        let prfun tick {n: nat} .<n>. (): v = tock {n} ()
            and tock {n: nat} .<n>. (): v = tick {n} ()
        in tick {0} () end
    #[refused(termination)]
    prfun metrics_of_two_lengths {v: view} (): v =
        let prfun short {n: nat} .<n>. (): v = long {n} ()
            and long {n: nat} .<n, 1>. (): v = short {n} ()
        in short {0} () end
    #[refused(termination)]
    prfun through_a_closure {v: view, n: nat} .<n>. (): v =
        let prval later = llam (nothing: unit): v => through_a_closure {v, n} () in later (()) end
    #[refused(termination)]
    prfun through_a_nested_lemma {v: view, n: nat} .<n>. (): v =
        let prfun inner (): v = through_a_nested_lemma {v, n} () in inner () end
    #[refused(erasure)]
    prfun through_a_loop {v: view} (): v = loop { }
    #[refused(erasure)]
    prfun through_a_panic {v: view} (): v = panic ("no proof")

    fun diverge {v: view} (): (v | unit) = panic ("no proof")
    #[refused(erasure)]
    prfun through_running_code {v: view} (): v = let val (pf | _) = diverge {v} () in pf end
    #[refused(erasure)]
    fun erased_divergence {l: addr} (p: ptr l): (Int @ l | Int) = let prval (pf | _) = diverge {Int @ l} () in getPtr (pf | p) end
    #[refused(erasure)]
    prfun through_rust {v: view} (): v = std::process::abort ()

    #[refused(refutable)]
    prfun constructor_missed {n: nat} (pf: steps (n)): [n == 0] unit = case pf of Done () => ()
    #[refused(refutable)]
    prfun inner_constructor_missed {n: int | n > 0} (pf: steps (n)): [n == 1] unit = case pf of More (Done ()) => ()
}

#[test]
fn a_proof_that_ends_is_erased() {
    assert_eq!(honest(), 3);
}
