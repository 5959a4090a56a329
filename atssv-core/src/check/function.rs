//! Checks a function's body, and that it owes nothing when it returns.

use super::coerce::Owed;
use super::expr::Goal;
use super::frame::FrameKind;
use super::locals::Flow;
use super::names::Meaning;
use super::unwind::Lender;
use super::value::Value;
use super::{Checker, Step, Stop, refuse};
use crate::elaborate::{Context, Signature, StaticName};
use crate::error::{Code, Result, echo, fail};
use crate::ir::Statement;
use crate::name::Name;
use crate::statics::decl::{Scheme, outcome_parts};
use crate::statics::{Head, Kind, Sort, Subst, Term, next_id, take_excess};
use crate::syntax::ast::{self, Expr, FunKind};
use crate::syntax::source::Pos;
use crate::views::{Mode, Want};
use crate::whole::{CallSite, Event, Happening, Unit, check_attributes, check_borrowed};
use std::rc::Rc;

/// How many times a loop, a closure or a call may be checked again within one function, beyond a few for each.
const RETRIES: u32 = 600;
const UNJOINS: u32 = 12;

/// The outcome of a lemma that is applied to borrowed views.
pub fn in_mode(outcome: &Term, mode: &Mode) -> Term {
    match &outcome.kind {
        Kind::Exists(binder) => Term::exists(binder.vars.clone(), binder.guards.clone(), in_mode(&binder.body, mode)),
        _ => {
            let (afters, result) = outcome_parts(outcome);
            Term::app(Head::Outcome, afters.iter().cloned().chain([mode.wrap(result)]).collect())
        }
    }
}

impl Checker {
    /// Checks a function of the block. Its code is left in its unit.
    pub fn check_function(&mut self, signature: &Rc<Signature>) -> Result<()> {
        self.views.reset();
        self.views.lemmas.clone_from(&self.lemmas);
        // A proof may only lean on lemmas that come before it, so that inference cannot make it circular.
        self.views.lemmas.retain(|lemma| !signature.is_proof() || lemma.function < signature.id);
        (self.flow, self.code, self.retries) = (Flow::default(), Vec::new(), RETRIES);
        (self.unjoins, self.has_met_loop) = (UNJOINS, false);
        let (first_event, pos) = (self.events.len(), signature.syntax.name.pos);
        let checked =
            self.function_body(signature).and_then(|()| self.reason(pos, |views| views.logic.settle_cells(true)));
        self.names.truncate(0);
        self.frames.clear();
        if let Some(limit) = take_excess() {
            return fail(Code::Limit, pos, limit);
        }
        match checked {
            Ok(()) => {
                let is_quiet = |event: &Event| match &event.what {
                    Happening::Panics | Happening::Drops | Happening::AppliesValue { .. } => false,
                    Happening::Calls(site) => site.callee == signature.id || self.units[site.callee].never_panics,
                    _ => true,
                };
                self.units[signature.id].never_panics = self.events[first_event..].iter().all(is_quiet);
                Ok(())
            }
            Err(Stop::Error(error)) if error.code == Code::Uninitialised && self.has_met_loop => {
                Err(error.note("a loop that fills cells must say so in its `invariant`"))
            }
            Err(Stop::Error(error)) => Err(error),
            Err(Stop::Diverged | Stop::Capture(_)) => {
                fail(Code::Internal, pos, "the checker lost its way in this function, which is a bug in atssv")
            }
        }
    }

    fn function_body(&mut self, signature: &Rc<Signature>) -> Step<()> {
        let (syntax, id) = (&signature.syntax, signature.id);
        let Some(body) = &syntax.body else {
            return if matches!(syntax.kind, FunKind::Program | FunKind::Proof) {
                Err(echo(syntax.name.pos).into())
            } else {
                Ok(())
            };
        };
        self.units[id].first_id = next_id();
        let mut subst = Subst::default();
        self.units[id].cells = signature.cells.iter().map(|cell| subst.infer(cell)).collect();
        signature
            .scheme
            .vars
            .iter()
            .filter(|var| matches!(var.sort, Sort::Addr(_)))
            .for_each(|var| drop(subst.rename(var)));
        let outer = self.scope.statics.len();
        let vars = signature
            .generics
            .params
            .iter()
            .filter(|generic| generic.name.is_some())
            .map(|generic| &generic.var)
            .chain(&signature.written);
        for (name, term) in
            signature.context.names.iter().cloned().chain(vars.map(|var| (var.name, subst.apply(&Term::var(var)))))
        {
            self.scope.statics.insert(name, StaticName::Term(term));
        }
        let lifetime = Term::fresh(Name::new("'_"), Sort::Lifetime);
        let modes = [Mode::Own, Mode::Shared(lifetime.clone()), Mode::Frozen(lifetime)];
        let checked = modes[..if syntax.attributes.borrowed { 3 } else { 1 }].iter().try_for_each(|mode| {
            let params = subst.apply_all(&signature.scheme.params).iter().map(|param| mode.wrap(param)).collect();
            let (guards, outcome) =
                (subst.apply_all(&signature.scheme.guards), in_mode(&subst.apply(&signature.scheme.outcome), mode));
            let scheme = Scheme { vars: Vec::new(), guards, shape: signature.scheme.shape.clone(), params, outcome };
            let metric = signature.metric.as_ref().map(|metric| subst.apply_all(metric));
            let (params, code) =
                self.enclosed(FrameKind::Function, id, signature.is_proof(), body.pos, &mut |checker| {
                    (checker.frame_mut().metric, checker.frame_mut().generics) =
                        (metric.clone(), signature.generics.params.clone());
                    let params =
                        checker.enter(&scheme, &syntax.params, &syntax.dereferenced, signature.context.is_drop)?;
                    checker.run_body(body).map(|()| params)
                })?;
            if !signature.is_proof() {
                self.units[id].code = Some((params, code));
            }
            Ok(())
        });
        self.scope.statics.truncate(outer);
        checked
    }

    pub(super) fn run_body(&mut self, body: &Expr) -> Step<()> {
        match self.pursue(body, Goal::Return) {
            Ok(_) | Err(Stop::Diverged) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    pub(super) fn nested_functions(&mut self, funs: &[Rc<ast::Fun>]) -> Step<()> {
        let mut signatures = Vec::new();
        for syntax in funs {
            if !syntax.visibility.is_empty()
                || !matches!(syntax.kind, FunKind::Program | FunKind::Proof)
                || syntax.attributes.refused.is_some()
                || syntax.attributes.auto
            {
                return refuse(
                    Code::Unsupported,
                    syntax.name.pos,
                    "a nested function cannot be public, assumed, `#[auto]` or `#[refused]`",
                );
            }
            check_attributes(syntax)?;
            let (id, host) = (self.units.len(), self.units[self.frame().unit].host);
            let context = Context {
                self_type: self.units[host].signature.as_ref().and_then(|host| host.context.self_type.clone()),
                ..Context::default()
            };
            let mut signature = self.elaborate(|statics| statics.signature(syntax, &context, id, false))?;
            // It may leave a function value in a box that it captures, which its signature does not show.
            let holds_function = |meaning: &Meaning| match meaning {
                Meaning::Value(value) => value.whole_type().has_head(|head| matches!(head, Head::Fun(_) | Head::Boxed)),
                _ => false,
            };
            if self.views.held().iter().any(|held| held.view.is_copy())
                || self.names.iter().any(|entry| holds_function(&entry.1.meaning))
            {
                signature.stored.fill(true);
            }
            let signature = Rc::new(signature);
            check_borrowed(&signature)?;
            self.new_unit(Unit {
                parent: Some(host),
                root: self.units[host].root,
                ..Unit::new(id, Some(signature.clone()))
            });
            self.record(syntax.name.pos, Happening::Encloses(id));
            self.bind(syntax.name, Meaning::Function(signature.clone()));
            signatures.push(signature);
        }
        signatures.iter().try_for_each(|signature| self.function_body(signature))
    }

    /// Returns from the function: its result and all that it borrowed are given back, and nothing is left.
    pub(super) fn exit(&mut self, result: Option<&Expr>, pos: Pos) -> Step<Value> {
        let (mut owed, since) = (Owed::default(), next_id());
        let outcome = owed.witness(&self.frame().outcome);
        let (afters, ty) = outcome_parts(&outcome);
        let code = self.check_into(result, ty, &mut owed, pos)?;
        if owed.views.iter().any(|(view, _)| view.has_borrow()) && self.flow.lenders.iter().any(Lender::can_freeze) {
            self.discharge(Owed { views: std::mem::take(&mut owed.views), guards: Vec::new() }, pos)?;
        }
        let mut owing = Vec::new();
        for duty in &self.frames[self.frames.len() - 1].duties {
            let (lender, after) = (
                duty.lender.map(|place| &self.flow.lenders[place]),
                afters.get(duty.param).filter(|after| !after.is_unit()),
            );
            match (lender, &duty.address, after) {
                // Whoever has the loan may change it, so nothing can be promised of it.
                (Some(lender), _, Some(after)) if lender.is_frozen => {
                    let any = self.views.logic.index(&after.erased(), Name::new("lent"));
                    if self.views.logic.subtype(&any, after).is_err() {
                        return refuse(
                            Code::Borrow,
                            pos,
                            format!("this is lent on, so it cannot be promised to be `{after}`"),
                        );
                    }
                }
                (Some(lender), ..) if lender.is_frozen => {}
                (Some(_), Some(address), Some(after)) => {
                    owing.push((Term::at(after.clone(), address.clone()), duty.pos))
                }
                (Some(lender), ..) => owing.push((lender.view.clone(), duty.pos)),
                (None, _, after) => owing.extend(after.map(|after| (after.clone(), duty.pos))),
            }
        }
        let has_stack = self.flow.lenders.len() > self.frame().boundary.lenders;
        owing.extend(
            self.flow.lenders[self.frame().boundary.lenders..].iter().map(|stack| (stack.view.clone(), stack.pos)),
        );
        owed.views.extend(owing.iter().map(|(view, _)| (view.clone(), Want::Own)));
        let finished = self.reason(pos, |views| {
            views.by_cases(&|views| {
                views
                    .take_all(owed.views.clone(), owed.guards.clone())
                    .and_then(|()| views.logic.finish(since))
                    .and_then(|()| views.refuse_leaks(&|_| false))
            })
        });
        finished.map_err(|stop| match (stop, &owing[..]) {
            (Stop::Error(error), [(_, lender), ..])
                if error.code != Code::Leak || owing.len() == 1 && !error.message.contains("still held") =>
            {
                Stop::Error(error.note_at(*lender, "what is borrowed here must be whole on return"))
            }
            (stop, _) => stop,
        })?;
        if !self.in_proof {
            self.give_up(&code, pos)?;
            self.refuse_unused(0, pos)?;
            let drops = self.flow.owned.iter().any(|owned| owned.ty.needs_drop());
            if drops {
                self.record(pos, Happening::RunsRust);
                self.record(pos, Happening::Drops);
            }
            self.emit(Statement::Return { value: code, is_last: !drops && !has_stack }, pos)?;
        }
        Err(Stop::Diverged)
    }

    /// Holds inferred uses of lemmas to the rules for written ones.
    pub(super) fn note_lemma_uses(&mut self, first: usize) {
        for used in self.views.lemma_uses.split_off(first.min(self.views.lemma_uses.len())) {
            let descends = Some("inference used this lemma, and shows no metric".into());
            self.record(
                used.pos,
                Happening::Calls(CallSite {
                    callee: used.function,
                    subst: used.subst,
                    with_box: false,
                    lends: false,
                    descends,
                }),
            );
        }
    }
}
