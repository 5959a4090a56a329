//! A value with views in its type has an owner until it is taken apart, even if nothing of it exists at run time.

use atssv_rt::ats;

ats! {
    #[refused(capture)]
    fun lose_to_an_implication {l: addr<u64>} (held: Option<(top @ l | ptr l)>) = {
        prval swallow = llam (): () => sif false then { held; } else ();
        prval () = swallow ();
    }

    fun keep_from_an_implication {l: addr<u64> | block (l, 1)} (held: Option<(top @ l | ptr l)>): bool = {
        prval swallow = llam (): () => sif false then () else ();
        prval () = swallow ();
        match held { Some (p) => { free (p, 1); true }, None => false }
    }

    // If `text` counted as moved, Rust would drop it where the checker has put no guard.
    #[refused(erasure)]
    fun lose_through_a_closure (text: String) = {
        prval swallow = llam (): () => sif false then { || { text; let q: ptr<u8> = null; let byte = *q; }; } else ();
        prval () = swallow ();
    }

    pub fun keep_beside_a_closure (text: String): String = {
        if false { || { let q: ptr<u8> = null; let byte = *q; }; }
        text
    }

    pub fun free_beside_an_implication (): bool = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        let held: Option<(top @ p | ptr p)> = Some ((cell | p));
        keep_from_an_implication (held)
    }
}

#[test]
fn a_proof_takes_no_value() {
    assert!(free_beside_an_implication());
    assert_eq!(keep_beside_a_closure("kept".to_string()), "kept");
}

ats! {
    #[refused(leak)]
    fun lose_after_a_join {l: addr<u64>} (held: Option<{true} (top @ l | ())>, p: ptr l): bool = {
        let pair = (match held { Some (cell) => cell, None => return false }, return true);
    }

    fun keep_after_a_join {l: addr<u64> | block (l, 1)} (held: Option<{true} (top @ l | ())>, p: ptr l): bool = {
        let (cell, is_freed) = (match held { Some (cell) => cell, None => return false }, true);
        let mut opened = cell;
        free (p, 1);
        is_freed
    }

    pub fun free_after_a_join (): bool = {
        let p: ptr<u64> = alloc (1);
        prval cell: top @ p = _;
        let held: Option<(top @ p | ())> = Some ((cell | ()));
        keep_after_a_join {p} (held, p)
    }
}

#[test]
fn a_value_of_no_size_is_owned_after_a_join() {
    assert!(free_after_a_join());
}

ats! {
    #[refused(mismatch)]
    fun match_what_no_byte_is (byte: u8, p: ptr<u8>): u8 = match byte { 256 => *p, _ => 7 }

    pub fun match_what_this_byte_is_not (byte: u8): u8 requires (byte < 255) = {
        let p: ptr<u8> = null;
        match byte { 255 => *p, _ => 7 }
    }
}

#[test]
fn the_literal_of_a_dead_arm_must_fit() {
    assert_eq!(match_what_this_byte_is_not(0), 7);
}
