//! Recursion, nesting, and functions as values.

use atssv_rt::ats;

ats! {
    fun even {n: nat} (n: int n): bool (n % 2 == 0) = if n == 0 then true else odd (n - 1)
    and odd {n: nat} (n: int n): bool (n % 2 == 1) = if n == 0 then false else even (n - 1)
    pub fun is_even {n: nat} (n: int n): Bool = even (n)

    #[refused(unproved)]
    fun skips {n: nat} (n: int n): bool (n % 2 == 0) = if n == 0 then true else odd (n - 2)
    #[refused(arity)]
    fun extra_argument (): Bool = even (1, 2)
    #[refused(mismatch)]
    fun wrong_argument (): Bool = even (true)
}

#[test]
fn functions_may_be_mutual() {
    assert_eq!([is_even(10), is_even(7)], [true, false]);
}

ats! {
    pub fun multiples {n: nat} (n: int n, step: Int): Int =
        let fun outer {i: nat | i <= n} (i: int i, sum: Int): Int =
                let fun scaled (): Int = i * step
                in if i < n then outer (i + 1, sum + scaled ()) else sum end
        in outer (0, 0) end

    pub fun zigzag (up: Int, down: Int, n: Int): Int =
        let fun rise (n: Int): Int = if n <= 0 then 0 else up + fall (n - 1)
            and fall (n: Int): Int = if n <= 0 then 0 else rise (n - 1) - down
        in rise (n) end

    pub fun shadowed (x: Int): Int = let fun first (): Int = x val x = x + 100 in first () + x end

    fun repeat {a: type} (x: a, n: Int, f: a -> a): a =
        let fun go (x: a, n: Int): a = if n > 0 then go (f x, n - 1) else x in go (x, n) end
    pub fun power_of_two (n: Int): Int = repeat {Int} (1, n, lam x => x * 2)

    #[refused(capture)]
    fun captures_linear {a: viewtype} (x: a): a = let fun get (): a = x in get () end
    #[refused(capture)]
    fun captures_proof {l: addr} (cell: Int @ l | p: ptr l): (Int @ l | Int) =
        let fun get (): (Int @ l | Int) = getPtr (cell | p) in get () end
}

#[test]
fn a_nested_function_captures_values_and_statics() {
    assert_eq!([multiples(5, 3), zigzag(10, 1, 5), shadowed(1), power_of_two(10)], [30, 28, 102, 1024]);
}

ats! {
    fun adder (n: Int): Int -> Int = lam (x: Int) => x + n
    fun compose {a: type, b: type, c: type} (f: a -> b, g: b -> c): a -> c = lam (x: a): c => g (f (x))
    fun curried (a: Int): Int -> Int -> Int = lam b => lam c => a * 100 + b * 10 + c
    fun positive (x: Int): Bool = x > 0

    pub fun composed (x: Int): Bool = compose (compose (adder (1), adder (2)), positive) (x)
    pub fun digits (): Int = curried (1) (2) (3)
    pub fun selected (up: Bool, x: Int): Int = (if up then adder (1) else lam (y: Int) => y - 1) (x)

    fun tower (n: Int): Int -> Int = if n <= 0 then lam x => x else compose (adder (n), tower (n - 1))
    pub fun triangle (n: Int): Int = tower (n) (0)

    pub fun in_a_loop (n: Int): Int = {
        let mut f: Int -> Int = lam x => x;
        for i in 0..n { let earlier = f; f = lam (x: Int) => earlier (x) * 10 + i; }
        f (0)
    }

    pub fun in_a_cell (x: Int): Int =
        let val p = alloc (1)
            val _ = !p := adder (x)
            val (f, g) = (!p, !p)
        in free (p, 1); f (g (1)) end

    #[refused(mismatch)]
    fun composed_backwards (x: Int): Int = compose (positive, adder (1)) (x)
    #[refused(mismatch)]
    fun not_a_function (x: Int): Int = x (1)
}

#[test]
fn closures_are_returned_stored_and_composed() {
    assert_eq!(in_a_loop(4), 123);
    assert_eq!([composed(-2), composed(-3)], [true, false]);
    assert_eq!([digits(), selected(true, 5), selected(false, 5), triangle(100), in_a_cell(4)], [123, 6, 4, 5050, 9]);
}

ats! {
    pub fun factorial (n: Int): Int = (fix go (k: Int): Int => if k <= 1 then 1 else k * go (k - 1)) (n)

    pub fun sum_to {n: nat} (n: int n, step: Int): Int =
        let val f = fix go {k: nat} .<k>. (k: int k): Int => if k == 0 then 0 else step + go (k - 1) in f (n) end

    fun at_three (f: {n: nat} (int n) -> [m: int | m > n] int m): [m: int | m > 3] int m = f (3)
    fun successor {n: int} (n: int n): int (n + 1) = n + 1
    fun same {n: int} (n: int n): int n = n
    fun of_large {n: int | n > 5} (n: int n): int (n + 1) = n + 1
    pub fun dependent (): (Int, Int) = (at_three (successor), at_three (lam {n: nat} (n: int n) => n + n + 1))

    #[refused(unproved)]
    fun promises_less (): Int = at_three (same)
    #[refused(unproved)]
    fun demands_more (): Int = at_three (of_large)
}

#[test]
fn a_function_value_may_be_recursive_or_quantified() {
    assert_eq!([factorial(5), sum_to(4, 3)], [120, 12]);
    assert_eq!(dependent(), (4, 7));
}

ats! {
    fun times {v: view} (pf: v | n: Int, body: (v | Int) -> (v | unit)): (v | unit) =
        if n <= 0 then (pf | ()) else let val (pf | _) = body (pf | n) in times (pf | n - 1, body) end

    fun accumulate {l: addr} (cell: Int @ l | p: ptr l, n: Int): (Int @ l | unit) =
        times {Int @ l} (cell | n, lam (cell: Int @ l | k: Int): (Int @ l | unit) => !p := !p + k)

    fun each {n: nat, l: addr} (&mut arrayView (Int, n, l) | p: ptr l, n: int n,
                                visit: {at: addr<Int>} (&mut Int @ at | ptr at) -> unit) =
        for i in 0..n { visit (p + i) }
    fun negate {at: addr} (&mut Int @ at | p: ptr at) = !p := 0 - !p

    pub fun accumulated (n: Int): Int =
        let val p = alloc (1)
            val _ = (!p := 0; accumulate (p, n); each (p, 1, negate))
            val sum = !p
        in free (p, 1); sum end

    #[refused(capture)]
    fun shared_closure_holds_a_view {l: addr} (cell: Int @ l | p: ptr l): () -> (Int @ l | Int) =
        lam () => getPtr (cell | p)
}

#[test]
fn a_function_value_may_take_and_give_proofs() {
    assert_eq!(accumulated(4), -10);
}

ats! {
    fun deferred (x: Int): Int -o Int =
        let val (raw | p) = alloc (1)
            prval ArraySome (cell, ArrayNone ()) = raw
            val (cell | _) = setPtr (cell | p, x)
        in llam (y: Int) => let val (cell | x) = getPtr (cell | p) in free (ArraySome (cell, ArrayNone ()) | p, 1); x + y end end

    fun inferred (x: Int): Int -o Int =
        let val p = alloc (1) val _ = !p := x in llam (y: Int) => let val x = !p in free (p, 1); x * y end end

    fun chain {a: viewtype, b: viewtype, c: viewtype} (f: a -o b, g: b -o c): a -o c = llam (x: a) => g (f (x))
    fun once (f: Int -o Int): Int = f (1)

    pub fun chained (): Int = chain (deferred (2), inferred (10)) (3)
    pub fun shared_for_linear (): Int = once (lam (x: Int) => x + 1)
    pub fun holds_a_string (text: String): usize = let val f = llam (): usize => text.len () in f () end

    #[refused(used-twice)]
    fun called_twice (): Int = let val f = deferred (1) in f (f (1)) end
    #[refused(leak)]
    fun never_called (): Int = let val f = deferred (1) in 0 end
    #[refused(mismatch)]
    fun linear_for_shared (): Int -> Int = deferred (1)
    #[refused(capture)]
    fun linear_in_shared (f: Int -o Int): Int -> Int = lam x => f (x)
}

#[test]
fn a_linear_closure_is_called_exactly_once() {
    assert_eq!([chained(), shared_for_linear()], [50, 2]);
    assert_eq!(holds_a_string("four".into()), 4);
}

ats! {
    pub fun count_down (n: Int, sum: Int): Int = if n <= 0 then sum else count_down (n - 1, sum + 2)
    pub fun rotate (n: Int, a: Int, b: Int, c: Int): Int = if n == 0 then a else rotate (n - 1, b, c, a)
    pub fun in_a_match (n: usize): bool = match n { 0 => true, _ => { return in_a_match (n - 1); } }
    pub fun after_or (n: usize): bool = n == 0 || after_or (n - 1)
    pub fun nested (n: Int): Int = let fun go (i: Int): Int = if i < n then go (i + 1) else i in go (0) end
    pub fun with_fix (n: Int): Int = (fix go (i: Int): Int => if i < n then go (i + 1) else i) (0)
    pub fun carrying<T> (n: usize, item: T): T = if n == 0 then item else carrying (n - 1, item)

    fun zero {n: nat, l: addr} (raw: arrayView (top, n, l) | p: ptr l, n: int n): (arrayView (Int, n, l) | unit) =
        if n == 0 then let prval ArrayNone () = raw in (ArrayNone () | ()) end
        else
            let prval ArraySome (cell, raw) = raw
                val (cell | _) = setPtr (cell | p, 0)
                val (rest | done) = zero (raw | p + 1, n - 1)
            in (ArraySome (cell, rest) | done) end

    pub fun before_a_proof {n: int | n > 0} (n: int n): Int =
        let val p = alloc (n) val _ = zero (p, n) val last = p[n - 1] in free (p, n); last end
}

#[test]
fn a_self_tail_call_takes_no_stack() {
    const DEPTH: isize = 100_000;
    let run = || {
        assert_eq!([count_down(DEPTH, 0), rotate(DEPTH, 1, 2, 3)], [2 * DEPTH, 2]);
        assert!(in_a_match(DEPTH as usize) && after_or(DEPTH as usize));
        assert_eq!([nested(DEPTH), with_fix(DEPTH), before_a_proof(DEPTH)], [DEPTH, DEPTH, 0]);
        assert_eq!(carrying(DEPTH as usize, String::from("kept")), "kept");
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap();
}

ats! {
    fun through_frames {l: addr} (&Int @ l | n: Int, sum: ptr l): Int =
        if n == 0 { *sum } else { stack next: Int; *next = 0; *next = n + *sum; through_frames (n - 1, next) }
    pub fun with_stack_cells (n: Int): Int = { stack sum: Int; *sum = 0; through_frames (n, sum) }

    pub fun with_clean_ups (n: u8, unwound: &mut u8) = {
        unwind { *unwound = (*unwound).wrapping_add (1); }
        if n == 0 { panic! ("bottom") } else { with_clean_ups (n - 1, unwound) }
    }

    pub fun at_another_type<T: Copy> (n: usize, item: T): usize =
        if n == 0 { core::mem::size_of::<T> () } else { at_another_type::<u64> (n - 1, 0u64) }
}

#[test]
fn a_call_that_needs_its_frame_keeps_it() {
    let mut unwound = 0;
    crate::support::assert_panics("bottom", || with_clean_ups(3, &mut unwound));
    assert_eq!((with_stack_cells(3), unwound, at_another_type(1, 0u8)), (6, 4, 8));
}
