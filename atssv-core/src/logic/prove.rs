//! Goals: proving them, and waiting for their metas first.

use super::ask::{ALL, Answer, FAR, GOAL_STEPS, NEAR, PROBE_STEPS};
use super::{Attempt, Failure, Goal, Logic};
use crate::statics::{Head, Kind, Sort, Subst, Term, next_id};
use crate::syntax::source::Pos;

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
        let answer = self.ask(&claim, goal.facts, &[NEAR, FAR], PROBE_STEPS);
        if answer == Answer::Yes
            || (answer != Answer::No && self.ask(&claim, goal.facts, &[ALL], GOAL_STEPS) == Answer::Yes)
        {
            return Ok(());
        }
        let (evidence, gave_up) = (self.evidence(&claim, goal.facts), answer == Answer::GaveUp);
        let claim = Subst::default().apply_as_written(&goal.claim);
        Err(Failure::Unproved { claim, guard: goal.guard, evidence, gave_up }.into())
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
}
