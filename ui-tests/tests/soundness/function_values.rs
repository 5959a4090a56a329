//! A function value does not outlive what it borrows, though its type names no lifetime.

use atssv_rt::ats;

ats! {
    fun delay<T: Copy + AsRef<str>> (text: T): () -> usize = lam () => { let seen: &str = text.as_ref (); seen.len () }
    fun delay_borrowed<'a> (text: &'a String): () -> usize = delay::<&'a String> (text)

    pub fun through_a_generic<'a> (text: &'a String): usize = { let later = delay_borrowed (text); later () }

    #[refused(lifetime)]
    fun through_a_generic_past_a_drop (text: String): usize = { let later = delay_borrowed (&text); drop (text); later () }

    fun keep_in_a_cell<'a> (text: &'a String): () -o usize = {
        let (cell | p) = fromBox::<&'a String> (Box::new (text));
        llam () => { prval mine = cell; let kept = *p; free (p, 1); kept.len () }
    }

    pub fun through_a_cell<'a> (text: &'a String): usize = { let later = keep_in_a_cell (text); later () }

    #[refused(lifetime)]
    fun through_a_cell_past_a_drop (text: String): usize = { let later = keep_in_a_cell (&text); drop (text); later () }

    fun read_now {l: addr<u64>} (cell: &u64 @ l | p: ptr l, n: usize): () -> u64 requires (n > 0) = {
        prval guarded: {n > 0} &(u64 @ l) = cell;
        let seen = *p;
        lam () => seen
    }

    #[refused(missing-view)]
    fun read_later {l: addr<u64>} (cell: &u64 @ l | p: ptr l, n: usize): () -> u64 requires (n > 0) = {
        prval guarded: {n > 0} &(u64 @ l) = cell;
        lam () => *p
    }

    pub fun read_before_free (): u64 = { let p = alloc (1); *p = 7u64; let later = read_now (p, 1); free (p, 1); later () }

    pub fun stash_for_the_call<'a> (text: &'a String): usize = {
        stack slot: () -> usize;
        let later: () -> usize = delay_borrowed (text);
        *slot = later;
        let kept = *slot;
        kept ()
    }

    #[refused(lifetime)]
    fun stash_past_a_drop (text: String): usize = {
        let slot = alloc (1);
        let first: () -> usize = lam () => 0;
        *slot = first;
        prval shared: !((() -> usize) @ slot) = viewbox (_);
        fun stash<T: Copy + AsRef<str>> (item: T) = { let later = delay (item); *slot = later; }
        stash (&text);
        drop (text);
        let kept = *slot;
        kept ()
    }
}

#[test]
fn a_borrow_that_outlives_the_call_may_be_captured() {
    let text = String::from("four");
    assert_eq!((through_a_generic(&text), through_a_cell(&text), stash_for_the_call(&text)), (4, 4, 4));
}

#[test]
fn a_value_read_from_a_borrowed_cell_may_be_captured() {
    assert_eq!(read_before_free(), 7);
}

ats! {
    pub fun read_what_was_captured (): u64 = {
        let p = fromBox::<u64> (Box::new (7u64));
        let later = llam (): u64 => { prove (u64 @ p); let seen = *p; free (p, 1); seen };
        later ()
    }

    #[refused(missing-view)]
    fun borrow_what_was_not_captured (): u64 = {
        let p = fromBox::<u64> (Box::new (7u64));
        let later = llam (): u64 => { prove (&'static (u64 @ p)); *p };
        free (p, 1);
        later ()
    }
}

#[test]
fn a_view_from_outside_is_captured() {
    assert_eq!(read_what_was_captured(), 7);
}
