//! Making references. One made for a statement keeps its view busy until the statement ends, and rustc stops it
//! from living longer.

use super::coerce::Owed;
use super::pattern::has_own_indices;
use super::place::{Projection, Root, Spot};
use super::value::Value;
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::ir::{self, Operand, Unwind};
use crate::logic::Logic;
use crate::name::Name;
use crate::statics::decl::Role;
use crate::statics::{Head, Kind, Known, Sort, Term};
use crate::syntax::source::Pos;
use crate::views::{Mode, Want};
use crate::whole::Happening;

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Statement,
    /// For longer: if possible for this lifetime.
    Lasting(Option<&'a Term>),
}

#[derive(Clone)]
pub struct Loan {
    pub spot: Spot,
    pub mutable: bool,
    /// The type of what is lent, with its indices.
    pub target: Term,
    pub lifetime: Term,
    /// For memory: the type of one cell as Rust sees it, and the view, unless it is already dealt with.
    cell: Option<Term>,
    view: Option<(Term, Mode)>,
}

impl Loan {
    pub fn reference_type(&self, target: &Term) -> Term {
        Term::app(Head::Ref(self.mutable), vec![self.lifetime.clone(), target.clone()])
    }

    /// Nothing is known of a place that Rust has yet to find, for it may panic instead.
    fn name_target(&mut self, logic: &mut Logic, name: Name) {
        if !self.spot.calls_out {
            self.target = logic.index(&self.target, name);
        }
    }

    /// rustc sees to it that a cell keeps its lifetimes, whatever the callee's type was taken to be.
    fn with_own_lifetimes(&self, after: &Term) -> Term {
        let (after, own) = (after.solved(), self.target.erased());
        if after.erased().same(&own) || after.widened().refinement().is_some() {
            return after;
        }
        match &own.kind {
            Kind::App(head, args) => Term::app(head.clone(), [&args[..], after.indices()].concat()),
            _ => own,
        }
    }

    /// Whether the place may come back with another type than it had.
    pub fn may_change_type(&self) -> bool {
        self.spot.path.is_empty() && matches!((&self.spot.root, &self.view), (Root::Cell { .. }, Some((_, Mode::Own))))
    }
}

fn is_uninit(ty: &Term) -> bool {
    matches!(ty.resolve().kind, Kind::App(Head::Known(Known::MaybeUninit), _))
}

impl Checker {
    /// `wanted` is the type that the borrower expects behind the reference, if it is known.
    pub(super) fn prepare_loan(
        &mut self,
        spot: Spot,
        mutable: bool,
        wanted: Option<&Term>,
        purpose: Purpose<'_>,
    ) -> Step<Loan> {
        let pos = spot.pos;
        if mutable {
            self.demand_writable(&spot)?;
        }
        if let Some(before) = spot.rooted.as_ref().filter(|_| !spot.path.is_empty()) {
            let now = self.type_at(&Spot::at(spot.root.clone(), pos))?;
            if self
                .views
                .logic
                .attempt(|logic| if mutable { logic.same_type(&now, before) } else { logic.subtype(&now, before) })
                .is_err()
            {
                return refuse(Code::Borrow, pos, "this place is changed between being named and being used");
            }
        }
        let wanted = wanted.filter(|_| spot.path.is_empty()).map(Term::resolve);
        let mut loan =
            Loan { target: Term::unit(), lifetime: Term::atom(Head::Local), cell: None, view: None, mutable, spot };
        let view = match loan.spot.root.clone() {
            Root::Local(local, ty) => {
                self.demand_unmoved(local, pos)?;
                loan.target = self.type_at(&loan.spot)?;
                if let (Some((Projection::Deref, _)), Some((Head::Ref(_), args))) =
                    (loan.spot.path.first(), ty.as_ref().map(Term::resolve).as_ref().and_then(Term::as_app))
                {
                    loan.lifetime = args[0].clone();
                }
                loan.name_target(
                    &mut self.views.logic,
                    self.locals[local].name.map_or(Name::new("value"), |name| name.name),
                );
                return Ok(loan);
            }
            Root::Cell { address, .. } => {
                let (content, ty) = self.cell_to_lend(&address, wanted.as_ref(), pos)?;
                // The path may have been worked out from the cell's layout, which anything that fits can fill.
                if let Some(rooted) = loan.spot.rooted.as_ref().filter(|_| !loan.spot.path.is_empty()) {
                    self.reason(pos, |views| views.logic.unify_erased(&ty.erased(), &rooted.erased(), false))?;
                }
                (loan.cell, loan.target) = (Some(ty.erased()), ty);
                Term::at(content.widened(), address)
            }
            Root::Cells { address, count, .. } => {
                let (content, ty) = self.cells_to_lend(&address, &count, wanted.as_ref(), pos)?;
                let length = match wanted.as_ref().and_then(Term::as_app) {
                    Some((Head::Array, [_, length])) => Some(length.clone()),
                    _ => None,
                };
                let is_array = length.is_some();
                length
                    .iter()
                    .try_for_each(|length| self.reason(pos, |views| views.logic.unify_indices(&count, length)))?;
                let head = if is_array { Head::Array } else { Head::Slice };
                loan.target = Term::app(head, vec![ty.clone(), length.unwrap_or_else(|| count.clone())]);
                loan.cell = Some(if is_array { loan.target.erased() } else { ty.erased() });
                self.views.array_of(&content, &count, &address)
            }
        };
        if let Some((_, ty)) = loan.spot.path.last() {
            loan.target = ty.clone();
            loan.name_target(&mut self.views.logic, Name::new("value"));
        }
        match (self.views.shared_lifetime(&view).filter(|lifetime| !mutable && self.is_nameable(lifetime)), purpose) {
            (Some(lifetime), _) => loan.lifetime = lifetime,
            (None, Purpose::Lasting(wanted)) => loan.lifetime = self.lend_for_good(&view, mutable, wanted, pos)?,
            (None, Purpose::Statement) => {
                loan.view = Some((view.clone(), if mutable { self.views.exclusive_mode(&view) } else { Mode::Own }))
            }
        }
        Ok(loan)
    }

    pub(super) fn demand_writable(&mut self, spot: &Spot) -> Step<()> {
        if spot.shows_refinement {
            return refuse(
                Code::NotPlain,
                spot.pos,
                "Rust code finds this place inside a refined value, so it cannot be changed",
            );
        }
        let mut owner = match &spot.root {
            Root::Local(local, ty) => Some(ty.clone().unwrap_or_else(|| self.locals[*local].ty.clone())),
            Root::Cell { .. } | Root::Cells { .. } => None,
        };
        let mut is_behind_reference = false;
        for (step, ty) in &spot.path {
            match (step, owner.map(|owner| owner.resolve()).as_ref().and_then(Term::as_app)) {
                (Projection::Deref, Some((Head::Ref(false), _))) => {
                    return refuse(
                        Code::Borrow,
                        spot.pos,
                        "this lies behind a shared reference, so it cannot be changed",
                    );
                }
                (Projection::Deref, Some((Head::Ref(true), _))) => is_behind_reference = true,
                (Projection::Deref, None) => is_behind_reference |= matches!(spot.root, Root::Local(_, Some(_))),
                (Projection::Sealed(record, field), _) if !matches!(record.fields()[*field].role, Role::Other) => {
                    let note =
                        "change it in a function that takes the struct as `&mut`, where its invariant is checked";
                    return refuse_noting(
                        Code::Invariant,
                        spot.pos,
                        "this field may be part of its struct's invariant",
                        note,
                    );
                }
                _ => {}
            }
            owner = Some(ty.clone());
        }
        match spot.root {
            Root::Local(local, _) if !is_behind_reference => self.demand_assignable(local, spot.pos),
            _ => Ok(()),
        }
    }

    /// The content of a cell, and the type that a reference to it has.
    fn cell_to_lend(&mut self, address: &Term, wanted: Option<&Term>, pos: Pos) -> Step<(Term, Term)> {
        if let Some(wanted) = wanted.filter(|wanted| is_uninit(wanted)) {
            return self.uninitialised_cells(address, wanted, pos);
        }
        let content = match self.views.struct_at(address) {
            Some(whole) => whole,
            None => self.reason(pos, |views| {
                views
                    .locate_by_cases(address)
                    .map(|place| views.held()[place].run().map_or_else(Term::unit, |run| run.0))
            })?,
        };
        if content.is_top() {
            return self.uninitialised(address, pos);
        }
        Ok((content.clone(), content))
    }

    fn uninitialised_cells(&mut self, address: &Term, wanted: &Term, pos: Pos) -> Step<(Term, Term)> {
        let element = wanted.resolve().as_app().map_or_else(Term::unit, |app| app.1[0].clone());
        self.reason(pos, |views| views.logic.unify_cells(&address.cell(), &element))?;
        Ok((Term::atom(Head::Top), wanted.clone()))
    }

    /// Likewise for a slice, whose elements must be exactly as far apart as the cells.
    fn cells_to_lend(&mut self, address: &Term, count: &Term, wanted: Option<&Term>, pos: Pos) -> Step<(Term, Term)> {
        let wanted = wanted
            .and_then(Term::as_app)
            .filter(|app| matches!(app.0, Head::Slice | Head::Array))
            .map(|app| app.1[0].resolve());
        let cell = address.cell().erased();
        let mut runs = self.views.held().iter().filter(|held| held.array().is_some()).filter_map(|held| held.run());
        let all_top = runs.clone().any(|run| run.2.same(address))
            && runs.clone().filter(|run| run.2.same(address)).all(|run| run.0.is_top());
        let refined = runs
            .find(|run| run.2.same(address) && !run.0.is_top() && run.0.widened().refinement().is_some())
            .map(|run| run.0);
        let element = match wanted {
            Some(wanted) if is_uninit(&wanted) => return self.uninitialised_cells(address, &wanted, pos),
            Some(wanted) if wanted.as_meta().is_none() => wanted,
            None if all_top && cell.as_meta().is_none() && !self.views.logic.holds(&count.le(&Term::int(0))) => {
                return self.uninitialised_cells(address, &Term::app(Head::Known(Known::MaybeUninit), vec![cell]), pos);
            }
            _ if cell.as_meta().is_none() => refined.unwrap_or(cell),
            _ => {
                let element = Term::unknown(Sort::ViewType);
                self.views.logic.widen = true;
                let found = self.reason(pos, |views| views.look(&views.array_of(&element, count, address)));
                self.views.logic.widen = false;
                found.map(|()| element.solved())?
            }
        };
        self.reason(pos, |views| views.logic.unify_cells(&address.cell(), &element.erased()))?;
        Ok((element.clone(), element))
    }

    pub(super) fn loan_code(&mut self, loan: &Loan) -> Step<ir::Place> {
        let (pos, mutable) = (loan.spot.pos, loan.mutable);
        for (step, _) in &loan.spot.path {
            if let Projection::Index(index) = step {
                self.give_up(index, pos)?;
            }
        }
        let lifetime = Some(loan.lifetime.solved()).filter(|lifetime| self.is_nameable(lifetime));
        let (pointer, length) = match &loan.spot.root {
            Root::Local(local, _) => return Ok(loan.spot.project(ir::Place::Local(*local), mutable)),
            Root::Cell { pointer, .. } => (pointer.clone(), None),
            Root::Cells { pointer, count, address, .. }
                if matches!(loan.target.kind, Kind::App(Head::Array, _)) && loan.spot.path.is_empty() =>
            {
                if !self.views.is_placed(address) {
                    self.reason(pos, |views| views.logic.require(&Term::int(0).lt(count), None))?;
                }
                (pointer.clone(), None)
            }
            Root::Cells { pointer, length, .. } => (pointer.clone(), Some(length.clone())),
        };
        let ty = loan.cell.clone().unwrap_or_else(Term::unit);
        self.record(pos, Happening::Stores(ty.clone()));
        if let (Root::Cell { address, .. }, true) = (&loan.spot.root, is_uninit(&ty)) {
            self.record(
                pos,
                Happening::Holds(address.cell(), ty.as_app().map_or_else(Term::unit, |app| app.1[0].clone())),
            );
        }
        let is_placed = matches!(&loan.spot.root, Root::Cells { address, .. } if self.views.is_placed(address));
        Ok(loan.spot.project(ir::Place::Loan { pointer, ty, length, mutable, lifetime, is_placed, pos }, mutable))
    }

    /// Exclusive loans take their views, with whatever else the statement is owed.
    pub(super) fn owe_exclusive(loans: &[Loan], owed: &mut Owed) {
        let views = loans.iter().filter(|loan| loan.mutable).filter_map(|loan| loan.view.as_ref());
        owed.views.extend(views.map(|(view, mode)| (view.clone(), Want::like(mode))));
    }

    /// Shared loans must find theirs among what is left.
    pub(super) fn check_shared(&mut self, loans: &[Loan]) -> Step<()> {
        for loan in loans.iter().filter(|loan| !loan.mutable) {
            if let Some((view, _)) = &loan.view {
                self.reason(loan.spot.pos, |views| views.look(view))?;
            }
        }
        Ok(())
    }

    /// Ends an exclusive loan. The place holds an `after`, or else any value of the type that it had.
    pub(super) fn end_loan(&mut self, loan: &Loan, after: Option<&Term>) {
        let after = after.filter(|_| loan.spot.path.is_empty());
        match (&loan.spot.root, &loan.view) {
            _ if !loan.mutable => {}
            (Root::Local(local, _), _)
                if !matches!(loan.spot.path.first(), Some((Projection::Deref | Projection::Sealed(..), _)))
                    || loan.spot.calls_out =>
            {
                let Some(old) = self.flow.type_of(*local).filter(|old| has_own_indices(old)).cloned() else { return };
                // The borrower was promised the declared type, and may have stored any value of it.
                let is_variable = matches!(loan.spot.root, Root::Local(_, None));
                let plain = after
                    .cloned()
                    .unwrap_or_else(|| if is_variable { self.locals[*local].ty.clone() } else { old.widened() });
                let new = self.views.logic.index(&loosened_pointer(&plain), self.name_of(&Operand::Local(*local)));
                self.follow(*local, &new);
            }
            (Root::Cell { address, .. } | Root::Cells { address, .. }, Some((view, mode))) => {
                let view = match after.filter(|after| loan.may_change_type() && !is_uninit(after)) {
                    Some(after) => Term::at(
                        self.views.logic.index(&loan.with_own_lifetimes(after), loan_name(address)),
                        address.clone(),
                    ),
                    None => view.clone(),
                };
                self.views.add(&mode.wrap(&view));
                self.views.rejoin(address);
            }
            _ => {}
        }
    }

    /// Lends places to one statement of safe Rust, and says what happens if it panics.
    pub(super) fn lend_to_rust(&mut self, loans: &[Loan], may_panic: bool, pos: Pos) -> Step<Unwind> {
        let mut owed = Owed::default();
        Checker::owe_exclusive(loans, &mut owed);
        self.discharge(owed, pos)?;
        self.check_shared(loans)?;
        loans.iter().for_each(|loan| self.end_loan(loan, None));
        if may_panic { self.call_out(pos) } else { Ok(Unwind::Free) }
    }

    /// `&place` as a value of its own.
    pub(super) fn reference(&mut self, spot: Spot, mutable: bool, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let hint = hint.map(Term::resolve);
        let parts = hint.as_ref().and_then(Term::as_app).filter(|app| matches!(app.0, Head::Ref(_))).map(|app| app.1);
        let (calls_out, purpose) = (spot.calls_out, Purpose::Lasting(parts.map(|parts| &parts[0])));
        let loan = self.prepare_loan(spot, mutable, parts.map(|parts| &parts[1]), purpose)?;
        let is_fixed = !mutable || matches!(loan.target.kind, Kind::App(Head::Slice, _));
        let ty = loan.reference_type(&if is_fixed { loan.target.clone() } else { self.lent_type(&loan) });
        let code = ir::Rust::Borrow { mutable, place: self.loan_code(&loan)? };
        self.run_rust(code, &[loan], &ty, calls_out, pos)
    }

    /// The type that whoever holds an exclusive reference must keep to.
    pub(super) fn lent_type(&self, loan: &Loan) -> Term {
        match (&loan.spot.root, loan.spot.path.last()) {
            _ if matches!(loan.target.kind, Kind::App(Head::Slice, _)) => loan.target.widened(),
            (_, Some((_, declared))) => declared.clone(),
            (Root::Local(local, None), None) => self.locals[*local].ty.clone(),
            _ => loan.target.widened(),
        }
    }
}

/// Whoever could write a pointer variable may have made it point anywhere.
fn loosened_pointer(ty: &Term) -> Term {
    if matches!(ty.resolve().kind, Kind::App(Head::Ptr, _)) { ty.erased() } else { ty.clone() }
}

fn loan_name(address: &Term) -> Name {
    address.as_var().map_or_else(|| Name::new("value"), |var| var.name)
}
