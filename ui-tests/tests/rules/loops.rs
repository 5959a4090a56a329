//! Loops, their invariants, and mutable locals.

use atssv_rt::ats;

ats! {
    pub fun sum_up (items: &[u32]): u32 = {
        let mut sum: u32 = 0;
        let mut i: usize = 0;
        while i < items.len () { sum += items[i]; i += 1; }
        sum
    }
    pub fun digits_down (items: &[u32]): u32 = {
        let mut number: u32 = 0;
        let mut i = items.len ();
        while i > 0 { i -= 1; number = number * 10 + items[i]; }
        number
    }
    pub fun find (items: &[u32], wanted: u32): Option<usize> = {
        for i in 0..items.len () { if items[i] == wanted { return Some (i); } }
        None
    }
    pub fun leading_zeros (items: &[u32]): usize ensures (result <= items.len ()) = {
        let mut i = 0;
        loop invariant (i <= items.len ()) { if i == items.len () || items[i] != 0 { break; } i += 1; }
        i
    }
    pub fun count_odd (items: &[u32]): usize = {
        let mut count = 0;
        for i in 0..items.len () { if items[i] % 2 == 0 { continue; } count += 1; }
        count
    }
    pub fun inversions (items: &[u32]): usize = {
        let mut count: usize = 0;
        for i in 0..items.len () { for j in i + 1..items.len () { if items[i] > items[j] { count += 1; } } }
        count
    }
    pub fun reverse<T> (items: &mut [T]) = {
        let p = items.as_mut_ptr ();
        let mut low: usize = 0;
        let mut high = items.len ();
        while low + 1 < high { high -= 1; swapCells (p + low, p + high); low += 1; }
    }
    pub fun in_ml_style (n: Int): Int = let var total = 0 var i = 0 in while i < n { i := i + 1; total := total + i }; total end

    #[refused(unproved)]
    fun one_too_far (items: &[u32]) = { let mut i: usize = 0; while i <= items.len () { items[i]; i += 1; } }
    #[refused(unproved)]
    fun steps_first (items: &[u32]) = { let mut i: usize = 0; while i < items.len () { i += 1; items[i]; } }
    #[refused(unproved)]
    fun start_remembered (): int 0 = { let mut i = 0; while i < 3 { i += 1; } i }
    #[refused(immutable)]
    fun counter_assigned () = for i in 0..2 { i = 5; }
    #[refused(syntax)]
    fun break_outside () = { break; }
}

#[test]
fn counter_bounds_need_no_invariant() {
    let mut items = [0, 3, 1, 2];
    assert_eq!([sum_up(&items), digits_down(&items)], [6, 2130]);
    assert_eq!([find(&items, 1), find(&items, 9)], [Some(2), None]);
    assert_eq!([leading_zeros(&items), leading_zeros(&[0]), count_odd(&items), inversions(&items)], [1, 1, 2, 2]);
    reverse(&mut items);
    assert_eq!((items, in_ml_style(4)), ([2, 1, 3, 0], 10));
}

ats! {
    pub fun lower_bound (items: &[u32], wanted: u32): usize ensures (result <= items.len ()) = {
        let (mut low, mut high): (usize, usize) = (0, items.len ());
        while low < high invariant (low <= high, high <= items.len ()) {
            let middle = low + (high - low) / 2;
            if items[middle] < wanted { low = middle + 1; } else { high = middle; }
        }
        low
    }
    pub fun doubled (n: usize): usize ensures (result == 2 * n) = {
        let mut total: usize = 0;
        for i in 0..n invariant (total == 2 * i) { total += 2; }
        total
    }
    pub fun evens (items: &[u32]): Vec<u32> = {
        let n = items.len ();
        let out = alloc (n);
        let mut kept: usize = 0;
        for i in 0..n invariant (kept <= i, arrayView (u32, kept, out), arrayView (top, n - kept, out + kept)) {
            if items[i] % 2 == 0 { out[kept] = items[i]; kept += 1; }
        }
        intoVec (out, kept, n)
    }
    pub fun untouched_view_is_kept (n: usize): usize = {
        let p = alloc (1);
        *p = n;
        for i in 0..n { let q = alloc (1); *q = i; *p = *p + *q; free (q, 1); }
        let total = *p;
        free (p, 1);
        total
    }

    #[refused(unproved)]
    fun false_on_entry (n: usize) = { let mut total: usize = 1; for i in 0..n invariant (total == 2 * i) { total += 2; } }
    #[refused(unproved)]
    fun not_kept (n: usize) = { let mut total: usize = 0; for i in 0..n invariant (total == 2 * i) { total += 1; } }
    #[refused(leak)]
    fun leaks_each_time () = for i in 0..2 { let p: ptr<u8> = alloc (1); }
    #[refused(leak)]
    fun leaks_on_break (flag: bool) = loop { let p: ptr<u8> = alloc (1); if flag { break; } free (p, 1); }
    #[refused(use-after-free)]
    fun frees_each_time () = { let p: ptr<u8> = alloc (1); for i in 0..2 { free (p, 1); } }
    #[refused(unproved)]
    fun prove_false (n: usize) = { prove n > 0; }
}

#[test]
fn an_invariant_mentions_only_what_changes() {
    assert_eq!([0, 3, 4, 9].map(|wanted| lower_bound(&[1, 3, 5], wanted)), [0, 1, 2, 3]);
    assert_eq!((doubled(4), evens(&[1, 2, 3, 4]), untouched_view_is_kept(4)), (8, vec![2, 4], 10));
}
