//! Large problems with a known answer. Every goal here follows from its facts.

use atssv_core::solve::{Formula, Unknown};

use super::{Case, non_negative, not, zero};

/// Disjunctions that all need a split and share a bound, before the only two that matter.
pub fn irrelevant_disjunctions(count: Unknown) -> Case {
    let (max, x, y) = (0, 1, 2);
    let mut facts = vec![non_negative(&[(max, 1)], -1000)];
    for u in (3..3 + count).chain([x, y]) {
        facts.push(non_negative(&[(max, 1), (u, -1)], 0));
        facts.push(Formula::Or(vec![zero(&[(u, 1)], -1), zero(&[(u, 1)], -3)]));
    }
    Case::new(facts, non_negative(&[(x, 1), (y, 1)], -2))
}

/// `x0 < x1 < ... < xn` implies `xn - x0 >= n`.
pub fn chain(n: Unknown) -> Case {
    let facts = (0..n).map(|u| non_negative(&[(u + 1, 1), (u, -1)], -1)).collect();
    Case::new(facts, non_negative(&[(n, 1), (0, -1)], -i128::from(n)))
}

/// `n` distinct numbers below `n - 1`, which takes exponentially many splits to rule out.
pub fn pigeons(n: Unknown) -> Case {
    let mut facts = Vec::new();
    for u in 0..n {
        facts.extend([non_negative(&[(u, 1)], 0), non_negative(&[(u, -1)], i128::from(n) - 2)]);
        facts.extend((0..u).map(|v| not(zero(&[(u, 1), (v, -1)], 0))));
    }
    Case::new(facts, Formula::Const(false))
}
