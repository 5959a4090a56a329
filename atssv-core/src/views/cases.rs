//! The end of a path: nothing may be left over, and a proof may go by cases since nothing follows it.

use super::Views;
use crate::logic::{Attempt, Failure};
use crate::statics::{Term, next_id};

const MAX_SPLITS: u32 = 4;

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
        let question = self.undecided.take();
        self.roll_back(&snapshot);
        if self.logic.is_absurd() {
            return Ok(());
        }
        // A question about a variable that the failed attempt made up says nothing now.
        let is_old = |question: &Term| !question.has_variable_after(since);
        let Some(question) =
            question.filter(|question| splits > 0 && is_old(question)).or_else(|| self.held_question(splits))
        else {
            return Err(failure);
        };
        for case in [question.clone(), question.negated()] {
            self.logic.assume(&case);
            let outcome = self.split(finish, splits - 1);
            self.logic.end_case(&snapshot.mark);
            self.restore_held(&snapshot);
            if outcome.is_err() {
                return Err(failure);
            }
        }
        Ok(())
    }

    /// The undecided guard of a view that is held.
    fn held_question(&mut self, splits: u32) -> Option<Term> {
        let guards =
            self.held().iter().filter(|held| splits > 0 && !held.is_opened).filter_map(|held| match &held.view.kind {
                crate::statics::Kind::Forall(binder) if binder.vars.is_empty() => {
                    Some(Term::all(binder.guards.clone()))
                }
                _ => None,
            });
        guards.collect::<Vec<Term>>().into_iter().find(|guard| self.decide(guard).is_none())
    }
}
