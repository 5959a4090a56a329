//! Giving a value where a type is asked for. The views that the type asks for with it are noted, and found later,
//! once all the values have said what they can about the addresses.

use super::expr::Goal;
use super::names::lone_name;
use super::value::{Data, Value};
use super::{Checker, Step, refuse};
use crate::error::Code;
use crate::ir::Operand;
use crate::logic::Logic;
use crate::statics::{Head, Kind, Known, Sort, Term};
use crate::syntax::ast::{Arguments, Expr, ExprKind, Section};
use crate::syntax::source::Pos;
use crate::views::{Proof, Want};

/// Views to find and guards to prove.
#[derive(Clone, Default)]
pub struct Owed {
    pub views: Vec<(Term, Want)>,
    pub guards: Vec<Term>,
}

impl Owed {
    /// Peels the existentials off a type.
    pub fn witness(&mut self, ty: &Term) -> Term {
        let mut ty = ty.resolve();
        while let Kind::Exists(binder) = &ty.kind {
            let (body, guards) = Logic::instantiate(binder);
            self.guards.extend(guards);
            ty = body.resolve();
        }
        ty
    }
}

impl Checker {
    /// Checks an expression, or unit, against `ty`. Written proofs are checked here.
    pub(super) fn check_into(&mut self, expr: Option<&Expr>, ty: &Term, owed: &mut Owed, pos: Pos) -> Step<Operand> {
        if ty.is_view() {
            match expr {
                Some(expr) => self.check_proof(expr, ty, owed)?,
                None => owed.views.push((ty.clone(), Want::Own)),
            }
            return Ok(Value::unit().operand());
        }
        let Some(expr) = expr else { return self.coerce(Value::unit(), ty, owed, pos) };
        if matches!(expr.kind, ExprKind::Hole) {
            return Err(self.hole(Some(ty), expr.pos));
        }
        let ty = owed.witness(ty);
        match (&expr.kind, ty.as_app()) {
            (ExprKind::Tuple(members), Some((Head::With, [views, inner]))) if members.bars == 1 => {
                if let Some(code) = self.check_pair(members, views, inner, owed, expr.pos)? {
                    return Ok(code);
                }
            }
            (ExprKind::Tuple(members), Some((Head::Tuple, parts)))
                if members.bars == 0 && members.items.len() == parts.len() =>
            {
                return self.check_members(&members.items.iter().map(|item| &item.1).collect::<Vec<_>>(), parts, owed);
            }
            (
                ExprKind::Call { callee, args, .. },
                Some((Head::Known(known @ (Known::Option | Known::Result)), payloads)),
            ) => {
                let variant = lone_name(callee).filter(|name| self.is_free_name(name.name)).map(|name| name.name);
                let payload = match (known, variant.map(|name| name.text)) {
                    (Known::Option, Some("Some")) | (Known::Result, Some("Ok")) => payloads.first(),
                    (Known::Result, Some("Err")) => payloads.last(),
                    _ => None,
                };
                if let (Some(variant), Some(payload), [(Section::Unmarked, inner)]) =
                    (variant, payload, &args.items[..])
                {
                    let code = self.check_into(Some(inner), payload, owed, inner.pos)?;
                    return self.wrap_variant(variant, Some(code), &ty, expr.pos);
                }
            }
            _ => {}
        }
        let value = self.eval(expr, Some(&ty))?;
        self.coerce(value, &ty, owed, expr.pos)
    }

    fn check_members(&mut self, exprs: &[&Expr], types: &[Term], owed: &mut Owed) -> Step<Operand> {
        let (mut codes, mut unfinished) = (Vec::new(), Vec::new());
        for (expr, ty) in exprs.iter().zip(types) {
            codes.push(self.check_into(Some(expr), ty, owed, expr.pos)?);
            // Its views are given up already, so a later member must not leave without it.
            if ty.is_linear() {
                unfinished.push(Operand::Local(self.new_local(None, ty)));
                self.own(&unfinished[unfinished.len() - 1], ty);
            }
        }
        self.give_up(&Operand::Tuple(unfinished), self.views.pos)?;
        Ok(Operand::Tuple(codes))
    }

    /// `(proofs | values)` against `(views | type)`, if they correspond one to one.
    fn check_pair(
        &mut self,
        members: &Arguments,
        views: &Term,
        ty: &Term,
        owed: &mut Owed,
        pos: Pos,
    ) -> Step<Option<Operand>> {
        let section = |wanted: Section| {
            members.items.iter().filter(|item| item.0 == wanted).map(|item| &item.1).collect::<Vec<&Expr>>()
        };
        let (proofs, values) = (section(Section::Proof), section(Section::Value));
        let mut wanted = views.clone();
        let views: Vec<Term> = loop {
            match wanted.as_app() {
                Some((Head::Tensor, parts)) if parts.len() == proofs.len() => break parts.to_vec(),
                _ if proofs.len() == 1 => break vec![wanted],
                Some((Head::Tensor, [only])) => wanted = only.resolve(),
                _ => return Ok(None),
            }
        };
        let code = match (&values[..], ty.resolve().as_app()) {
            ([], _) => self.check_into(None, ty, owed, pos)?,
            ([only], _) => self.check_into(Some(only), ty, owed, only.pos)?,
            (_, Some((Head::Tuple, parts))) if parts.len() == values.len() => {
                self.check_members(&values, parts, owed)?
            }
            _ => return Ok(None),
        };
        for (proof, view) in proofs.iter().zip(&views) {
            self.check_proof(proof, view, owed)?;
        }
        Ok(Some(code))
    }

    pub(super) fn coerce(&mut self, value: Value, ty: &Term, owed: &mut Owed, pos: Pos) -> Step<Operand> {
        let ty = owed.witness(ty);
        if let Some(meta) = ty.as_meta().filter(|meta| matches!(meta.sort, Sort::Type | Sort::ViewType)) {
            // A variable that may stand for a type with views in it takes the value's views too.
            let whole = value.whole_type();
            let is_packed = value.proofs().iter().all(|proof| self.views.is_live(proof));
            if !value.proofs().is_empty()
                && is_packed
                && (whole.is_copy() || matches!(meta.sort, Sort::ViewType))
                && !matches!(value, Value::Proof(_))
            {
                self.reason(pos, |views| views.logic.assign(meta, &whole))?;
                return self.coerce(value, &whole, owed, pos);
            }
        }
        match (value, ty.as_app()) {
            // No search could say what a view variable stands for, but the proofs that came with the value can.
            (Value::With { proofs, value, .. }, Some((Head::With, [views, inner])))
                if views.contains(&mut |part| part.as_meta().is_some() && part.is_view()) =>
            {
                self.give_proof(&Proof::Many(proofs), views, pos)?;
                self.coerce(*value, inner, owed, pos)
            }
            (value, Some((Head::With, [views, inner]))) => {
                owed.views.push((views.clone(), Want::Own));
                self.coerce(if matches!(value, Value::Proof(_)) { Value::unit() } else { value }, inner, owed, pos)
            }
            (Value::With { value, .. }, _) => self.coerce(*value, &ty, owed, pos),
            (Value::Proof(_), Some((Head::Tuple, []))) => Ok(Value::unit().operand()),
            (Value::Tuple(parts), Some((Head::Tuple, types))) if parts.len() == types.len() => Ok(Operand::Tuple(
                parts.into_iter().zip(types).map(|(part, ty)| self.coerce(part, ty, owed, pos)).collect::<Step<_>>()?,
            )),
            (Value::Data(data), _) => {
                let data = if ty.as_meta().is_some() { data } else { self.presume(data, &ty, pos)? };
                self.reason(pos, |views| views.logic.subtype(&data.ty, &ty))?;
                Ok(data.code)
            }
            (value, _) => {
                let Data { ty: found, code } = self.plain_data(value, pos)?;
                self.reason(pos, |views| views.logic.subtype(&found, &ty))?;
                Ok(code)
            }
        }
    }

    /// Finds what is owed. A view that is wanted for a lifetime may be had by freezing a parameter.
    pub(super) fn discharge(&mut self, owed: Owed, pos: Pos) -> Step<()> {
        if owed.views.is_empty() && owed.guards.is_empty() {
            return Ok(());
        }
        let take = |checker: &mut Checker| {
            checker.reason(pos, |views| {
                views.by_cases_and_on(&|views| views.take_all(owed.views.clone(), owed.guards.clone()), 2)
            })
        };
        if owed.views.iter().any(|(view, _)| view.has_borrow()) {
            return self.freezing_if_need_be(pos, &|_| Ok(()), &take);
        }
        take(self)
    }

    /// Checks an expression against a plain type.
    pub(super) fn eval_as(&mut self, expr: &Expr, ty: &Term) -> Step<Data> {
        let data = self.eval_data(expr, Some(ty))?;
        let data = self.presume(data, ty, expr.pos)?;
        match self.views.logic.unify_erased(&data.ty.erased(), ty, false) {
            Ok(()) => Ok(data),
            Err(_) => refuse(Code::Mismatch, expr.pos, format!("expected `{ty}`, found `{}`", data.ty)),
        }
    }

    /// Proves a view and holds it again, so that what follows sees it in this shape.
    pub(super) fn restate(&mut self, view: &Term, pos: Pos) -> Step<()> {
        self.as_proof(|checker| checker.conclude(None, Goal::Check(view), pos))?;
        self.views.add(view);
        Ok(())
    }
}
