//! Addresses and blocks that are not what they seem.

use crate::support::assert_aborts;
use atssv_rt::ats;
use std::sync::atomic::{AtomicUsize, Ordering};

ats! {
    pub fun cycle<T> (a: T, b: T, mut see: impl FnMut(&T)) = {
        let empty: ptr<T> = alloc (0);
        let p = realloc (empty, 0, 1);
        *p = a;
        let p = realloc (p, 1, 100);
        stack q: T;
        *q = b;
        see (&*p);
        see (&*q);
        dropCell (p);
        dropCell (q);
        free (realloc (p, 100, 0), 0);
    }

    pub fun two_cells_compare<T> (): bool = {
        let (p, q): (ptr<T>, ptr<T>) = (alloc (1), alloc (1));
        let equal = p == q;
        free (p, 1);
        free (q, 1);
        equal
    }

    pub fun demand (n: usize) = { let p: ptr<u8> = alloc (n); core::hint::black_box (n); free (p, n) }

    #[refused(unproved)]
    fun two_cells_differ<T> {a: addr, b: addr} (&mut T @ a, &mut T @ b | p: ptr a, q: ptr b): bool false = p == q
    #[refused(unproved)]
    fun next_cell_differs<T> {a: addr<T>} (p: ptr a): bool false = p == p + 1
    #[refused(missing-view)]
    fun equal_number_is_not_identity {a: addr<Int>, b: addr<Int>} (&Int @ a | p: ptr a, q: ptr b): Int = if p == q then !q else 0
    #[refused(unproved)]
    fun empty_block_written () = { let p = alloc (0); *p = 1; free (p, 0) }
}

#[test]
fn zero_sized_cells_share_an_address_and_are_still_counted() {
    static DROPS: AtomicUsize = AtomicUsize::new(0);
    struct Nothing;
    impl Drop for Nothing {
        fn drop(&mut self) {
            DROPS.fetch_add(1, Ordering::Relaxed);
        }
    }
    cycle(Nothing, Nothing, |_| ());
    assert_eq!(DROPS.load(Ordering::Relaxed), 2);
    assert_eq!([two_cells_compare::<()>(), two_cells_compare::<u8>()], [true, false]);
}

#[test]
fn over_aligned_cells_are_aligned() {
    #[repr(align(256))]
    struct Wide(u8);
    let mut seen = Vec::new();
    cycle(Wide(1), Wide(2), |cell| seen.push((cell.0, std::ptr::from_ref(cell).addr() % 256)));
    assert_eq!(seen, [(1, 0), (2, 0)]);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_failed_allocation_aborts() {
    assert_aborts("memory allocation of", || demand(isize::MAX as usize));
}

ats! {
    struct Pair { first: u64, second: u64 }

    #[refused(use-after-free)]
    fun stale_after_realloc (): u8 = { let p = alloc (1); *p = 1u8; let q = realloc (p, 1, 2); let x = *p; free (q, 2); x }
    #[refused(use-after-free)]
    fun stale_though_equal (): u8 = {
        let p = alloc (1);
        *p = 1u8;
        let q = realloc (p, 1, 2);
        let x: u8 = if p == q { *p } else { 0 };
        free (q, 2);
        x
    }
    #[refused(use-after-free)]
    fun freed_twice () = { let p: ptr<u8> = alloc (1); free (p, 1); free (p, 1) }
    #[refused(unproved)]
    fun frees_borrowed (items: &mut [u8]) = free (items.as_mut_ptr (), items.len ())
    #[refused(use-after-free)]
    fun frees_a_borrowed_block {l: addr | block (l, 1)} (&mut u8 @ l | p: ptr l) = free (p, 1)
    #[refused(unproved)]
    fun frees_the_stack () = { stack p: u8; free (p, 1) }
    #[refused(unproved)]
    fun reallocates_the_stack () = { stack p: u8; free (realloc (p, 1, 2), 2) }
    #[refused(unproved)]
    fun frees_the_front () = { let p: ptr<u8> = alloc (2); free (p, 1); free (p + 1, 1) }
    #[refused(unproved)]
    fun frees_the_back () = { let p: ptr<u8> = alloc (2); free (p + 1, 1); free (p, 1) }
    #[refused(unproved)]
    fun frees_a_field () = { let p: ptr<Pair> = alloc (1); free (&raw mut p->first, 1) }
    #[refused(missing-view)]
    fun stack_outlives_its_function (): [l: addr] (Int @ l | ptr l) = { stack p: Int; *p = 1; p }
    #[refused(missing-view)]
    fun stack_outlives_its_block (): Int = { let q = { stack p: Int; *p = 1; p }; *q }
    #[refused(unproved)]
    fun joins_neighbours () = {
        let (p, q): (ptr<u8>, ptr<u8>) = (alloc (1), alloc (1));
        if p + 1 == q { p[1] = 0; }
        free (p, 1);
        free (q, 1);
    }
    #[refused(unproved)]
    fun joins_by_the_lemma {a: addr<u8>, b: addr<u8>} (x: arrayView (u8, 1, a), y: arrayView (u8, 1, b) | p: ptr a, q: ptr b)
        : (arrayView (u8, 2, a) | unit) =
        if p + 1 == q then (unsplitLemma (x, y) | ()) else panic ("apart")
    #[refused(cell)]
    fun cells_of_two_sizes {l: addr<u8>} (p: ptr l): ptr<u64> = p
}
