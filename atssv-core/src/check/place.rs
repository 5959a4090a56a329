//! Places: where a value is, as opposed to what it is.

use super::names::{Meaning, lone_name};
use super::value::{Data, Value};
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::ir::{self, LocalId, Operand};
use crate::statics::decl::{Role, Struct, field_address};
use crate::statics::{Head, Kind, Known, Sort, Term, Width};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Ident};
use crate::syntax::source::Pos;
use crate::views::Want;
use std::rc::Rc;

#[derive(Clone)]
pub enum Root {
    /// With its type, unless it is a variable, whose type may yet change.
    Local(LocalId, Option<Term>),
    Cell {
        pointer: Operand,
        address: Term,
    },
    Cells {
        pointer: Operand,
        address: Term,
        length: Operand,
        count: Term,
    },
}

/// A step that safe Rust takes from a root.
#[derive(Clone)]
pub enum Projection {
    Deref,
    Field(Ident),
    Sealed(Rc<Struct>, usize),
    Index(Operand),
    Range(Option<Operand>, Option<Operand>),
}

#[derive(Clone)]
pub struct Spot {
    pub root: Root,
    /// Each step with the type that it arrives at.
    pub path: Vec<(Projection, Term)>,
    /// The steps may run the user's code, or panic.
    pub calls_out: bool,
    /// The user's code is handed something on the way that is refined, so it may only look.
    pub shows_refinement: bool,
    /// It was reached by the name of a field, and not through a pointer to it.
    pub is_field: bool,
    /// The type that the root had when the path was worked out from it.
    pub rooted: Option<Term>,
    pub pos: Pos,
}

impl Spot {
    pub fn at(root: Root, pos: Pos) -> Spot {
        Spot { root, path: Vec::new(), calls_out: false, shows_refinement: false, is_field: false, rooted: None, pos }
    }

    pub fn then(mut self, step: Projection, ty: &Term) -> Spot {
        self.path.push((step, ty.resolve()));
        self
    }

    /// Notes the type that the next step starts from.
    fn holding(self, ty: &Term) -> Spot {
        if self.path.is_empty() { Spot { rooted: Some(ty.clone()), ..self } } else { self }
    }

    fn foreign(self, step: Projection, ty: Option<Term>) -> Spot {
        Spot { calls_out: true, ..self.then(step, &ty.unwrap_or_else(|| Term::unknown(Sort::Plain { copy: false }))) }
    }

    pub fn project(&self, root: ir::Place, mutable: bool) -> ir::Place {
        self.path.iter().fold(root, |base, (step, _)| match step.clone() {
            Projection::Deref => ir::Place::Deref(base.into()),
            Projection::Field(name) => ir::Place::Field(base.into(), name),
            Projection::Sealed(record, field) => ir::Place::Sealed { base: base.into(), record, field, mutable },
            Projection::Index(index) => ir::Place::Index(base.into(), index),
            Projection::Range(from, to) => ir::Place::Range(base.into(), from, to),
        })
    }
}

pub fn is_place(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Field(..) | ExprKind::Arrow(..) | ExprKind::Index(..) | ExprKind::Range(..) | ExprKind::Star(_)
    )
}

fn usize_type() -> Term {
    Term::app(Head::Int, vec![Term::width(Width::USIZE)])
}

/// Only `core` could let these be indexed by an integer or a range, and it does not.
fn refuse_scalar_container(ty: &Term, pos: Pos) -> Step<()> {
    match ty.erased() {
        ty if matches!(ty.kind, Kind::App(Head::Int | Head::Bool | Head::Tuple, _)) => {
            refuse(Code::Mismatch, pos, format!("a `{ty}` has no elements"))
        }
        _ => Ok(()),
    }
}

const UNTESTED: &str =
    "an index is not tested at run time: test it with `if` or `assert!`, or ask for it with `requires`";

impl Checker {
    /// Any expression has a place: if it names none, its value is put in a local.
    pub(super) fn spot(&mut self, expr: &Expr) -> Step<Spot> {
        let pos = expr.pos;
        self.demand_running(pos)?;
        if let Some((root, _)) = self.opened(expr)? {
            return Ok(Spot::at(root, pos));
        }
        let spot = match &expr.kind {
            ExprKind::Star(inner) | ExprKind::Bang(inner) if self.opened(inner)?.is_some() => self.spot(inner)?,
            ExprKind::Star(inner) | ExprKind::Bang(inner) => {
                let inner = self.spot(inner)?;
                self.dereference(inner)?
            }
            ExprKind::Arrow(base, field) => {
                let base = if self.opened(base)?.is_some() { self.spot(base)? } else { self.pointee_of(base)? };
                self.member(base, *field, true)?
            }
            ExprKind::Field(base, field) => match self.tuple_member(base, *field)? {
                Some(value) => self.spot_of(value, pos)?,
                None => self.spot(base).and_then(|base| self.member(base, *field, false))?,
            },
            ExprKind::Index(base, index) => self.element(base, index, pos)?,
            ExprKind::Range(base, from, to) => self.range(base, from.as_deref(), to.as_deref(), pos)?,
            _ => match lone_name(expr).map(|name| self.look_up(name)).transpose()?.flatten() {
                Some(Meaning::Variable(local)) => Spot::at(Root::Local(local, None), pos),
                _ => self.eval(expr, None).and_then(|value| self.spot_of(value, pos))?,
            },
        };
        Ok(Spot { pos, ..spot })
    }

    pub(super) fn spot_of(&mut self, value: Value, pos: Pos) -> Step<Spot> {
        let Data { ty, mut code } = self.plain_data(value, pos)?;
        // A temporary may be borrowed exclusively, so it must not be one that anything else relies on.
        if matches!(code, Operand::Local(local) if self.locals[local].name.is_none()) && ty.is_copy() {
            code = self.compute(ir::Expr::Use(code), &ty, ir::Unwind::Free, pos)?;
        }
        Ok(Spot::at(Root::Local(self.in_local(code, &ty, pos)?, Some(ty)), pos))
    }

    /// `t.0`, of a tuple that is kept in parts.
    fn tuple_member(&mut self, base: &Expr, field: Ident) -> Step<Option<Value>> {
        let (Some(name), Ok(nth)) = (lone_name(base), field.name.text.parse::<usize>()) else { return Ok(None) };
        let Some(Meaning::Value(value)) = self.look_up(name)? else { return Ok(None) };
        match value.bare() {
            Value::Tuple(parts) if nth < parts.len() => self.named_value(parts[nth].clone(), field.pos).map(Some),
            _ => Ok(None),
        }
    }

    /// The type of what is at a place now. Of a cell that holds a struct, only its plain form.
    pub(super) fn type_at(&mut self, spot: &Spot) -> Step<Term> {
        match (spot.path.last(), &spot.root) {
            (Some((_, ty)), _) | (None, Root::Local(_, Some(ty))) => Ok(ty.resolve()),
            (None, Root::Local(local, None)) => self.variable_type(*local, spot.pos),
            (None, Root::Cells { address, count, .. }) => {
                Ok(Term::app(Head::Slice, vec![address.cell().erased(), count.clone()]))
            }
            (None, Root::Cell { address, .. }) => match address.cell().erased() {
                record if matches!(record.kind, Kind::App(Head::Struct(_), _)) => Ok(record),
                _ => self.content_at(address, spot.pos),
            },
        }
    }

    /// The pointer that is at a place, if that is what is there. Inline cells are their own address.
    fn pointer_at(&mut self, spot: &Spot) -> Step<Option<(Operand, Term)>> {
        let is_pointer = is_inline(spot) || matches!(self.type_at(spot)?.erased().kind, Kind::App(Head::Ptr, _));
        if !is_pointer {
            return Ok(None);
        }
        let value = self.read(spot.clone(), None)?;
        let data = self.plain_data(value, spot.pos)?;
        Ok(data.address().map(|address| (data.code, address)))
    }

    fn pointee_of(&mut self, expr: &Expr) -> Step<Spot> {
        let data = self.eval_data(expr, None)?;
        match data.address() {
            Some(address) => Ok(Spot::at(Root::Cell { pointer: data.code, address }, expr.pos)),
            None => refuse_noting(
                Code::Mismatch,
                expr.pos,
                format!("`->` follows a pointer, not a `{}`", data.ty),
                "write `.`",
            ),
        }
    }

    pub(super) fn dereference(&mut self, spot: Spot) -> Step<Spot> {
        if let Some((pointer, address)) = self.pointer_at(&spot)? {
            return Ok(Spot::at(Root::Cell { pointer, address }, spot.pos));
        }
        let ty = self.type_at(&spot)?;
        match ty.as_app() {
            // A shared reference is copied out, so that what it lends outlives the place that it was in.
            Some((Head::Ref(false), [_, target])) => {
                let pos = spot.pos;
                let reference = self.read(spot, None)?;
                let target = reference.ty().as_app().map_or(target, |(_, args)| &args[1]).clone();
                Ok(self.spot_of(reference, pos)?.then(Projection::Deref, &target))
            }
            Some((Head::Ref(true) | Head::Known(Known::Box), [.., target])) => {
                Ok(spot.holding(&ty).then(Projection::Deref, target))
            }
            Some((Head::Int | Head::Bool | Head::Tuple | Head::Fun(_), _)) => {
                refuse(Code::Mismatch, spot.pos, format!("a `{ty}` does not point to anything"))
            }
            _ => self.leave_to_rust(spot, Projection::Deref, None),
        }
    }

    /// A step that the user's `Deref` or `Index` may take.
    fn leave_to_rust(&mut self, spot: Spot, step: Projection, ty: Option<Term>) -> Step<Spot> {
        let base = self.type_at(&spot)?;
        self.reason(spot.pos, |views| views.logic.plain_form(&base))?;
        let kept = match (&spot.root, spot.path.is_empty()) {
            _ if matches!(base.kind, Kind::App(Head::Slice, _)) => base.widened(),
            (Root::Local(local, None), true) => self.locals[*local].ty.clone(),
            (_, true) => base.widened(),
            (_, false) => base.clone(),
        };
        let shows_refinement = spot.shows_refinement || kept.refinement().is_some();
        Ok(Spot { shows_refinement, ..spot.holding(&base).foreign(step, ty) })
    }

    pub(super) fn through_references(&mut self, mut spot: Spot) -> Step<Spot> {
        while matches!(self.type_at(&spot)?.kind, Kind::App(Head::Ref(_), _)) {
            spot = self.dereference(spot)?;
        }
        Ok(spot)
    }

    fn member(&mut self, base: Spot, field: Ident, is_arrow: bool) -> Step<Spot> {
        if let (Root::Cell { pointer, address }, []) = (&base.root, &base.path[..]) {
            let ty = if is_arrow {
                self.elaborate(|statics| statics.pointee(address, field))?
            } else {
                address.cell().erased()
            };
            if let Kind::App(Head::Struct(record), args) = &ty.kind {
                let place = self.elaborate(|statics| statics.field_of(record, field))?;
                let at = field_address(record, args, address, place);
                let in_bounds = self.views.attempt(|views| views.locate(&at, &Want::Any)).is_ok();
                let step =
                    ir::Expr::FieldAddress { pointer: pointer.clone(), record: ty.clone(), field: place, in_bounds };
                let pointer = self.compute(step, &Term::atom(Head::Ptr), ir::Unwind::Free, field.pos)?;
                return Ok(Spot { is_field: true, ..Spot::at(Root::Cell { pointer, address: at }, base.pos) });
            }
        }
        let base = self.through_references(base)?;
        let ty = self.type_at(&base)?;
        match ty.as_app() {
            Some((Head::Struct(record), args)) if matches!(base.root, Root::Local(..)) || !base.path.is_empty() => {
                let place = self.elaborate(|statics| statics.field_of(record, field))?;
                if matches!(record.fields()[place].role, Role::Inline { .. }) {
                    return refuse(
                        Code::Borrow,
                        field.pos,
                        "inline cells can only be reached through a pointer or a reference parameter",
                    );
                }
                Ok(base.holding(&ty).then(Projection::Sealed(record.clone(), place), &record.field_type(args, place)))
            }
            Some((Head::Tuple, parts)) => match field.name.text.parse().ok().and_then(|nth: usize| parts.get(nth)) {
                Some(part) => Ok(base.holding(&ty).then(Projection::Field(field), part)),
                None => refuse(Code::Unbound, field.pos, format!("`{ty}` has no field `{}`", field.name)),
            },
            Some((Head::Ptr, _)) => {
                refuse_noting(Code::Mismatch, field.pos, "a pointer has no fields", format!("write `->{}`", field.name))
            }
            Some((Head::Int | Head::Bool | Head::Slice | Head::Struct(_), _)) => {
                refuse(Code::Unbound, field.pos, format!("`{ty}` has no field `{}`", field.name))
            }
            _ => self.leave_to_rust(base, Projection::Field(field), None),
        }
    }

    /// The cells that a pointer or an opened slice starts, or else the place of a Rust container.
    fn indexed(&mut self, base: &Expr) -> Step<Spot> {
        let spot = self.spot(base)?;
        if matches!(spot.root, Root::Cells { .. }) && spot.path.is_empty() {
            return Ok(spot);
        }
        match self.pointer_at(&spot)? {
            // How many cells there are is for the views to say.
            Some((pointer, address)) => {
                Ok(Spot::at(Root::Cells { pointer, address, length: Operand::Null, count: Term::unit() }, spot.pos))
            }
            None => self.through_references(spot),
        }
    }

    fn element(&mut self, base: &Expr, index: &Expr, pos: Pos) -> Step<Spot> {
        let base = self.indexed(base)?;
        if let (Root::Cells { pointer, address, count, .. }, []) = (&base.root, &base.path[..]) {
            let by = self.eval_data(index, (!count.is_unit()).then(usize_type).as_ref())?;
            if let Some((_, offset)) = by.integer().filter(|_| !count.is_unit()) {
                let bounds =
                    [Term::int(0).le(&offset), Term::as_written(Head::Lt, vec![offset.clone(), count.clone()])];
                let proved = self.reason(pos, |views| views.logic.require_all(&bounds));
                proved.map_err(|stop| stop.noting(UNTESTED))?;
            }
            let (pointer, address) = self.offset(pointer.clone(), address, by, false, pos)?;
            return Ok(Spot::at(Root::Cell { pointer, address }, pos));
        }
        let container = self.type_at(&base)?;
        let base = base.holding(&container);
        let element = match container.as_app() {
            Some((Head::Slice | Head::Array | Head::Known(Known::Vec), args)) => Some(args[0].clone()),
            _ => None,
        };
        let index = match &element {
            Some(_) => self.eval_as(index, &usize_type())?,
            None => self.eval_data(index, Some(&usize_type()).filter(|_| matches!(index.kind, ExprKind::Int(..))))?,
        };
        if index.integer().is_some() {
            refuse_scalar_container(&container, base.pos)?;
        }
        self.reason(pos, |views| views.logic.plain_form(&index.ty))?;
        match element {
            Some(element) => Ok(base.foreign(Projection::Index(index.code), Some(element))),
            None => self.leave_to_rust(base, Projection::Index(index.code), None),
        }
    }

    fn range(&mut self, base: &Expr, from: Option<&Expr>, to: Option<&Expr>, pos: Pos) -> Step<Spot> {
        let base = self.indexed(base)?;
        let (Root::Cells { pointer, address, length, count }, []) = (base.root.clone(), &base.path[..]) else {
            refuse_scalar_container(&self.type_at(&base)?, base.pos)?;
            let mut bound = |bound: Option<&Expr>| {
                bound.map(|bound| self.eval_as(bound, &usize_type()).map(|data| data.code)).transpose()
            };
            let step = Projection::Range(bound(from)?, bound(to)?);
            let slice = match self.type_at(&base)?.as_app() {
                Some((Head::Slice | Head::Array | Head::Known(Known::Vec), args)) => {
                    Some(Term::app(Head::Slice, vec![args[0].clone()]))
                }
                _ => None,
            };
            return self.leave_to_rust(base, step, slice);
        };
        let from = from.map(|from| self.eval_data(from, Some(&usize_type()))).transpose()?;
        let to = match to {
            Some(to) => self.eval_data(to, Some(&from.as_ref().map_or_else(usize_type, |from| from.ty.erased())))?,
            None if count.is_unit() => return refuse(Code::CannotInfer, pos, "a range of a pointer needs its end"),
            None => Data { ty: Term::usize(count.clone()), code: length },
        };
        let (start, end) =
            (from.as_ref().map_or(Some(Term::int(0)), |from| Some(from.integer()?.1)), to.integer().map(|to| to.1));
        let Some((start, end)) = start.zip(end) else {
            return refuse(Code::Mismatch, pos, "the bounds of a range are integers");
        };
        let inside = if count.is_unit() { Vec::new() } else { vec![Term::int(0).le(&start), end.le(&count)] };
        self.reason(pos, |views| views.logic.require_all(&[vec![start.le(&end)], inside].concat()))?;
        let Some(from) = from else {
            let length = self.as_length(to, pos)?;
            return Ok(Spot::at(Root::Cells { pointer, address, length, count: end }, pos));
        };
        let length =
            self.operate(BinaryOp::Sub, to, from.clone(), pos).and_then(|length| self.plain_data(length, pos))?;
        let length = self.as_length(length, pos)?;
        let (pointer, address) = self.offset(pointer, &address, from, false, pos)?;
        Ok(Spot::at(Root::Cells { pointer, address, length, count: end.minus(&start) }, pos))
    }

    /// `&raw mut place`
    pub(super) fn address_of(&mut self, place: &Expr) -> Step<Value> {
        let spot = self.spot(place)?;
        match (spot.root, &spot.path[..]) {
            (Root::Cell { pointer, address } | Root::Cells { pointer, address, .. }, []) => {
                Ok(Value::data(Term::app(Head::Ptr, vec![address]), pointer))
            }
            _ => refuse_noting(
                Code::Borrow,
                place.pos,
                "no view speaks of this place, so it has no address",
                "`stack` makes a cell on the stack",
            ),
        }
    }
}

/// Whether the place is the inline cells of a struct.
pub fn is_inline(spot: &Spot) -> bool {
    let Root::Cell { address, .. } = &spot.root else { return false };
    let is_named = spot.is_field && spot.path.is_empty();
    is_named
        && match &address.kind {
            Kind::App(Head::Field(record, field), _) => matches!(record.fields()[*field].role, Role::Inline { .. }),
            _ => false,
        }
}
