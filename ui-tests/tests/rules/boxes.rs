//! Persistent views. A box is never freed, so these tests leak by design.

use atssv_rt::ats;

ats! {
    typedef shared (a: type) = [l: addr] (!(a @ l) | ptr l)

    fun share {a: type} (x: a): shared a =
        let val (ArraySome (cell, ArrayNone ()) | p) = alloc (1)
            val (cell | _) = setPtr (cell | p, x)
        in (viewbox (cell) | p) end

    fun exchange {a: type, l: addr} (cell: a @ l | | p: ptr l, new: a): a = let val old = !p in !p := new; old end
    fun peek {a: type, l: addr} (cell: a @ l | | p: ptr l): a = !p
    fun replace {a: type} (it: shared a, new: a): a = let val (boxed | p) = it in exchange (boxed | | p, new) end
    fun read {a: type} (it: shared a): a = let val (boxed | p) = it in peek (boxed | | p) end

    fun counter (): () -> Int = let val count = share {Int} (0) in lam () => replace (count, read (count) + 1) end

    pub fun aliased (): (Int, Int) =
        let val a = share {Int} (1) val b = a val old = replace (a, 2) in (old, read (b)) end
    pub fun counted (): (Int, Int) =
        let val (f, g) = (counter (), counter ()) val _ = (f (); f (); g ()) in (f (), g ()) end
    pub fun nested (): Int =
        let val inner = share {Int} (1) val outer = share (inner) in replace (read (outer), 5); read (inner) end
    pub fun refined (): Int =
        let val divisor = share {[n: int | n > 0] int n} (1) in replace (divisor, 4); 100 / read (divisor) end
    pub fun knotted (n: Int): Int =
        let val slot = share {Int -> Int} (lam x => x)
            val _ = replace (slot, lam (k: Int): Int => if k <= 0 then 0 else k + read (slot) (k - 1))
        in read (slot) (n) end

    #[refused(unproved)]
    fun refinement_broken (divisor: shared ([n: int | n > 0] int n)): Int = replace (divisor, 0)
    #[refused(mismatch)]
    fun invariant_retyped {l: addr} (cell: Int @ l | | p: ptr l): unit = !p := true
    #[refused(mismatch)]
    fun box_read_directly {l: addr} (boxed: !(Int @ l) | p: ptr l): Int = let val (_ | x) = getPtr (boxed | p) in x end
    #[refused(used-twice)]
    fun kept_after_boxing {l: addr} (cell: Int @ l | p: ptr l): (!(Int @ l), Int @ l | unit) =
        (viewbox (cell), cell | ())
}

#[test]
fn a_box_makes_a_shared_mutable_reference() {
    assert_eq!([aliased(), counted()], [(1, 2), (2, 1)]);
    assert_eq!([nested(), refined(), knotted(4)], [5, 25, 10]);
}

ats! {
    viewdef balanced (l: addr) = [n: int] (int n @ l, int (0 - n) @ l + 1)

    fun transfer {l: addr} (books: balanced l | | p: ptr l, amount: Int): Int =
        let val (credit, debit) = (p[0] + amount, p[1] - amount) in p[0] := credit; p[1] := debit; debit end

    fun with_scratch {l: addr, s: addr} (books: balanced l | scratch: top @ s | p: ptr l, out: ptr s): (Int @ s | unit) =
        !out := p[0]

    fun open_books {l: addr} (arrayView (top, 2, l) | p: ptr l): (balanced l | unit) = (p[0] := 0; p[1] := 0)

    pub fun ledger (): (Int, Int, Int) = {
        let p = alloc (2);
        let (books | _) = open_books (p);
        let unboxed = transfer (books | | p, 1);
        prval boxed: !(balanced p) = viewbox (books);
        transfer (boxed | | p, 2);
        let debit = transfer (boxed | | p, 3);
        stack out: Int;
        with_scratch (boxed | _ | p, out);
        (unboxed, debit, *out)
    }

    #[refused(unproved)]
    fun one_sided {l: addr} (books: balanced l | | p: ptr l): unit = p[0] := p[0] + 1
}

#[test]
fn an_invariant_parameter_takes_a_view_or_its_box() {
    assert_eq!(ledger(), (-1, -6, 6));
}

ats! {
    typedef maybe = [l: addr] ({l <> null} !(Int @ l) | ptr l)

    fun peek_cell {l: addr} (cell: Int @ l | | p: ptr l): Int = !p
    fun nothing (): maybe = null
    fun just (x: Int): maybe =
        let val (ArraySome (cell, ArrayNone ()) | p) = alloc (1)
            val (cell | _) = setPtr (cell | p, x)
        in (viewbox (cell) | p) end
    fun or_else (it: maybe, fallback: Int): Int =
        let val (boxed | p) = it in if isNull p then fallback else peek_cell (boxed | | p) end
    pub fun optional (): (Int, Int) = let val it = just (3) in (or_else (it, 0) + or_else (it, 0), or_else (nothing (), 9)) end

    #[refused(unproved)]
    fun unguarded (it: maybe): Int = let val (boxed | p) = it in peek_cell (boxed | | p) end
}

#[test]
fn a_guarded_box_opens_under_its_guard() {
    assert_eq!(optional(), (6, 9));
}
