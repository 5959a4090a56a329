//! Rust locals: emitting them, and knowing which still hold a value that must be dropped or used.

use super::pattern::has_own_indices;
use super::unwind::{CleanUp, Lender};
use super::value::Value;
use super::{Checker, Step, Stop, refuse, refuse_noting};
use crate::error::{Code, error};
use crate::ir::{self, Expr, LocalId, Operand, Statement, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Known, Sort, Term};
use crate::syntax::ast::Ident;
use crate::syntax::source::Pos;
use crate::views::Want;
use crate::whole::Happening;

/// What differs from one path through a function to another, besides facts and views.
#[derive(Clone, Default)]
pub struct Flow {
    /// The types that mutable locals have now.
    pub types: Vec<(LocalId, Term)>,
    pub owned: Vec<Owned>,
    /// Locals that are certainly not `Copy`, and where they were moved.
    pub moved: Vec<(LocalId, Pos)>,
    pub lenders: Vec<Lender>,
    pub clean_ups: Vec<CleanUp>,
}

#[derive(Clone)]
pub struct Owned {
    pub local: LocalId,
    pub ty: Term,
    /// Rust code may have moved it, or it was moved on some paths only.
    pub is_doubtful: bool,
}

/// Where a scope began.
#[derive(Clone, Copy)]
pub struct Boundary {
    pub local: LocalId,
    pub lenders: usize,
    pub clean_ups: usize,
}

impl Flow {
    pub fn type_of(&self, local: LocalId) -> Option<&Term> {
        self.types.iter().rfind(|entry| entry.0 == local).map(|entry| &entry.1)
    }

    fn set_type(&mut self, local: LocalId, ty: &Term) {
        match self.types.iter_mut().rfind(|entry| entry.0 == local) {
            Some(entry) => entry.1 = ty.clone(),
            None => self.types.push((local, ty.clone())),
        }
    }

    pub fn doubt(&mut self, local: LocalId) {
        self.owned.iter_mut().filter(|owned| owned.local == local).for_each(|owned| owned.is_doubtful = true);
    }
}

/// Of an opaque Rust type only rustc can tell, and its own error is on the user's tokens.
pub fn is_certainly_moved(ty: &Term) -> bool {
    let is_opaque = |part: &Term| matches!(part.kind, Kind::Meta(_) | Kind::App(Head::Rust { .. }, _));
    let is_owner = match &ty.erased().kind {
        Kind::App(Head::Struct(_) | Head::Fun(_) | Head::Known(Known::Vec | Known::Box), _) => true,
        Kind::App(Head::Rust { key, .. }, _) => key.text == "String",
        _ => false,
    };
    ty.is_linear() || !ty.is_copy() && (is_owner || !ty.contains(&mut |part| is_opaque(part)))
}

impl Checker {
    pub(super) fn new_local(&mut self, name: Option<Ident>, ty: &Term) -> LocalId {
        if (ty.size > 1 || ty.has_meta) && !ty.is_scalar() {
            self.record(name.map_or(self.views.pos, |name| name.pos), Happening::Binds(ty.clone()));
        }
        self.locals.push(ir::Local { name, ty: ty.clone(), mutable: false });
        self.locals.len() - 1
    }

    pub(super) fn emit(&mut self, statement: Statement, pos: Pos) -> Step<()> {
        self.demand_running(pos)?;
        self.code.push(statement);
        Ok(())
    }

    pub(super) fn demand_running(&self, pos: Pos) -> Step<()> {
        if self.in_proof {
            return refuse_noting(
                Code::Erasure,
                pos,
                "a proof cannot use code that runs",
                "proofs are erased, so this would never happen",
            );
        }
        Ok(())
    }

    /// Computes `value` into a new local, which is not yet taken in.
    pub(super) fn compute(&mut self, value: Expr, ty: &Term, unwind: Unwind, pos: Pos) -> Step<Operand> {
        let local = self.new_local(None, ty);
        self.emit(Statement::Let { local: Some(local), value, unwind, pos }, pos)?;
        Ok(Operand::Local(local))
    }

    /// Computes `value`, and takes it in.
    pub(super) fn produce(&mut self, value: Expr, ty: &Term, unwind: Unwind, pos: Pos) -> Step<Value> {
        let code = self.compute(value, ty, unwind, pos)?;
        self.open(ty, code, self.naming.unwrap_or_else(|| Name::new("value")), pos)
    }

    /// Gives a variable the type that it has now, if that differs from the declared one only by its own indices.
    /// Nothing more is followed, because nothing more is forgotten when the variable is lent.
    pub(super) fn follow(&mut self, local: LocalId, ty: &Term) {
        let declared = &self.locals[local];
        self.flow.set_type(local, if declared.mutable && !has_own_indices(ty) { &declared.ty } else { ty });
    }

    pub(super) fn own(&mut self, code: &Operand, ty: &Term) {
        if let Operand::Local(local) = *code
            && (ty.needs_drop() || ty.is_linear())
        {
            self.flow.owned.retain(|owned| owned.local != local);
            self.flow.moved.retain(|moved| moved.0 != local);
            self.flow.owned.push(Owned { local, ty: ty.clone(), is_doubtful: false });
        }
    }

    pub(super) fn demand_unmoved(&self, local: LocalId, pos: Pos) -> Step<()> {
        match self.flow.moved.iter().find(|moved| moved.0 == local) {
            Some(&(_, at)) => {
                let name = self.name_of(&Operand::Local(local));
                Err(error(Code::UsedTwice, pos, format!("`{name}` has been moved, and it is not `Copy`"))
                    .note_at(at, "moved here")
                    .into())
            }
            None => Ok(()),
        }
    }

    /// The operand is about to be moved by a statement.
    pub(super) fn give_up(&mut self, code: &Operand, pos: Pos) -> Step<()> {
        match code {
            Operand::Tuple(parts) => parts.iter().try_for_each(|part| self.give_up(part, pos)),
            Operand::Local(local) => {
                self.demand_unmoved(*local, pos)?;
                if self.locals[*local].name.is_some() {
                    self.note_unrestricted(&self.locals[*local].ty.clone(), pos);
                }
                if let Some(place) = self.flow.owned.iter().rposition(|owned| owned.local == *local)
                    && is_certainly_moved(&self.flow.owned.remove(place).ty)
                    && self.locals[*local].name.is_some()
                {
                    self.flow.moved.push((*local, pos));
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// A value of a type that is still open is being treated as not linear, so it must not turn out to be.
    pub(super) fn note_unrestricted(&mut self, ty: &Term, pos: Pos) {
        let is_open = |part: &Term| part.as_meta().is_some_and(|meta| matches!(meta.sort, Sort::ViewType));
        if ty.has_meta && !ty.is_linear() && ty.contains(&mut |part| is_open(part)) {
            self.record(pos, Happening::Unrestricted(ty.clone()));
        }
    }

    /// A local that holds the value, so that it can be borrowed.
    pub(super) fn in_local(&mut self, code: Operand, ty: &Term, pos: Pos) -> Step<LocalId> {
        if let Operand::Local(local) = code {
            return Ok(local);
        }
        self.give_up(&code, pos)?;
        let local = self.new_local(None, ty);
        self.emit(Statement::Let { local: Some(local), value: Expr::Use(code), unwind: Unwind::Free, pos }, pos)?;
        self.own(&Operand::Local(local), ty);
        Ok(local)
    }

    pub(super) fn boundary(&self) -> Boundary {
        Boundary { local: self.next_local(), lenders: self.flow.lenders.len(), clean_ups: self.flow.clean_ups.len() }
    }

    /// Ends the scopes since `boundary`: takes back stack cells, and drops locals.
    pub(super) fn leave(&mut self, boundary: Boundary, pos: Pos) -> Step<()> {
        self.flow.clean_ups.truncate(boundary.clean_ups);
        for stack in self.flow.lenders.split_off(boundary.lenders.min(self.flow.lenders.len())) {
            self.reason(pos, |views| views.take(&stack.view, &Want::Own))
                .map_err(|stop| stop.noting_at(stack.pos, "these stack cells end here"))?;
        }
        self.refuse_unused(boundary.local, pos)?;
        while let Some(place) = self.flow.owned.iter().rposition(|owned| owned.local >= boundary.local) {
            let owned = self.flow.owned.remove(place);
            self.note_unrestricted(&owned.ty, pos);
            if owned.ty.needs_drop() {
                self.drop_at_scope_end(&owned, pos)?;
            }
        }
        self.flow.types.retain(|entry| entry.0 < boundary.local);
        self.flow.moved.retain(|entry| entry.0 < boundary.local);
        Ok(())
    }

    /// Refuses to drop a value that may hold views.
    pub(super) fn refuse_unused(&self, first: LocalId, pos: Pos) -> Step<()> {
        let Some(owned) = self.flow.owned.iter().find(|owned| owned.local >= first && owned.ty.is_linear()) else {
            return Ok(());
        };
        let message = format!("a `{}` is left unused here, and it may hold views", owned.ty);
        let mut leak = error(Code::Leak, pos, message);
        if let Some(name) = self.locals[owned.local].name {
            leak = leak.note_at(name.pos, "it is bound here");
        }
        Err(leak
            .note("it must be used exactly once; a type that may simply be dropped is declared as in Rust: `<T>`")
            .into())
    }

    /// Drops a value that nothing names, now.
    pub(super) fn discard(&mut self, value: &Value, pos: Pos) -> Step<()> {
        let (ty, code) = (value.ty(), value.operand());
        if ty.is_linear() {
            return refuse(Code::Leak, pos, format!("this `{ty}` is thrown away, and it may hold views"));
        }
        self.note_unrestricted(&ty, pos);
        if ty.needs_drop() {
            self.give_up(&code, pos)?;
            let unwind = self.call_out(pos)?;
            self.emit(Statement::Let { local: None, value: Expr::Rust(ir::Rust::Drop(code)), unwind, pos }, pos)?;
        }
        Ok(())
    }
}

impl Stop {
    pub fn noting_at(self, pos: Pos, text: &str) -> Stop {
        match self {
            Stop::Error(error) => Stop::Error(error.note_at(pos, text)),
            other => other,
        }
    }
}
