//! Bodies inside bodies: `lam`, `llam` and Rust closures.

use super::frame::{Frame, FrameKind};
use super::function_value::{as_scheme, renamed};
use super::locals::{Boundary, Flow};
use super::rust::unknown_type;
use super::value::Value;
use super::{Checker, Step, Stop, refuse, refuse_noting};
use crate::elaborate::{Quantified, StaticName};
use crate::error::{Code, fail};
use crate::ir::{self, FunId, LocalId, Operand, Rust, Unwind};
use crate::logic::Failure;
use crate::statics::decl::{Scheme, outcome_parts};
use crate::statics::{Head, Pass, Shape, Sort, Term, next_id};
use crate::syntax::ast::{self, Lambda, LambdaKind, Param};
use crate::syntax::source::Pos;
use crate::views::{Handle, Held, Proof, key, root};
use crate::whole::{Happening, Unit};
use std::rc::Rc;

/// Something linear that a closure takes with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capture {
    View(u32),
    Local(LocalId),
}

type Body<'a> = &'a mut dyn FnMut(&mut Checker) -> Step<Vec<LocalId>>;

impl Checker {
    /// Checks a body that sees only boxes and what it captures. Gives its parameters and its code.
    pub(super) fn enclosed(
        &mut self,
        kind: FrameKind,
        unit: FunId,
        is_proof: bool,
        pos: Pos,
        body: Body<'_>,
    ) -> Step<(Vec<LocalId>, ir::Block)> {
        let mut captured = Vec::new();
        loop {
            let checkpoint = self.checkpoint();
            let (outcome, frame) = self.run_enclosed(kind, unit, is_proof, captured.clone(), pos, body);
            match outcome {
                Err(Stop::Capture(capture)) if kind.is_linear() && !captured.contains(&capture) => {
                    self.roll_back(&checkpoint);
                    self.count_retry(pos)?;
                    captured.push(capture);
                }
                Err(stop) => return Err(stop),
                Ok(checked) => return self.hand_over(&frame, pos).map(|()| checked),
            }
        }
    }

    fn run_enclosed(
        &mut self,
        kind: FrameKind,
        unit: FunId,
        is_proof: bool,
        captured: Vec<Capture>,
        pos: Pos,
        body: Body<'_>,
    ) -> (Step<(Vec<LocalId>, ir::Block)>, Frame) {
        let (facts, names, statics, since, lemma_uses) = (
            self.views.logic.fact_count(),
            self.names.len(),
            self.scope.statics.len(),
            next_id(),
            self.views.lemma_uses.len(),
        );
        let is_visible = |held: &&Held| {
            !held.is_borrowed()
                && (held.view.is_copy() && kind != FrameKind::RustClosure || captured.contains(&Capture::View(held.id)))
        };
        let outside = self.views.exchange(self.views.held().iter().filter(is_visible).cloned().collect());
        let owned =
            self.flow.owned.iter().filter(|owned| captured.contains(&Capture::Local(owned.local))).cloned().collect();
        let flow = Flow { owned, types: self.flow.types.clone(), moved: self.flow.moved.clone(), ..Flow::default() };
        let outer = (
            std::mem::replace(&mut self.flow, flow),
            std::mem::take(&mut self.code),
            self.in_proof,
            self.naming.take(),
            self.views.logic.widen,
        );
        (self.in_proof, self.views.logic.widen) = (is_proof, false);
        self.frames.push(Frame::new(kind, unit, Boundary { local: self.next_local(), lenders: 0, clean_ups: 0 }));
        (self.frame_mut().outside, self.frame_mut().captured) = (outside, captured);
        let outcome =
            body(self).and_then(|params| self.reason(pos, |views| views.logic.finish(since)).map(|()| params));
        self.note_lemma_uses(lemma_uses);
        let mut frame = self.frames.remove(self.frames.len() - 1);
        self.views.exchange(std::mem::take(&mut frame.outside));
        self.views.logic.split_off_facts(facts);
        self.names.truncate(names);
        self.scope.statics.truncate(statics);
        let code;
        (self.flow, code, self.in_proof, self.naming, self.views.logic.widen) = outer;
        let code = std::mem::replace(&mut self.code, code);
        (outcome.map(|params| (params, code)), frame)
    }

    /// A view from outside that an `llam` would need in order to get past this failure.
    pub(super) fn capture_for(&self, failure: &Failure) -> Option<Capture> {
        let (Failure::Missing(subject, _) | Failure::NoCell(subject, _)) = failure else { return None };
        let address = root(&if subject.is_address() { subject.clone() } else { key(subject)? });
        for frame in self.frames.iter().rev().take_while(|frame| frame.kind.is_linear()) {
            let is_wanted = |held: &&Held| {
                let is_there = key(&held.view).is_some_and(|key| root(&key).same(&address));
                is_there
                    && held.is_owed()
                    && !held.is_borrowed()
                    && !self.frame().captured.contains(&Capture::View(held.id))
            };
            if let Some(held) = frame.outside.iter().find(is_wanted) {
                return Some(Capture::View(held.id));
            }
        }
        None
    }

    /// What a closure has captured is no longer its maker's.
    fn hand_over(&mut self, frame: &Frame, pos: Pos) -> Step<()> {
        for capture in &frame.captured {
            match *capture {
                Capture::Local(local) if frame.kind == FrameKind::RustClosure => self.flow.doubt(local),
                Capture::Local(local) => self.give_up(&Operand::Local(local), pos)?,
                Capture::View(id) if self.views.position(id).is_some() => {
                    self.reason(pos, |views| views.spend(&Proof::One(Handle { id, view: Term::atom(Head::Tensor) })))?;
                }
                Capture::View(_) => {}
            }
        }
        Ok(())
    }

    pub(super) fn lambda(&mut self, lambda: &Lambda, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        if let LambdaKind::Rust { .. } = lambda.kind {
            if hint.is_some_and(|hint| Scheme::of(hint).is_some()) {
                return refuse_noting(
                    Code::Mismatch,
                    pos,
                    "expected a function of the block, found a Rust closure",
                    "write `lam x => ...`",
                );
            }
            let closure = self.rust_closure(lambda, pos)?;
            return self.run_rust(closure, &[], &unknown_type(), false, pos);
        }
        if self.in_proof || hint.is_some_and(Term::is_view) {
            return self.implication(lambda, None, pos);
        }
        let wanted = hint.and_then(Scheme::of);
        let is_linear = wanted.as_ref().map_or(lambda.kind == LambdaKind::Linear, |wanted| wanted.shape.linear);
        if lambda.kind == LambdaKind::Linear && !is_linear {
            return refuse_noting(
                Code::Mismatch,
                pos,
                "expected a function that may be called many times, found an `llam`",
                "the type of an `llam` is written with `-o`",
            );
        }
        let statics = self.scope.statics.len();
        let typed = self.lambda_scheme(lambda, wanted, is_linear, false, pos);
        let value = typed.and_then(|scheme| {
            self.function_of(scheme, &lambda.params, pos, &mut |checker| checker.run_body(&lambda.body))
        });
        self.scope.statics.truncate(statics);
        value
    }

    /// The type of a lambda, with its binders in scope: the one that is wanted if they correspond, else its own.
    fn lambda_scheme(
        &mut self,
        lambda: &Lambda,
        wanted: Option<Scheme>,
        linear: bool,
        is_proof: bool,
        pos: Pos,
    ) -> Step<Scheme> {
        let binders: Vec<&ast::Binder> = lambda.quantifiers.iter().flat_map(|quantifier| &quantifier.binders).collect();
        let wanted = wanted.filter(|wanted| {
            wanted.params.len() == lambda.params.len()
                && (binders.is_empty() || binders.len() == wanted.vars.len())
                && lambda.params.iter().all(|param| param.after.is_none())
        });
        let Some(wanted) = wanted else { return self.own_scheme(lambda, linear, is_proof) };
        self.views.logic.pin(&wanted.to_type());
        let scheme = renamed(&wanted);
        for (binder, var) in binders.iter().zip(&scheme.vars) {
            self.scope.statics.insert(binder.name.name, StaticName::Term(Term::var(var)));
        }
        for (param, ty) in lambda.params.iter().zip(&scheme.params) {
            let Some(written) = &param.ty else { continue };
            let (_, declared) = self.elaborate(|statics| statics.parameter(param, written, is_proof))?;
            self.reason(param.pos, |views| {
                views.logic.supposing(&scheme.guards, |logic| logic.subtype(ty, &declared))
            })?;
        }
        if let Some(result) = &lambda.result {
            let (declared, wanted) =
                (self.elaborate(|statics| statics.classifier(result))?, outcome_parts(&scheme.outcome).1);
            if wanted.resolve().as_meta().is_some() {
                self.reason(pos, |views| views.logic.subtype(&declared, wanted))?;
            }
        }
        Ok(scheme)
    }

    fn own_scheme(&mut self, lambda: &Lambda, linear: bool, is_proof: bool) -> Step<Scheme> {
        // Made first, so that it cannot come to depend on a parameter.
        let result = Term::unknown(if is_proof { Sort::View } else { Sort::ViewType });
        self.views.logic.pin(&result);
        self.elaborate(|statics| {
            let mut bound = Quantified::default();
            statics.quantifiers(&lambda.quantifiers, &mut bound)?;
            if let Some(binder) = lambda
                .quantifiers
                .iter()
                .flat_map(|quantifier| &quantifier.binders)
                .find(|binder| !is_proof && binder.sort.name.name.text.ends_with("type"))
            {
                return fail(
                    Code::Erasure,
                    binder.name.pos,
                    "a Rust value cannot be generic in a type: write a nested `fun`",
                );
            }
            let (passes, params) = statics.parameters(&lambda.params, is_proof, None)?;
            let mut outcome =
                statics.outcome(&lambda.params, &passes, &params, lambda.result.as_ref(), &[], Some(is_proof))?;
            if lambda.result.is_none() {
                outcome = Term::app(Head::Outcome, outcome_parts(&outcome).0.iter().cloned().chain([result]).collect());
            }
            Ok(Scheme {
                vars: bound.vars,
                guards: bound.guards,
                shape: Rc::new(Shape { passes, linear }),
                params,
                outcome,
            })
        })
    }

    /// Makes a function value of this type, whose own variables are rigid while `body` is checked.
    pub(super) fn function_of(
        &mut self,
        scheme: Scheme,
        params: &[Param],
        pos: Pos,
        body: &mut dyn FnMut(&mut Checker) -> Step<()>,
    ) -> Step<Value> {
        self.demand_running(pos)?;
        let (linear, host) = (scheme.shape.linear, self.units[self.frame().unit].host);
        let unit = self.new_unit(Unit { host, root: self.units[host].root, ..Unit::new(self.units.len(), None) });
        self.record(pos, Happening::Encloses(unit));
        let first_local = self.next_local();
        let kind = if linear { FrameKind::LinearLambda } else { FrameKind::Lambda };
        let mut taken = Vec::new();
        let (locals, code) = self.enclosed(kind, unit, false, pos, &mut |checker| {
            taken = checker.flow.owned.iter().map(|owned| owned.local).collect();

            let locals = checker.enter(&scheme, params, &[], false)?;
            body(checker).map(|()| locals)
        })?;
        // Rust sees one lifetime where the type says "any", and none at all in what is captured.
        let ty = scheme.to_type();
        self.record(pos, Happening::Stores(ty.erased()));
        let lambda = ir::Expr::Lambda {
            params: locals,
            result: outcome_parts(&scheme.outcome).1.clone(),
            body: code,
            linear,
            first_local,
            taken,
        };
        self.produce(lambda, &ty, Unwind::Free, pos)
    }

    /// `llam` as a proof of `V -o W`. If that is wanted it is given up at once.
    pub(super) fn implication(&mut self, lambda: &Lambda, wanted: Option<&Term>, pos: Pos) -> Step<Value> {
        if lambda.kind != LambdaKind::Linear {
            return refuse_noting(
                Code::Erasure,
                pos,
                "expected a proof, found a function that runs",
                "a proof of `V -o W` is written with `llam`",
            );
        }
        let statics = self.scope.statics.len();
        let scheme = self.lambda_scheme(
            lambda,
            wanted.and_then(|wanted| as_scheme(wanted, lambda.params.len())),
            true,
            true,
            pos,
        );
        let checked = scheme.and_then(|scheme| {
            if scheme.shape.passes.iter().any(|pass| *pass != Pass::Owned) {
                return refuse(Code::Borrow, pos, "an implication cannot borrow its hypothesis");
            }
            let owned = self.views.held().iter().filter(|held| held.is_owed()).count();
            self.enclosed(FrameKind::Implication, self.frame().unit, true, pos, &mut |checker| {
                checker
                    .enter(&scheme, &lambda.params, &[], false)
                    .and_then(|locals| checker.run_body(&lambda.body).map(|()| locals))
            })?;
            // Where its guard fails it may be forgotten, and what it has captured with it.
            if scheme.vars.is_empty() && self.views.held().iter().filter(|held| held.is_owed()).count() < owned {
                self.reason(pos, |views| views.logic.require_all(&scheme.guards))?;
            }
            Ok(scheme)
        });
        self.scope.statics.truncate(statics);
        let Scheme { vars, guards, mut params, outcome, .. } = checked?;
        let hypothesis = if params.len() == 1 { params.remove(0) } else { Term::app(Head::Tensor, params) };
        let view =
            Term::forall(vars, guards, Term::app(Head::Wand, vec![hypothesis, outcome_parts(&outcome).1.clone()]));
        match wanted {
            Some(wanted) => self.reason(pos, |views| views.logic.subtype(&view, wanted)).map(|()| Value::unit()),
            None => Ok(Value::Proof(self.reason(pos, |views| Ok(views.add(&view)))?)),
        }
    }

    pub(super) fn rust_closure(&mut self, lambda: &Lambda, pos: Pos) -> Step<Rust> {
        self.demand_running(pos)?;
        let mut plain = |ty: Option<&ast::Static>| match ty {
            Some(ty) => self.elaborate(|statics| statics.of_sort(ty, &Sort::Plain { copy: false })),
            None => Ok(unknown_type()),
        };
        let params = lambda.params.iter().map(|param| plain(param.ty.as_ref())).collect::<Step<Vec<Term>>>()?;
        let result = plain(lambda.result.as_ref())?;
        let shape = Rc::new(Shape { passes: vec![Pass::Value; params.len()], linear: false });
        let scheme = Scheme { vars: Vec::new(), guards: Vec::new(), shape, params, outcome: result.clone() };
        let (params, body) = self.enclosed(FrameKind::RustClosure, self.frame().unit, false, pos, &mut |checker| {
            checker
                .enter(&scheme, &lambda.params, &[], false)
                .and_then(|locals| checker.run_body(&lambda.body).map(|()| locals))
        })?;
        Ok(Rust::Closure { moves: lambda.kind == LambdaKind::Rust { moves: true }, params, result, body })
    }
}
