//! Proofs by cases, and the end of a path, where nothing may be left over.

use super::{Branch, Merger, Views};
use crate::logic::{Attempt, Failure};
use crate::statics::{Kind, Term, next_id};

const MAX_SPLITS: u32 = 3;

impl Views {
    /// Forgets the views that are provably empty. Those whose ids `keep` names are left alone.
    pub fn drop_empties(&mut self, keep: &dyn Fn(u32) -> bool) {
        let mut place = 0;
        while place < self.held().len() {
            let held = &self.held()[place];
            if keep(held.id) || !held.is_owed() || self.attempt(|views| views.vanish(place, 4)).is_err() {
                place += 1;
            }
        }
    }

    /// Removes the view at `place` if it owns nothing.
    fn vanish(&mut self, place: usize, depth: u32) -> Attempt<()> {
        let (held, others) = (&self.held()[place], self.held().len() - 1);
        if held.array().is_some() {
            let length = held.run().map(|run| run.1);
            if self.drop_empty(place) {
                return Ok(());
            }
            length.map(|length| self.decide(&length.le(&Term::int(0))));
        } else if depth > 0 && held.cell().is_none() && self.open(place) {
            while let Some(part) = (others..self.held().len()).find(|&part| self.held()[part].is_owed()) {
                self.vanish(part, depth - 1)?;
            }
            return Ok(());
        }
        Err(Failure::Limit.into())
    }

    /// Fails if anything owned is left, but for those that `keep` names.
    pub fn refuse_leaks(&mut self, keep: &dyn Fn(u32) -> bool) -> Attempt<()> {
        self.drop_empties(keep);
        match self.held().iter().find(|held| held.is_owed() && !keep(held.id)) {
            Some(held) => Err(Failure::Leak(held.view.solved(), held.origin).into()),
            None => Ok(()),
        }
    }

    /// Runs `finish`; if it is stuck on an undecided proposition, runs it both ways. What is held is then unspecified.
    pub fn by_cases(&mut self, finish: &dyn Fn(&mut Views) -> Attempt<()>) -> Attempt<()> {
        self.split(finish, MAX_SPLITS)
    }

    fn split(&mut self, finish: &dyn Fn(&mut Views) -> Attempt<()>, splits: u32) -> Attempt<()> {
        let (snapshot, since) = (self.snapshot(), next_id());
        self.undecided = None;
        let Err(failure) = finish(self).and_then(|()| self.logic.finish(since)) else { return Ok(()) };
        self.roll_back(&snapshot);
        let questions = self.questions(since, splits);
        if self.logic.is_absurd() {
            return Ok(());
        }
        for question in questions {
            let proved = self.attempt(|views| {
                [question.clone(), question.negated()].iter().try_for_each(|case| {
                    views.logic.assume(case);
                    views.split(finish, splits - 1)?;
                    views.logic.end_case(&snapshot.mark);
                    views.restore_held(&snapshot);
                    Ok(())
                })
            });
            if proved.is_ok() {
                return Ok(());
            }
        }
        Err(failure)
    }

    /// Runs `step`; if it is stuck on an undecided proposition, runs it both ways and joins what is left.
    /// A meta that the first case solves must suit the second.
    pub fn by_cases_and_on(&mut self, step: &dyn Fn(&mut Views) -> Attempt<()>, splits: u32) -> Attempt<()> {
        let since = next_id();
        self.undecided = None;
        let Err(failure) = self.attempt(step) else { return Ok(()) };
        let mut questions = self.questions(since, splits).into_iter();
        let is_joined =
            questions.any(|question| self.attempt(|views| views.join_cases(question, step, splits - 1)).is_ok());
        if is_joined { Ok(()) } else { Err(failure) }
    }

    fn join_cases(&mut self, question: Term, step: &dyn Fn(&mut Views) -> Attempt<()>, splits: u32) -> Attempt<()> {
        let (facts, before) = (self.logic.fact_count(), self.held().to_vec());
        let sides = [question.clone(), question.negated()].map(|case| {
            self.logic.assume(&case);
            Branch { facts: self.logic.split_off_facts(facts), held: before.clone() }
        });
        let mut merger = Merger::new(sides, facts, Some(question), next_id());
        for side in 0..2 {
            merger.within(self, side, |views| {
                while (0..views.held().len()).any(|place| !views.held()[place].is_opened && views.open_guard(place)) {}
                views.by_cases_and_on(step, splits)
            })?;
        }
        merger.finish(self, &before);
        Ok(())
    }

    /// What to go by cases on, after a failure: the guard of a view that is held, and what the search was stuck on.
    fn questions(&mut self, since: u32, splits: u32) -> Vec<Term> {
        // A question about a variable that the failed attempt made up says nothing now.
        let stuck = self.undecided.take().filter(|question| !question.has_variable_after(since));
        if splits == 0 {
            return Vec::new();
        }
        let guards = self.held().iter().filter(|held| !held.is_opened).filter_map(|held| match &held.view.kind {
            Kind::Forall(binder) if binder.vars.is_empty() => Some(Term::all(binder.guards.clone())),
            _ => None,
        });
        let guard = guards.collect::<Vec<Term>>().into_iter().find(|guard| self.decide(guard).is_none());
        let is_new =
            |stuck: &Term| guard.as_ref().is_none_or(|guard| !guard.same(stuck) && !guard.negated().same(stuck));
        let stuck = stuck.filter(is_new);
        guard.into_iter().chain(stuck).collect()
    }
}
