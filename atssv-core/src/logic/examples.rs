//! Recent models of the facts. Most guesses of a search are wrong, and one of these usually shows it without the
//! solver. They only ever answer "not proved", so they cannot affect soundness.

use super::facts::Facts;
use crate::solve::{Formula, Model, Unknown};

const KEPT: usize = 12;

#[derive(Default)]
pub struct Examples {
    /// The most recently useful first.
    list: Vec<Example>,
    blank: Model,
}

struct Example {
    model: Model,
    /// The model satisfies every fact that mentions one of its unknowns, among this many.
    agreed: usize,
}

impl Examples {
    pub fn clear(&mut self) {
        self.list.clear();
    }

    /// The facts from `count` on have gone, or may have come to say more.
    pub fn doubt(&mut self, count: usize) {
        let mut examples = self.list.as_mut_slice();
        while let [example, rest @ ..] = examples {
            if example.agreed > count {
                example.agreed = count;
            }
            examples = rest;
        }
    }
}

impl Facts {
    /// `model` satisfies all that bears on its unknowns, among the first `count` facts.
    pub fn remember_model(&mut self, mut model: Model, unknowns: &[Unknown], count: usize) {
        model.cover(unknowns);
        self.examples.list.truncate(KEPT - 1);
        self.examples.list.insert(0, Example { model, agreed: count });
    }

    /// Where the solver should start to look for another.
    pub fn guess(&self) -> &Model {
        let mut best = self.examples.list.first();
        for example in &self.examples.list {
            if best.is_some_and(|best| example.model.size() > 2 * best.model.size()) {
                best = Some(example);
            }
        }
        best.map_or(&self.examples.blank, |example| &example.model)
    }

    /// Whether a remembered model satisfies the facts but not `goal`.
    pub fn has_counterexample(&mut self, goal: &Formula) -> bool {
        if self.examples.list.is_empty() {
            return false;
        }
        let mut mentioned = Vec::new();
        goal.unknowns(&mut mentioned);
        let mut examples = std::mem::take(&mut self.examples.list);
        let found = examples.iter_mut().position(|example| {
            example.knows(&mentioned) == mentioned.len()
                && goal.holds(&example.model) == Some(false)
                && self.catch_up(example)
        });
        if let Some(nth) = found {
            examples[..=nth].rotate_right(1);
        }
        self.examples.list = examples;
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
    fn knows(&self, mut unknowns: &[Unknown]) -> usize {
        let mut count = 0;
        while let [unknown, rest @ ..] = unknowns {
            count += self.model.has(*unknown) as usize;
            unknowns = rest;
        }
        count
    }
}
