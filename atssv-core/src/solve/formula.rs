//! Linear terms and the formulas built from them.

use super::model::Reading;
use super::number::sum_with_product;
use super::{Model, Unknown};

#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Linear {
    /// Sorted by unknown, with no zero coefficient.
    pub terms: Vec<(Unknown, i128)>,
    pub constant: i128,
}

impl Linear {
    pub fn constant(c: i128) -> Linear {
        Linear { terms: Vec::new(), constant: c }
    }

    pub fn unknown(u: Unknown) -> Linear {
        Linear { terms: vec![(u, 1)], constant: 0 }
    }

    /// A hash, of which the high bits are the best.
    pub fn digest(&self) -> u64 {
        let (mut digest, mut terms) = (mix(1, self.constant as u64), self.terms.as_slice());
        while let [(unknown, factor), rest @ ..] = terms {
            digest = mix(digest, (*unknown as u64) << 8 ^ *factor as u64);
            terms = rest;
        }
        digest
    }

    /// `self + factor * unknown`, or `None` on overflow.
    pub fn plus_unknown(mut self, factor: i128, unknown: Unknown) -> Option<Linear> {
        let (terms, mut place) = (self.terms.as_slice(), self.terms.len());
        while place > 0 && terms[place - 1].0 > unknown {
            place -= 1;
        }
        if factor == 0 || (place > 0 && terms[place - 1].0 == unknown) {
            return self.plus(factor, &Linear::unknown(unknown));
        }
        if place == terms.len() {
            self.terms.push((unknown, factor))
        } else {
            self.terms.insert(place, (unknown, factor))
        }
        Some(self)
    }

    /// `self + factor * other`, or `None` on overflow.
    pub fn plus(&self, factor: i128, other: &Linear) -> Option<Linear> {
        let (mut left, mut right) = (self.terms.as_slice(), other.terms.as_slice());
        let mut terms = Vec::with_capacity(left.len() + right.len());
        loop {
            let term = match (left, right) {
                ([], []) => break,
                ([a, left_rest @ ..], [b, right_rest @ ..]) if a.0 == b.0 => {
                    (left, right) = (left_rest, right_rest);
                    (a.0, sum_with_product(a.1, factor, b.1)?)
                }
                ([a, rest @ ..], [b, ..]) if a.0 < b.0 => {
                    left = rest;
                    *a
                }
                ([a, rest @ ..], []) => {
                    left = rest;
                    *a
                }
                (_, [b, rest @ ..]) => {
                    right = rest;
                    (b.0, sum_with_product(0, factor, b.1)?)
                }
            };
            if term.1 != 0 {
                terms.push(term);
            }
        }
        Some(Linear { terms, constant: sum_with_product(self.constant, factor, other.constant)? })
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Formula {
    Const(bool),
    NonNegative(Linear),
    Zero(Linear),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Iff(Box<[Formula; 2]>),
}

impl Formula {
    /// Appends the unknowns that are not already in `out`.
    pub fn unknowns(&self, out: &mut Vec<Unknown>) {
        let mut parts: &[Formula] = match self {
            Formula::Const(_) => return,
            Formula::NonNegative(linear) | Formula::Zero(linear) => {
                let mut terms = linear.terms.as_slice();
                while let [(unknown, _), rest @ ..] = terms {
                    let mut known = out.as_slice();
                    while let [rest @ .., last] = known
                        && *last != *unknown
                    {
                        known = rest;
                    }
                    if known.is_empty() {
                        out.push(*unknown);
                    }
                    terms = rest;
                }
                return;
            }
            Formula::Not(inner) => return inner.unknowns(out),
            Formula::And(parts) | Formula::Or(parts) => parts,
            Formula::Iff(sides) => &**sides,
        };
        while let [part, rest @ ..] = parts {
            part.unknowns(out);
            parts = rest;
        }
    }

    /// A hash, of which the high bits are the best.
    pub fn digest(&self) -> u64 {
        let (mut parts, mut digest): (&[Formula], u64) = match self {
            Formula::Const(_) => return 0,
            Formula::NonNegative(linear) => return linear.digest(),
            Formula::Zero(linear) => return mix(linear.digest(), 1),
            Formula::Not(inner) => return !inner.digest(),
            Formula::And(parts) => (parts, 1),
            Formula::Or(parts) => (parts, 2),
            Formula::Iff(sides) => (&**sides, 3),
        };
        while let [part, rest @ ..] = parts {
            digest = mix(digest, part.digest());
            parts = rest;
        }
        digest
    }

    /// The truth of the formula, or `None` on overflow.
    pub fn holds(&self, model: &Model) -> Option<bool> {
        let mut reading = Reading::new(model);
        let truth = reading.truth(self);
        if reading.overflowed { None } else { Some(truth) }
    }
}

/// Adds to a hash.
#[inline(always)]
pub fn mix(digest: u64, more: u64) -> u64 {
    (digest ^ digest >> 32 ^ more).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Says that `result` is `dividend / divisor` rounded toward zero, as Rust does.
///
/// The divisor may be negative. Gives `None` on overflow, or if the divisor is zero.
pub fn quotient(result: Unknown, dividend: &Linear, divisor: i128) -> Option<Formula> {
    use Formula::{And, NonNegative, Or, Zero};
    let remainder = dividend.plus(divisor.checked_neg()?, &Linear::unknown(result))?;
    let largest = match divisor.checked_abs()? {
        0 => return None,
        1 => return Some(Zero(remainder)),
        size => Linear::constant(size - 1),
    };
    // The bounds stand outside the disjunction so that many goals need no split on the sign.
    Some(And(vec![
        NonNegative(largest.plus(1, &remainder)?),
        NonNegative(largest.plus(-1, &remainder)?),
        Or(vec![
            And(vec![NonNegative(dividend.clone()), NonNegative(remainder.clone())]),
            And(vec![
                NonNegative(Linear::constant(-1).plus(-1, dividend)?),
                NonNegative(Linear::constant(0).plus(-1, &remainder)?),
            ]),
        ]),
    ]))
}
