//! The lemmas that proof search may apply.

use super::take::{Want, same_form};
use super::{Mode, Views};
use crate::logic::{Attempt, Failure};
use crate::statics::decl::{Scheme, outcome_parts};
use crate::statics::{Kind, Subst, Term, next_id};
use crate::syntax::source::Pos;
use std::rc::Rc;

const MAX_LEMMAS: u32 = 2;

/// A checked proof function that inference may apply.
pub struct Lemma {
    pub function: usize,
    /// It has been checked for borrowed views too.
    pub borrowed: bool,
    pub scheme: Scheme,
}

/// An application of a lemma, to be held to the same rules on cells and termination as a written one.
#[derive(Clone)]
pub struct LemmaUse {
    pub function: usize,
    pub subst: Subst,
    pub pos: Pos,
}

impl Views {
    pub(super) fn take_by_lemma(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        if self.lemma_depth >= MAX_LEMMAS {
            return Err(Failure::Limit.into());
        }
        for lemma in self.lemmas.clone() {
            let result = outcome_parts(&lemma.scheme.outcome).1;
            if !same_form(result, view) || matches!(result.kind, Kind::Forall(_)) {
                continue;
            }
            for mode in want.modes(self.held()) {
                self.lemma_depth += 1;
                let applied = self.attempt(|views| views.apply_backward(&lemma, view, want, &mode));
                self.lemma_depth -= 1;
                if applied.is_ok() {
                    return Ok(());
                }
            }
        }
        Err(Failure::Limit.into())
    }

    fn apply_backward(&mut self, lemma: &Rc<Lemma>, view: &Term, want: &Want, mode: &Mode) -> Attempt<()> {
        let mut subst = self.start_lemma(lemma, mode)?;
        self.logic.subtype(&subst.apply(outcome_parts(&lemma.scheme.outcome).1), view)?;
        let collected = self.collected.take();
        let premises: Vec<Term> = subst.apply_all(&lemma.scheme.params);
        let taken = self.take_premises(&premises, &Want::like(mode));
        self.collected = collected;
        taken?;
        self.conclude_lemma(lemma, &mut subst, mode)?;
        self.take_matching(view, want)
    }

    /// In order. The first must be held as it is, or a lemma could be applied to nothing for ever.
    fn take_premises(&mut self, premises: &[Term], want: &Want) -> Attempt<()> {
        let Some((first, rest)) = premises.split_first() else { return Ok(()) };
        self.take_matching(&first.solved(), want)?;
        self.take_all(rest.iter().map(|premise| (premise.clone(), want.clone())).collect(), Vec::new())
    }

    pub(super) fn start_lemma(&mut self, lemma: &Lemma, mode: &Mode) -> Attempt<Subst> {
        if !lemma.borrowed && (self.is_looking || !matches!(mode, Mode::Own)) {
            return Err(Failure::Limit.into());
        }
        let mut subst = Subst::default();
        lemma.scheme.vars.iter().for_each(|var| drop(subst.infer(var)));
        Ok(subst)
    }

    /// With its premises taken: proves a lemma's guards, and holds its conclusion.
    pub(super) fn conclude_lemma(&mut self, lemma: &Lemma, subst: &mut Subst, mode: &Mode) -> Attempt<()> {
        let since = next_id();
        // A lemma may do more than change a view's shape: it may box it.
        self.revision += 1;
        self.logic.require_all(&subst.apply_all(&lemma.scheme.guards))?;
        self.logic.finish(since)?;
        let mut outcome = subst.apply(&lemma.scheme.outcome);
        if let Kind::Exists(binder) = &outcome.kind {
            outcome = self.logic.unpack(binder);
        }
        self.add_part(outcome_parts(&outcome).1, mode, self.pos);
        self.lemma_uses.push(LemmaUse { function: lemma.function, subst: subst.clone(), pos: self.pos });
        Ok(())
    }
}
