//! Calls of the block's functions and of function values: static arguments and proofs are inferred, guards proved,
//! borrowed views lent and taken back.

use super::callee::{Callee, Target};
use super::coerce::Owed;
use super::loan::{Loan, Purpose};
use super::names::lone_name;
use super::place::{Spot, is_place};
use super::proof::unwrap_mode;
use super::value::Value;
use super::{Checker, Step, Stop, refuse, refuse_noting};
use crate::elaborate::{Global, Signature};
use crate::error::Code;
use crate::ir::{self, GenericArg, Operand, Rust, Unwind};
use crate::name::Name;
use crate::statics::decl::outcome_parts;
use crate::statics::{Head, Kind, Pass, Sort, Subst, Term, next_id};
use crate::syntax::ast::{Arguments, Expr, ExprKind, FunKind, Section, Static};
use crate::syntax::source::Pos;
use crate::views::{Proof, Want};
use crate::whole::{CallSite, Happening};

#[derive(Clone)]
pub enum Argument<'a> {
    Value(Value, Pos),
    /// To be borrowed, exclusively if true, once all the arguments have been evaluated.
    Place(Spot, bool),
    /// A proof or a function, which is checked against its parameter.
    Later(&'a Expr),
}

/// What a call gives besides its parenthesised arguments.
#[derive(Default)]
pub struct Given<'a, 'b> {
    pub statics: &'a [Static],
    pub generics: &'a [Static],
    pub owner: Option<Term>,
    pub receiver: Option<Argument<'b>>,
    pub naming: Option<Name>,
}

/// One use of a function's type.
pub struct Instance<'a> {
    pub callee: &'a Callee,
    pub subst: Subst,
    pub params: Vec<Term>,
    /// For each parameter; a proof that is left to inference has none.
    pub args: Vec<Option<Argument<'a>>>,
    pub since: u32,
    pub pos: Pos,
}

/// What has been handed over.
#[derive(Default)]
struct Passed {
    code: Vec<Option<Rust>>,
    loans: Vec<Loan>,
    /// For each loan, its parameter.
    lent_as: Vec<usize>,
    /// The proofs to give back, by parameter, under the names that they had.
    returning: Vec<(usize, Option<Proof>)>,
    boxes: Vec<Term>,
    /// The values whose types are checked once the boxes have said what they must be.
    waiting: Vec<usize>,
}

impl Instance<'_> {
    fn is_fixed_by_a_box(&self, param: &Term) -> bool {
        let param = param.resolve();
        let holds_it = |part: &Term| {
            matches!(part.kind, Kind::App(Head::Boxed, _)) && part.contains(&mut |inner| inner.same(&param))
        };
        let mut params = self.params.iter().zip(&self.callee.scheme.shape.passes);
        param.as_meta().is_some()
            && params.any(|(other, pass)| {
                other.contains(&mut |part| holds_it(part) || (*pass == Pass::Lent && part.same(&param)))
            })
    }
}

impl Checker {
    pub(super) fn argument<'a>(&mut self, expr: &'a Expr, wanted: Option<&Term>) -> Step<Argument<'a>> {
        let form = wanted.map(Term::erased);
        let wants = if let Some((Head::Ref(mutable), _)) = form.as_ref().and_then(Term::as_app) {
            Some(*mutable)
        } else {
            None
        };
        if let Some((root, mutable)) = self.opened(expr)? {
            return Ok(Argument::Place(Spot::at(root, expr.pos), mutable && wants != Some(false)));
        }
        let is_function = |checker: &Checker, name: Name| match checker.names.get(name) {
            Some(binding) => matches!(binding.meaning, super::names::Meaning::Function(_)),
            None => matches!(checker.scope.globals.get(name), Some(Global::Function(_))),
        };
        match &expr.kind {
            ExprKind::Borrow { mutable, place } => {
                return Ok(Argument::Place(self.spot(place)?, *mutable && wants != Some(false)));
            }
            ExprKind::Lambda(_) | ExprKind::Instance(..) | ExprKind::Hole => return Ok(Argument::Later(expr)),
            ExprKind::Path(_) if lone_name(expr).is_some_and(|name| is_function(self, name.name)) => {
                return Ok(Argument::Later(expr));
            }
            _ => {}
        }
        if let (Some(mutable), true) =
            (wants, is_place(expr) || lone_name(expr).is_some_and(|name| self.names.get(name.name).is_some()))
        {
            let spot = self.spot(expr)?;
            if matches!(self.type_at(&spot)?.kind, Kind::App(Head::Ref(true), _)) {
                return Ok(Argument::Place(self.dereference(spot)?, mutable));
            }
            return Ok(Argument::Value(self.read(spot, wanted)?, expr.pos));
        }
        Ok(Argument::Value(self.eval(expr, wanted)?, expr.pos))
    }

    pub(super) fn instance<'a>(&mut self, callee: &'a Callee, given: &Given<'_, '_>, pos: Pos) -> Step<Instance<'a>> {
        let (since, mut subst) = (next_id(), Subst::default());
        // rustc checks the `Copy` bound of a function that is emitted, and knows more types than the checker.
        let is_emitted = callee.signature().is_some_and(|signature| matches!(signature.syntax.kind, FunKind::Program));
        let mut metas = Vec::new();
        for var in &callee.scheme.vars {
            if is_emitted && matches!(var.sort, Sort::Plain { copy: true }) {
                subst.insert(var, Term::meta(var.name, Sort::Plain { copy: false }));
            } else {
                metas.push(subst.infer(var));
            }
        }
        let written = match callee.signature() {
            Some(signature) if !given.statics.is_empty() => {
                signature.written.iter().map(|var| subst.apply(&Term::var(var))).collect()
            }
            _ => metas,
        };
        self.static_arguments(given.statics, &written, pos)?;
        if let Some(signature) = callee.signature() {
            if let (Some(owner), Some(this)) = (&given.owner, &signature.context.self_type) {
                let this = subst.apply(this);
                self.reason(pos, |views| views.logic.same_type(owner, &this))?;
            }
            let own = signature.generics.params[signature.context.generics.params.len()..]
                .iter()
                .filter(|generic| generic.name.is_some() && !matches!(generic.var.sort, Sort::Lifetime));
            let own: Vec<Term> = own
                .filter(|_| !given.generics.is_empty())
                .map(|generic| subst.apply(&Term::var(&generic.var)))
                .collect();
            self.static_arguments(given.generics, &own, pos)?;
        }
        Ok(Instance { callee, params: subst.apply_all(&callee.scheme.params), subst, args: Vec::new(), since, pos })
    }

    pub(super) fn apply(
        &mut self,
        callee: &Callee,
        mut given: Given<'_, '_>,
        args: &Arguments,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        if !callee.is_proof() {
            self.demand_running(pos)?;
        }
        let mut instance = self.instance(callee, &given, pos)?;
        let (mut proofs, mut values) = split_arguments(callee, args, given.receiver.is_some(), pos)?;
        for (nth, pass) in callee.scheme.shape.passes.iter().enumerate() {
            let param = instance.params[nth].clone();
            let argument = match pass {
                Pass::Value if given.receiver.is_some() => given.receiver.take(),
                Pass::Value => values.next().map(|expr| self.argument(expr, Some(&param))).transpose()?,
                _ => proofs.next().filter(|proof| !matches!(proof.kind, ExprKind::Infer)).map(Argument::Later),
            };
            instance.args.push(argument);
        }
        self.invoke(instance, hint, given.naming)
    }

    /// A type variable may stand for `int 3` or for `Int`. The likelier is tried first.
    pub(super) fn invoke(
        &mut self,
        mut instance: Instance<'_>,
        hint: Option<&Term>,
        naming: Option<Name>,
    ) -> Step<Value> {
        let callee = instance.callee;
        let is_refinable = |var: &&crate::statics::Var| matches!(var.sort, Sort::Type | Sort::ViewType);
        let may_borrow = callee.signature().is_some_and(|signature| signature.syntax.attributes.borrowed);
        if may_borrow {
            let (params, outcome) = (instance.params.clone(), instance.subst.apply(&callee.scheme.outcome));
            return self.in_each_mode(true, &mut |checker, mode| {
                instance.params = params.iter().map(|param| mode.wrap(param)).collect();
                checker.carry_out(&instance, &super::function::in_mode(&outcome, mode), false, naming)
            });
        }
        let outcome = instance.subst.apply(&callee.scheme.outcome);
        if let Some(hint) = hint.filter(|hint| !hint.has_meta) {
            self.views.logic.suggest_lifetimes(outcome_parts(&outcome).1, hint);
        }
        if !callee.scheme.vars.iter().any(|var| is_refinable(&var)) {
            return self.carry_out(&instance, &outcome, false, naming);
        }
        let is_kept = |part: &Term| {
            matches!(part.kind, Kind::App(Head::Boxed | Head::Data(_) | Head::Fun(_), _))
                && callee.scheme.vars.iter().filter(is_refinable).any(|var| part.mentions(var))
        };
        let widen_values = callee
            .scheme
            .params
            .iter()
            .chain([&callee.scheme.outcome])
            .any(|ty| ty.contains(&mut |part| is_kept(part)));
        let result = outcome_parts(&outcome).1.clone();
        let hint = hint.filter(|hint| result.as_meta().is_some() && !hint.has_meta);
        let mut first = None;
        for (round, (widen_values, widen_all)) in
            [(widen_values, false), (true, true), (false, false)].into_iter().enumerate()
        {
            let widen = std::mem::replace(&mut self.views.logic.widen, widen_all);
            let outcome = self.attempt(|checker| {
                if let Some(hint) = hint.filter(|_| round == 0) {
                    let _ = checker.views.logic.attempt(|logic| logic.same_type(hint, &result));
                }
                checker.carry_out(&instance, &outcome, widen_values, naming)
            });
            self.views.logic.widen = widen;
            match outcome {
                Err(Stop::Error(error))
                    if !self.views.logic.is_exhausted() && self.count_retry(instance.pos).is_ok() =>
                {
                    first = first.or(Some(error))
                }
                Err(Stop::Error(error)) => {
                    return Err(first.filter(|_| error.code != Code::Limit).unwrap_or(error).into());
                }
                other => return other,
            }
        }
        Err(first.map_or(Stop::Diverged, Stop::Error))
    }

    fn carry_out(
        &mut self,
        instance: &Instance<'_>,
        outcome: &Term,
        widen_values: bool,
        naming: Option<Name>,
    ) -> Step<Value> {
        let (callee, pos) = (instance.callee, instance.pos);
        if callee.name() == "free" && callee.signature().is_some_and(|signature| signature.syntax.name.pos.in_prelude())
        {
            self.views.releases.push(pos);
        }
        let (mut passed, mut owed) = (Passed::default(), Owed::default());
        let widen = self.views.logic.widen;
        self.views.logic.widen |= widen_values;
        let values = self.pass_values(instance, outcome, &mut passed, &mut owed);
        self.views.logic.widen = widen;
        values?;
        let shared = self.pass_proofs(instance, &mut passed, &mut owed)?;
        self.pass_functions(instance, &mut passed, &mut owed)?;
        self.prove_closed_guards(instance)?;
        self.discharge(owed, pos)?;
        self.check_shared(&passed.loans)?;
        for (view, proof) in shared {
            self.show_shared(&view, proof.as_ref(), &mut passed, pos)?;
        }
        for &nth in &passed.waiting {
            if let Some(Argument::Value(value, pos)) = &instance.args[nth] {
                if instance.params[nth].is_linear() {
                    return refuse(
                        Code::CannotInfer,
                        *pos,
                        format!("this is to be a `{}`: say so in braces", instance.params[nth]),
                    );
                }
                let mut owed = Owed::default();
                self.coerce(value.clone(), &instance.params[nth], &mut owed, *pos)
                    .and_then(|_| self.discharge(owed, *pos))?;
            }
        }
        self.prove_guards(instance, &|_| true)?;
        if !self.in_proof {
            self.reason(pos, |views| views.logic.finish(instance.since))?;
        }
        self.note_call(instance, &passed.boxes)?;
        let unwind = self.unwinding_from(instance, outcome, &passed)?;
        self.take_outcome(instance, outcome, passed, unwind, naming)
    }

    /// A guard that already fails explains more than the views that cannot then be found.
    fn prove_closed_guards(&mut self, instance: &Instance<'_>) -> Step<()> {
        let has_inferred = instance.args.iter().any(Option::is_none);
        self.prove_guards(instance, &|guard| {
            has_inferred && guard.open_index().is_none() && !guard.contains(&mut |part| part.is_address())
        })
    }

    fn prove_guards(&mut self, instance: &Instance<'_>, chosen: &dyn Fn(&Term) -> bool) -> Step<()> {
        let mut subst = instance.subst.clone();
        for (nth, guard) in instance.callee.scheme.guards.iter().enumerate() {
            let (guard, place) = (
                subst.apply_as_written(guard),
                instance.callee.signature().and_then(|signature| signature.guard_places.get(nth).copied()),
            );
            if chosen(&guard) {
                self.reason(instance.pos, |views| views.logic.require(&guard, place))?;
            }
        }
        self.reason(instance.pos, |views| views.logic.settle())
    }

    fn pass_values(
        &mut self,
        instance: &Instance<'_>,
        outcome: &Term,
        passed: &mut Passed,
        owed: &mut Owed,
    ) -> Step<()> {
        for (nth, (param, argument)) in instance.params.iter().zip(&instance.args).enumerate() {
            let argument = match (argument, instance.callee.scheme.shape.passes[nth]) {
                (Some(Argument::Value(value, pos)), Pass::Value)
                    if matches!(
                        (&value.ty().resolve().kind, &param.kind),
                        (Kind::App(Head::Ref(true), _), Kind::App(Head::Ref(_), _))
                    ) =>
                {
                    let spot = self.spot_of(value.clone(), *pos).and_then(|spot| self.dereference(spot))?;
                    &Argument::Place(spot, matches!(param.kind, Kind::App(Head::Ref(true), _)))
                }
                (Some(argument), Pass::Value) => argument,
                _ => {
                    passed.code.push(None);
                    continue;
                }
            };
            let code = match argument {
                Argument::Value(value, _) if value.proofs().is_empty() && instance.is_fixed_by_a_box(param) => {
                    passed.waiting.push(nth);
                    Some(Rust::Operand(value.operand()))
                }
                Argument::Value(value, pos) => Some(Rust::Operand(self.coerce(value.clone(), param, owed, *pos)?)),
                Argument::Place(spot, mutable) => {
                    Some(self.pass_place(spot.clone(), *mutable, nth, param, outcome, passed)?)
                }
                Argument::Later(_) => None,
            };
            passed.code.push(code);
        }
        Checker::owe_exclusive(&passed.loans, owed);
        Ok(())
    }

    fn pass_place(
        &mut self,
        mut spot: Spot,
        mutable: bool,
        nth: usize,
        param: &Term,
        outcome: &Term,
        passed: &mut Passed,
    ) -> Step<Rust> {
        let (param, pos) = (param.resolve(), spot.pos);
        if spot.calls_out {
            // The user's `Deref` or `Index` may panic, so it gets a statement of its own.
            let reference = self.reference(spot, mutable, Some(&param), pos)?;
            spot = self.spot_of(reference, pos).and_then(|spot| self.dereference(spot))?;
        }
        let Some((Head::Ref(_), [lifetime, wanted])) = param.as_app() else {
            let loan = self.prepare_loan(spot, mutable, None, Purpose::Statement)?;
            let found = loan.reference_type(&self.lent_type(&loan));
            self.reason(pos, |views| views.logic.subtype(&found, &param))?;
            return self.pass_loan(loan, None, passed);
        };
        let form = wanted.erased();
        if matches!(form.kind, Kind::App(Head::Slice | Head::Struct(_), _)) {
            spot = self.through_references(spot)?;
        }
        let is_kept = match &lifetime.resolve().kind {
            Kind::Meta(_) | Kind::App(Head::Local, _) => outcome.contains(&mut |part| part.same(&lifetime.resolve())),
            _ => true,
        };
        let is_coerced = matches!(form.kind, Kind::App(Head::Slice | Head::Known(crate::statics::Known::Str), _))
            && !self.type_at(&spot)?.is_unsized();
        let purpose = if is_kept { Purpose::Lasting(Some(lifetime)) } else { Purpose::Statement };
        if is_coerced {
            // Rust's `Deref` makes the slice, and may panic doing it.
            let mut loans = Vec::new();
            let place = self.rust_place_for(spot, mutable, Purpose::Lasting(None), &mut loans)?;
            let ty = Term::app(Head::Ref(mutable), vec![Term::atom(Head::Local), form]);
            self.reason(pos, |views| views.logic.demand_plain(&ty))?;
            let slice = self.run_rust(Rust::Borrow { mutable, place }, &loans, &ty, true, pos)?;
            self.reason(pos, |views| views.logic.subtype(&slice.ty(), &param))?;
            return Ok(Rust::Operand(slice.operand()));
        }
        let loan = self.prepare_loan(spot, mutable, Some(wanted), purpose)?;
        let (declared, is_loose) = (self.lent_type(&loan), loan.may_change_type());
        self.reason(pos, |views| {
            if !mutable && matches!(param.kind, Kind::App(Head::Ref(true), _)) {
                return crate::logic::Failure::mismatch(&loan.reference_type(&loan.target), &param);
            }
            views.logic.unify_erased(&loan.lifetime, lifetime, false)?;
            if mutable && !is_loose {
                views.logic.same_type(
                    &declared,
                    &if wanted.indices().is_empty() { wanted.clone() } else { wanted.widened() },
                )?;
            }
            views.logic.subtype(&loan.target, wanted)
        })?;
        self.pass_loan(loan, Some(nth), passed)
    }

    fn pass_loan(&mut self, loan: Loan, nth: Option<usize>, passed: &mut Passed) -> Step<Rust> {
        let code = Rust::Borrow { mutable: loan.mutable, place: self.loan_code(&loan)? };
        passed.lent_as.push(nth.unwrap_or(usize::MAX));
        passed.loans.push(loan);
        Ok(code)
    }

    /// Gives up the written proofs, and notes the others. Those that are only read are checked last.
    fn pass_proofs(
        &mut self,
        instance: &Instance<'_>,
        passed: &mut Passed,
        owed: &mut Owed,
    ) -> Step<Vec<(Term, Option<Proof>)>> {
        let mut shared = Vec::new();
        for (nth, (view, argument)) in instance.params.iter().zip(&instance.args).enumerate() {
            let pass = instance.callee.scheme.shape.passes[nth];
            let (proof, pos) = match (pass, argument) {
                (Pass::Value, _) => continue,
                (Pass::Owned, Some(Argument::Later(expr))) => {
                    self.check_proof(expr, view, owed)?;
                    continue;
                }
                (_, Some(Argument::Later(expr))) => (Some(self.proof(expr)?), expr.pos),
                (_, Some(Argument::Value(value, pos))) => (Some(self.proof_of(value.clone(), *pos)?), *pos),
                _ => (None, instance.pos),
            };
            match (pass, proof.filter(|proof| !self.views.is_stale(proof))) {
                (Pass::Shared, proof) => shared.push((view.clone(), proof)),
                (Pass::Lent, proof) if self.open_box(view, proof.as_ref(), passed, pos)? => {}
                (_, proof) => {
                    match &proof {
                        Some(proof) => self.give_proof(proof, view, pos)?,
                        None => owed.views.push((view.clone(), Want::Own)),
                    }
                    passed.returning.extend((pass != Pass::Owned).then_some((nth, proof)));
                }
            }
        }
        Ok(shared)
    }

    fn show_shared(&mut self, view: &Term, proof: Option<&Proof>, passed: &mut Passed, pos: Pos) -> Step<()> {
        if self.open_box(view, proof, passed, pos)? {
            return Ok(());
        }
        let Some(proof) = proof else { return self.reason(pos, |views| views.look(view)) };
        let snapshot = self.views.snapshot();
        let shown = self.reason(pos, |views| {
            views.spend(proof).and_then(|found| views.logic.subtype(&without_modes(&found), view))
        });
        self.views.restore_held(&snapshot);
        shown
    }

    /// A box may stand for a view that the callee gives back as it was.
    fn open_box(&mut self, view: &Term, proof: Option<&Proof>, passed: &mut Passed, pos: Pos) -> Step<bool> {
        let is_box = |view: &Term| view.is_copy() && view.has_head(|head| matches!(head, Head::Boxed));
        let wanted = Term::app(Head::Boxed, vec![view.clone()]);
        let is_given = match proof {
            _ if is_box(view) => false,
            Some(proof) if is_box(&proof.view()) => self.give_proof(proof, &wanted, pos).map(|()| true)?,
            Some(_) => false,
            None => {
                let boxes: Vec<Term> =
                    self.views.held().iter().filter(|held| is_box(&held.view)).map(|held| held.view.clone()).collect();
                !boxes.is_empty()
                    && self.views.attempt(|views| views.look(view)).is_err()
                    && boxes
                        .iter()
                        .rev()
                        .any(|had| self.views.logic.attempt(|logic| logic.subtype(had, &wanted)).is_ok())
            }
        };
        if is_given && self.in_proof {
            return refuse_noting(
                Code::BoxReopened,
                pos,
                "a proof cannot open a box",
                "it might be used while the box is already open",
            );
        }
        passed.boxes.extend(is_given.then(|| view.clone()));
        Ok(is_given)
    }

    fn pass_functions(&mut self, instance: &Instance<'_>, passed: &mut Passed, owed: &mut Owed) -> Step<()> {
        for (nth, (param, argument)) in instance.params.iter().zip(&instance.args).enumerate() {
            if let (Pass::Value, Some(Argument::Later(expr))) = (instance.callee.scheme.shape.passes[nth], argument) {
                let is_rust = matches!(&expr.kind, ExprKind::Lambda(lambda) if matches!(lambda.kind, crate::syntax::ast::LambdaKind::Rust { .. }));
                passed.code[nth] = Some(
                    match is_rust
                        && param.resolve().as_meta().is_some_and(|meta| matches!(meta.sort, Sort::Plain { .. }))
                    {
                        true => self.pass_to_rust(Argument::Later(expr), Purpose::Statement, &mut Vec::new())?,
                        false => Rust::Operand(self.check_into(Some(expr), param, owed, expr.pos)?),
                    },
                );
            }
        }
        for code in passed.code.iter().flatten() {
            if let Rust::Operand(code) = code {
                self.give_up(code, instance.pos)?;
            }
        }
        if let Target::Value(function) = &instance.callee.target {
            self.give_up(function, instance.pos)?;
        }
        Ok(())
    }

    /// Records what only the whole block can judge.
    fn note_call(&mut self, instance: &Instance<'_>, boxes: &[Term]) -> Step<()> {
        let pos = instance.pos;
        for (nth, first) in boxes.iter().enumerate() {
            for second in &boxes[..nth] {
                let address = |view: &Term| {
                    if let Kind::App(Head::At, args) = &view.resolve().kind { Some(args[1].clone()) } else { None }
                };
                let apart =
                    address(first).zip(address(second)).filter(|(a, b)| a.cell().erased().same(&b.cell().erased()));
                if !apart.is_some_and(|(a, b)| self.views.logic.holds(&a.equals(&b).negated())) {
                    return refuse(
                        Code::BoxReopened,
                        pos,
                        format!("the boxes of `{second}` and `{first}` may be one box, which cannot be opened twice"),
                    );
                }
            }
        }
        if !boxes.is_empty() {
            self.record(pos, Happening::OpensBox);
        }
        let Some(signature) = instance.callee.signature() else {
            self.record(pos, Happening::AppliesValue { with_box: !boxes.is_empty() });
            return Ok(());
        };
        let mut subst = instance.subst.clone();
        for (generic, is_stored) in signature.generics.params.iter().zip(&signature.stored) {
            let ty = subst.apply(&Term::var(&generic.var));
            if matches!(generic.var.sort, Sort::Plain { copy: true }) && super::locals::is_certainly_moved(&ty) {
                return self.reason(pos, |_| Err(crate::logic::Failure::NotCopy(ty).into()));
            }
            if *is_stored && !signature.is_proof() {
                self.record(pos, Happening::Stores(ty.erased()));
            }
        }
        let descends = self.descends(signature, &mut subst);
        if signature.id == self.frame().unit
            && signature.generics.params.iter().all(|generic| {
                !generic.var.sort.is_type() || subst.apply(&Term::var(&generic.var)).same(&Term::var(&generic.var))
            })
        {
            for (cell, own) in signature.cells.iter().zip(self.units[signature.id].cells.clone()) {
                self.reason(pos, |views| views.logic.unify_cells(&subst.apply(&Term::var(cell)), &own))?;
            }
        }
        self.record(
            pos,
            Happening::Calls(CallSite { callee: signature.id, subst, with_box: !boxes.is_empty(), descends }),
        );
        Ok(())
    }

    /// Whether the callee's metric is lexicographically below the caller's, and not below zero where it falls.
    fn descends(&mut self, callee: &Signature, subst: &mut Subst) -> Option<String> {
        let caller =
            self.frames.iter().rev().find(|frame| frame.kind == super::function::FrameKind::Function)?.metric.clone();
        let (Some(before), Some(after)) = (caller, callee.metric.as_ref().filter(|_| callee.id >= self.prelude_units))
        else {
            return Some("each function in the cycle needs a metric, as in `.<n>.`".into());
        };
        let after = subst.apply_all(after);
        let falls_at = |nth: usize| {
            let equal = before[..nth].iter().zip(&after).map(|(a, b)| a.equals(b));
            Term::all(equal.chain([Term::int(0).le(&after[nth]), after[nth].lt(&before[nth])]).collect())
        };
        let falls = Term::any((0..before.len().min(after.len())).map(falls_at).collect());
        let show = |metric: &[Term]| crate::explain::listed(metric.iter().map(Term::to_string));
        let holds = before.len() == after.len() && self.views.logic.holds(&falls);
        (!holds).then(|| {
            format!("cannot prove that the metric .<{}>. is below .<{}>. and not negative", show(&after), show(&before))
        })
    }

    /// If the callee panics, it has made whole what it borrowed, and lost what it was given.
    fn unwinding_from(&mut self, instance: &Instance<'_>, outcome: &Term, passed: &Passed) -> Step<Unwind> {
        let signature = instance.callee.signature();
        let primitive = signature
            .filter(|signature| matches!(signature.syntax.kind, FunKind::Primitive { .. }))
            .map(|_| instance.callee.name());
        let is_dropping = matches!(primitive, Some("dropCell" | "dropCells"));
        let is_empty = matches!(&passed.code[..], [Some(Rust::Operand(Operand::Int(0, ..)))]);
        let cannot_panic = signature
            .is_some_and(|signature| signature.is_proof() || matches!(signature.syntax.kind, FunKind::Foreign(_)));
        if cannot_panic || primitive.is_some_and(|name| !is_dropping && (name != "alloc" || is_empty)) {
            return Ok(Unwind::Free);
        }
        if is_dropping {
            self.record(instance.pos, Happening::RunsRust);
        }
        let callee = signature.filter(|_| primitive.is_none()).map(|signature| signature.id);
        if !self.has_duties() || callee.is_some_and(|callee| self.units[callee].never_panics) {
            return self.may_panic(callee, instance.pos);
        }
        let (snapshot, flow, facts) = (self.views.snapshot(), self.flow.clone(), self.views.logic.fact_count());
        for (loan, nth) in passed.loans.iter().zip(&passed.lent_as) {
            self.end_loan(loan, lent_target(&instance.params, *nth).map(|target| target.widened()).as_ref());
        }
        for (nth, _) in &passed.returning {
            match instance.callee.scheme.shape.passes[*nth] {
                Pass::Lent => drop(self.views.add(&instance.params[*nth])),
                // Rust goes on to drop the other cells when one destructor panics.
                _ if is_dropping => drop(self.views.add(&outcome_parts(outcome).0[*nth])),
                _ => {}
            }
        }
        let unwind = self.may_panic(callee, instance.pos);
        self.views.restore_held(&snapshot);
        self.views.logic.split_off_facts(facts);
        self.flow = flow;
        unwind
    }

    fn take_outcome(
        &mut self,
        instance: &Instance<'_>,
        outcome: &Term,
        passed: Passed,
        unwind: Unwind,
        naming: Option<Name>,
    ) -> Step<Value> {
        let pos = instance.pos;
        self.views.pos = pos;
        let outcome = match &outcome.solved().kind {
            Kind::Exists(binder) => self.views.logic.unpack(&named(binder, naming)),
            _ => outcome.solved(),
        };
        let (afters, result) = outcome_parts(&outcome);
        for (loan, nth) in passed.loans.iter().zip(&passed.lent_as) {
            let after = afters
                .get(*nth)
                .filter(|after| !after.is_unit())
                .cloned()
                .or_else(|| lent_target(&instance.params, *nth));
            self.end_loan(loan, after.as_ref());
        }
        for (nth, lent) in &passed.returning {
            let returned = self.views.add(if instance.callee.scheme.shape.passes[*nth] == Pass::Lent {
                &instance.params[*nth]
            } else {
                &afters[*nth]
            });
            lent.iter().for_each(|lent| self.views.rename(&returned, lent));
        }
        if instance.callee.is_proof() {
            return Ok(Value::Proof(self.views.add(result)));
        }
        let call = self.call_code(instance, passed.code.into_iter().flatten().collect());
        let code = self.compute(call, result, unwind, pos)?;
        let result = match &result.kind {
            Kind::Exists(binder) => self.views.logic.unpack(&named(binder, naming)),
            _ => return self.open(result, code, naming.unwrap_or_else(|| Name::new("result")), pos),
        };
        Ok(match self.open(&result, code, naming.unwrap_or_else(|| Name::new("result")), pos)? {
            Value::With { proofs, value, .. } => {
                Value::With { proofs, value, whole: outcome_parts(&outcome).1.clone() }
            }
            value => value,
        })
    }

    fn call_code(&mut self, instance: &Instance<'_>, args: Vec<Rust>) -> ir::Expr {
        let operands = |args: Vec<Rust>| {
            args.into_iter().filter_map(|arg| if let Rust::Operand(code) = arg { Some(code) } else { None }).collect()
        };
        let signature = match &instance.callee.target {
            Target::Value(function) => return ir::Expr::Apply(function.clone(), args),
            Target::Function(signature) => signature,
        };
        let mut subst = instance.subst.clone();
        let cells: Vec<Term> = signature.cells.iter().map(|cell| subst.apply(&Term::var(cell))).collect();
        let generics = signature.generics.params.iter().map(|generic| subst.apply(&Term::var(&generic.var)));
        if matches!(signature.syntax.kind, FunKind::Primitive { .. }) {
            return ir::Expr::Primitive {
                name: signature.syntax.name.name,
                generics: cells.into_iter().chain(generics).take(1).collect(),
                args: operands(args),
            };
        }
        let generics = generics
            .zip(&signature.stored)
            .map(|(term, is_stored)| if *is_stored { GenericArg::Exact(term) } else { GenericArg::Loose(term) });
        ir::Expr::Call { function: signature.id, generics: generics.collect(), cells, args }
    }
}

/// An existential of one variable takes the name of the value that it describes.
fn named(binder: &crate::statics::Binder, name: Option<Name>) -> crate::statics::Binder {
    let (Some(name), [var]) = (name, &binder.vars[..]) else { return binder.clone() };
    let renamed = Term::new_var(name, var.sort.clone());
    let mut subst = Subst::of(&binder.vars, &[Term::var(&renamed)]);
    crate::statics::Binder {
        vars: vec![renamed],
        guards: subst.apply_all(&binder.guards),
        body: subst.apply(&binder.body),
    }
}

fn lent_target(params: &[Term], nth: usize) -> Option<Term> {
    let param = params.get(nth)?.resolve();
    let Some((Head::Ref(true), [_, target])) = param.as_app() else { return None };
    Some(if matches!(target.erased().kind, Kind::App(Head::Struct(_), _)) { target.erased() } else { target.solved() })
}

fn without_modes(view: &Term) -> Term {
    let (_, view) = unwrap_mode(view);
    match view.as_app() {
        Some((Head::Tensor, parts)) => Term::app(Head::Tensor, parts.iter().map(without_modes).collect()),
        _ => view,
    }
}

type Exprs<'a> = std::vec::IntoIter<&'a Expr>;

/// The written proofs, which are all or none of those taken, and the values.
fn split_arguments<'a>(
    callee: &Callee,
    args: &'a Arguments,
    has_receiver: bool,
    pos: Pos,
) -> Step<(Exprs<'a>, Exprs<'a>)> {
    let passes = &callee.scheme.shape.passes;
    let value_count = passes.iter().filter(|pass| **pass == Pass::Value).count() - usize::from(has_receiver);
    let proof_count = passes.iter().filter(|pass| **pass != Pass::Value).count();
    let (mut proofs, mut values) = (Vec::new(), Vec::new());
    let mut positions = passes
        .iter()
        .enumerate()
        .filter(|(nth, _)| !has_receiver || Some(*nth) != passes.iter().position(|pass| *pass == Pass::Value));
    for (section, expr) in &args.items {
        let is_proof = match section {
            Section::Unmarked if args.items.len() == value_count + proof_count => {
                positions.next().is_some_and(|(_, pass)| *pass != Pass::Value)
            }
            Section::Unmarked => callee.is_proof(),
            section => *section != Section::Value,
        };
        if is_proof { proofs.push(expr) } else { values.push(expr) }
    }
    if values.len() != value_count || !(proofs.is_empty() || proofs.len() == proof_count) {
        let (what, taken, given) = if values.len() == value_count {
            ("proof", proof_count, proofs.len())
        } else {
            ("argument", value_count, values.len())
        };
        let message =
            format!("`{}` takes {taken} {what}{}, not {given}", callee.name(), if taken == 1 { "" } else { "s" });
        return match proofs.is_empty() {
            true => refuse(Code::Arity, pos, message),
            false => refuse_noting(Code::Arity, pos, message, "proofs stand before the bar, and may all be left out; for a bitwise or, write `{ a | b }`"),
        };
    }
    Ok((proofs.into_iter(), values.into_iter()))
}
