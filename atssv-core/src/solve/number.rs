//! Integer arithmetic that reports overflow in every build profile.

/// `sum + factor * value`. Most factors are 1 or -1, and most values are 0.
#[inline(always)]
pub(super) fn add_product(sum: i128, factor: i128, value: i128) -> Option<i128> {
    if value == 0 {
        Some(sum)
    } else if factor == 1 {
        sum.checked_add(value)
    } else if factor == -1 {
        sum.checked_sub(value)
    } else {
        sum.checked_add(factor.checked_mul(value)?)
    }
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
    #[inline(always)]
    pub fn narrow(&mut self, factor: i128, rest: i128) -> Option<bool> {
        if factor > 0 {
            let low = negate(if factor == 1 { rest } else { rest.checked_div_euclid(factor)? })?;
            if low > self.low {
                self.low = low;
                return Some(true);
            }
        } else {
            let high = if factor == -1 { rest } else { rest.checked_div_euclid(negate(factor)?)? };
            if high < self.high {
                self.high = high;
                return Some(true);
            }
        }
        Some(false)
    }

    /// The member closest to zero, or `None` if there are no members.
    pub fn smallest(&self) -> Option<i128> {
        if self.low > self.high {
            None
        } else if self.low > 0 {
            Some(self.low)
        } else if self.high < 0 {
            Some(self.high)
        } else {
            Some(0)
        }
    }
}
