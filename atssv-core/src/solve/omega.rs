//! Pugh's Omega test: an exact procedure for a small conjunction of integer constraints.
//!
//! It runs only where rounding matters, so it is written for clarity rather than speed.

use super::number::{Interval, gcd, sum_with_product};
use super::{Linear, Steps, Unknown};

/// Bounds the recursion, which takes one level for each substitution, elimination or branch.
const MAX_DEPTH: usize = 200;

/// With more cases than this to enumerate, branch and bound is the better gamble.
const MAX_CASES: i128 = 64;

/// `linear` is zero, or is not negative.
#[derive(Clone)]
pub(super) struct Constraint {
    pub linear: Linear,
    pub equality: bool,
}

/// A value for each unknown that is mentioned, or `Some(None)` if there is no solution.
pub(super) fn solve(constraints: Vec<Constraint>, steps: &mut Steps) -> Option<Option<Vec<(Unknown, i128)>>> {
    let mut values = Vec::new();
    for constraint in &constraints {
        steps.spend(2 * constraint.linear.terms.len())?;
        values.extend(constraint.linear.terms.iter().map(|term| (term.0, 0)));
    }
    values.sort_unstable();
    values.dedup();
    let mut omega = Omega { values, steps };
    Some(omega.satisfy(constraints, 0)?.then_some(omega.values))
}

struct Omega<'a> {
    /// Sorted by unknown. After `satisfy` succeeds they satisfy the constraints that it was given.
    values: Vec<(Unknown, i128)>,
    steps: &'a mut Steps,
}

/// The constraints `0 <= linear <= width`.
struct Band {
    linear: Linear,
    width: i128,
}

/// `size * x + rest >= 0` or `-size * x + rest >= 0`, where `size` is positive.
struct Bound {
    size: i128,
    rest: Linear,
}

/// Inequalities sorted by how they bound one unknown.
#[derive(Default)]
struct Bounds {
    lower: Vec<Bound>,
    upper: Vec<Bound>,
    others: Vec<Constraint>,
}

impl Omega<'_> {
    fn satisfy(&mut self, mut all: Vec<Constraint>, depth: usize) -> Option<bool> {
        if depth > MAX_DEPTH {
            return None;
        }
        for constraint in &mut all {
            self.steps.spend(2 + constraint.linear.terms.len())?;
            if !tighten(constraint)? {
                return Some(false);
            }
        }
        all.retain(|constraint| !constraint.linear.terms.is_empty());
        if all.is_empty() {
            return Some(true);
        }
        if let Some(equality) = all.iter().find(|constraint| constraint.equality) {
            let equality = equality.linear.clone();
            return self.substitute(all, &equality, depth + 1);
        }
        self.steps.spend(all.len() * (2 + all.len().ilog2() as usize))?;
        // Of parallel constraints the strongest sorts first, and stays.
        all.sort_by(|a, b| a.linear.terms.cmp(&b.linear.terms).then(a.linear.constant.cmp(&b.linear.constant)));
        all.dedup_by(|a, b| a.linear.terms == b.linear.terms);
        match narrowest_band(&all)? {
            Some(band) if band.width <= 0 => self.enumerate(&all, &band, depth + 1),
            band => self.eliminate(&all, band, depth + 1),
        }
    }

    /// Removes an unknown by the equality, or takes one step of Euclid's algorithm toward that.
    fn substitute(&mut self, mut all: Vec<Constraint>, equality: &Linear, depth: usize) -> Option<bool> {
        let &(x, factor) = equality.terms.iter().min_by_key(|term| term.1.unsigned_abs())?;
        // `x` becomes `x - shift`. If `shift` leaves `x` out, that maps integers one to one.
        let mut shift = Linear::constant(equality.constant.checked_div(factor)?);
        for &(y, other) in &equality.terms {
            let ratio = other.checked_div(factor)?;
            if ratio != 0 && (y != x || factor.unsigned_abs() == 1) {
                shift.terms.push((y, ratio));
            }
        }
        for Constraint { linear, .. } in &mut all {
            let uses = coefficient(linear, x);
            if uses != 0 {
                self.steps.spend(1 + shift.terms.len())?;
                *linear = linear.plus(uses.checked_neg()?, &shift)?;
            }
        }
        let found = self.satisfy(all, depth)?;
        if found {
            let shift = self.evaluate(&shift)?;
            let value = self.value(x)?;
            *value = value.checked_sub(shift)?;
        }
        Some(found)
    }

    fn eliminate(&mut self, all: &[Constraint], band: Option<Band>, depth: usize) -> Option<bool> {
        let x = self.cheapest(all)?;
        let bounds = Bounds::of(x, all)?;
        let real = self.shadow(&bounds, false)?;
        if !self.satisfy(real, depth)? {
            return Some(false);
        }
        let gap = self.interval(&bounds)?;
        if let Some(value) = gap.nearest(0) {
            *self.value(x)? = value;
            return Some(true);
        }
        let splinters = bounds.splinters(x)?;
        let cases = splinters.iter().fold(0, |n: i128, band| n.saturating_add(band.width + 1));
        if let Some(band) = band.filter(|band| band.width < cases.min(MAX_CASES)) {
            return self.enumerate(all, &band, depth);
        }
        let dark = self.shadow(&bounds, true)?;
        if self.satisfy(dark, depth)? {
            *self.value(x)? = self.interval(&bounds)?.nearest(0)?;
            return Some(true);
        }
        if cases > MAX_CASES && depth < MAX_DEPTH / 8 {
            return self.branch(all, x, gap.high, depth);
        }
        for splinter in &splinters {
            if self.enumerate(all, splinter, depth)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Tries each value in the band as an equality.
    fn enumerate(&mut self, all: &[Constraint], band: &Band, depth: usize) -> Option<bool> {
        for value in 0..=band.width {
            let linear = band.linear.plus(-1, &Linear::constant(value))?;
            if self.satisfy([all, &[Constraint { linear, equality: true }]].concat(), depth)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Tries `x <= cut` and `x > cut`.
    fn branch(&mut self, all: &[Constraint], x: Unknown, cut: i128, depth: usize) -> Option<bool> {
        for (factor, constant) in [(-1, cut), (1, !cut)] {
            let linear = Linear { terms: vec![(x, factor)], constant };
            if self.satisfy([all, &[Constraint { linear, equality: false }]].concat(), depth)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Prefers an unknown whose elimination is exact, then one that makes few constraints.
    fn cheapest(&mut self, all: &[Constraint]) -> Option<Unknown> {
        // For lower and for upper bounds: how many there are, and their largest coefficient.
        let mut tally = vec![[(0_u64, 0_u128); 2]; self.values.len()];
        self.steps.spend(tally.len())?;
        for constraint in all {
            for &(x, factor) in &constraint.linear.terms {
                let side = &mut tally[self.place(x)?][usize::from(factor < 0)];
                *side = (side.0 + 1, side.1.max(factor.unsigned_abs()));
            }
        }
        let used = tally.iter().zip(&self.values).filter(|(t, _)| t[0].0 + t[1].0 > 0);
        let best = used.min_by_key(|(t, _)| (t[0].1.min(t[1].1), t[0].0 * t[1].0))?;
        Some(best.1.0)
    }

    /// Without the unknown: a real shadow has a rational value for it, a dark one an integer.
    fn shadow(&mut self, bounds: &Bounds, dark: bool) -> Option<Vec<Constraint>> {
        let mut shadow = bounds.others.clone();
        for lower in &bounds.lower {
            for upper in &bounds.upper {
                self.steps.spend(2 + lower.rest.terms.len() + upper.rest.terms.len())?;
                let margin = if dark { (1 - lower.size).checked_mul(upper.size - 1)? } else { 0 };
                let linear = Linear::constant(margin).plus(upper.size, &lower.rest)?;
                let linear = linear.plus(lower.size, &upper.rest)?;
                shadow.push(Constraint { linear, equality: false });
            }
        }
        Some(shadow)
    }

    fn interval(&mut self, bounds: &Bounds) -> Option<Interval> {
        let mut interval = Interval::ALL;
        for bound in &bounds.lower {
            interval.narrow(bound.size, self.evaluate(&bound.rest)?)?;
        }
        for bound in &bounds.upper {
            interval.narrow(-bound.size, self.evaluate(&bound.rest)?)?;
        }
        Some(interval)
    }

    fn evaluate(&mut self, linear: &Linear) -> Option<i128> {
        self.steps.spend(1 + linear.terms.len())?;
        let mut sum = linear.constant;
        for &(x, factor) in &linear.terms {
            sum = sum_with_product(sum, factor, *self.value(x)?)?;
        }
        Some(sum)
    }

    fn place(&self, x: Unknown) -> Option<usize> {
        self.values.binary_search_by_key(&x, |entry| entry.0).ok()
    }

    fn value(&mut self, x: Unknown) -> Option<&mut i128> {
        let place = self.place(x)?;
        Some(&mut self.values[place].1)
    }
}

impl Bounds {
    fn of(x: Unknown, all: &[Constraint]) -> Option<Bounds> {
        let mut bounds = Bounds::default();
        for constraint in all {
            let factor = coefficient(&constraint.linear, x);
            if factor == 0 {
                bounds.others.push(constraint.clone());
                continue;
            }
            let mut rest = constraint.linear.clone();
            rest.terms.retain(|term| term.0 != x);
            let side = if factor > 0 { &mut bounds.lower } else { &mut bounds.upper };
            side.push(Bound { size: factor.checked_abs()?, rest });
        }
        Some(bounds)
    }

    /// Bands next to the bounds on one side, which hold every solution outside the dark shadow.
    fn splinters(&self, x: Unknown) -> Option<Vec<Band>> {
        let largest = |side: &[Bound]| side.iter().map(|bound| bound.size).max();
        let (lower, upper) = (largest(&self.lower)?, largest(&self.upper)?);
        let (side, sign, opposite) = if lower <= upper { (&self.lower, 1, upper) } else { (&self.upper, -1, lower) };
        let band = |bound: &Bound| {
            let linear = bound.rest.plus(sign * bound.size, &Linear::unknown(x))?;
            // This is `(size * opposite - size - opposite) / opposite`, rounded down.
            Some(Band { linear, width: bound.size - 1 + (-bound.size).div_euclid(opposite) })
        };
        side.iter().map(band).collect()
    }
}

/// Divides by the coefficients' common factor. False if the constraint can never hold.
fn tighten(constraint: &mut Constraint) -> Option<bool> {
    let Linear { terms, constant } = &mut constraint.linear;
    let divisor = terms.iter().try_fold(0, |divisor, term| gcd(divisor, term.1))?;
    if divisor == 0 {
        return Some(*constant == 0 || (*constant > 0 && !constraint.equality));
    }
    if constraint.equality && *constant % divisor != 0 {
        return Some(false);
    }
    if divisor > 1 {
        *constant = constant.div_euclid(divisor);
        terms.iter_mut().for_each(|term| term.1 /= divisor);
    }
    Some(true)
}

/// Looks for opposite constraints in a sorted list. `Some(None)` if there are none.
fn narrowest_band(all: &[Constraint]) -> Option<Option<Band>> {
    let mut narrowest: Option<Band> = None;
    for Constraint { linear, .. } in all {
        if linear.terms.first()?.1 < 0 {
            continue;
        }
        let opposite = Linear::default().plus(-1, linear)?.terms;
        if let Ok(place) = all.binary_search_by(|other| other.linear.terms.cmp(&opposite)) {
            let width = linear.constant.checked_add(all[place].linear.constant)?;
            if narrowest.as_ref().is_none_or(|band| width < band.width) {
                narrowest = Some(Band { linear: linear.clone(), width });
            }
        }
    }
    Some(narrowest)
}

fn coefficient(linear: &Linear, x: Unknown) -> i128 {
    linear.terms.iter().find(|term| term.0 == x).map_or(0, |term| term.1)
}
