//! Goals that the solver has proved. A search asks many of them again, after undoing what it tried.
//!
//! One counts only while every fact and every equality of cells that the solver was given is still in force.

use super::facts::{Facts, Relevant};
use crate::solve::Formula;
use std::rc::Rc;

const SLOTS: usize = 256;

/// A table by the goal's hash, in which a new proof replaces an old one.
#[derive(Default)]
pub struct Proofs(Vec<Option<(Formula, Rc<Relevant>)>>);

impl Facts {
    pub fn remember_proof(&mut self, goal: Formula, from: Rc<Relevant>) {
        if self.proofs.0.is_empty() {
            self.proofs.0.resize(SLOTS, None);
        }
        let slot = slot(&goal);
        self.proofs.0[slot] = Some((goal, from));
    }

    /// What `goal` was proved from, if that is all among the first `count` facts.
    pub fn earlier_proof(&mut self, goal: &Formula, count: usize) -> Option<Rc<Relevant>> {
        let from = match self.proofs.0.get(slot(goal)) {
            Some(Some((proved, from))) if proved == goal => from.clone(),
            _ => return None,
        };
        let mut facts = from.facts.as_slice();
        while let [(place, used), rest @ ..] = facts {
            if *place >= count || !self.still_states(*place, used) {
                return None;
            }
            facts = rest;
        }
        let mut definitions = from.definitions.as_slice();
        while let [(definition, used), rest @ ..] = definitions {
            if let Some(used) = used
                && self.symbols.application(definition)?.function != used.function
            {
                return None;
            }
            definitions = rest;
        }
        Some(from)
    }
}

fn slot(goal: &Formula) -> usize {
    (hash(goal) >> 40) as usize % SLOTS
}

fn hash(formula: &Formula) -> u64 {
    let mix = |hash: u64, more: u64| (hash ^ more).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (mut parts, mut total): (&[Formula], u64) = match formula {
        Formula::Const(_) => return 0,
        Formula::NonNegative(linear) | Formula::Zero(linear) => {
            let mut total = mix(linear.constant as u64, matches!(formula, Formula::Zero(_)) as u64 * 64);
            let mut terms = linear.terms.as_slice();
            while let [(unknown, factor), rest @ ..] = terms {
                total = mix(total, (*unknown as u64) << 8 ^ *factor as u64);
                terms = rest;
            }
            return total;
        }
        Formula::Not(inner) => return !hash(inner),
        Formula::And(parts) => (parts, 1),
        Formula::Or(parts) => (parts, 2),
        Formula::Iff(sides) => (&**sides, 3),
    };
    while let [part, rest @ ..] = parts {
        total = mix(total, hash(part));
        parts = rest;
    }
    total
}
