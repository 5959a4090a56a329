//! Recent models of the facts. Most guesses of a search are wrong, and one of these usually shows it without the
//! solver. They only ever answer "not proved", so they cannot affect soundness.

use super::facts::Facts;
use crate::solve::{Formula, Model, Unknown};

const KEPT: usize = 6;

pub struct Example {
    model: Model,
    /// Sorted. It satisfies every fact that mentions one of these, among the first `agreed`.
    unknowns: Vec<Unknown>,
    pub agreed: usize,
}

impl Facts {
    pub fn remember(&mut self, model: Model, mut unknowns: Vec<Unknown>) {
        unknowns.sort_unstable();
        self.examples.truncate(KEPT - 1);
        self.examples.insert(0, Example { model, unknowns, agreed: self.len() });
    }

    /// Whether a remembered model satisfies the facts but not `goal`.
    pub fn has_counterexample(&mut self, goal: &Formula) -> bool {
        let mut mentioned = Vec::new();
        goal.unknowns(&mut mentioned);
        let mut examples = std::mem::take(&mut self.examples);
        let found = examples.iter_mut().position(|example| {
            example.knows(&mentioned) == mentioned.len()
                && goal.holds(&example.model) == Some(false)
                && self.catch_up(example)
        });
        examples[..found.map_or(0, |nth| nth + 1)].rotate_right(usize::from(found.is_some()));
        self.examples = examples;
        found.is_some()
    }

    fn catch_up(&mut self, example: &mut Example) -> bool {
        while example.agreed < self.len() {
            let fact = self.encoded(example.agreed);
            let known = example.knows(&fact.unknowns);
            let is_apart = known == 0
                && !fact.unknowns.is_empty()
                && fact.unknowns.iter().all(|&unknown| self.symbols.list[unknown as usize].definition.is_none());
            if !is_apart && (known < fact.unknowns.len() || fact.formula.holds(&example.model) != Some(true)) {
                return false;
            }
            example.agreed += 1;
        }
        true
    }
}

impl Example {
    fn knows(&self, unknowns: &[Unknown]) -> usize {
        unknowns.iter().filter(|unknown| self.unknowns.binary_search(unknown).is_ok()).count()
    }
}
