//! Putting one claim to the solver, unless its answer is evident or remembered.

use super::Logic;
use super::facts::{Reach, Relevant};
use crate::solve::{Formula, Verdict, decide_near, smtlib};
use crate::statics::{Head, Term};
use std::cell::RefCell;
use std::rc::Rc;

pub const NEAR: Reach = Reach { most: 20, implied: false, everything: false };
pub const FAR: Reach = Reach { most: 120, implied: true, everything: false };
pub const ALL: Reach = Reach { most: usize::MAX, implied: true, everything: true };

/// Steps for a question whose answer only saves work or guides a search.
pub const PROBE_STEPS: u64 = 400_000;
pub const GOAL_STEPS: u64 = 6_000_000;
/// The solver's steps are much smaller than the search's.
const STEPS_PER_FUEL: u64 = 8;

thread_local! {
    static RECORD: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Every problem that is answered during `action`, with its verdict, as SMT-LIB for another solver to judge.
pub fn record_constraints(action: impl FnOnce()) -> String {
    RECORD.set(Some(String::new()));
    action();
    RECORD.take().unwrap_or_default()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Yes,
    No,
    /// Facts beyond the reach might prove it.
    NotNearby,
    GaveUp,
}

impl Logic {
    /// Whether the first `count` facts prove `claim`. Each reach is tried if the one before left facts out.
    pub(super) fn ask(&mut self, claim: &Term, count: usize, reaches: &[Reach], steps: u64) -> Answer {
        let claim = by_owners(claim.solved());
        if claim.as_truth() == Some(true) {
            return Answer::Yes;
        }
        let Some(goal) = self.facts.symbols.formula(&claim) else { return Answer::GaveUp };
        if self.facts.states(&goal, count) {
            return Answer::Yes;
        }
        if let Some(proved) = self.facts.earlier_proof(&goal, count) {
            record(&goal, &proved, &Verdict::Proved);
            return Answer::Yes;
        }
        if !reaches[0].everything && self.facts.has_counterexample(&goal) {
            return Answer::No;
        }
        let mut answer = Answer::GaveUp;
        // That two addresses are one is mostly a wrong guess, or else implied by a view.
        let is_identity = matches!(claim.as_app(), Some((Head::Eq, [side, _])) if side.is_address());
        for &reach in if is_identity { &reaches[reaches.len() - 1..] } else { reaches } {
            let relevant = self.facts.relevant(&goal, count, reach);
            let is_partial = relevant.is_partial;
            answer = match self.consult(&goal, &relevant, steps) {
                Verdict::Proved => {
                    self.facts.remember_proof(goal, Rc::new(relevant));
                    return Answer::Yes;
                }
                Verdict::Refuted(_) if is_partial => Answer::NotNearby,
                Verdict::Refuted(model) => {
                    self.facts.remember_model(model, &relevant.unknowns, count);
                    Answer::No
                }
                Verdict::GaveUp => Answer::GaveUp,
            };
            if !is_partial {
                break;
            }
        }
        answer
    }

    fn consult(&mut self, goal: &Formula, relevant: &Relevant, steps: u64) -> Verdict {
        let allowed = steps.min(self.fuel * STEPS_PER_FUEL);
        let mut left = allowed;
        let guess = self.facts.guess();
        let verdict = relevant.pose(goal, |problem| decide_near(problem, guess, &mut left));
        let spent = (allowed - left) / STEPS_PER_FUEL + 20 + 4 * relevant.facts.len() as u64;
        self.fuel = self.fuel.saturating_sub(spent);
        record(goal, relevant, &verdict);
        verdict
    }
}

/// That a field of two structs is at one address follows from their being so, which one proof shows for every field.
fn by_owners(claim: Term) -> Term {
    if let Some((Head::Eq, [a, b])) = claim.as_app()
        && let (Some((f @ Head::Field(..), [first, _])), Some((g, [second, _]))) = (a.as_app(), b.as_app())
        && f.same(g)
        && first.cell().erased().same(&second.cell().erased())
    {
        return by_owners(first.equals(second));
    }
    claim
}

fn record(goal: &Formula, relevant: &Relevant, verdict: &Verdict) {
    RECORD.with_borrow_mut(|record| {
        let Some(record) = record else { return };
        *record += match verdict {
            Verdict::Proved => "; proved\n",
            Verdict::Refuted(_) => "; refuted\n",
            Verdict::GaveUp => "; gave-up\n",
        };
        *record += &relevant.pose(goal, smtlib);
        *record += "\n";
    });
}
