//! What happens when a statement panics. Borrowed views must be whole by the time the function is left: as they
//! are, or after the clean-ups; failing that the process aborts.

use super::frame::{Frame, FrameKind};
use super::locals::Owned;
use super::{Checker, Step, Stop, refuse_noting};
use crate::error::{Code, error};
use crate::ir::{self, FunId, Operand, Statement, Unwind};
use crate::logic::Attempt;
use crate::statics::{Head, Term};
use crate::syntax::ast::Expr;
use crate::syntax::source::Pos;
use crate::views::{Views, Want};
use crate::whole::Happening;
use std::rc::Rc;

/// Memory that is not the function's to keep: a parameter's, or the stack's.
#[derive(Clone)]
pub struct Lender {
    pub view: Term,
    /// How long the lender has lent it for, if that is longer than the call.
    pub lifetime: Option<Term>,
    /// It has been made whole, and is now lent on.
    pub is_frozen: bool,
    pub pos: Pos,
}

impl Lender {
    pub fn new(view: Term, lifetime: Option<Term>, pos: Pos) -> Lender {
        Lender { view, lifetime, is_frozen: false, pos }
    }

    pub fn can_freeze(&self) -> bool {
        self.lifetime.is_some() && !self.is_frozen
    }

    pub fn freeze(&mut self, views: &mut Views) -> Attempt<()> {
        // Whoever lent uninitialised cells does not expect to drop what is in them.
        views.logic.may_hand_over = self.view.as_app().is_some_and(|(_, args)| args[0].is_top());
        let frozen = views.freeze(&self.view, self.lifetime.as_ref().unwrap_or(&Term::atom(Head::Local)));
        views.logic.may_hand_over = false;
        self.is_frozen = frozen.is_ok();
        frozen
    }
}

#[derive(Clone)]
pub struct CleanUp {
    pub body: Rc<Expr>,
    /// How many names were in scope where it was written.
    pub names: usize,
}

impl Checker {
    /// For a statement that runs the user's Rust.
    pub(super) fn call_out(&mut self, pos: Pos) -> Step<Unwind> {
        self.record(pos, Happening::RunsRust);
        self.may_panic(None, pos)
    }

    pub(super) fn has_duties(&self) -> bool {
        !self.flow.clean_ups.is_empty() || self.flow.lenders.iter().any(|lender| !lender.is_frozen)
    }

    /// For a statement that panics if `callee` does, or that may in any case. What is held now is what unwinding finds.
    pub(super) fn may_panic(&mut self, callee: Option<FunId>, pos: Pos) -> Step<Unwind> {
        match callee {
            Some(callee) if self.units[callee].never_panics => return Ok(Unwind::Free),
            Some(_) => {}
            None => self.record(pos, Happening::Panics),
        }
        // A second panic aborts the process, as anywhere in Rust.
        if self.frame().kind == FrameKind::CleanUp || !self.has_duties() {
            return Ok(Unwind::Free);
        }
        if self.flow.clean_ups.is_empty() {
            let Some(broken) = self.broken_lender() else { return Ok(Unwind::Free) };
            let reason = format!("`{}` is not whole here, and there is no `unwind` block to mend it", broken.view);
            self.record(pos, Happening::Guards { callee, abort: Some(reason) });
            return Ok(Unwind::Abort);
        }
        self.record(pos, Happening::Guards { callee, abort: None });
        match (self.attempt(|checker| checker.clean_up(pos)), callee) {
            (Ok(code), _) => Ok(Unwind::CleanUp(code)),
            // Whether it matters is only known once every body has been checked.
            (Err(Stop::Error(error)), Some(callee)) => {
                self.record(pos, Happening::RefusedIfPanics(callee, error));
                Ok(Unwind::Abort)
            }
            (Err(stop), _) => Err(stop),
        }
    }

    fn broken_lender(&mut self) -> Option<Lender> {
        let lenders: Vec<Lender> = self.flow.lenders.iter().filter(|lender| !lender.is_frozen).cloned().collect();
        let (snapshot, count) = (self.views.snapshot(), self.views.logic.fact_count());
        self.views.logic.may_leak = true;
        let mut are_whole = |lenders: &[Lender]| {
            let wanted: Vec<(Term, Want)> = lenders.iter().map(|lender| (lender.view.clone(), Want::Own)).collect();
            let whole = self.views.by_cases(&|views| views.take_all(wanted.clone(), Vec::new())).is_ok();
            self.views.restore_held(&snapshot);
            self.views.logic.split_off_facts(count);
            whole
        };
        let broken = (!are_whole(&lenders))
            .then(|| (1..lenders.len()).find(|&nth| !are_whole(&lenders[..nth])).unwrap_or(lenders.len()));
        self.views.logic.may_leak = false;
        self.views.logic.refuel();
        broken.map(|count| lenders[count - 1].clone())
    }

    /// Checks the clean-ups in force, the latest first, from the state at `pos`. Leaves that state as it was.
    fn clean_up(&mut self, pos: Pos) -> Step<ir::Block> {
        let (snapshot, count, flow) = (self.views.snapshot(), self.views.logic.fact_count(), self.flow.clone());
        let (outer, naming, hidden) = (std::mem::take(&mut self.code), self.naming.take(), self.names.hidden.clone());
        let clean_ups = std::mem::take(&mut self.flow.clean_ups);
        self.flow.lenders.iter_mut().for_each(|lender| lender.lifetime = None);
        self.frames.push(Frame::new(FrameKind::CleanUp, self.frame().unit, self.boundary()));
        let mut outcome = clean_ups.iter().rev().try_for_each(|clean_up| {
            self.names.hidden = clean_up.names..self.names.len();
            let value = self.eval(&clean_up.body, None)?;
            self.discard(&value, clean_up.body.pos)
        });
        self.frames.pop();
        self.names.hidden = hidden;
        outcome = match outcome {
            Ok(()) => self.refuse_broken(clean_ups[clean_ups.len() - 1].body.pos, pos),
            Err(Stop::Error(mut cause))
                if !cause.echo && !matches!(cause.code, Code::Unbound | Code::Capture | Code::Hole | Code::Limit) =>
            {
                cause.code = Code::CleanUp;
                Err(cause.note_at(pos, "the clean-up runs if this panics").into())
            }
            Err(Stop::Diverged) => Ok(()),
            Err(other) => Err(other),
        };
        self.views.restore_held(&snapshot);
        self.views.logic.split_off_facts(count);
        (self.flow, self.naming) = (flow, naming);
        let code = std::mem::replace(&mut self.code, outer);
        outcome.map(|()| code)
    }

    fn refuse_broken(&mut self, clean_up: Pos, panic: Pos) -> Step<()> {
        let Some(lender) = self.broken_lender() else { return Ok(()) };
        self.views.logic.may_leak = true;
        let why = self.reason(clean_up, |views| views.take(&lender.view, &Want::Own));
        self.views.logic.may_leak = false;
        let mut broken = error(Code::CleanUp, clean_up, format!("this clean-up does not make `{}` whole", lender.view))
            .note_at(panic, "it runs if this panics");
        if let Err(Stop::Error(why)) = why {
            broken = broken.note(why.message);
            broken.notes.extend(why.notes);
        }
        Err(broken.into())
    }

    /// A destructor may panic too. Rust runs it unaided unless unwinding has something to do.
    pub(super) fn drop_at_scope_end(&mut self, owned: &Owned, pos: Pos) -> Step<()> {
        if !owned.is_doubtful {
            return match self.call_out(pos)? {
                Unwind::Free => Ok(()),
                unwind => self.emit(
                    Statement::Let {
                        local: None,
                        value: ir::Expr::Rust(ir::Rust::Drop(Operand::Local(owned.local))),
                        unwind,
                        pos,
                    },
                    pos,
                ),
            };
        }
        self.record(pos, Happening::RunsRust);
        self.record(pos, Happening::Panics);
        let Some(lender) = self
            .has_duties()
            .then(|| self.broken_lender())
            .flatten()
            .filter(|_| self.frame().kind != FrameKind::CleanUp)
        else {
            return Ok(());
        };
        let name = self.locals[owned.local].name.map_or("a temporary".into(), |name| format!("`{}`", name.name));
        let message = format!("{name} may or may not be dropped here, where `{}` is not whole", lender.view);
        refuse_noting(
            Code::CleanUp,
            pos,
            message,
            "declare it outside this block, `drop` it yourself, or give it a `Copy` type",
        )
    }
}
