//! What follows from a call: what is held after it returns or panics, its code, and what `whole` must judge.

use super::call::Instance;
use super::callee::Target;
use super::frame::FrameKind;
use super::locals::is_certainly_moved;
use super::passing::Passed;
use super::value::Value;
use super::{Checker, Step, refuse};
use crate::elaborate::Signature;
use crate::error::Code;
use crate::explain::listed;
use crate::ir::{self, GenericArg, Operand, Rust, Unwind};
use crate::logic::Failure;
use crate::name::Name;
use crate::statics::decl::outcome_parts;
use crate::statics::{Binder, Head, Kind, Pass, Sort, Subst, Term};
use crate::syntax::ast::FunKind;
use crate::whole::{CallSite, Happening};

impl Checker {
    /// Records what only the whole block can judge.
    pub(super) fn note_call(&mut self, instance: &Instance<'_>, passed: &Passed) -> Step<()> {
        let (pos, boxes, lends) = (instance.pos, &passed.boxes, !passed.loans.is_empty());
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
            if matches!(generic.var.sort, Sort::Plain { copy: true }) && is_certainly_moved(&ty) {
                return self.reason(pos, |_| Err(Failure::NotCopy(ty).into()));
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
            Happening::Calls(CallSite { callee: signature.id, subst, with_box: !boxes.is_empty(), lends, descends }),
        );
        Ok(())
    }

    /// Whether the callee's metric is lexicographically below the caller's, and not below zero where it falls.
    fn descends(&mut self, callee: &Signature, subst: &mut Subst) -> Option<String> {
        let caller = self.frames.iter().rev().find(|frame| frame.kind == FrameKind::Function)?.metric.clone();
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
        let show = |metric: &[Term]| listed(metric.iter().map(Term::to_string));
        let holds = before.len() == after.len() && self.views.logic.holds(&falls);
        (!holds).then(|| {
            format!("cannot prove that the metric .<{}>. is below .<{}>. and not negative", show(&after), show(&before))
        })
    }

    /// If the callee panics, it has made whole what it borrowed, and lost what it was given.
    pub(super) fn unwinding_from(&mut self, instance: &Instance<'_>, outcome: &Term, passed: &Passed) -> Step<Unwind> {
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
        let mut values = instance.params.iter().zip(&instance.callee.scheme.shape.passes);
        let may_coerce = values.any(|(param, pass)| *pass == Pass::Value && param.has_open_type())
            || signature.is_some_and(|signature| signature.has_shorthand);
        if is_dropping || may_coerce {
            self.record(instance.pos, Happening::RunsRust);
        }
        let callee = signature.filter(|_| primitive.is_none() && !may_coerce).map(|signature| signature.id);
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

    pub(super) fn take_outcome(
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
fn named(binder: &Binder, name: Option<Name>) -> Binder {
    let (Some(name), [var]) = (name, &binder.vars[..]) else { return binder.clone() };
    let renamed = Term::new_var(name, var.sort.clone());
    let mut subst = Subst::of(&binder.vars, &[Term::var(&renamed)]);
    Binder { vars: vec![renamed], guards: subst.apply_all(&binder.guards), body: subst.apply(&binder.body) }
}

fn lent_target(params: &[Term], nth: usize) -> Option<Term> {
    let param = params.get(nth)?.resolve();
    let Some((Head::Ref(true), [_, target])) = param.as_app() else { return None };
    Some(if let Kind::App(Head::Struct(_), _) = target.resolve().kind { target.erased() } else { target.solved() })
}
