//! A reference that outlasts its statement is cut from a view that is borrowed for a lifetime.

use super::{Checker, Step, Stop, refuse_noting};
use crate::error::Code;
use crate::statics::{Head, Kind, Sort, Term};
use crate::syntax::source::Pos;
use crate::views::{Mode, Want};

const LENDING_ON: &str =
    "a parameter's views can be lent on only for the lifetime that it is borrowed for, and only when whole";

impl Checker {
    pub(super) fn is_nameable(&self, lifetime: &Term) -> bool {
        let lifetime = lifetime.resolve();
        let mut generics = self.frames.iter().flat_map(|frame| &frame.generics);
        matches!(lifetime.kind, Kind::App(Head::Forever, _))
            || generics.any(|generic| lifetime.same(&Term::var(&generic.var)))
    }

    /// Gives up a view for a reference that lasts, and says for how long.
    pub(super) fn lend_for_good(&mut self, view: &Term, mutable: bool, wanted: Option<&Term>, pos: Pos) -> Step<Term> {
        if let Some(wanted) = wanted.filter(|wanted| self.is_nameable(wanted)) {
            match self.attempt(|checker| checker.lend_for(view, mutable, wanted.solved(), pos)) {
                Err(Stop::Error(_)) => {}
                outcome => return outcome,
            }
        }
        self.lend_for(view, mutable, Term::unknown(Sort::Lifetime), pos)
    }

    fn lend_for(&mut self, view: &Term, mutable: bool, lifetime: Term, pos: Pos) -> Step<Term> {
        let want = if mutable { Want::Frozen(lifetime.clone()) } else { Want::Shared(lifetime.clone()) };
        self.reason(pos, |views| views.look(view))?;
        // Whoever gets an exclusive reference may store any value of its type, so the lender must expect no more.
        let loosen = |checker: &mut Checker| {
            if mutable && matches!(checker.views.exclusive_mode(view), Mode::Own) {
                checker.restate(view, pos)
            } else {
                Ok(())
            }
        };
        let taken =
            self.freezing_if_need_be(pos, &loosen, &|checker| checker.reason(pos, |views| views.take(view, &want)));
        match taken {
            Ok(()) if self.is_nameable(&lifetime) => Ok(lifetime.solved()),
            Err(Stop::Error(error)) if error.code == Code::Borrow && error.message.ends_with("only for reading") => {
                Err(error.into())
            }
            Ok(()) | Err(Stop::Error(_)) => {
                let message = format!("a reference to `{view}` cannot outlast this statement");
                let note = "pass it straight to a call; only memory that is borrowed for a named lifetime, \
                            and is whole, can be lent for longer";
                refuse_noting(Code::Borrow, pos, message, note)
            }
            Err(other) => Err(other),
        }
    }

    /// Tries `action`; then again after `prepare`, with each parameter in turn lent out for the rest of the function.
    pub(super) fn freezing_if_need_be(
        &mut self,
        pos: Pos,
        prepare: &dyn Fn(&mut Checker) -> Step<()>,
        action: &dyn Fn(&mut Checker) -> Step<()>,
    ) -> Step<()> {
        let first = match self.attempt(action) {
            Err(Stop::Error(first)) => first,
            outcome => return outcome,
        };
        let open: Vec<usize> =
            (0..self.flow.lenders.len()).filter(|&nth| self.flow.lenders[nth].can_freeze()).collect();
        for chosen in open.iter().map(std::slice::from_ref).chain((open.len() > 1).then_some(&open[..])) {
            let frozen = self.attempt(|checker| {
                prepare(checker)?;
                for &nth in chosen {
                    let mut lender = checker.flow.lenders[nth].clone();
                    checker.reason(pos, |views| lender.freeze(views))?;
                    checker.flow.lenders[nth] = lender;
                }
                action(checker)
            });
            if !matches!(frozen, Err(Stop::Error(_))) {
                return frozen;
            }
        }
        match self.views.logic.is_exhausted() || first.code != Code::MissingView || open.is_empty() {
            true => Err(first.into()),
            false => Err(first.note(LENDING_ON).into()),
        }
    }
}
