//! Integer arithmetic that reports overflow in every build profile.

/// `sum += factor * value`, or `overflow`. Most factors are 1 or -1, and most values are 0.
///
/// A macro, because unoptimised code spends more on an `Option<i128>` than on the arithmetic.
macro_rules! add_product {
    ($sum:ident, $factor:expr, $value:expr, $overflow:expr) => {
        let value = $value;
        if value != 0 {
            let next = match $factor {
                1 => $sum.overflowing_add(value),
                -1 => $sum.overflowing_sub(value),
                factor => $crate::solve::number::overflowing_add_product($sum, factor, value),
            };
            if next.1 {
                $overflow;
            }
            $sum = next.0;
        }
    };
}
pub(super) use add_product;

pub(super) fn overflowing_add_product(sum: i128, factor: i128, value: i128) -> (i128, bool) {
    let product = factor.overflowing_mul(value);
    let total = sum.overflowing_add(product.0);
    (total.0, total.1 || product.1)
}

/// `sum + factor * value`
pub(super) fn sum_with_product(mut sum: i128, factor: i128, value: i128) -> Option<i128> {
    add_product!(sum, factor, value, return None);
    Some(sum)
}

#[inline(always)]
pub(super) fn negate(value: i128) -> Option<i128> {
    if value == i128::MIN { None } else { Some(-value) }
}

/// The greatest common divisor, which is not negative.
pub(super) fn gcd(a: i128, b: i128) -> Option<i128> {
    let (mut a, mut b) = (a.checked_abs()?, b.checked_abs()?);
    while b != 0 {
        (a, b) = (b, a % b);
    }
    Some(a)
}

/// The integers from `low` to `high`. The extremes of `i128` stand for no bound.
pub(super) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const ALL: Interval = Interval { low: i128::MIN, high: i128::MAX };

    /// Keeps the `x` for which `factor * x + rest >= 0`, and says whether that removed any.
    pub fn narrow(&mut self, factor: i128, rest: i128) -> Option<bool> {
        if factor > 0 {
            let low = negate(rest.checked_div_euclid(factor)?)?;
            if low > self.low {
                self.low = low;
                return Some(true);
            }
        } else {
            let high = rest.checked_div_euclid(negate(factor)?)?;
            if high < self.high {
                self.high = high;
                return Some(true);
            }
        }
        Some(false)
    }

    /// The member closest to `wanted`, or `None` if there are no members.
    #[inline(always)]
    pub fn nearest(&self, wanted: i128) -> Option<i128> {
        if self.low > self.high {
            None
        } else if self.low > wanted {
            Some(self.low)
        } else if self.high < wanted {
            Some(self.high)
        } else {
            Some(wanted)
        }
    }
}
