//! Static integers, booleans and addresses: operators, and the names of values and their fields.

use super::quantifiers::guarded;
use super::{Elaborator, StaticName, Subject};
use crate::error::{Code, Result, error, fail};
use crate::name::Name;
use crate::statics::decl::{Role, field_address};
use crate::statics::{Head, Kind, Sort, Term};
use crate::syntax::ast::{self, BinaryOp, Ident, Static, StaticKind};
use crate::syntax::source::Pos;
use crate::views::Want;

impl Elaborator<'_> {
    pub(super) fn named_subject(&self, name: Name) -> Option<Subject> {
        match self.parameters.iter().rfind(|parameter| parameter.0 == name) {
            Some((_, _, Some(after))) if self.speaks_of_return => Some(Subject::Value(after.clone())),
            Some((_, before, _)) => Some(Subject::Value(before.clone())),
            None => (self.subjects)(name),
        }
    }

    pub(super) fn subject(&mut self, syntax: &Static) -> Result<Subject> {
        match &syntax.kind {
            StaticKind::Field(base, field) => {
                let base = self.subject(base)?;
                return self.member(base, *field);
            }
            StaticKind::Path(ast::Path { segments, global: false }) if segments.len() == 1 => {
                let name = segments[0].name.name;
                let is_static = matches!(self.scope.statics.get(name), Some(StaticName::Term(_)));
                if let Some(subject) = self.named_subject(name).filter(|_| self.subjects_first || !is_static) {
                    return Ok(subject);
                }
            }
            _ => {}
        }
        Ok(Subject::Value(Term::app(Head::Ptr, vec![self.address(syntax)?])))
    }

    /// A struct's field has its value; a pointer's field has its address.
    pub(super) fn member(&mut self, subject: Subject, field: Ident) -> Result<Subject> {
        let (ty, is_place) = match subject {
            Subject::Value(ty) => (referent(&ty), false),
            Subject::Place(address) => (Term::app(Head::Ptr, vec![address]), true),
            Subject::Slice(_, length) if field.name.text == "len" => return Ok(Subject::Value(Term::usize(length))),
            Subject::Slice(address, _) if matches!(field.name.text, "as_ptr" | "as_mut_ptr") => {
                return Ok(Subject::Value(Term::app(Head::Ptr, vec![address])));
            }
            Subject::Slice(..) => return fail(Code::Sort, field.pos, "a slice has only `len()` and `as_ptr()`"),
        };
        let (record_type, address) = match ty.as_app() {
            Some((Head::Slice, [_, length])) if field.name.text == "len" => {
                return Ok(Subject::Value(Term::usize(length.clone())));
            }
            Some((Head::Ptr, [address])) => (self.pointee(address, field)?, Some(address)),
            _ => (ty.clone(), None),
        };
        let Some((Head::Struct(record), args)) = record_type.as_app() else {
            return fail(Code::Sort, field.pos, format!("`{ty}` has no static field `{}`", field.name));
        };
        let place = self.field_of(record, field)?;
        let Some(address) = address else { return Ok(Subject::Value(record.field_type(args, place))) };
        let at = field_address(record, args, address, place);
        let is_inline = matches!(record.fields()[place].role, Role::Inline { .. });
        Ok(if is_place && !is_inline { Subject::Place(at) } else { Subject::Value(Term::app(Head::Ptr, vec![at])) })
    }

    pub(super) fn value_of(&mut self, subject: Subject, pos: Pos) -> Result<Term> {
        let ty = match subject {
            Subject::Value(ty) => referent(&ty),
            Subject::Slice(address, _) => return Ok(address),
            Subject::Place(address) if address.cell().is_struct() => {
                return Ok(address);
            }
            Subject::Place(address) => {
                let place = self.views.isolate(&address, &Want::Any);
                let place = self.at(pos, place)?;
                self.views.name_content(place, Name::new(&address.to_string())).unwrap_or_else(Term::unit)
            }
        };
        match ty.as_app() {
            Some((Head::Int | Head::Bool | Head::Ptr, _)) if !ty.indices().is_empty() => Ok(ty.indices()[0].clone()),
            _ => {
                let message = format!("this has type `{ty}`, so it has no static value");
                Err(error(Code::Sort, pos, message)
                    .note("integers, booleans and pointers have one, and a slice has `len()`"))
            }
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: &Static, right: &Static, pos: Pos) -> Result<Term> {
        let head = match op {
            BinaryOp::And | BinaryOp::Or => {
                let sides = vec![self.proposition(left)?, self.proposition(right)?];
                return Ok(if op == BinaryOp::And { Term::all(sides) } else { Term::any(sides) });
            }
            BinaryOp::Mul => Head::Mul,
            BinaryOp::Div => Head::Div,
            BinaryOp::Rem => Head::Rem,
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::Shl | BinaryOp::Shr => {
                return fail(Code::Unsupported, pos, "constraints have no bit operations");
            }
            _ => {
                let a = self.term(left)?;
                return if a.is_address() {
                    self.address_binary(op, a, right, pos)
                } else {
                    self.comparison(op, a, left.pos, right)
                };
            }
        };
        Ok(Term::app(head, vec![self.integer(left)?, self.integer(right)?]))
    }

    fn comparison(&mut self, op: BinaryOp, a: Term, pos: Pos, right: &Static) -> Result<Term> {
        let is_logical = matches!(op, BinaryOp::Eq | BinaryOp::Ne) && matches!(a.sort(), Sort::Bool);
        let sort = if is_logical { Sort::Bool } else { Sort::Int };
        let (a, b) = (self.conform(a, &sort, pos)?, self.of_sort(right, &sort)?);
        Ok(match op {
            BinaryOp::Add => a.plus(&b),
            BinaryOp::Sub => a.minus(&b),
            _ => Term::compare(op, &a, &b),
        })
    }

    fn address_binary(&mut self, op: BinaryOp, a: Term, right: &Static, pos: Pos) -> Result<Term> {
        match op {
            BinaryOp::Add => return Ok(a.plus(&self.integer(right)?)),
            BinaryOp::Sub => return Ok(a.minus(&self.integer(right)?)),
            _ => {}
        }
        let b = self.address(right)?;
        let is_null = |side: &Term| matches!(side.kind, Kind::App(Head::Null, _));
        let same_number = match (is_null(&a), is_null(&b)) {
            (_, true) => Term::app(Head::IsNull, vec![a.clone()]),
            (true, _) => Term::app(Head::IsNull, vec![b.clone()]),
            _ => Term::app(Head::SameNumber, vec![a.clone(), b.clone()]),
        };
        let linked = self.views.logic.unify_cells(&a.cell(), &b.cell());
        self.at(pos, linked)?;
        match op {
            BinaryOp::Eq if is_null(&a) || is_null(&b) => Ok(same_number),
            BinaryOp::Eq => Ok(a.equals(&b)),
            BinaryOp::Ne => Ok(same_number.negated()),
            BinaryOp::Gt if is_null(&b) => Ok(same_number.negated()),
            _ => {
                Err(error(Code::Sort, pos, "addresses have no order")
                    .note("write one as `l + i`, and compare the offsets"))
            }
        }
    }

    pub(super) fn choice(&mut self, [test, yes, no]: &[Static; 3]) -> Result<Term> {
        let (test, first, second) = (self.proposition(test)?, self.term(yes)?, self.term(no)?);
        match (first.sort(), second.sort()) {
            (Sort::Int, _) => Ok(Term::app(Head::Choice, vec![test, first, self.conform(second, &Sort::Int, no.pos)?])),
            (Sort::Bool, Sort::Bool) => {
                Ok(Term::any(vec![Term::all(vec![test.clone(), first]), Term::all(vec![test.negated(), second])]))
            }
            _ => {
                let first = guarded(&test, self.conform(first, &Sort::View, yes.pos)?);
                let second = guarded(&test.negated(), self.conform(second, &Sort::View, no.pos)?);
                Ok(Term::app(Head::Tensor, first.into_iter().chain(second).collect()))
            }
        }
    }
}

fn referent(ty: &Term) -> Term {
    let ty = ty.resolve();
    if let Kind::App(Head::Ref(_), args) = &ty.kind { args[1].resolve() } else { ty }
}

pub(super) fn is_indexed(subject: &Subject) -> bool {
    let Subject::Value(ty) = subject else { return false };
    ty.resolve().is_scalar()
}

impl Term {
    /// One of the six comparisons, of integers or (for equality) of propositions.
    pub fn compare(op: BinaryOp, a: &Term, b: &Term) -> Term {
        match op {
            BinaryOp::Lt => a.lt(b),
            BinaryOp::Le => a.le(b),
            BinaryOp::Gt => b.lt(a),
            BinaryOp::Ge => b.le(a),
            BinaryOp::Ne => a.equals(b).negated(),
            _ => a.equals(b),
        }
    }
}
