//! Operations with typing rules of their own, because no signature could say what they do.

use super::call::Given;
use super::memory::Holder;
use super::proof::unwrap_mode;
use super::value::{Data, Value};
use super::{Checker, Step, refuse, refuse_noting};
use crate::elaborate::Builtin;
use crate::error::Code;
use crate::ir::{self, Operand, Statement, Unwind};
use crate::logic::Failure;
use crate::name::Name;
use crate::statics::{Head, Sort, Term};
use crate::syntax::ast::{Arguments, BinaryOp, Expr, Ident, Section};
use crate::syntax::source::Pos;
use crate::views::{Mode, Proof, Views, Want};

impl Checker {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        name: Ident,
        given: &Given<'_, '_>,
        args: &Arguments,
        pos: Pos,
    ) -> Step<Value> {
        if builtin == Builtin::Viewbox {
            return self.viewbox(args, pos);
        }
        self.demand_running(pos)?;
        let is_value = |item: &&(Section, Expr)| matches!(item.0, Section::Value | Section::Unmarked);
        let values: Vec<&Expr> = args.items.iter().filter(is_value).map(|item| &item.1).collect();
        let proofs: Vec<&Expr> = args.items.iter().filter(|item| !is_value(item)).map(|item| &item.1).collect();
        match (builtin, &proofs[..], &values[..]) {
            (Builtin::IsNull, [], [pointer]) => self.eval(pointer, None).and_then(|value| self.null_test(value, pos)),
            (Builtin::Greater, [], [a, b]) => self.binary(BinaryOp::Gt, a, b, None, pos),
            (Builtin::Predecessor, [], [number]) => {
                let (data, width, _) = self.count(number)?;
                let one = self.constant(1, &width, pos);
                self.operate(BinaryOp::Sub, data, one, pos)
            }
            (Builtin::Drop, [], [value]) => {
                self.eval(value, None).and_then(|value| self.discard(&value, pos)).map(|()| Value::unit())
            }
            (Builtin::GetPtr, [] | [_], [pointer]) => {
                let (pointer, address) = self.pointer(pointer)?;
                let (holder, proof) = self.given_cell(proofs.first().copied(), &address, pos)?;
                self.naming = given.naming;
                let value = self.load(holder, pointer, &address, pos)?;
                self.paired_with(proof, value, pos)
            }
            (Builtin::SetPtr, [] | [_], [pointer, value]) => {
                let (pointer, address) = self.pointer(pointer)?;
                let hint = self.likely_content(&address);
                let new = self.eval(value, Some(&hint).filter(|hint| hint.as_meta().is_none()))?;
                let new = self.storable(new, value.pos)?;
                let (holder, proof) = self.given_cell(proofs.first().copied(), &address, pos)?;
                self.store(holder, pointer, &address, new, pos)?;
                self.paired_with(proof, Value::unit(), pos)
            }
            (Builtin::Realloc, [], [pointer, old, new]) => self.realloc(pointer, old, new, given.naming, pos),
            (Builtin::MoveCells, [], [from, to, count]) => self.move_cells(from, to, count, pos),
            (Builtin::SwapCells, [], [first, second]) => self.swap_cells(first, second, pos),
            _ => refuse(
                Code::Arity,
                pos,
                format!("`{}` does not take {} proofs and {} values", name.name, proofs.len(), values.len()),
            ),
        }
    }

    fn pointer(&mut self, expr: &Expr) -> Step<(Operand, Term)> {
        let data = self.eval_data(expr, None)?;
        match data.address() {
            Some(address) => Ok((data.code, address)),
            None => refuse(Code::Mismatch, expr.pos, format!("expected a pointer, found `{}`", data.ty)),
        }
    }

    /// An integer of any type, its width and its value.
    fn count(&mut self, expr: &Expr) -> Step<(Data, Term, Term)> {
        let data = self.eval_data(expr, None)?;
        match data.integer() {
            Some((width, value)) => Ok((data, width, value)),
            None => refuse(Code::Mismatch, expr.pos, format!("expected an integer, found `{}`", data.ty)),
        }
    }

    /// The cell at `address`, which must be what the proof is of, if one is written.
    fn given_cell(&mut self, proof: Option<&Expr>, address: &Term, pos: Pos) -> Step<(Holder, Option<Proof>)> {
        let Some(expr) = proof else { return Ok((self.holder(address, pos)?, None)) };
        let proof = self.proof(expr)?;
        let view = self.eliminate(&proof, &[], expr.pos)?;
        let (_, inner) = unwrap_mode(&view);
        match inner.as_app() {
            Some((Head::At, [_, at])) => self.reason(pos, |views| views.logic.unify_indices(address, at))?,
            Some((Head::Boxed, _)) => {
                let message = format!("expected a view of `{address}`, found the box `{view}`");
                return refuse_noting(
                    Code::Mismatch,
                    expr.pos,
                    message,
                    "a box is opened by passing it for an invariant, as in `f (pf | | p)`",
                );
            }
            _ => {
                return self.reason(expr.pos, |_| {
                    Failure::mismatch(&view, &Term::at(Term::unknown(Sort::ViewType), address.clone()))
                });
            }
        }
        self.views.pos = pos;
        let proof = self.views.add(&view);
        Ok((Holder::Held(self.views.held().len() - 1), Some(proof)))
    }

    fn paired_with(&mut self, proof: Option<Proof>, value: Value, pos: Pos) -> Step<Value> {
        let Some(proof) = proof else { return Ok(value) };
        Ok(Value::with(vec![self.reason(pos, |views| views.reissue(&proof))?], value))
    }

    fn primitive(&mut self, name: &str, address: &Term, args: Vec<Operand>) -> ir::Expr {
        ir::Expr::Primitive { name: Name::new(name), generics: vec![address.cell()], args }
    }

    /// Whatever the cells hold moves to a new address; those that no longer fit must hold nothing.
    fn realloc(&mut self, pointer: &Expr, old: &Expr, new: &Expr, name: Option<Name>, pos: Pos) -> Step<Value> {
        let ((pointer, address), (old, _, before), (new, _, after)) =
            (self.pointer(pointer)?, self.count(old)?, self.count(new)?);
        let (zero, top) = (Term::int(0), Term::atom(Head::Top));
        // It panics, if at all, before it changes anything.
        let unwind = self.may_panic(None, pos)?;
        self.views.releases.push(pos);
        let mut runs = self.reason(pos, |views| views.take_runs(&address, &before))?;
        self.reason(pos, |views| {
            views.logic.require_all(&[Term::app(Head::Block, vec![address.clone(), before.clone()]), zero.le(&after)])
        })?;
        while let Some((content, offset, count)) = runs.last() {
            let end = offset.plus(count);
            if !content.is_top() && (!content.is_copy() || self.views.logic.holds(&end.le(&after))) {
                self.reason(pos, |views| views.logic.require(&end.le(&after), None))?;
                break;
            }
            runs.pop();
        }
        let moved = Term::fresh(name.unwrap_or_else(|| Name::new("moved")), Sort::Addr(address.cell()));
        self.views.logic.assume(&Term::all(vec![
            Term::app(Head::IsNull, vec![moved.clone()]).negated(),
            Term::app(Head::Block, vec![moved.clone(), after.clone()]),
        ]));
        let end = runs.last().map_or(zero, |(_, offset, count)| offset.plus(count));
        runs.push((top, end.clone(), after.minus(&end)));
        for (content, offset, count) in runs {
            let view = if count.as_int() == Some(1) {
                Term::at(content, moved.plus(&offset))
            } else {
                self.views.array_of(&content, &count, &moved.plus(&offset))
            };
            self.views.add(&view);
        }
        let call = self.primitive("realloc", &address, vec![pointer, old.code, new.code]);
        let ty = Term::app(Head::Ptr, vec![moved]);
        Ok(Value::data(ty.clone(), self.compute(call, &ty, unwind, pos)?))
    }

    /// As if through a buffer, so the ranges may overlap: first the source is emptied, then the target is filled.
    fn move_cells(&mut self, from: &Expr, to: &Expr, count: &Expr, pos: Pos) -> Step<Value> {
        let ((from, source), (to, target), (count, _, length)) =
            (self.pointer(from)?, self.pointer(to)?, self.count(count)?);
        let transfer = |views: &mut Views| {
            let (content, top) = (Term::unknown(Sort::ViewType), Term::atom(Head::Top));
            views.take(&views.array_of(&content, &length, &source), &Want::Own)?;
            views.add(&views.array_of(&top, &length, &source));
            views.take(&views.array_of(&top, &length, &target), &Want::Own)?;
            views.add(&views.array_of(&content, &length, &target));
            Ok(())
        };
        self.reason(pos, |views| {
            views.logic.unify_cells(&source.cell(), &target.cell())?;
            views.logic.require(&Term::int(0).le(&length), None)?;
            if views.logic.holds(&length.equals(&Term::int(0))) {
                return Ok(());
            }
            // The source may be full in one case and, in another, the very cells that are to be filled.
            views.by_cases_and_on(&transfer, 1)
        })?;
        let call = self.primitive("moveCells", &source, vec![from, to, count.code]);
        self.emit(Statement::Let { local: None, value: call, unwind: Unwind::Free, pos }, pos).map(|()| Value::unit())
    }

    /// Two cells of one array may be the same cell. Otherwise they must be two.
    fn swap_cells(&mut self, first: &Expr, second: &Expr, pos: Pos) -> Step<Value> {
        let ((p, a), (q, b)) = (self.pointer(first)?, self.pointer(second)?);
        self.reason(pos, |views| {
            views.logic.unify_cells(&a.cell(), &b.cell())?;
            // Even where the view stays as it is, the cells that it was joined from do not.
            views.revision += 1;
            views.rejoin(&a);
            let place = views.locate(&a, &Want::Any)?;
            let (id, is_writable) = (views.held()[place].id, !matches!(views.held()[place].mode, Mode::Shared(_)));
            let other = views.locate(&b, &Want::Any)?;
            if is_writable && views.held()[other].id == id {
                return Ok(());
            }
            let (x, y) = (Term::unknown(Sort::ViewType), Term::unknown(Sort::ViewType));
            views.take(&Term::at(x.clone(), a.clone()), &Want::Own)?;
            views.take(&Term::at(y.clone(), b.clone()), &Want::Own)?;
            views.add(&Term::app(Head::Tensor, vec![Term::at(y, a.clone()), Term::at(x, b.clone())]));
            views.rejoin(&a);
            Ok(())
        })?;
        let call = self.primitive("swapCells", &a, vec![p, q]);
        self.emit(Statement::Let { local: None, value: call, unwind: Unwind::Free, pos }, pos).map(|()| Value::unit())
    }
}
