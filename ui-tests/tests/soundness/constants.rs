//! Const generics, array lengths and cells are Rust's: no proof can make them other than they are at run time.

use atssv_rt::ats;

ats! {
    prfun is_a_byte<const N: u8> (): [N <= 255] () = ()

    pub fun of_a_byte (): u8 = { prval () = is_a_byte::<255> (); 1 }

    #[refused(unproved)]
    fun of_more_than_a_byte (): u8 = { prval () = is_a_byte::<256> (); 1 }

    pub fun as_long (): Option<[u64; 1]> = {
        stack p: Option<[u64; 1]>;
        let nothing: Option<[false] [u64; 1]> = None;
        *p = nothing;
        prove (Option<[u64; 1]> @ p);
        *p
    }

    #[refused(mismatch)]
    fun longer (): Option<[u64; 4000]> = {
        stack p: Option<[u64; 1]>;
        let nothing: Option<[false] [u64; 1]> = None;
        *p = nothing;
        prove (Option<[u64; 4000]> @ p);
        *p
    }

    fun one_stride (p: ptr): bool true = {
        fun next<T> (): ptr (p + 1) = { let q: ptr<u8> = p; p + 1 }
        next::<u8> () == next::<u64> ()
    }

    #[refused(cell)]
    fun a_stride_for_each_type (p: ptr): bool true = {
        fun next<T> (): ptr (p + 1) = { let q: ptr<T> = p; p + 1 }
        next::<u8> () == next::<u64> ()
    }

    #[refused(cell)]
    fun a_stride_for_each_length (p: ptr): bool true = {
        fun next<const N: usize> (): ptr (p + 1) = { let q: ptr<[u8; N]> = p; p + 1 }
        next::<1> () == next::<2> ()
    }

    #[refused(cell)]
    fun a_stride_through_a_blank (): bool true = {
        let p: ptr<_> = null;
        fun next<T> (): ptr (p + 1) = { let q: ptr<T> = p; p + 1 }
        next::<u8> () == next::<u64> ()
    }

    fun are_equal (p: ptr, q: ptr): bool = p == q

    #[refused(cell)]
    fun a_stride_through_a_callee (p: ptr): bool true = {
        fun next<T> (): ptr (p + 1) = { let q: ptr<T> = null; are_equal (p, q); p + 1 }
        next::<u8> () == next::<u64> ()
    }

    fun as_long_as<const M: usize> (p: ptr<[u8; M]>, bytes: &[u8; M]) = ()

    #[refused(cannot-infer)]
    fun a_stride_through_a_loan (q: ptr, bytes: &[u8]): bool true = {
        let p: ptr<[u8; _]> = q;
        fun next<const N: usize> (all: &[u8]): ptr (p + 1) = { assert! (N <= all.len ()); as_long_as (p, &all[0..N]); p + 1 }
        next::<1> (bytes) == next::<2> (bytes)
    }

    pub fun strides_agree (): bool = one_stride (null)
}

#[test]
fn a_lemma_is_given_a_constant_of_its_type() {
    assert_eq!(of_a_byte(), 1);
}

#[test]
fn a_false_guard_may_be_forgotten() {
    assert_eq!(as_long(), None);
}

#[test]
fn a_nested_function_counts_in_the_cells_of_its_parent() {
    assert!(strides_agree());
}

ats! {
    pub fun either (items: &[u8], is_first: bool): u8 requires (items.len () == 2) =
        items[selectUnpredictable (is_first, 0, 1)]

    #[refused(unproved)]
    fun either_or_beyond (items: &[u8], is_first: bool): u8 requires (items.len () == 2) =
        items[selectUnpredictable (is_first, 0, 2)]
}

#[test]
fn a_selected_index_is_one_of_the_two_that_were_given() {
    assert_eq!((either(&[3, 5], true), either(&[3, 5], false)), (3, 5));
}
