//! Arithmetic over all twelve integer types, which behaves alike in every profile.

use core::ops::{BitAnd, BitOr, BitXor, Not};

mod seal {
    pub trait Seal {}
}

/// Calls `$each!` with each operator's checked, unchecked and panicking names, and its verb.
macro_rules! operators {
    ($each:ident) => {
        $each!(checked_add unchecked_add add "attempt to add with overflow");
        $each!(checked_sub unchecked_sub sub "attempt to subtract with overflow");
        $each!(checked_mul unchecked_mul mul "attempt to multiply with overflow");
    };
}

macro_rules! declare {
    ($checked:ident $unchecked:ident $panicking:ident $message:literal) => {
        fn $checked(self, other: Self) -> Option<Self>;
        /// # Safety
        /// The result must fit the type.
        unsafe fn $unchecked(self, other: Self) -> Self;
    };
}

/// A primitive integer type. It is sealed, so unsafe code may rely on it.
pub trait Integer:
    seal::Seal + Copy + Ord + Not<Output = Self> + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    const MIN: Self;
    const MAX: Self;
    const ZERO: Self;
    const BITS: u32;
    const SIGNED: bool;

    /// `self as i128`
    fn to_bits(self) -> i128;
    /// `bits as Self`
    fn from_bits(bits: i128) -> Self;
    operators!(declare);
    fn checked_div(self, other: Self) -> Option<Self>;
    fn checked_rem(self, other: Self) -> Option<Self>;
    fn wrapping_shl(self, amount: u32) -> Self;
    fn wrapping_shr(self, amount: u32) -> Self;
}

macro_rules! forward {
    ($name:ident $other:ty => $result:ty) => {
        #[inline(always)]
        fn $name(self, other: $other) -> $result {
            Self::$name(self, other)
        }
    };
    ($checked:ident $unchecked:ident $panicking:ident $message:literal) => {
        forward!($checked Self => Option<Self>);

        #[inline(always)]
        unsafe fn $unchecked(self, other: Self) -> Self {
            // SAFETY: the same contract.
            unsafe { Self::$unchecked(self, other) }
        }
    };
}

macro_rules! implement {
    ($($int:ident)*) => {$(
        impl seal::Seal for $int {}

        impl Integer for $int {
            const MIN: Self = $int::MIN;
            const MAX: Self = $int::MAX;
            const ZERO: Self = 0;
            const BITS: u32 = $int::BITS;
            const SIGNED: bool = $int::MIN != 0;

            #[inline(always)]
            fn to_bits(self) -> i128 {
                self as i128
            }

            #[inline(always)]
            fn from_bits(bits: i128) -> Self {
                bits as $int
            }

            operators!(forward);
            forward!(checked_div Self => Option<Self>);
            forward!(checked_rem Self => Option<Self>);
            forward!(wrapping_shl u32 => Self);
            forward!(wrapping_shr u32 => Self);
        }
    )*};
}

implement!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! functions {
    ($checked:ident $unchecked:ident $panicking:ident $message:literal) => {
        #[inline(always)]
        pub fn $checked<I: Integer>(left: I, right: I) -> Option<I> {
            I::$checked(left, right)
        }

        /// # Safety
        /// The result must fit the type.
        #[inline(always)]
        pub unsafe fn $unchecked<I: Integer>(left: I, right: I) -> I {
            // SAFETY: the same contract.
            unsafe { I::$unchecked(left, right) }
        }

        #[inline]
        #[track_caller]
        pub fn $panicking<I: Integer>(left: I, right: I) -> I {
            let Some(result) = I::$checked(left, right) else { fail!($message) };
            result
        }
    };
}

/// Panics out of line, with a `&'static str` as its payload.
macro_rules! fail {
    ($message:literal) => {{
        #[cold]
        #[inline(never)]
        #[track_caller]
        fn fail() -> ! {
            panic!($message)
        }
        fail()
    }};
}
#[cfg(feature = "alloc")]
pub(crate) use fail;

operators!(functions);

#[inline]
#[track_caller]
pub fn div<I: Integer>(left: I, right: I) -> I {
    match I::checked_div(left, right) {
        Some(quotient) => quotient,
        None if right == I::ZERO => fail!("attempt to divide by zero"),
        None => fail!("attempt to divide with overflow"),
    }
}

#[inline]
#[track_caller]
pub fn rem<I: Integer>(left: I, right: I) -> I {
    match I::checked_rem(left, right) {
        Some(remainder) => remainder,
        None if right == I::ZERO => fail!("attempt to calculate the remainder with a divisor of zero"),
        None => fail!("attempt to calculate the remainder with overflow"),
    }
}

/// # Safety
/// `right` must not be zero, and the quotient must fit the type.
#[inline(always)]
pub unsafe fn unchecked_div<I: Integer>(left: I, right: I) -> I {
    // SAFETY: those are the only cases that give `None`.
    unsafe { I::checked_div(left, right).unwrap_unchecked() }
}

/// # Safety
/// `right` must not be zero.
#[inline(always)]
pub unsafe fn unchecked_rem<I: Integer>(left: I, right: I) -> I {
    // SAFETY: the same contract.
    unsafe { core::hint::assert_unchecked(right != I::ZERO) };
    // `MIN % -1` is in range, though the machine's division overflows.
    I::checked_rem(left, right).unwrap_or(I::ZERO)
}

#[inline]
#[track_caller]
pub fn shl<I: Integer>(value: I, amount: impl Integer) -> I {
    match exactly::<u32>(amount) {
        Some(amount) if amount < I::BITS => I::wrapping_shl(value, amount),
        _ => fail!("attempt to shift left with overflow"),
    }
}

#[inline]
#[track_caller]
pub fn shr<I: Integer>(value: I, amount: impl Integer) -> I {
    match exactly::<u32>(amount) {
        Some(amount) if amount < I::BITS => I::wrapping_shr(value, amount),
        _ => fail!("attempt to shift right with overflow"),
    }
}

#[inline(always)]
pub fn wrapping_shl<I: Integer>(value: I, amount: impl Integer) -> I {
    I::wrapping_shl(value, wrap(amount))
}

#[inline(always)]
pub fn wrapping_shr<I: Integer>(value: I, amount: impl Integer) -> I {
    I::wrapping_shr(value, wrap(amount))
}

#[inline(always)]
pub fn min<I: Integer>(left: I, right: I) -> I {
    Ord::min(left, right)
}

#[inline(always)]
pub fn max<I: Integer>(left: I, right: I) -> I {
    Ord::max(left, right)
}

/// `value as To`
#[inline(always)]
pub fn wrap<To: Integer>(value: impl Integer) -> To {
    To::from_bits(value.to_bits())
}

#[inline]
#[track_caller]
pub fn convert<To: Integer>(value: impl Integer) -> To {
    let Some(converted) = exactly(value) else { fail!("attempt to convert an integer to a type that cannot hold it") };
    converted
}

#[inline(always)]
pub fn fits<To: Integer>(value: impl Integer) -> bool {
    exactly::<To>(value).is_some()
}

#[inline(always)]
pub(crate) fn exactly<To: Integer>(value: impl Integer) -> Option<To> {
    let converted: To = wrap(value);
    // The bits alone would confuse a large `u128` with a negative number.
    let same = converted.to_bits() == value.to_bits() && is_negative(converted) == is_negative(value);
    if same { Some(converted) } else { None }
}

#[inline(always)]
fn is_negative<I: Integer>(value: I) -> bool {
    value < I::ZERO
}

/// Evaluated at compile time for each `usize` or `isize` literal that does not fit 32 bits.
#[track_caller]
pub const fn needs_64_bits() {
    if usize::BITS < 64 {
        panic!("this integer does not fit a usize or an isize on this target");
    }
}
