//! The conditions that Rust sets on pointers and references, broken in ways that nothing would notice at run time.

use atssv_rt::ats;
use std::sync::atomic::AtomicU32;

ats! {
    struct Empty {}
    struct Hollow { nothing: () }
    struct Roomless { tag: u8, cells: cells<u64, 0> } invariant (arrayView (top, 0, cells))

    fun count (array: &[u64; 0]): usize = array.len ()

    // A reference to no bytes must still be aligned and not null.
    pub fun no_bytes_in_a_block (): usize = { let p: ptr<u64> = alloc (0); let n = count (&p[0..0]); free (p, 0); n }

    #[refused(unproved)]
    fun no_bytes_at_null (): usize = { let p: ptr<u64> = null; count (&p[0..0]) }
    #[refused(unproved)]
    fun no_bytes_after_a_failure (): usize = {
        let p: ptr<u64> = tryAlloc (0);
        let n = count (&p[0..0]);
        if !isNull (p) { free (p, 0) }
        n
    }
    #[refused(unproved)]
    fun no_inline_cells_at_null (): usize = { let p: ptr<Roomless> = null; count (&p->cells[0..0]) }
    #[refused(missing-view)]
    fun no_fields_at_null (): usize = { let p: ptr<Empty> = null; size_of_val (&*p) }
    #[refused(missing-view)]
    fun empty_field_at_null () = { let p: ptr<Hollow> = null; p->nothing = () }
    #[refused(unproved)]
    fun empty_vector_at_null (): Vec<u64> = { let p: ptr<u64> = null; intoVec (p, 0, 0) }
    #[refused(unproved)]
    fun length_fits_an_isize<T> (items: &[T]): [n: int | n <= isize::MAX] usize n = items.len ()
}

#[test]
fn an_empty_block_is_lent_as_an_array() {
    assert_eq!(no_bytes_in_a_block(), 0);
}

ats! {
    pub fun copy_apart (items: &mut [u8; 4]) = copyCells (items.as_ptr (), items.as_mut_ptr () + 2, 2)

    #[refused(unproved)]
    fun copy_overlapping (items: &mut [u8; 4]) = copyCells (items.as_ptr (), items.as_mut_ptr () + 1, 2)
    #[refused(unproved)]
    fun move_overlapping (items: &mut [u8; 4]) = { moveDisjoint (items.as_ptr (), items.as_mut_ptr () + 1, 2); items[0] = 0 }

    // A write is a write, even of the bytes that were there.
    #[refused(borrow)]
    fun swap_what_is_shared (items: &[u8; 1]) = swapCells (items.as_ptr (), items.as_ptr ())

    // Another thread may be changing these, so not even their bytes may be read.
    #[refused(sort)]
    fun copy_atomics (items: &[AtomicU32; 1]) = { stack p: AtomicU32; copyCells (items.as_ptr (), p, 1) }

    fun ignore (items: &[MaybeUninit<AtomicU32>]) = ()

    #[refused(leak)]
    fun lend_atomics_as_bytes (items: &[AtomicU32]) = ignore (&items[..])
}

#[test]
fn neighbouring_runs_do_not_overlap() {
    let mut items = [1, 2, 3, 4];
    copy_apart(&mut items);
    assert_eq!(items, [1, 2, 1, 2]);
}

ats! {
    struct Pair { first: u8, second: u8 }

    // A reference that is an argument is in use until the call returns, whatever the callee does with it.
    fun set_beside (&mut u8 @ p | other: &u8, p: ptr) = *p = *other
    fun set_inside (&mut u8 @ p | whole: &Pair, p: ptr) = *p = 0
    fun release {l: addr<u8> | block (l, 1)} (top @ l | shown: &u8, p: ptr l) = free (p, 1)

    pub fun set_first (second: u8): u8 = {
        stack p: Pair;
        *p = Pair { first: 0, second };
        set_beside (&p->second, &raw mut p->first);
        p->first
    }

    #[refused(missing-view)]
    fun write_under_an_argument (pair: &mut Pair) = set_inside (pair, &raw mut pair.first)
    #[refused(missing-view)]
    fun free_under_an_argument () = { let p = alloc (1); *p = 1u8; release (&*p, p) }

    // Reading through the pointer would end the reference that was made from it.
    pub fun read_beside<'a> (items: &'a mut [u8; 2]): (&'a mut u8, u8) = { let kept: &'a mut u8 = &mut items[0]; (kept, items[1]) }

    #[refused(unproved)]
    fun read_under<'a> (items: &'a mut [u8; 2]): (&'a mut u8, u8) = { let kept: &'a mut u8 = &mut items[0]; (kept, items[0]) }
}

#[test]
fn a_cell_beside_a_reference_is_still_in_reach() {
    assert_eq!(set_first(7), 7);
    assert_eq!(read_beside(&mut [1, 2]), (&mut 1, 2));
}
