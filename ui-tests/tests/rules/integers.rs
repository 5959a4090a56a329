//! Machine integers: their ranges, operators and conversions.

use crate::support::assert_panics;
use atssv_rt::ats;

macro_rules! every_width {
    ($($ty:ident)*) => {$(
        mod $ty {
            super::ats! {
                pub fun next {n: int} (x: $ty (n)): $ty (n + 1) = x + 1
                pub fun previous (x: $ty): $ty = x - 1
                pub fun middle (low: $ty, high: $ty): $ty requires (0 <= low, low <= high)
                    ensures (low <= result, result <= high) = low + (high - low) / 2
                pub fun narrowed (x: i128): $ty = x as $ty
                pub fun masked (x: $ty): $ty = ((x & 12) ^ 1) << 1 >> 1
                pub fun stored (x: $ty): $ty = { let p = alloc (3); p[2] = x; let y = p[2]; free (p, 3); y }

                #[refused(unproved)]
                fun unchanged {n: int} (x: $ty (n)): $ty (n + 1) = x
            }

            #[test]
            fn is_a_checked_singleton() {
                use crate::support::assert_panics;
                assert_eq!([next(1), previous(1), narrowed(100), masked(7)], [2, 0, 100, 5]);
                assert_eq!([middle($ty::MAX - 2, $ty::MAX), stored($ty::MIN)], [$ty::MAX - 1, $ty::MIN]);
                assert_panics("overflow", || next($ty::MAX));
                assert_panics("overflow", || previous($ty::MIN));
            }
        }
    )*};
}

every_width!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

ats! {
    pub fun by_byte (table: &[u16; 256], byte: u8): u16 = table[byte as usize]
    pub fun by_mask (table: &[u16; 256], word: u32): u16 = table[(word & 255) as usize]
    pub fun by_remainder (table: &[u16], word: usize): u16 requires (table.len () > 0) = table[word % table.len ()]
    pub fun by_shift (table: &[u16; 256], word: u16): u16 = table[(word >> 8) as usize]
    pub fun by_min (table: &[u16; 256], word: usize): u16 = table[word.min (255)]
    pub fun by_flag (table: &[u16; 256], flag: bool): u16 = table[flag as usize]

    #[refused(unproved)]
    fun by_wide_word (table: &[u16; 256], word: u16): u16 = table[word as usize]
    #[refused(unproved)]
    fun by_wide_mask (table: &[u16; 256], word: u32): u16 = table[(word & 256) as usize]
    #[refused(mismatch)]
    fun mixed_widths (a: u8, b: u16): u16 = a + b
    #[refused(mismatch)]
    fun literal_too_large (): u8 = 256
    #[refused(mismatch)]
    fun negative_unsigned (): u8 = -1
}

#[test]
fn each_type_and_operator_carries_its_range() {
    let table = std::array::from_fn(|i| i as u16 * 2);
    assert_eq!([by_byte(&table, 255), by_mask(&table, 257), by_remainder(&table, 258)], [510, 2, 4]);
    assert_eq!([by_shift(&table, 0x300), by_min(&table, 999), by_flag(&table, true)], [6, 510, 2]);
}

ats! {
    pub fun extremes (): (i8, u64, i128, u128) =
        (-128, 18446744073709551615, -170141183460469231731687303715884105727, 0xffff_ffff_ffff_ffff_ffu128)
    pub fun limits (): (usize, i32) = (usize::MAX, i32::MIN)
    pub fun quotient (a: i32, b: i32): (i32, i32) = (a / b, a % b)
    pub fun wrapped (a: u8): u8 = a.wrapping_add (200)
    pub fun inverted (a: u8): u8 = !a
    pub fun scaled (x: f64): f64 = x * 2.0 + 0.5
    pub fun is_letter (c: char): bool = c >= 'a' && c <= 'z'
}

#[test]
fn literals_and_operators_mean_what_they_do_in_rust() {
    assert_eq!(extremes(), (i8::MIN, u64::MAX, i128::MIN + 1, (1 << 72) - 1));
    assert_eq!(limits(), (usize::MAX, i32::MIN));
    assert_eq!([quotient(-7, 2), quotient(7, -2)], [(-3, -1), (-3, 1)]);
    assert_eq!([wrapped(100), inverted(1)], [44, 254]);
    assert_eq!((scaled(1.0), is_letter('q'), is_letter('Q')), (2.5, true, false));
    assert_panics("zero", || quotient(1, 0));
}

ats! {
    pub fun last<T: Copy, const N: usize> (items: &[T; N]): T requires (N > 0) = items[N - 1]
    pub fun sum_of_squares<const N: usize> (): usize = {
        stack p: [usize; N];
        for i in 0..N invariant (arrayView (usize, i, p), arrayView (top, N - i, p + i)) { p[i] = i * i; }
        let mut sum: usize = 0;
        for i in 0..N { sum += p[i]; }
        sum
    }
    pub fun of_four (): usize = sum_of_squares::<4> ()

    #[refused(unproved)]
    fun maybe_empty<T: Copy, const N: usize> (items: &[T; N]): T = items[0]
}

#[test]
fn a_const_generic_is_a_static_integer() {
    assert_eq!([last(&[1, 2, 3]), sum_of_squares::<0>(), of_four()], [3, 0, 14]);
    assert_panics("N > 0", || last::<u8, 0>(&[]));
}
