//! Entering and leaving functions.

use super::closure::Capture;
use super::coerce::Owed;
use super::expr::Goal;
use super::locals::{Boundary, Flow};
use super::loops::Repetition;
use super::names::Meaning;
use super::place::Root;
use super::unwind::Lender;
use super::value::Value;
use super::{Checker, Step, Stop, refuse};
use crate::elaborate::{Context, Signature, StaticName};
use crate::error::{Code, Result, echo, fail};
use crate::ir::{self, FunId, LocalId, Operand, Statement, Unwind};
use crate::name::Name;
use crate::statics::decl::{Generic, Role, Scheme, field_address, outcome_parts};
use crate::statics::{Head, Kind, Known, Pass, Sort, Subst, Term, next_id, take_excess};
use crate::syntax::ast::{self, Expr, FunKind, Param};
use crate::syntax::source::Pos;
use crate::views::{Held, Mode, Want};
use crate::whole::{CallSite, Happening, Unit};
use std::rc::Rc;

/// How many times a loop, a closure or a call may be checked again within one function, beyond a few for each.
const RETRIES: u32 = 600;
const UNJOINS: u32 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    Function,
    Lambda,
    LinearLambda,
    Implication,
    RustClosure,
    CleanUp,
}

impl FrameKind {
    pub fn is_linear(self) -> bool {
        matches!(self, FrameKind::LinearLambda | FrameKind::Implication)
    }

    pub fn noun(self) -> &'static str {
        match self {
            FrameKind::Function => "a nested function",
            FrameKind::Lambda => "a `lam`",
            FrameKind::LinearLambda | FrameKind::Implication => "an `llam`",
            FrameKind::RustClosure => "a Rust closure",
            FrameKind::CleanUp => "a clean-up",
        }
    }
}

pub struct Frame {
    pub kind: FrameKind,
    /// Whose effects its statements count as.
    pub unit: FunId,
    pub boundary: Boundary,
    pub outcome: Term,
    /// What each parameter that is borrowed must be at the end.
    duties: Vec<Duty>,
    pub metric: Option<Vec<Term>>,
    pub generics: Vec<Generic>,
    pub loops: Vec<Repetition>,
    /// The views held around it, which it cannot see.
    pub outside: Vec<Held>,
    pub captured: Vec<Capture>,
}

struct Duty {
    param: usize,
    /// Its place among the lenders, unless it is to become another view.
    lender: Option<usize>,
    /// For a struct, where it is: it must end as the outcome says.
    address: Option<Term>,
    pos: Pos,
}

impl Frame {
    pub fn new(kind: FrameKind, unit: FunId, boundary: Boundary) -> Frame {
        let (duties, metric, generics, loops, outside, captured) = Default::default();
        Frame { kind, unit, boundary, outcome: Term::unit(), duties, metric, generics, loops, outside, captured }
    }
}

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
                let is_quiet = |event: &crate::whole::Event| match &event.what {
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
            crate::whole::check_attributes(syntax)?;
            let (id, host) = (self.units.len(), self.units[self.frame().unit].host);
            let context = Context {
                self_type: self.units[host].signature.as_ref().and_then(|host| host.context.self_type.clone()),
                ..Context::default()
            };
            let mut signature = self.elaborate(|statics| statics.signature(syntax, &context, id, false))?;
            // It may leave a function value in a box that it captures, which its signature does not show.
            let holds_function = |meaning: &Meaning| matches!(meaning, Meaning::Value(value) if value.whole_type().has_head(|head| matches!(head, Head::Fun(_) | Head::Boxed)));
            if self.views.held().iter().any(|held| held.view.is_copy())
                || self.names.iter().any(|entry| holds_function(&entry.1.meaning))
            {
                signature.stored.fill(true);
            }
            let signature = Rc::new(signature);
            crate::whole::check_borrowed(&signature)?;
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

    /// Assumes the guards, and binds the parameters. Gives the locals of those that are values.
    pub(super) fn enter(
        &mut self,
        scheme: &Scheme,
        syntax: &[Param],
        dereferenced: &[Name],
        is_drop: bool,
    ) -> Step<Vec<LocalId>> {
        self.views.logic.pin(&scheme.outcome);
        self.frame_mut().outcome = scheme.outcome.clone();
        for generic in self.frame().generics.clone() {
            generic.width.inspect(|&width| {
                self.views.logic.assume(&Term::in_range(&Term::width(width), &Term::var(&generic.var)))
            });
        }
        scheme.guards.iter().for_each(|guard| self.views.logic.assume(guard));
        let mut locals = Vec::new();
        for (nth, ((ty, pass), param)) in scheme.params.iter().zip(&scheme.shape.passes).zip(syntax).enumerate() {
            // The body is checked now, so it cannot wait to learn that a parameter is linear.
            self.reason(param.pos, |views| views.logic.narrow_to_plain(ty, false))?;
            if *pass == Pass::Value {
                locals.push(self.value_parameter(nth, ty, param, dereferenced, is_drop)?);
                continue;
            }
            let mode = if *pass == Pass::Shared {
                Mode::Shared(Term::fresh(Name::new("'_"), Sort::Lifetime))
            } else {
                Mode::Own
            };
            let proof = self.views.add(&mode.wrap(ty));
            if let Some(name) = param.name {
                self.bind(name, Meaning::Value(Value::Proof(proof)));
            }
            if matches!(pass, Pass::Lent | Pass::Changed) {
                let lender = (*pass == Pass::Lent).then(|| Lender::new(ty.clone(), None, param.pos));
                self.owe_back(nth, lender, None, param.pos);
            }
        }
        Ok(locals)
    }

    fn owe_back(&mut self, param: usize, lender: Option<Lender>, address: Option<Term>, pos: Pos) {
        let place = lender.is_some().then_some(self.flow.lenders.len());
        self.flow.lenders.extend(lender);
        self.frame_mut().duties.push(Duty { param, lender: place, address, pos });
        self.frame_mut().boundary.lenders = self.flow.lenders.len();
    }

    fn value_parameter(
        &mut self,
        nth: usize,
        ty: &Term,
        param: &Param,
        dereferenced: &[Name],
        is_drop: bool,
    ) -> Step<LocalId> {
        let (local, ty) = (self.new_local(param.name, ty), ty.resolve());
        let name = param.name.map_or(Name::new("_"), |name| name.name);
        if let Some((Head::Ref(mutable), [lifetime, target])) = ty.as_app()
            && self.frame().kind != FrameKind::RustClosure
        {
            let is_viewed = matches!(target.erased().kind, Kind::App(Head::Slice | Head::Array | Head::Struct(_), _));
            if is_viewed
                && (!param.mutable || *mutable && matches!(target.erased().kind, Kind::App(Head::Struct(_), _)))
                || dereferenced.contains(&name)
                    && !target.is_unsized()
                    && !param.mutable
                    && !self.may_be_unsized(target)
            {
                self.open_parameter(nth, local, (*mutable, lifetime, &target.resolve()), param, is_drop)?;
                return Ok(local);
            }
        }
        let value = self.open(&ty, Operand::Local(local), name, param.pos)?;
        match (param.name, param.mutable) {
            (Some(name), true) => self.bind_variable(name, value, None)?,
            (Some(name), false) if matches!(value.operand(), Operand::Local(_)) => {
                self.bind(name, Meaning::Value(value))
            }
            (Some(name), false) => self.bind_value(name, value)?,
            (None, _) => {}
        }
        Ok(local)
    }

    fn may_be_unsized(&self, ty: &Term) -> bool {
        let is_relaxed = |generic: &&Generic| {
            generic.bounds.iter().any(|token| matches!(token, ast::RawToken::Punct { char: '?', .. }))
        };
        self.frames
            .iter()
            .flat_map(|frame| &frame.generics)
            .filter(is_relaxed)
            .any(|generic| ty.same(&Term::var(&generic.var)))
    }

    /// Turns a reference into a pointer and a view. The reference is never used again, so nothing invalidates the pointer.
    fn open_parameter(
        &mut self,
        nth: usize,
        local: LocalId,
        (mutable, lifetime, target): (bool, &Term, &Term),
        param: &Param,
        is_drop: bool,
    ) -> Step<()> {
        let (name, pos) = (param.name.map_or(Name::new("_"), |name| name.name), param.pos);
        let target = self.views.logic.index(target, name);
        let slice = if let Some((Head::Slice | Head::Array, [element, count])) = target.as_app() {
            Some((element.resolve(), count.clone()))
        } else {
            None
        };
        let element = slice.as_ref().map_or(&target, |slice| &slice.0);
        let (content, cell) = match element.as_app() {
            Some((Head::Known(Known::MaybeUninit), [inner])) => (Term::atom(Head::Top), inner.erased()),
            _ => (element.clone(), element.erased()),
        };
        let (address, ptr) = (Term::fresh(name, Sort::Addr(cell.clone())), Term::atom(Head::Ptr));
        let length = match &slice {
            Some((_, count)) => Some(self.compute(
                ir::Expr::Length(ir::Place::Deref(ir::Place::Local(local).into())),
                &Term::usize(count.clone()),
                Unwind::Free,
                pos,
            )?),
            None => None,
        };
        let pointer =
            self.compute(ir::Expr::Open { reference: Operand::Local(local), mutable }, &ptr, Unwind::Free, pos)?;
        for (code, suffix) in [(Some(&pointer), "ptr"), (length.as_ref(), "len")] {
            if let Some(Operand::Local(part)) = code {
                self.locals[*part].name = Some(ast::Ident { name: Name::new(&format!("{name}_{suffix}")), pos });
            }
        }
        self.record(pos, Happening::Stores(cell.clone()));
        self.views.logic.assume(&Term::app(Head::IsNull, vec![address.clone()]).negated());
        self.views.origins.push(address.clone());
        // A struct may come back with other indices only if the outcome says what they are.
        let is_described = outcome_parts(&self.frame().outcome).0.get(nth).is_some_and(|after| !after.is_unit());
        let is_struct = is_described && slice.is_none() && matches!(content.kind, Kind::App(Head::Struct(_), _));
        let (view, root) = match slice.zip(length) {
            Some(((_, count), length)) => (
                self.views.array_of(&content, &count, &address),
                Root::Cells { pointer, address: address.clone(), length, count },
            ),
            None => (Term::at(content.clone(), address.clone()), Root::Cell { pointer, address: address.clone() }),
        };
        self.views.add(&if mutable { view.clone() } else { Mode::Shared(lifetime.clone()).wrap(&view) });
        if let (true, Some((Head::Ref(_), [_, declared]))) = (mutable, self.locals[local].ty.resolve().as_app()) {
            let whole = match &root {
                _ if is_drop => self.bare_fields(&cell, &address),
                Root::Cell { .. } if is_struct => Term::at(cell, address.clone()),
                Root::Cell { .. } if !content.is_top() => Term::at(declared.clone(), address.clone()),
                _ => view,
            };
            let lender = Lender::new(whole, (!is_drop).then(|| lifetime.clone()), pos);
            self.owe_back(nth, Some(lender), (is_struct && !is_drop).then_some(address), pos);
        }
        param.name.inspect(|&name| self.bind(name, Meaning::Opened { root, mutable }));
        Ok(())
    }

    /// What a destructor must leave: the fields, for Rust to drop, without the invariant.
    fn bare_fields(&self, ty: &Term, address: &Term) -> Term {
        let Kind::App(Head::Struct(record), args) = &ty.kind else { return Term::atom(Head::Tensor) };
        let fields = record.fields().iter().enumerate().map(|(place, field)| {
            let at = field_address(record, args, address, place);
            match &field.role {
                Role::Inline { count, .. } => {
                    self.views.array_of(&Term::atom(Head::Top), &record.bind(args).apply(count), &at)
                }
                Role::Index(_) | Role::Other => Term::at(record.field_type(args, place), at),
            }
        });
        Term::app(Head::Tensor, fields.collect())
    }

    /// Returns from the function: its result and all that it borrowed are given back, and nothing is left.
    pub(super) fn exit(&mut self, result: Option<&Expr>, pos: Pos) -> Step<Value> {
        let (mut owed, since) = (Owed::default(), next_id());
        let outcome = owed.witness(&self.frame().outcome);
        let (afters, ty) = outcome_parts(&outcome);
        let code = self.check_into(result, ty, &mut owed, pos)?;
        if owed.views.iter().any(|(view, _)| view.has_head(|head| matches!(head, Head::Borrowed(_))))
            && self.flow.lenders.iter().any(Lender::can_freeze)
        {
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
                    let _ = self.views.logic.subtype(&any, after);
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
                Happening::Calls(CallSite { callee: used.function, subst: used.subst, with_box: false, descends }),
            );
        }
    }
}
