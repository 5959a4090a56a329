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
    (goal.digest() >> 40) as usize % SLOTS
}
