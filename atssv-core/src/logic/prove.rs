//! Goals: asking the solver, and waiting for metas before asking.

use super::facts::{Reach, Relevant};
use super::{Attempt, Failure, Goal, Logic};
use crate::solve::{Application, Formula, Model, Problem, Verdict, decide, smtlib};
use crate::statics::{Head, Kind, Sort, Subst, Term, next_id};
use crate::syntax::source::Pos;
use std::cell::RefCell;

const NEAR: Reach = Reach { most: 20, implied: false, everything: false };
const FAR: Reach = Reach { most: 120, implied: true, everything: false };
const ALL: Reach = Reach { most: usize::MAX, implied: true, everything: true };

/// Steps for a question whose answer only saves work or guides a search.
const PROBE_STEPS: u64 = 400_000;
const GOAL_STEPS: u64 = 6_000_000;
/// The solver's steps are much smaller than the search's.
const STEPS_PER_FUEL: u64 = 8;

thread_local! {
    static RECORD: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Every problem put to the solver during `action`, with its verdict, as SMT-LIB for another solver to judge.
pub fn record_constraints(action: impl FnOnce()) -> String {
    RECORD.set(Some(String::new()));
    action();
    RECORD.take().unwrap_or_default()
}

enum Answer {
    Yes,
    No(Relevant, Option<Model>),
}

impl Logic {
    /// Whether `claim` follows from the facts, with moderate effort. Open metas count as unknown values.
    pub fn holds(&mut self, claim: &Term) -> bool {
        matches!(self.ask(claim, self.facts.len(), &[FAR], PROBE_STEPS), Answer::Yes)
    }

    /// With little effort: for checks that may simply be left in.
    pub fn plainly_holds(&mut self, claim: &Term) -> bool {
        matches!(self.ask(claim, self.facts.len(), &[NEAR], PROBE_STEPS / 100), Answer::Yes)
    }

    /// Whether the facts contradict each other, so that this place cannot be reached.
    pub fn is_absurd(&mut self) -> bool {
        matches!(self.ask(&Term::truth(false), self.facts.len(), &[ALL], PROBE_STEPS), Answer::Yes)
    }

    /// Proves `claim` now, or as soon as its metas are solved. An equation may solve one.
    pub fn require(&mut self, claim: &Term, guard: Option<Pos>) -> Attempt<()> {
        self.pursue(Goal { id: next_id(), claim: claim.clone(), facts: self.facts.len(), guard })
    }

    fn pursue(&mut self, goal: Goal) -> Attempt<()> {
        let claim = goal.claim.solved();
        if claim.open_index().is_some() {
            match &claim.kind {
                Kind::App(Head::And, parts) => {
                    return parts.iter().try_for_each(|part| self.pursue(Goal { claim: part.clone(), ..goal }));
                }
                Kind::App(Head::Eq | Head::Iff, sides) if self.solve_equation(&sides[0], &sides[1])? => {
                    return self.pursue(goal);
                }
                _ => self.pending.push(goal),
            }
            return Ok(());
        }
        match self.ask(&claim, goal.facts, &[NEAR, FAR], PROBE_STEPS) {
            Answer::Yes => Ok(()),
            Answer::No(relevant, model) => {
                let beyond = relevant.is_partial || model.is_none();
                if beyond && matches!(self.ask(&claim, goal.facts, &[ALL], GOAL_STEPS), Answer::Yes) {
                    return Ok(());
                }
                let claim = Subst::default().apply_as_written(&goal.claim);
                Err(self.explain(claim, goal.guard, &relevant, model.as_ref()).into())
            }
        }
    }

    /// Goes on with the goals whose metas have been solved.
    pub fn settle(&mut self) -> Attempt<()> {
        while !self.pending.is_empty() {
            let before = self.progress();
            self.spend(self.pending.len() as u64 * 10)?;
            std::mem::take(&mut self.pending).into_iter().try_for_each(|goal| self.pursue(goal))?;
            if self.progress() == before {
                break;
            }
        }
        Ok(())
    }

    /// Proves every goal raised after `since`, an id. A meta that nothing has solved is given a guess.
    pub fn finish(&mut self, since: u32) -> Attempt<()> {
        loop {
            self.settle()?;
            self.settle_cells(false)?;
            let Some(goal) = self.pending.iter().find(|goal| goal.id > since) else { return Ok(()) };
            let Some(meta) = goal.claim.open_index() else { return Err(Failure::Limit.into()) };
            let mut guesses = Vec::new();
            goal.claim.solved().visit(&mut |part| match &part.kind {
                Kind::App(Head::Le, sides) => guesses.push(sides[0].equals(&sides[1])),
                Kind::App(Head::Lt, sides) => guesses.push(sides[0].offset(1).equals(&sides[1])),
                _ => {}
            });
            let open = Term::of_meta(&meta);
            match meta.sort {
                Sort::Bool => guesses.extend([true, false].map(|value| open.equals(&Term::truth(value)))),
                Sort::Int => guesses.push(open.equals(&Term::int(0))),
                _ => guesses.push(open.equals(&Term::null())),
            }
            let guessed = guesses.iter().take(8).any(|guess| {
                let attempt = self.attempt(|logic| {
                    logic.require(guess, None)?;
                    logic.settle()?;
                    meta.value.borrow().as_ref().map(drop).ok_or_else(|| Failure::Limit.into())
                });
                attempt.is_ok()
            });
            if !guessed {
                return Err(Failure::Open(meta).into());
            }
        }
    }

    /// Runs `action` with facts that are forgotten afterwards.
    pub fn supposing<T>(&mut self, facts: &[Term], action: impl FnOnce(&mut Logic) -> Attempt<T>) -> Attempt<T> {
        let (count, since) = (self.facts.len(), next_id());
        facts.iter().for_each(|fact| self.assume(fact));
        let outcome = action(self).and_then(|value| self.finish(since).map(|()| value));
        self.pending.retain(|goal| goal.id < since);
        self.facts.truncate(count);
        outcome
    }

    fn ask(&mut self, claim: &Term, count: usize, reaches: &[Reach], steps: u64) -> Answer {
        let claim = claim.solved();
        if claim.as_truth() == Some(true) {
            return Answer::Yes;
        }
        let mut answer = Answer::No(Relevant::default(), None);
        let Some(goal) = self.facts.symbols.formula(&claim) else { return answer };
        if self.facts.states(&goal, count) {
            return Answer::Yes;
        }
        let is_probe = reaches.len() == 1 && !reaches[0].everything;
        if is_probe && self.facts.has_counterexample(&goal) {
            return answer;
        }
        for &reach in reaches {
            let relevant = self.facts.relevant(&goal, count, reach);
            let allowed = steps.min(self.fuel * STEPS_PER_FUEL);
            let mut left = allowed;
            let verdict = self.consult(&goal, &relevant, &mut left);
            self.fuel =
                self.fuel.saturating_sub((allowed - left) / STEPS_PER_FUEL + 20 + 4 * relevant.facts.len() as u64);
            let is_partial = relevant.is_partial;
            answer = match verdict {
                Verdict::Proved => return Answer::Yes,
                Verdict::Refuted(model) if is_probe && !is_partial => {
                    self.facts.remember(model, relevant.unknowns);
                    return answer;
                }
                Verdict::Refuted(model) => Answer::No(relevant, Some(model)),
                Verdict::GaveUp => Answer::No(relevant, None),
            };
            if !is_partial {
                break;
            }
        }
        answer
    }

    fn consult(&mut self, goal: &Formula, relevant: &Relevant, steps: &mut u64) -> Verdict {
        let mut facts: Vec<&Formula> = relevant.facts.iter().map(|fact| &fact.1.formula).collect();
        let mut applications: Vec<Application> = Vec::new();
        for definition in &relevant.definitions {
            facts.push(&definition.axiom);
            if let Some((application, address)) = &definition.application {
                // Functions of addresses are told apart by cell: `null + 1` is not one place for all strides.
                let class = address.as_ref().map_or(0, |address| self.facts.symbols.cell_class(address));
                let function = self.facts.symbols.function(application.function, class);
                applications.push(Application { function, ..application.clone() });
            }
        }
        let problem = Problem { facts: &facts, applications: &applications, goal };
        let verdict = decide(&problem, steps);
        RECORD.with_borrow_mut(|record| {
            if let Some(record) = record {
                *record += match verdict {
                    Verdict::Proved => "; proved\n",
                    Verdict::Refuted(_) => "; refuted\n",
                    Verdict::GaveUp => "; gave-up\n",
                };
                *record += &smtlib(&problem);
                *record += "\n";
            }
        });
        verdict
    }

    fn explain(&self, claim: Term, guard: Option<Pos>, relevant: &Relevant, model: Option<&Model>) -> Failure {
        let stated = relevant.facts.iter().map(|fact| &self.facts()[fact.0]).filter(|fact| !fact.is_implied);
        let telling =
            stated.filter(|fact| fact.term.size < 40 && !matches!(fact.term.kind, Kind::App(Head::InRange, _)));
        let is_sign = |fact: &Term| match fact.as_app() {
            Some((Head::Le, [zero, value])) => {
                zero.as_int() == Some(0) && value.as_var().is_some_and(|var| var.name.text.ends_with("len()"))
            }
            _ => false,
        };
        let has_address = |term: &Term| term.contains(&mut |part| part.is_address());
        let bears = |fact: &Term| !is_sign(fact) && (has_address(&claim) || !has_address(fact));
        let facts: Vec<Term> = telling.filter(|fact| bears(&fact.term)).take(8).map(|fact| fact.term.clone()).collect();
        let counterexample = model.map(|model| {
            let values = relevant
                .unknowns
                .iter()
                .map(|&unknown| (self.facts.symbols.list[unknown as usize].term.clone(), model.value(unknown)));
            let shown = |term: &Term| [&claim].into_iter().chain(&facts).any(|by| by.contains(&mut |x| x.same(term)));
            values.filter(|(term, _)| shown(term)).take(12).collect()
        });
        Failure::Unproved { claim, guard, facts, counterexample }
    }
}
