//! An index that is left to inference is one value, chosen before anything that is concluded from it.

use atssv_rt::ats;

ats! {
    dataview asked (bool) = | {b: bool} Asked (b)
    dataview answered (bool) = | {b: bool} Answered (b)

    prfun contradict {b: bool} (): [r: bool | r != b] (asked (b), answered (r)) =
        sif b then (Asked {b} (), Answered {false} ()) else (Asked {b} (), Answered {true} ())

    prfun ask_first (): [r: bool] (answered (r), if r then asked (false) else asked (true)) =
        { prval (question, answer) = contradict {true} (); () }

    #[refused(missing-view)]
    prfun ask_what_is_answered (): [r: bool | r != r] (answered (r), if r then asked (true) else asked (false)) =
        { prval (question, answer) = contradict (); () }
}

ats! {
    dataview equal (int, int) = | {n: int} Equal (n, n)

    pub fun lag_behind (turns: usize): usize = {
        let mut now: usize = 0;
        let mut before: usize = 0;
        while now < turns invariant ({now > 0} equal (before, now - 1)) { before = now; now = now + 1; }
        if now > 0 { prove (equal (before, now - 1)); now - before } else { 0 }
    }

    #[refused(cannot-infer)]
    fun keep_up_through_a_blank (turns: usize): usize 0 = {
        let mut now: usize = 0;
        let mut before: usize = 0;
        while now < turns invariant ({now > 0} equal (before, _)) { before = now; now = now + 1; }
        if now > 0 { prove (equal (before, now)); now - before } else { 0 }
    }
}

#[test]
fn an_invariant_relates_a_variable_to_its_last_value() {
    assert_eq!((lag_behind(0), lag_behind(3)), (0, 1));
}

ats! {
    dataview either (bool, addr, addr) =
        | {p: addr, q: addr} First (true, p, q) of u64 @ p
        | {p: addr, q: addr} Second (false, p, q) of u64 @ q

    prfun deal {m: bool, p: addr<u64>, q: addr<u64>} (a: u64 @ p, b: u64 @ q)
        : ([other: bool] either (other, p, q), either (m, p, q)) =
        sif m then (Second {p, q} (b), First {p, q} (a)) else (First {p, q} (a), Second {p, q} (b))

    prfun pair {m: bool, p: addr<u64>, q: addr<u64>} (a: either (m, p, q), b: either (m, p, q))
        : [m: bool] (either (m, p, q), either (m, p, q)) = (a, b)

    prfun deal_two {p: addr<u64>, q: addr<u64>} (a: u64 @ p, b: u64 @ q)
        : [m: bool, n: bool] (either (m, p, q), either (n, p, q)) =
        let prval (x, y) = deal {true, p, q} (a, b) in (x, y) end

    #[refused(cannot-infer)]
    prfun deal_one_twice {p: addr<u64>, q: addr<u64>} (a: u64 @ p, b: u64 @ q)
        : [m: bool] (either (m, p, q), either (m, p, q)) =
        let prval (x, y) = deal {_, p, q} (a, b) in pair (x, y) end

    prfun suppose_two {p: addr<u64>, q: addr<u64>} (a: u64 @ p, b: u64 @ q)
        : [m: bool, n: bool] (either (m, p, q), either (n, p, q)) =
        let prval keep = llam (x: [k: bool] either (k, p, q), y: either (true, p, q))
                : [m: bool, n: bool] (either (m, p, q), either (n, p, q)) => (x, y)
            prval (x, y) = deal {true, p, q} (a, b)
        in keep (x, y) end

    #[refused(cannot-infer)]
    prfun suppose_one_twice {p: addr<u64>, q: addr<u64>} (a: u64 @ p, b: u64 @ q)
        : [m: bool] (either (m, p, q), either (m, p, q)) =
        let prval keep = llam (x: [k: bool] either (k, p, q), y: either (_, p, q))
                : [m: bool] (either (m, p, q), either (m, p, q)) => pair (x, y)
            prval (x, y) = deal {_, p, q} (a, b)
        in keep (x, y) end
}
