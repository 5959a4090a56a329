//! Handing the arguments of a call over: values, places to be lent, proofs, boxes and functions.

use super::call::{Argument, Instance};
use super::callee::Target;
use super::coerce::Owed;
use super::loan::{Loan, Purpose};
use super::place::Spot;
use super::proof::unwrap_mode;
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::ir::Rust;
use crate::logic::Failure;
use crate::statics::decl::outcome_parts;
use crate::statics::{Head, Kind, Known, Pass, Sort, Term};
use crate::syntax::ast::{ExprKind, LambdaKind};
use crate::syntax::source::Pos;
use crate::views::{Proof, Want};

/// What has been handed over.
#[derive(Default)]
pub(super) struct Passed {
    pub code: Vec<Option<Rust>>,
    pub loans: Vec<Loan>,
    /// For each loan, its parameter.
    pub lent_as: Vec<usize>,
    /// The proofs to give back, by parameter, under the names that they had.
    pub returning: Vec<(usize, Option<Proof>)>,
    pub boxes: Vec<Term>,
    /// The values whose types are checked once the boxes have said what they must be.
    pub waiting: Vec<usize>,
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
    pub(super) fn pass_values(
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
            // Only a loan learns what the callee has left in the place.
            if outcome_parts(outcome).0.get(nth).is_some_and(|after| !after.is_unit()) && !passed.lent_as.contains(&nth)
            {
                let message = format!("a `{}` must be given as a place, or as a plain reference", param.erased());
                return refuse(Code::Borrow, instance.pos, message);
            }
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
        let is_coerced = matches!(form.kind, Kind::App(Head::Slice | Head::Known(Known::Str), _))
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
                return Failure::mismatch(&loan.reference_type(&loan.target), &param);
            }
            views.logic.unify_erased(&loan.lifetime, lifetime, false)?;
            if mutable && !is_loose {
                views.logic.same_type(
                    &declared,
                    &if wanted.indices().is_empty() { wanted.clone() } else { wanted.widened() },
                )?;
            }
            views.logic.subtype(&loan.target, wanted)?;
            // The cell will hold this type, and no view may believe what only rustc would check.
            match mutable && is_loose && wanted.widened().refinement().is_some() {
                true => views.logic.unify_erased(&loan.target.erased(), &wanted.erased(), true),
                false => Ok(()),
            }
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
    pub(super) fn pass_proofs(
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

    pub(super) fn show_shared(
        &mut self,
        view: &Term,
        proof: Option<&Proof>,
        passed: &mut Passed,
        pos: Pos,
    ) -> Step<()> {
        if self.open_box(view, proof, passed, pos)? {
            return Ok(());
        }
        let Some(proof) = proof else { return self.reason(pos, |views| views.look(view)) };
        self.reason(pos, |views| {
            views
                .looking(|views| views.spend(proof).and_then(|found| views.logic.subtype(&without_modes(&found), view)))
        })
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

    pub(super) fn pass_functions(&mut self, instance: &Instance<'_>, passed: &mut Passed, owed: &mut Owed) -> Step<()> {
        for (nth, (param, argument)) in instance.params.iter().zip(&instance.args).enumerate() {
            if let (Pass::Value, Some(Argument::Later(expr))) = (instance.callee.scheme.shape.passes[nth], argument) {
                let is_rust =
                    matches!(&expr.kind, ExprKind::Lambda(lambda) if matches!(lambda.kind, LambdaKind::Rust { .. }));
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
}

fn without_modes(view: &Term) -> Term {
    let (_, view) = unwrap_mode(view);
    match view.as_app() {
        Some((Head::Tensor, parts)) => Term::app(Head::Tensor, parts.iter().map(without_modes).collect()),
        _ => view,
    }
}
