//! Reading and writing places.

use super::arithmetic::boolean_type;
use super::coerce::Owed;
use super::loan::Purpose;
use super::names::{Meaning, lone_name};
use super::place::{Projection, Root, Spot, is_inline, is_place};
use super::value::{Data, Value};
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::ir::{self, LocalId, Operand, Statement, Unwind};
use crate::logic::Logic;
use crate::name::Name;
use crate::statics::decl::{Role, Struct};
use crate::statics::{Head, Kind, Sort, Term};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind};
use crate::syntax::source::Pos;
use crate::views::{Mode, Want, base, root};
use crate::whole::Happening;
use std::rc::Rc;

/// Where the view of a cell is.
pub enum Holder {
    /// Among those held: the cell itself, or an array.
    Held(usize),
    /// In a box, with this content.
    Boxed(Term),
}

const SEALED: &str =
    "a struct's views are held only where it is a reference parameter, or has been taken apart by a pattern";

impl Checker {
    pub(super) fn holder(&mut self, address: &Term, pos: Pos) -> Step<Holder> {
        let has_boxes = self.views.held().iter().any(|held| held.view.is_copy());
        if has_boxes
            && self.views.attempt(|views| views.locate(address, &Want::Any)).is_err()
            && let Some(content) = self.views.locate_box(address)
        {
            return Ok(Holder::Boxed(content));
        }
        let is_a_field = root(address).as_var().is_some_and(|var| var.name.text.contains('.'));
        match self.reason(pos, |views| views.locate_by_cases(address)) {
            Err(stop) if is_a_field && self.views.held().is_empty() => Err(stop.noting(SEALED)),
            place => place.map(Holder::Held),
        }
    }

    fn content(&self, holder: &Holder) -> Term {
        match holder {
            Holder::Held(place) => self.views.held()[*place].run().map_or_else(Term::unit, |run| run.0),
            Holder::Boxed(content) => content.clone(),
        }
    }

    pub(super) fn content_at(&mut self, address: &Term, pos: Pos) -> Step<Term> {
        let holder = self.holder(address, pos)?;
        Ok(self.content(&holder))
    }

    pub(super) fn uninitialised<T>(&self, address: &Term, pos: Pos) -> Step<T> {
        let note = "its view is `top`: it has not been written, or its value has been moved out";
        refuse_noting(Code::Uninitialised, pos, format!("the cell at `{address}` holds nothing"), note)
    }

    /// `!x`: a read or a negation.
    pub(super) fn bang(&mut self, operand: &Expr, hint: Option<&Term>, naming: Option<Name>, pos: Pos) -> Step<Value> {
        let spot = match self.opened(operand)? {
            Some((root, _)) => Spot::at(root, pos),
            None => {
                let is_test = hint.is_some_and(|hint| matches!(hint.erased().kind, Kind::App(Head::Bool, _)));
                let data = self.eval_data(operand, hint.filter(|_| is_test))?;
                let data = self.presume(
                    data,
                    &hint
                        .filter(|hint| matches!(hint.erased().kind, Kind::App(Head::Int, _)))
                        .cloned()
                        .unwrap_or(Term::atom(Head::Bool)),
                    pos,
                )?;
                if let Some(claim) = data.boolean() {
                    return self.pure(ir::Expr::Not(data.code), boolean_type(claim.negated()), pos);
                }
                match (data.address(), data.ty.resolve().as_app()) {
                    (Some(address), _) => Spot::at(Root::Cell { pointer: data.code, address }, pos),
                    (_, Some((Head::Ref(_), _))) => {
                        self.spot_of(Value::Data(data), pos).and_then(|spot| self.dereference(spot))?
                    }
                    _ => return self.rust_unary('!', data, pos),
                }
            }
        };
        self.naming = naming;
        self.read(spot, hint)
    }

    pub(super) fn read(&mut self, spot: Spot, hint: Option<&Term>) -> Step<Value> {
        let pos = spot.pos;
        match (&spot.root, &spot.path[..]) {
            (Root::Cell { pointer, address }, []) if is_inline(&spot) => {
                Ok(Value::data(Term::app(Head::Ptr, vec![address.clone()]), pointer.clone()))
            }
            (Root::Cell { pointer, address }, []) => {
                let holder = self.holder(address, pos)?;
                if let Holder::Held(place) = holder
                    && self.content(&holder).is_scalar()
                {
                    self.views.name_content(place, self.naming.unwrap_or_else(|| Name::new(&format!("(*{address})"))));
                }
                self.load(holder, pointer.clone(), address, pos)
            }
            (Root::Cells { .. }, []) => {
                refuse_noting(Code::Sort, pos, "a range of cells is not a value", "borrow it: `&p[a..b]`")
            }
            (Root::Local(local, None), []) => self.variable_value(*local, pos),
            (Root::Local(local, Some(ty)), []) => Ok(Value::data(ty.clone(), Operand::Local(*local))),
            _ => self.read_through_rust(spot, hint),
        }
    }

    /// Copies the content, or moves it out and leaves `top`.
    pub(super) fn load(&mut self, holder: Holder, pointer: Operand, address: &Term, pos: Pos) -> Step<Value> {
        let content = self.content(&holder);
        if content.is_top() {
            return self.uninitialised(address, pos);
        }
        match holder {
            Holder::Held(_) if content.is_copy() => {}
            Holder::Boxed(_) if content.is_copy() => self.record(pos, Happening::OpensBox),
            Holder::Held(place) if matches!(self.views.held()[place].mode, Mode::Own) => {
                let place = self.reason(pos, |views| views.cut(place, address))?;
                self.views.replace_content(place, &Term::atom(Head::Top));
            }
            Holder::Held(_) | Holder::Boxed(_) => {
                let message =
                    format!("cannot move a value of type `{content}` out of a cell that is borrowed or boxed");
                return refuse_noting(
                    Code::Borrow,
                    pos,
                    message,
                    "take a reference to it; `typedef` declares a Rust type to be `Copy`",
                );
            }
        }
        self.record(pos, Happening::Stores(content.erased()));
        self.produce(ir::Expr::Read { pointer, ty: content.erased() }, &content, Unwind::Free, pos)
    }

    fn read_through_rust(&mut self, spot: Spot, hint: Option<&Term>) -> Step<Value> {
        let (pos, ty) = (spot.pos, self.type_at(&spot)?);
        if let Some(hint) = hint.filter(|hint| ty.as_meta().is_some() && hint.erased().refinement().is_none()) {
            self.reason(pos, |views| views.logic.unify_erased(&ty, &hint.erased(), false))?;
        }
        let is_sealed = spot.path.iter().any(|step| matches!(step.0, Projection::Sealed(..)));
        if ty.is_linear()
            || ty.is_unsized()
            || (is_sealed
                && !ty.is_copy()
                && ty.as_meta().is_none()
                && !ty.has_head(|head| matches!(head, Head::Rust { .. })))
        {
            return refuse_noting(
                Code::Borrow,
                pos,
                format!("cannot move a value of type `{ty}` out of this place"),
                "take a reference to it, or take its owner apart with a pattern",
            );
        }
        if let Root::Local(local, _) = spot.root
            && !ty.is_copy()
        {
            self.flow.doubt(local);
        }
        let calls_out = spot.calls_out;
        let loan = self.prepare_loan(spot, false, None, Purpose::Statement)?;
        let place = self.loan_code(&loan)?;
        // Reading a `&mut` reborrows it, which would run `IndexMut` or `DerefMut` on a value whose indices are known.
        let is_refined = loan.spot.shows_refinement || loan.spot.rooted.iter().any(|root| root.refinement().is_some());
        let place = if calls_out && is_refined { ir::Place::Shared(place.into()) } else { place };
        self.run_rust(ir::Rust::Place(place), &[loan], &ty, calls_out, pos)
    }

    pub(super) fn assignment(&mut self, place: &Expr, op: Option<BinaryOp>, value: &Expr, pos: Pos) -> Step<Value> {
        if !is_place(place) && !matches!(place.kind, ExprKind::Path(_) | ExprKind::Bang(_)) {
            return refuse(Code::Immutable, place.pos, "this is not a place, so it cannot be assigned");
        }
        if let Some(name) = lone_name(place)
            && !matches!(self.look_up(name)?, Some(Meaning::Variable(_)))
        {
            return match self.names.get(name.name) {
                Some(_) => refuse_noting(
                    Code::Immutable,
                    place.pos,
                    format!("`{}` cannot be changed", name.name),
                    "declare it with `let mut` or `var`",
                ),
                None => Err(self.unbound(name)),
            };
        }
        let spot = self.spot(place)?;
        if is_inline(&spot) || matches!((&spot.root, &spot.path[..]), (Root::Cells { .. }, [])) {
            return refuse(Code::Immutable, place.pos, "several cells cannot be assigned at once");
        }
        let hint = match (&spot.root, &spot.path[..]) {
            (Root::Local(local, _), []) => self.locals[*local].ty.clone(),
            (Root::Cell { address, .. }, []) => self.likely_content(address),
            _ => self.type_at(&spot)?,
        };
        let new = match op {
            None => self.eval(value, Some(&hint).filter(|hint| hint.as_meta().is_none()))?,
            Some(op) => {
                let is_number = |ty: &Term| {
                    matches!(ty.erased().kind, Kind::App(Head::Int | Head::Bool, _))
                        && !matches!(op, BinaryOp::Shl | BinaryOp::Shr)
                };
                let right = self.eval_data(value, Some(&hint).filter(|hint| is_number(hint)))?;
                let old = self.read(spot.clone(), None)?;
                let old = self.plain_data(old, place.pos)?;
                self.operate(op, old, right, pos)?
            }
        };
        match (&spot.root, &spot.path[..]) {
            (Root::Local(local, _), []) => self.assign_variable(*local, new, pos)?,
            (Root::Cell { pointer, address }, []) => {
                let is_packed = matches!(&value.kind, ExprKind::Tuple(members) if members.bars > 0) || new.is_boxed();
                let new = self.storable(if is_packed { new } else { new.bare() }, value.pos)?;
                let holder = self.holder(address, pos)?;
                self.store(holder, pointer.clone(), address, new, pos)?;
            }
            (Root::Local(local, None), [(Projection::Sealed(record, field), _)])
                if record.invariant.get().is_none() && matches!(record.fields()[*field].role, Role::Index(_)) =>
            {
                self.assign_field(*local, record, *field, new, pos)?;
            }
            _ => self.assign_through_rust(spot, new, pos)?,
        }
        Ok(Value::unit())
    }

    /// A guide to the type of what is about to be written.
    pub(super) fn likely_content(&mut self, address: &Term) -> Term {
        let cell = address.cell().erased();
        if cell.as_meta().is_none() && !matches!(cell.kind, Kind::App(Head::Union, _)) {
            return cell;
        }
        let mut runs = self.views.held().iter().filter_map(|held| held.run());
        let near = runs.find(|run| {
            !run.0.is_top() && (run.2.same(address) || run.1.as_int() != Some(1) && base(&run.2).same(&base(address)))
        });
        near.map_or_else(|| Term::unknown(Sort::Cell), |run| run.0.erased())
    }

    /// The value with its views folded into its type, if they are still there to give.
    pub(super) fn storable(&mut self, value: Value, pos: Pos) -> Step<Data> {
        if value.proofs().is_empty() || matches!(value, Value::Proof(_)) {
            return self.plain_data(value, pos);
        }
        let (ty, mut owed) = (Term::unknown(Sort::ViewType), Owed::default());
        let code = self.coerce(value, &ty, &mut owed, pos)?;
        self.discharge(owed, pos)?;
        Ok(Data { ty: ty.solved(), code })
    }

    pub(super) fn store(&mut self, holder: Holder, pointer: Operand, address: &Term, new: Data, pos: Pos) -> Step<()> {
        let old = self.content(&holder);
        if !old.is_copy() {
            let message = format!("this overwrites a value of type `{old}`, which would never be dropped");
            return refuse_noting(
                Code::Leak,
                pos,
                message,
                "move it out or drop it first; `typedef` declares a Rust type to be `Copy`",
            );
        }
        let cell = address.cell();
        if let (Some(_), Kind::App(Head::Struct(_), _)) = (cell.as_meta(), &new.ty.erased().kind) {
            self.reason(pos, |views| views.logic.unify_cells(&cell, &new.ty.erased()))?;
        }
        // A field has its declared type, which may tell or be told what the value's is.
        if matches!(base(address).kind, Kind::App(Head::Field(..), _)) || new.is_unknown() && cell.as_meta().is_none() {
            let _ = self.views.logic.attempt(|logic| logic.unify_erased(&new.ty.erased(), &cell.erased(), false));
        }
        let is_own = matches!(holder, Holder::Held(place) if matches!(self.views.held()[place].mode, Mode::Own));
        let is_single = matches!(holder, Holder::Held(place) if self.views.held()[place].cell().is_some());
        let is_free_to_change = old.is_top() || (is_own && is_single);
        let keeps_type = !is_free_to_change && self.views.logic.attempt(|logic| logic.subtype(&new.ty, &old)).is_ok();
        let ty = if keeps_type { old.clone() } else { with_lifetimes_of(&new.ty, &cell) };
        match holder {
            Holder::Held(place) if matches!(self.views.held()[place].mode, Mode::Shared(_)) => {
                return refuse(Code::Borrow, pos, format!("the cell at `{address}` is borrowed only for reading"));
            }
            Holder::Held(_) if keeps_type => {}
            Holder::Boxed(_) if keeps_type => self.record(pos, Happening::OpensBox),
            Holder::Held(place) if is_own => {
                let place = self.reason(pos, |views| views.cut(place, address))?;
                self.views.replace_content(place, &ty);
            }
            Holder::Held(_) | Holder::Boxed(_) => {
                let message =
                    format!("the cell at `{address}` must keep its type `{old}`, but this writes a `{}`", new.ty);
                return refuse_noting(
                    Code::Borrow,
                    pos,
                    message,
                    "it is boxed, or lent for a lifetime, so others rely on what it holds",
                );
            }
        }
        self.views.revision += 1;
        self.give_up(&new.code, pos)?;
        self.record(pos, Happening::Holds(cell.clone(), ty.erased()));
        self.record(pos, Happening::Stores(ty.erased()));
        let write = ir::Expr::Write { pointer, cell, ty: ty.erased(), value: new.code };
        self.emit(Statement::Let { local: None, value: write, unwind: Unwind::Free, pos }, pos)
    }

    pub(super) fn assign_variable(&mut self, local: LocalId, new: Value, pos: Pos) -> Step<()> {
        self.demand_assignable(local, pos)?;
        let general = self.locals[local].ty.clone();
        let new = self.plain_data(new, pos)?;
        let new = self.presume(new, &general, pos)?;
        if general.resolve().as_meta().is_some() {
            self.reason(pos, |views| views.logic.unify_erased(&general, &new.ty.erased(), false))?;
        }
        self.reason(pos, |views| views.logic.subtype(&new.ty, &general))?;
        self.give_up(&new.code, pos)?;
        let old = self.flow.owned.iter().find(|owned| owned.local == local).map(|owned| owned.ty.clone());
        if old.as_ref().is_some_and(Term::is_linear) {
            return refuse(
                Code::Leak,
                pos,
                format!("this overwrites a value of type `{general}`, which may hold views"),
            );
        }
        let drops =
            old.is_some_and(|old| old.needs_drop()) || (local < self.frame().boundary.local && general.needs_drop());
        let unwind = if drops || general.has_open_type() { self.call_out(pos)? } else { Unwind::Free };
        self.emit(Statement::Assign { place: ir::Place::Local(local), value: new.code, unwind, pos }, pos)?;
        self.own(&Operand::Local(local), &general);
        self.flow.moved.retain(|moved| moved.0 != local);
        // Part of its type may only just have been learnt.
        let ty = if new.ty.has_meta {
            self.views.logic.index(&new.ty.solved(), self.name_of(&Operand::Local(local)))
        } else {
            new.ty
        };
        self.follow(local, &ty);
        Ok(())
    }

    /// With no invariant to keep, a field of a variable changes as a variable does.
    fn assign_field(&mut self, local: LocalId, record: &Rc<Struct>, field: usize, new: Value, pos: Pos) -> Step<()> {
        self.demand_assignable(local, pos)?;
        let (old, Role::Index(index)) = (self.variable_type(local, pos)?.solved(), &record.fields()[field].role) else {
            return Ok(());
        };
        let Some((head, args)) = old.as_app().filter(|_| !old.indices().is_empty()) else {
            return refuse(Code::CannotInfer, pos, "the fields of this variable are not known");
        };
        let (mut args, mut owed) = (args.to_vec(), Owed::default());
        let place = record.params.len() + index;
        args[place] = Term::unknown(args[place].sort());
        let value = self.coerce(new, &record.field_type(&args, field), &mut owed, pos)?;
        let (changed, general) = (Term::app(head.clone(), args).solved(), self.locals[local].ty.clone());
        self.reason(pos, |views| views.logic.subtype(&changed, &general))?;
        self.follow(local, &changed);
        let place =
            ir::Place::Sealed { base: ir::Place::Local(local).into(), record: record.clone(), field, mutable: true };
        self.emit(Statement::Assign { place, value, unwind: Unwind::Free, pos }, pos)
    }

    fn assign_through_rust(&mut self, spot: Spot, new: Value, pos: Pos) -> Step<()> {
        self.demand_writable(&spot)?;
        let ty = self.type_at(&spot)?;
        let new = self.plain_data(new, pos)?;
        let new = self.presume(new, &ty, pos)?;
        self.reason(pos, |views| views.logic.subtype(&new.ty, &ty))?;
        if ty.is_linear() {
            return refuse(Code::Leak, pos, format!("this overwrites a value of type `{ty}`, which may hold views"));
        }
        let calls_out = spot.calls_out || ty.needs_drop() || ty.has_open_type();
        let loans = [self.prepare_loan(spot, true, None, Purpose::Statement)?];
        let place = self.loan_code(&loans[0])?;
        self.give_up(&new.code, pos)?;
        let unwind = self.lend_to_rust(&loans, calls_out, pos)?;
        self.emit(Statement::Assign { place, value: new.code, unwind, pos }, pos)
    }
}

/// A value's lifetimes are only rustc's business until it is stored; then it takes the cell's, and rustc checks that.
fn with_lifetimes_of(ty: &Term, cell: &Term) -> Term {
    let cell = cell.erased();
    let has_lifetime = ty.contains(&mut |part| matches!(part.sort(), Sort::Lifetime));
    let alike = has_lifetime && Logic::alike_but_for_lifetimes(&ty.erased(), &cell) && cell.refinement().is_none();
    if alike && ty.widened().refinement().is_none() { cell } else { ty.clone() }
}
