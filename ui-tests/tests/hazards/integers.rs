//! Ways to make a machine integer differ from its static value.

use crate::support::assert_panics;
use atssv_rt::ats;

ats! {
    pub fun sum {a: int, b: int} (x: int a, y: int b): int (a + b) = x + y
    pub fun difference {a: int, b: int} (x: usize a, y: usize b): usize (a - b) = x - y
    pub fun product (x: u32, y: u32): u32 = x * y
    pub fun negated {a: int} (x: i8 (a)): i8 (0 - a) = -x
    pub fun shifted (x: u8, by: u32): u8 = x << by
    pub fun quotient (x: Int, y: Int): Int = x / y
    pub fun remainder (x: Int, y: Int): Int = x % y
    pub fun by_minus_one (x: i32): i32 = x / -1
    pub fun wrapped_index (items: &[u8], i: usize): u8 = if i + 1 <= items.len () { items[i] } else { 0 }

    #[refused(unproved)]
    fun wrapping_is_not_adding (x: u8): u8 ensures (result > x) = x.wrapping_add (1)
    #[refused(unproved)]
    fun shifting_is_not_multiplying (x: u8): u8 ensures (result >= x) = x << 1
}

#[test]
fn overflow_panics_rather_than_wraps() {
    assert_panics("overflow", || sum(isize::MAX, 1));
    assert_panics("overflow", || difference(0, 1));
    assert_panics("overflow", || product(1 << 16, 1 << 16));
    assert_panics("overflow", || negated(i8::MIN));
    assert_panics("overflow", || shifted(1, 8));
    assert_panics("overflow", || wrapped_index(&[], usize::MAX));
}

#[test]
fn the_least_integer_has_no_opposite() {
    assert_panics("overflow", || quotient(isize::MIN, -1));
    assert_panics("overflow", || remainder(isize::MIN, -1));
    assert_panics("overflow", || by_minus_one(i32::MIN));
    assert_panics("zero", || remainder(1, 0));
}

ats! {
    pub fun to_unsigned (x: Int): usize = x as usize
    pub fun to_signed (x: usize): Int = x as isize
    pub fun to_byte (x: u16): u8 = x as u8
    pub fun to_word (x: u128): usize = x as usize
    pub fun room_for (n: usize) = { let p: ptr<u64> = alloc (n); free (p, n) }
    pub fun grow_to (n: usize) = {
        let p: ptr<u64> = alloc (0);
        free (realloc (p, 0, n), n)
    }
}

#[test]
fn a_cast_keeps_its_value_or_panics() {
    assert_eq!((to_unsigned(5), to_signed(5), to_byte(255), to_word(5)), (5, 5, 255, 5));
    assert_panics("cannot hold", || to_unsigned(-1));
    assert_panics("cannot hold", || to_signed(usize::MAX));
    assert_panics("cannot hold", || to_byte(256));
    assert_panics("cannot hold", || to_word(1 << 64));
}

#[test]
fn a_block_has_at_most_isize_max_bytes() {
    for cells in [isize::MAX as usize / 8 + 1, usize::MAX / 8 + 2, usize::MAX] {
        assert_panics("capacity overflow", || room_for(cells));
        assert_panics("capacity overflow", || grow_to(cells));
    }
}

// The macro cannot see the target, so it may assume neither that a word is wide nor that it is narrow.
ats! {
    #[refused(unproved)]
    fun assumes_a_narrow_word (x: usize): usize ensures (result <= 4294967295) = x
    #[refused(may-abort)]
    #[no_abort]
    fun assumes_a_wide_word<T> (slot: &mut T, x: u64): usize = { let item = *slot; let word = x as usize; *slot = item; word }
    #[no_abort]
    pub fun assumes_nothing<T> (slot: &mut T, x: u16): usize = { let item = *slot; let word = x as usize; *slot = item; word }
}

#[test]
fn sixteen_bits_fit_any_word() {
    assert_eq!(assumes_nothing(&mut String::new(), u16::MAX), 65535);
}
