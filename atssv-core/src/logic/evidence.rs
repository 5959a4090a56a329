//! What an error says of a claim that was not proved. A search fails often, so it is only worked out when reported.

use super::Logic;
use super::ask::{FAR, PROBE_STEPS};
use super::facts::Relevant;
use crate::solve::{Formula, Verdict, decide};
use crate::statics::{Head, Kind, Term};

pub struct Evidence {
    goal: Formula,
    relevant: Relevant,
    /// The term of each relevant unknown.
    meanings: Vec<Term>,
}

impl Logic {
    pub(super) fn evidence(&mut self, claim: &Term, count: usize) -> Evidence {
        let goal = self.facts.symbols.formula(claim).unwrap_or(Formula::Const(false));
        let relevant = self.facts.relevant(&goal, count, FAR);
        let symbols = self.facts.symbols.list.as_slice();
        let meanings = relevant.unknowns.iter().map(|&unknown| symbols[unknown as usize].term.clone()).collect();
        Evidence { goal, relevant, meanings }
    }
}

impl Evidence {
    /// The nearest facts that a reader could use.
    pub fn facts(&self, claim: &Term) -> Vec<Term> {
        let stated = self.relevant.facts.iter().filter_map(|fact| fact.1.stated.as_ref());
        let telling = stated.filter(|fact| fact.size < 40 && !matches!(fact.kind, Kind::App(Head::InRange, _)));
        let is_sign = |fact: &Term| match fact.as_app() {
            Some((Head::Le, [zero, value])) => {
                zero.as_int() == Some(0) && value.as_var().is_some_and(|var| var.name.text.ends_with("len()"))
            }
            _ => false,
        };
        let has_address = |term: &Term| term.contains(&mut |part| part.is_address());
        let bears = |fact: &&Term| !is_sign(fact) && (has_address(claim) || !has_address(fact));
        telling.filter(bears).take(8).cloned().collect()
    }

    /// Small values, for the terms in `claim` and `facts`, that make the claim false.
    pub fn counterexample(&self, claim: &Term, facts: &[Term]) -> Vec<(Term, i128)> {
        let verdict = self.relevant.pose(&self.goal, |problem| decide(problem, &mut { PROBE_STEPS }));
        let Verdict::Refuted(model) = verdict else { return Vec::new() };
        let shown = |term: &Term| [claim].into_iter().chain(facts).any(|by| by.contains(&mut |part| part.same(term)));
        let values = self.meanings.iter().zip(&self.relevant.unknowns).filter(|(term, _)| shown(term));
        values.take(12).map(|(term, &unknown)| (term.clone(), model.value(unknown))).collect()
    }
}
