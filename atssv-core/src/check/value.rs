//! What an expression comes to: its type, the operand that holds it, and the proofs that came with it.

use super::{Checker, Step, refuse};
use crate::error::Code;
use crate::ir::{Expr, Operand, Statement, Unwind};
use crate::logic::Logic;
use crate::name::Name;
use crate::statics::decl::Scheme;
use crate::statics::{Head, Kind, Term};
use crate::syntax::source::Pos;
use crate::views::Proof;

#[derive(Clone)]
pub enum Value {
    Data(Data),
    Tuple(Vec<Value>),
    /// The proofs are among the views held; the value only remembers their names, and the type that it had whole.
    With {
        proofs: Vec<Proof>,
        value: Box<Value>,
        whole: Term,
    },
    Proof(Proof),
}

#[derive(Clone)]
pub struct Data {
    /// With its indices, if it is of a type that has any.
    pub ty: Term,
    pub code: Operand,
}

impl Value {
    pub fn unit() -> Value {
        Value::Tuple(Vec::new())
    }

    pub fn data(ty: Term, code: Operand) -> Value {
        Value::Data(Data { ty, code })
    }

    pub fn with(proofs: Vec<Proof>, value: Value) -> Value {
        let views = Term::app(Head::Tensor, proofs.iter().map(Proof::view).collect());
        let whole = Term::app(Head::With, vec![views, value.ty()]);
        Value::With { proofs, value: Box::new(value), whole }
    }

    /// The type of the part that exists at run time.
    pub fn ty(&self) -> Term {
        match self {
            Value::Data(data) => data.ty.clone(),
            Value::Tuple(parts) => Term::app(Head::Tuple, parts.iter().map(Value::ty).collect()),
            Value::With { value, .. } => value.ty(),
            Value::Proof(_) => Term::unit(),
        }
    }

    /// Its type with the views that came with it.
    pub fn whole_type(&self) -> Term {
        match self {
            Value::With { whole, .. } => whole.clone(),
            Value::Tuple(parts) => Term::app(Head::Tuple, parts.iter().map(Value::whole_type).collect()),
            Value::Data(_) | Value::Proof(_) => self.ty(),
        }
    }

    pub fn operand(&self) -> Operand {
        match self {
            Value::Data(data) => data.code.clone(),
            Value::Tuple(parts) => Operand::Tuple(parts.iter().map(Value::operand).collect()),
            Value::With { value, .. } => value.operand(),
            Value::Proof(_) => Operand::Tuple(Vec::new()),
        }
    }

    pub fn proofs(&self) -> Vec<&Proof> {
        match self {
            Value::Data(_) => Vec::new(),
            Value::Tuple(parts) => parts.iter().flat_map(Value::proofs).collect(),
            Value::With { proofs, value, .. } => proofs.iter().chain(value.proofs()).collect(),
            Value::Proof(proof) => vec![proof],
        }
    }

    /// Whether all its proofs are boxes, which go wherever it goes.
    pub fn is_boxed(&self) -> bool {
        let whole = self.whole_type();
        whole.is_copy() && !whole.has_borrow()
    }

    /// Without the names of its proofs, which stay held.
    pub fn bare(self) -> Value {
        match self {
            Value::With { value, .. } => value.bare(),
            other => other,
        }
    }
}

impl Data {
    /// The width and the value, of an integer.
    pub fn integer(&self) -> Option<(Term, Term)> {
        match self.ty.resolve().as_app() {
            Some((Head::Int, [width, value])) => Some((width.resolve(), value.solved())),
            _ => None,
        }
    }

    pub fn boolean(&self) -> Option<Term> {
        self.index_of(&Head::Bool)
    }

    pub fn address(&self) -> Option<Term> {
        self.index_of(&Head::Ptr)
    }

    fn index_of(&self, wanted: &Head) -> Option<Term> {
        match self.ty.resolve().as_app() {
            Some((head, [index])) if head.same(wanted) => Some(index.solved()),
            _ => None,
        }
    }

    /// Only rustc knows its type.
    pub fn is_unknown(&self) -> bool {
        self.ty.resolve().as_meta().is_some()
    }
}

impl Checker {
    /// Takes in a value of type `ty`: names its existentials, assumes its assertions and holds its views.
    pub(super) fn open(&mut self, ty: &Term, code: Operand, name: Name, pos: Pos) -> Step<Value> {
        self.views.pos = pos;
        let whole = ty.solved();
        self.views.logic.pin(&whole);
        let mut ty = whole.clone();
        while let Kind::Exists(binder) = &ty.kind {
            ty = self.views.logic.unpack(binder).resolve();
        }
        match ty.as_app() {
            _ if ty.is_view() => Ok(Value::Proof(self.views.add(&ty))),
            Some((Head::With, [views, inner])) => {
                let proofs = match self.views.add(views) {
                    Proof::Many(proofs) => proofs,
                    single => vec![single],
                };
                Ok(Value::With { proofs, value: Box::new(self.open(inner, code, name, pos)?), whole })
            }
            Some((Head::Tuple, parts)) if parts.is_empty() || ty.refinement().is_some() => self.split(parts, code, pos),
            _ => {
                let ty = self.views.logic.index(&ty, name);
                // Even if nothing of it is left at run time, something must answer for its views.
                let is_unowned = !matches!(code, Operand::Local(_)) && ty.is_linear();
                let code = if is_unowned { Operand::Local(self.in_local(code, &ty, pos)?) } else { code };
                self.own(&code, &ty);
                Ok(Value::data(ty, code))
            }
        }
    }

    pub(super) fn split(&mut self, parts: &[Term], code: Operand, pos: Pos) -> Step<Value> {
        let codes = match code {
            Operand::Tuple(codes) if codes.len() == parts.len() => codes,
            _ if parts.is_empty() => Vec::new(),
            tuple => {
                let locals: Vec<_> = parts.iter().map(|part| self.new_local(None, part)).collect();
                self.give_up(&tuple, pos)?;
                self.emit(Statement::Split(locals.clone(), tuple), pos)?;
                locals.into_iter().map(Operand::Local).collect()
            }
        };
        let values = parts.iter().zip(codes).map(|(part, code)| self.open(part, code, Name::new("part"), pos));
        Ok(Value::Tuple(values.collect::<Step<_>>()?))
    }

    /// The value as one operand, to compute with. A guard on its type is proved.
    pub(super) fn plain_data(&mut self, value: Value, pos: Pos) -> Step<Data> {
        match value.bare() {
            Value::Proof(proof) => refuse(
                Code::Erasure,
                pos,
                format!("this is a proof of `{}`, which does not exist at run time", proof.view()),
            ),
            Value::Data(Data { ty, code }) => match &ty.resolve().kind {
                Kind::Forall(binder) if Scheme::of(&ty).is_none() => {
                    // It may hold views, and a proof may name any value around it.
                    self.demand_running(pos)?;
                    let (body, guards) = Logic::instantiate(binder);
                    self.reason(pos, |views| views.logic.require_all(&guards))?;
                    self.give_up(&code, pos)?;
                    // Under a new local, so that the old one stays moved.
                    let code =
                        if ty.is_copy() { code } else { self.compute(Expr::Use(code), &body, Unwind::Free, pos)? };
                    let opened = self.open(&body, code, Name::new("value"), pos)?;
                    self.plain_data(opened, pos)
                }
                _ => Ok(Data { ty, code }),
            },
            tuple => Ok(Data { ty: tuple.ty(), code: tuple.operand() }),
        }
    }

    /// If only rustc knows the value's type, takes it to be `ty`. The emitted code makes rustc agree.
    pub(super) fn presume(&mut self, data: Data, ty: &Term, pos: Pos) -> Step<Data> {
        if data.is_unknown() {
            self.reason(pos, |views| views.logic.unify_erased(&data.ty, &ty.erased(), false))?;
        }
        if data.ty.as_meta().is_none() {
            return Ok(data);
        }
        let ty = self.views.logic.index(&data.ty, self.name_of(&data.code));
        if let Operand::Local(local) = data.code {
            self.follow(local, &ty);
        }
        Ok(Data { ty, code: data.code })
    }

    pub(super) fn name_of(&self, code: &Operand) -> Name {
        let named = if let Operand::Local(local) = code { self.locals[*local].name } else { None };
        named.map_or_else(|| Name::new("value"), |name| name.name)
    }
}
