//! Integers, booleans and pointer arithmetic. Static integers do not wrap, so an operation panics on overflow
//! unless it is proved not to overflow.

use super::matching::signed;
use super::value::{Data, Value};
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::ir::{Expr as Op, Operand, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Known, Sort, Term, Width};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Ident};
use crate::syntax::source::Pos;
use crate::views::{Want, base};
use crate::whole::Happening;

pub fn is_comparison(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge)
}

pub fn integer_type(width: &Term, value: Term) -> Term {
    Term::app(Head::Int, vec![width.clone(), value])
}

pub fn boolean_type(claim: Term) -> Term {
    Term::app(Head::Bool, vec![claim])
}

impl Checker {
    pub(super) fn literal(
        &mut self,
        value: u128,
        negative: bool,
        suffix: Option<Name>,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        let Some(value) = signed(value, negative) else {
            return refuse(Code::Limit, pos, "this integer has more than 127 bits");
        };
        let hinted = hint
            .map(Term::erased)
            .and_then(|hint| if let Some((Head::Int, [width])) = hint.as_app() { Some(width.clone()) } else { None });
        let width = match suffix {
            Some(suffix) => match Width::named(suffix.text) {
                Some(width) => Term::width(width),
                None => return refuse(Code::Mismatch, pos, format!("`{suffix}` is not an integer type")),
            },
            None => hinted.unwrap_or_else(|| Term::unknown(Sort::Width)),
        };
        Ok(Value::Data(self.constant(value, &width, pos)))
    }

    pub(super) fn constant(&mut self, value: i128, width: &Term, pos: Pos) -> Data {
        if !(0..128).contains(&value) {
            self.record(pos, Happening::Literal(value, width.clone()));
        }
        Data { ty: integer_type(width, Term::int(value)), code: Operand::Int(value, width.clone(), pos) }
    }

    pub(super) fn negate(&mut self, operand: &Expr, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        if let ExprKind::Int(value, suffix) = operand.kind {
            return self.literal(value, true, suffix, hint, pos);
        }
        let data = self.eval_data(operand, hint)?;
        let Some((width, _)) = data.integer() else { return self.rust_unary('-', data, pos) };
        let zero = self.constant(0, &width, pos);
        self.operate(BinaryOp::Sub, zero, data, pos)
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        if matches!(op, BinaryOp::And | BinaryOp::Or) {
            return self.short_circuit(op == BinaryOp::And, left, right);
        }
        if is_comparison(op) && self.is_foreign_place(left)? {
            return self.compare_in_rust(op, left, right, pos);
        }
        let hint = hint.filter(|hint| !is_comparison(op) && matches!(hint.erased().kind, Kind::App(Head::Int, _)));
        let a = self.eval_data(left, hint)?;
        let b = self.right_operand(op, &a, right)?;
        self.operate(op, a, b, pos)
    }

    pub(super) fn right_operand(&mut self, op: BinaryOp, left: &Data, right: &Expr) -> Step<Data> {
        let is_float = matches!(left.ty.resolve().kind, Kind::App(Head::Known(Known::F32 | Known::F64), _));
        let is_alike = (left.integer().is_some() || left.boolean().is_some() || is_float)
            && !matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        self.eval_data(right, is_alike.then(|| left.ty.erased()).as_ref())
    }

    pub(super) fn operate(&mut self, op: BinaryOp, mut a: Data, mut b: Data, pos: Pos) -> Step<Value> {
        let is_settled = |data: &Data| {
            data.boolean().is_some()
                || data
                    .integer()
                    .is_some_and(|(width, _)| width.as_meta().is_none() || !matches!(data.code, Operand::Int(..)))
        };
        // The type of the left operand may have been learnt while the right one was checked.
        if a.ty.as_meta().is_some() && !a.is_unknown() {
            a = self.presume(a.clone(), &a.ty, pos)?;
        }
        if a.is_unknown() && is_settled(&b) {
            a = self.presume(a, &b.ty, pos)?;
        } else if b.is_unknown() && is_settled(&a) {
            b = self.presume(b, &a.ty, pos)?;
        }
        if let Some(address) = a.address() {
            return self.operate_on_pointer(op, a.code, &address, b, pos);
        }
        if let (Some(x), Some(y), BinaryOp::Eq | BinaryOp::Ne | BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor) =
            (a.boolean(), b.boolean(), op)
        {
            let claim = match op {
                BinaryOp::BitAnd => Term::all(vec![x, y]),
                BinaryOp::BitOr => Term::any(vec![x, y]),
                BinaryOp::Eq => x.equals(&y),
                _ => x.equals(&y).negated(),
            };
            return self.pure(Op::Binary { op, left: a.code, right: b.code, checked: false }, boolean_type(claim), pos);
        }
        let (Some((width, x)), Some((other, y))) = (a.integer(), b.integer()) else {
            return self.rust_binary(op, a, b, pos);
        };
        if !matches!(op, BinaryOp::Shl | BinaryOp::Shr) && self.views.logic.unify_erased(&width, &other, true).is_err()
        {
            return refuse_noting(
                Code::Mismatch,
                pos,
                format!("`{}` and `{}` are different integer types", a.ty.erased(), b.ty.erased()),
                "convert one with `as`",
            );
        }
        let operation = |checked: bool| Op::Binary { op, left: a.code.clone(), right: b.code.clone(), checked };
        if is_comparison(op) {
            return self.pure(operation(false), boolean_type(Term::compare(op, &x, &y)), pos);
        }
        let width = width.resolve();
        let (value, safe) = self.meaning_of(op, &width, &x, &y);
        let (checked, unwind) = self.check_unless(&safe, pos)?;
        let ty = integer_type(&width, value);
        let code = self.compute(operation(checked), &ty, unwind, pos)?;
        Ok(Value::data(ty, code))
    }

    /// The value of an operation, and when it does not panic.
    fn meaning_of(&mut self, op: BinaryOp, width: &Term, x: &Term, y: &Term) -> (Term, Term) {
        let known = if let Kind::App(Head::Width(width), _) = &width.kind { Some(*width) } else { None };
        let (zero, is_unsigned) = (Term::int(0), known.is_some_and(|width| !width.signed));
        let fits = |value: Term| match value.as_int() {
            Some(0..128) => (value, Term::truth(true)),
            _ => (value.clone(), Term::in_range(width, &value)),
        };
        match op {
            BinaryOp::Add => return fits(x.plus(y)),
            BinaryOp::Sub => return fits(x.minus(y)),
            BinaryOp::Mul => return fits(Term::app(Head::Mul, vec![x.clone(), y.clone()])),
            BinaryOp::Div | BinaryOp::Rem => {
                let negatable =
                    Term::any(vec![y.equals(&Term::int(-1)).negated(), Term::in_range(width, &zero.minus(x))]);
                let safe =
                    Term::all(vec![y.equals(&zero).negated(), if is_unsigned { Term::truth(true) } else { negatable }]);
                return (
                    Term::app(if op == BinaryOp::Div { Head::Div } else { Head::Rem }, vec![x.clone(), y.clone()]),
                    safe,
                );
            }
            _ => {}
        }
        let bits = known.map_or(8, |width| width.bits.unwrap_or(32));
        let small_shift = y.as_int().filter(|amount| (0..i128::from(bits.min(100))).contains(amount));
        if let (BinaryOp::Shr, true, Some(amount)) = (op, is_unsigned, small_shift) {
            return (Term::app(Head::Div, vec![x.clone(), Term::int(1 << amount)]), Term::truth(true));
        }
        let result = Term::fresh(self.naming.unwrap_or_else(|| Name::new("bits")), Sort::Int);
        let within =
            |bound: &Term| Term::any(vec![bound.lt(&zero), Term::all(vec![zero.le(&result), result.le(bound)])]);
        self.views.logic.assume(&Term::in_range(width, &result));
        match op {
            BinaryOp::BitAnd => self.views.logic.assume(&Term::all(vec![within(x), within(y)])),
            BinaryOp::Shr => self.views.logic.assume(&within(x)),
            _ => {}
        }
        // Past this amount a shift may or may not panic, as the target has it: nothing is learnt from getting by.
        let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        let surely = Term::all(vec![zero.le(y), y.lt(&Term::int(bits.into()))]);
        let safe = if is_shift {
            Term::any(vec![surely, Term::fresh(Name::new("shifts"), Sort::Bool)])
        } else {
            Term::truth(true)
        };
        (result, safe)
    }

    /// Whether an operation must test `safe`, and what happens if that fails. Afterwards it holds.
    fn check_unless(&mut self, safe: &Term, pos: Pos) -> Step<(bool, Unwind)> {
        self.demand_running(pos)?;
        let matters =
            !self.flow.lenders.is_empty() || !self.flow.clean_ups.is_empty() || !self.frame().duties.is_empty();
        if if matters { self.views.logic.holds(safe) } else { self.views.logic.plainly_holds(safe) } {
            return Ok((false, Unwind::Free));
        }
        let unwind = self.may_panic(None, pos)?;
        self.views.logic.assume(safe);
        Ok((true, unwind))
    }

    pub(super) fn pure(&mut self, operation: Op, ty: Term, pos: Pos) -> Step<Value> {
        let code = self.compute(operation, &ty, Unwind::Free, pos)?;
        Ok(Value::data(ty, code))
    }

    /// An integer of any type as a `usize`.
    pub(super) fn as_length(&mut self, data: Data, pos: Pos) -> Step<Operand> {
        let usize = Term::width(Width::USIZE);
        let Some((_, value)) = data.integer().filter(|(width, _)| !width.same(&usize)) else { return Ok(data.code) };
        let (checked, unwind) = self.check_unless(&Term::in_range(&usize, &value), pos)?;
        self.compute(Op::Cast { value: data.code, to: usize, checked }, &Term::usize(value), unwind, pos)
    }

    pub(super) fn cast(&mut self, operand: &Expr, target: Ident, pos: Pos) -> Step<Value> {
        let Some(width) =
            Width::named(target.name.text).or((target.name.text == "Int").then_some(Width::ISIZE)).map(Term::width)
        else {
            return refuse_noting(
                Code::Unsupported,
                target.pos,
                "`as` converts only to integer types",
                "call a Rust function, such as `f64::from`",
            );
        };
        let data = self.eval_data(operand, None)?;
        let (value, safe) = match (data.integer(), data.boolean()) {
            (Some((_, value)), _) => (value.clone(), Term::in_range(&width, &value)),
            (_, Some(claim)) => (Term::app(Head::Choice, vec![claim, Term::int(1), Term::int(0)]), Term::truth(true)),
            _ if data.is_unknown() => {
                return refuse_noting(
                    Code::CannotInfer,
                    operand.pos,
                    "only rustc knows the type of this",
                    "annotate it: `(x: u8)`",
                );
            }
            _ => {
                return refuse(
                    Code::Mismatch,
                    operand.pos,
                    format!("`as` converts integers and booleans, not `{}`", data.ty),
                );
            }
        };
        let (checked, unwind) = self.check_unless(&safe, pos)?;
        let ty = integer_type(&width, value);
        let code = self.compute(Op::Cast { value: data.code, to: width, checked }, &ty, unwind, pos)?;
        Ok(Value::data(ty, code))
    }

    /// `min`, `max` and the `checked_` operations, whose results the checker can follow.
    pub(super) fn integer_method(&mut self, name: Name, a: Data, argument: &Expr, pos: Pos) -> Step<Value> {
        let b = self.eval_as(argument, &a.ty.erased())?;
        let (Some((width, x)), Some((_, y))) = (a.integer(), b.integer()) else {
            return refuse(Code::Mismatch, pos, "expected integers");
        };
        let op = match name.text {
            "checked_add" => BinaryOp::Add,
            "checked_sub" => BinaryOp::Sub,
            "checked_mul" => BinaryOp::Mul,
            pick => {
                let value = Term::app(
                    Head::Choice,
                    vec![if pick == "min" { x.le(&y) } else { y.le(&x) }, x.clone(), y.clone()],
                );
                let bounds = [&x, &y].map(|side| if pick == "min" { value.le(side) } else { side.le(&value) });
                self.views.logic.assume(&Term::all(bounds.to_vec()));
                return self.pure(Op::Select(pick == "max", a.code, b.code), integer_type(&width, value), pos);
            }
        };
        let ty =
            Term::app(Head::Known(Known::Option), vec![integer_type(&width, self.meaning_of(op, &width, &x, &y).0)]);
        self.pure(Op::Attempt(op, a.code, b.code), ty, pos)
    }

    pub(super) fn offset(
        &mut self,
        pointer: Operand,
        address: &Term,
        by: Data,
        backward: bool,
        pos: Pos,
    ) -> Step<(Operand, Term)> {
        let by = self.presume(by, &Term::app(Head::Int, vec![Term::width(Width::USIZE)]), pos)?;
        let Some((_, count)) = by.integer() else {
            return refuse(Code::Mismatch, pos, format!("a pointer moves by an integer, not by `{}`", by.ty));
        };
        if count.summands().0.iter().any(|summand| summand.0.is_address()) {
            return refuse(
                Code::CannotInfer,
                pos,
                format!("a pointer cannot move by `{count}`, a distance between two bases"),
            );
        }
        let target = address.plus_times(if backward { -1 } else { 1 }, &count);

        if count.as_int() == Some(0) && matches!(by.code, Operand::Int(..)) {
            return Ok((pointer, target));
        }
        let (cell, in_bounds) = (address.cell(), self.views.spans(address, &target));
        let ty = Term::app(Head::Ptr, vec![target.clone()]);
        Ok((
            self.compute(Op::Offset { pointer, by: by.code, backward, cell, in_bounds }, &ty, Unwind::Free, pos)?,
            target,
        ))
    }

    fn operate_on_pointer(&mut self, op: BinaryOp, left: Operand, a: &Term, other: Data, pos: Pos) -> Step<Value> {
        let Some(b) = other.address() else {
            if !matches!(op, BinaryOp::Add | BinaryOp::Sub) {
                return refuse(
                    Code::Mismatch,
                    pos,
                    format!("this operator does not take a pointer and `{}`", other.ty),
                );
            }
            let (code, target) = self.offset(left, a, other, op == BinaryOp::Sub, pos)?;
            return Ok(Value::data(Term::app(Head::Ptr, vec![target]), code));
        };
        self.reason(pos, |views| views.logic.unify_cells(&a.cell(), &b.cell()))?;
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            let is_null = |side: &Term| matches!(side.kind, Kind::App(Head::Null, _));
            let same = match (is_null(a), is_null(&b)) {
                (_, true) => Term::app(Head::IsNull, vec![a.clone()]),
                (true, _) => Term::app(Head::IsNull, vec![b.clone()]),
                _ => {
                    self.views.note_apart(a, &b);
                    Term::app(Head::SameNumber, vec![a.clone(), b.clone()])
                }
            };
            let claim = if op == BinaryOp::Eq { same } else { same.negated() };
            return self.pure(Op::Binary { op, left, right: other.code, checked: false }, boolean_type(claim), pos);
        }
        if !is_comparison(op) && op != BinaryOp::Sub {
            return refuse(Code::Mismatch, pos, "this operator does not take two pointers");
        }
        let _ = self.views.locate(a, &Want::Any);
        if !base(a).same(&base(&b)) || !self.views.spans(a, &b) {
            let message = format!("cannot prove that `{a}` and `{b}` lie in one array that is held");
            return refuse_noting(
                Code::Unproved,
                pos,
                message,
                "only within one array do pointers have an order and a distance",
            );
        }
        // The cells have a size, or rustc refuses, so the distance fits.
        let (isize, gap) = (Term::width(Width::ISIZE), a.minus(&b));
        self.views.logic.assume(&Term::in_range(&isize, &gap));
        let distance =
            self.pure(Op::Distance { left, right: other.code, cell: a.cell() }, integer_type(&isize, gap), pos)?;
        if op == BinaryOp::Sub {
            return Ok(distance);
        }
        let (distance, zero) = (self.plain_data(distance, pos)?, self.constant(0, &isize, pos));
        self.operate(op, distance, zero, pos)
    }
}
