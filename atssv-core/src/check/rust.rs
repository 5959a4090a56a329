//! Calls out to safe Rust. The checker does not know their types: it writes down what it believes, for rustc to
//! check, and hands over nothing that has an index or a view in its type.

use super::arithmetic::is_comparison;
use super::call::Argument;
use super::chain::is_simple;
use super::expr::Goal;
use super::loan::{Loan, Purpose};
use super::names::lone_name;
use super::place::{Root, Spot, is_place};
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse};
use crate::elaborate::{StaticName, Subject};
use crate::error::{Code, echo};
use crate::ir::{self, Operand, Rust, RustPath, Statement, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Known, Sort, Term, Width};
use crate::syntax::ast::{self, Arguments, BinaryOp, Expr, ExprKind, Format, Path};
use crate::syntax::source::Pos;
use std::rc::Rc;

pub fn unknown_type() -> Term {
    Term::unknown(Sort::Plain { copy: false })
}

impl Checker {
    /// The type to give something whose type only rustc knows.
    pub(super) fn believed(&mut self, hint: Option<&Term>) -> Term {
        let plain = hint.map(Term::erased).filter(|hint| {
            hint.as_meta().is_none()
                && !hint.is_view()
                && !hint.is_unsized()
                && !matches!(hint.kind, Kind::App(Head::Ptr, _))
        });
        plain
            .filter(|plain| self.views.logic.attempt(|logic| logic.demand_plain(plain)).is_ok())
            .unwrap_or_else(unknown_type)
    }

    pub(super) fn run_rust(&mut self, code: Rust, loans: &[Loan], ty: &Term, may_panic: bool, pos: Pos) -> Step<Value> {
        self.demand_running(pos)?;
        let unwind = self.lend_to_rust(loans, may_panic, pos)?;
        self.produce(ir::Expr::Rust(code), ty, unwind, pos)
    }

    pub(super) fn rust_literal(&mut self, text: &Rc<str>, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let ty = match text.as_bytes() {
            [b'"', ..] | [b'r', b'"' | b'#', ..] => {
                Term::app(Head::Ref(false), vec![Term::atom(Head::Forever), Term::atom(Head::Known(Known::Str))])
            }
            [b'\'', ..] => Term::atom(Head::Known(Known::Char)),
            [b'b', b'\'', ..] => Term::app(Head::Int, vec![Term::width(Width { signed: false, bits: Some(8) })]),
            [b'0'..=b'9', ..] => {
                let is_single = text.ends_with("f32")
                    || hint.is_some_and(|hint| matches!(hint.erased().kind, Kind::App(Head::Known(Known::F32), _)));
                Term::atom(Head::Known(if is_single { Known::F32 } else { Known::F64 }))
            }
            _ => self.believed(hint),
        };
        self.run_rust(Rust::Literal(text.clone(), pos), &[], &ty, false, pos)
    }

    pub(super) fn rust_path(&mut self, path: &Path) -> Step<RustPath> {
        let first = &path.segments[0];
        let names_type = match self.scope.statics.get(first.name.name).filter(|_| !path.global) {
            Some(StaticName::Term(term)) => term.sort().is_type(),
            Some(StaticName::Alias(_)) => true,
            Some(StaticName::Broken) => return Err(echo(first.name.pos).into()),
            _ => !path.global && Width::named(first.name.name.text).is_some(),
        };
        let mut qualifier = None;
        if names_type && path.segments.len() > 1 {
            let head = ast::Static {
                kind: ast::StaticKind::Path(Path { global: false, segments: vec![first.clone()] }),
                pos: first.name.pos,
            };
            let ty = self.elaborate(|statics| statics.ty(&head))?;
            self.reason(head.pos, |views| views.logic.demand_plain(&ty))?;
            qualifier = Some(ty);
        } else if first.name.name.text == "Self" {
            return refuse(Code::Unbound, first.name.pos, "`Self` is not a value");
        }
        let segments = path.segments[usize::from(qualifier.is_some())..]
            .iter()
            .map(|segment| Ok((segment.name, self.rust_generics(&segment.args)?)));
        Ok(RustPath { segments: segments.collect::<Step<_>>()?, qualifier, global: path.global })
    }

    pub(super) fn rust_generics(&mut self, args: &[ast::Static]) -> Step<Vec<Term>> {
        let terms = args.iter().map(|arg| {
            let term = self.elaborate(|statics| statics.generic_argument(arg))?;
            self.reason(arg.pos, |views| views.logic.demand_plain(&term)).map(|()| term)
        });
        terms.collect()
    }

    pub(super) fn rust_path_value(&mut self, path: &Path, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let (code, ty) = (Rust::Path(self.rust_path(path)?), self.believed(hint));
        self.run_rust(code, &[], &ty, may_be_coerced(&ty), pos)
    }

    /// `Some (x)`, `None`, `Ok (x)` or `Err (x)`.
    pub(super) fn known_variant(
        &mut self,
        name: Name,
        payload: Option<&Expr>,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        let known = if matches!(name.text, "Some" | "None") { Known::Option } else { Known::Result };
        let mut args = match hint.map(Term::erased).as_ref().and_then(Term::as_app) {
            Some((Head::Known(hinted), args)) if *hinted == known => args.iter().map(|arg| Some(arg.clone())).collect(),
            _ => vec![None; if known == Known::Option { 1 } else { 2 }],
        };
        let mut code = None;
        if let Some(payload) = payload {
            let place = usize::from(name.text == "Err");
            let value = self.eval(payload, args[place].as_ref())?;
            let is_packed = matches!(&payload.kind, ExprKind::Tuple(members) if members.bars > 0) || value.is_boxed();
            let data = self.storable(if is_packed { value } else { value.bare() }, payload.pos)?;
            args = (0..args.len()).map(|nth| (nth == place).then(|| data.ty.clone())).collect();
            code = Some(data.code);
        } else {
            args = vec![None];
        }
        let ty = Term::app(
            Head::Known(known),
            args.into_iter().map(|arg| arg.unwrap_or_else(|| Term::unknown(Sort::ViewType))).collect(),
        );
        let code = self.wrap_variant(name, code, &ty, pos)?;
        self.own(&code, &ty);
        Ok(Value::data(ty, code))
    }

    pub(super) fn wrap_variant(&mut self, name: Name, payload: Option<Operand>, ty: &Term, pos: Pos) -> Step<Operand> {
        payload.iter().try_for_each(|code| self.give_up(code, pos))?;
        let code = Rust::Known(name, payload.into_iter().map(Rust::Operand).collect());
        let code = self.compute(ir::Expr::Rust(code), ty, Unwind::Free, pos)?;
        self.own(&code, &ty.erased());
        Ok(code)
    }

    pub(super) fn rust_operand(&mut self, data: Data, pos: Pos) -> Step<Rust> {
        self.reason(pos, |views| views.logic.plain_form(&data.ty))?;
        self.give_up(&data.code, pos)?;
        Ok(match &data.code {
            // Rust is to choose the type of a literal that nothing here has settled.
            Operand::Int(value, width, pos) if width.resolve().as_meta().is_some() && *value >= 0 => {
                Rust::Literal(value.to_string().into(), *pos)
            }
            _ => Rust::Operand(data.code),
        })
    }

    pub(super) fn rust_unary(&mut self, op: char, data: Data, pos: Pos) -> Step<Value> {
        let is_primitive = is_primitive(&data.ty);
        let ty = if is_primitive { data.ty.erased() } else { unknown_type() };
        let code = Rust::Unary(op, Box::new(self.rust_operand(data, pos)?), pos);
        let may_panic = !is_primitive || (op == '-' && !is_float_or_char(&ty));
        self.run_rust(code, &[], &ty, may_panic, pos)
    }

    pub(super) fn rust_binary(&mut self, op: BinaryOp, a: Data, b: Data, pos: Pos) -> Step<Value> {
        let is_builtin = |data: &Data| {
            is_primitive(&data.ty)
                || data.address().is_some()
                || matches!(data.ty.resolve().kind, Kind::App(Head::Tuple | Head::Fun(_), _))
        };
        let are_floats = is_float_or_char(&a.ty) && a.ty.erased().same(&b.ty.erased());
        if (is_builtin(&a) && is_builtin(&b) && !are_floats) || mixes_sequence_and_number(&a.ty, &b.ty) {
            return wrong_operands(&a.ty, &b.ty, pos);
        }
        let ty = match is_comparison(op) {
            true => Term::atom(Head::Bool),
            false if are_floats => a.ty.erased(),
            false => unknown_type(),
        };
        // A comparison only borrows its operands, so they are still to be dropped.
        let kept = is_comparison(op).then(|| (self.flow.owned.clone(), self.flow.moved.clone()));
        let sides = [self.rust_operand(a, pos)?, self.rust_operand(b, pos)?];
        if let Some(kept) = kept {
            (self.flow.owned, self.flow.moved) = kept;
        }
        self.run_rust(Rust::Binary(op, Box::new(sides), pos), &[], &ty, !are_floats, pos)
    }

    /// Whether `expr` names a place whose value has no index, so that comparing it must not move it.
    pub(super) fn is_foreign_place(&mut self, expr: &Expr) -> Step<bool> {
        let is_named = lone_name(expr).is_some_and(|name| self.names.get(name.name).is_some());
        if !(is_named || is_place(expr) || matches!(expr.kind, ExprKind::Bang(_))) || !is_simple(expr) {
            return Ok(false);
        }
        let ty = match lone_name(expr).and_then(|name| self.names.get(name.name)?.subject(&self.flow)) {
            Some(Subject::Value(ty)) => ty,
            _ => {
                let checkpoint = self.checkpoint();
                let ty = self.spot(expr).and_then(|spot| self.type_at(&spot)).map(|ty| ty.solved());
                self.roll_back(&checkpoint);
                match ty {
                    Ok(ty) => ty,
                    Err(Stop::Capture(capture)) => return Err(Stop::Capture(capture)),
                    Err(_) => return Ok(false),
                }
            }
        };
        Ok(!ty.is_copy() && ty.resolve().as_meta().is_none() && !ty.is_view())
    }

    /// Rust's comparisons take their operands by reference.
    pub(super) fn compare_in_rust(&mut self, op: BinaryOp, left: &Expr, right: &Expr, pos: Pos) -> Step<Value> {
        let spots = [self.spot(left)?, self.spot(right)?];
        let types = [self.type_at(&spots[0])?, self.type_at(&spots[1])?];
        if mixes_sequence_and_number(&types[0], &types[1]) {
            return wrong_operands(&types[0], &types[1], pos);
        }
        let mut loans = Vec::new();
        let [a, b] = spots.map(|spot| self.rust_place(spot, false, &mut loans));
        self.run_rust(
            Rust::Binary(op, Box::new([Rust::Place(a?), Rust::Place(b?)]), pos),
            &loans,
            &Term::atom(Head::Bool),
            true,
            pos,
        )
    }

    pub(super) fn rust_place(&mut self, spot: Spot, mutable: bool, loans: &mut Vec<Loan>) -> Step<ir::Place> {
        self.rust_place_for(spot, mutable, Purpose::Statement, loans)
    }

    pub(super) fn rust_place_for(
        &mut self,
        spot: Spot,
        mutable: bool,
        purpose: Purpose,
        loans: &mut Vec<Loan>,
    ) -> Step<ir::Place> {
        let pos = spot.pos;
        let loan = self.prepare_loan(spot, mutable, None, purpose)?;
        let ty = self.lent_type(&loan);
        self.reason(pos, |views| {
            if mutable { views.logic.demand_plain(&ty) } else { views.logic.plain_form(&loan.target).map(drop) }
        })?;
        let place = self.loan_code(&loan)?;
        loans.push(loan);
        Ok(place)
    }

    pub(super) fn rust_arguments<'a>(&mut self, args: &'a Arguments, pos: Pos) -> Step<Vec<Argument<'a>>> {
        if args.bars > 0 {
            return refuse(Code::Arity, pos, "a Rust function takes no proofs");
        }
        args.items.iter().map(|item| self.argument(&item.1, None)).collect()
    }

    pub(super) fn pass_to_rust(
        &mut self,
        argument: Argument<'_>,
        purpose: Purpose,
        loans: &mut Vec<Loan>,
    ) -> Step<Rust> {
        match argument {
            Argument::Value(value, pos) => self.plain_data(value, pos).and_then(|data| self.rust_operand(data, pos)),
            Argument::Place(spot, mutable) => {
                Ok(Rust::Borrow { mutable, place: self.rust_place_for(spot, mutable, purpose, loans)? })
            }
            Argument::Later(expr) => match &expr.kind {
                ExprKind::Lambda(lambda) if matches!(lambda.kind, ast::LambdaKind::Rust { .. }) => {
                    self.rust_closure(lambda, expr.pos)
                }
                _ => self.eval_data(expr, None).and_then(|data| self.rust_operand(data, expr.pos)),
            },
        }
    }

    pub(super) fn format(&mut self, format: &Format, pos: Pos) -> Step<Value> {
        let name = format.name;
        if let ("assert", Some(claim)) = (name.name.text, &format.subject) {
            let test = self.condition(claim)?;
            return self.either(test, Goal::Value(None), [pos, pos], &mut |checker, holds| {
                if holds { Ok(Value::unit()) } else { checker.expand_format(format, "panic", pos) }
            });
        }
        self.expand_format(format, name.name.text, pos)
    }

    fn expand_format(&mut self, format: &Format, name: &str, pos: Pos) -> Step<Value> {
        let (mut loans, is_assertion) = (Vec::new(), format.name.name.text == "assert");
        let subject =
            format.subject.as_ref().filter(|_| !is_assertion).map(|subject| self.spot(subject)).transpose()?;
        let spots = format.args.iter().map(|arg| self.shown(&arg.1)).collect::<Step<Vec<Spot>>>()?;
        let subject = subject
            .map(|subject| self.receiver_place(subject, true, Purpose::Statement, &mut loans))
            .transpose()?
            .map(|place| Box::new(Rust::Place(place)));
        let mut args = Vec::new();
        for (arg, spot) in format.args.iter().zip(spots) {
            args.push((arg.0, Rust::Place(self.rust_place(spot, false, &mut loans)?)));
        }
        let template = format.template.clone().or_else(|| is_assertion.then(|| ("\"assertion failed\"".into(), pos)));
        let code =
            Rust::Format { name: ast::Ident { name: Name::new(name), pos: format.name.pos }, subject, template, args };
        if !matches!(name, "panic" | "unreachable") {
            let ty = if name.contains("print") { Term::unit() } else { unknown_type() };
            return self.run_rust(code, &loans, &ty, true, pos);
        }
        let unwind = self.lend_to_rust(&loans, true, pos)?;
        self.emit(Statement::Let { local: None, value: ir::Expr::Rust(code), unwind, pos }, pos)?;
        self.emit(Statement::Unreachable, pos)?;
        Err(Stop::Diverged)
    }

    /// The place to format. A number is copied first, so that it is in memory only on the path that panics.
    fn shown(&mut self, expr: &Expr) -> Step<Spot> {
        let spot = self.spot(expr)?;
        if !is_primitive(&self.type_at(&spot)?) {
            return Ok(spot);
        }
        let value = self.read(spot, None)?;
        let Data { ty, code } = self.plain_data(value, expr.pos)?;
        let copy = self.compute(ir::Expr::Rust(Rust::Operand(code)), &ty, Unwind::Free, expr.pos)?;
        Ok(Spot::at(Root::Local(self.in_local(copy, &ty, expr.pos)?, Some(ty)), expr.pos))
    }
}

fn wrong_operands(a: &Term, b: &Term, pos: Pos) -> Step<Value> {
    refuse(Code::Mismatch, pos, format!("this operator does not take `{}` and `{}`", a.erased(), b.erased()))
}

/// No crate but `core` could give these an operator, and it gives none.
fn mixes_sequence_and_number(a: &Term, b: &Term) -> bool {
    fn is_sequence(ty: &Term) -> bool {
        match ty.erased().as_app() {
            Some((Head::Ref(_), [_, target])) => is_sequence(target),
            head => matches!(head, Some((Head::Slice | Head::Array, _))),
        }
    }
    (is_sequence(a) && is_primitive(b)) || (is_primitive(a) && is_sequence(b))
}

fn is_float_or_char(ty: &Term) -> bool {
    matches!(ty.erased().kind, Kind::App(Head::Known(Known::F32 | Known::F64 | Known::Char), _))
}

pub fn is_primitive(ty: &Term) -> bool {
    matches!(ty.erased().kind, Kind::App(Head::Int | Head::Bool, _)) || is_float_or_char(ty)
}

/// Whether Rust might run a `Deref` of the user's to give a value this type.
pub fn may_be_coerced(ty: &Term) -> bool {
    ty.contains(&mut |part| {
        matches!(part.kind, Kind::App(Head::Ref(_) | Head::Rust { .. }, _))
            || part.as_meta().is_some_and(|meta| meta.sort.is_type())
    })
}
