//! Judgements that need every body: cells, termination, panics and boxes. They work on the events that the checker
//! recorded, and know nothing of expressions.

mod cells;
mod effects;
mod export;
mod nameable;
mod program;

pub use program::{Checked, Environment, check_attributes, check_block, check_borrowed};

use crate::elaborate::Signature;
use crate::error::Error;
use crate::graph::components;
use crate::ir::{self, FunId, LocalId};
use crate::statics::{Subst, Term};
use crate::syntax::source::Pos;
use std::rc::Rc;

/// A function, or the body of a `lam`.
pub struct Unit {
    /// Missing for a `lam`.
    pub signature: Option<Rc<Signature>>,
    /// The function whose generics and cells it uses: itself, unless it is a `lam`.
    pub host: FunId,
    pub parent: Option<FunId>,
    /// The function of the block that it is, or is inside.
    pub root: FunId,
    /// Younger metas were made while checking it.
    pub first_id: u32,
    /// What its body makes of the cells of its signature.
    pub cells: Vec<Term>,
    pub code: Option<(Vec<LocalId>, ir::Block)>,
    /// Known already, which spares its callers some checking.
    pub never_panics: bool,
}

impl Unit {
    pub fn new(id: FunId, signature: Option<Rc<Signature>>) -> Unit {
        let never_panics = signature.as_ref().is_some_and(|signature| signature.is_proof());
        Unit { signature, host: id, parent: None, root: id, first_id: 0, cells: Vec::new(), code: None, never_panics }
    }

    #[cfg(test)]
    fn open_cells(&self) -> Vec<bool> {
        let is_distinct =
            |nth: usize| !self.cells[..nth].iter().any(|other| other.resolve().same(&self.cells[nth].resolve()));
        (0..self.cells.len()).map(|nth| self.cells[nth].resolve().as_var().is_some() && is_distinct(nth)).collect()
    }
}

pub struct Event {
    pub owner: FunId,
    pub pos: Pos,
    pub what: Happening,
}

pub enum Happening {
    Panics,
    /// Values are dropped on return, and a destructor may panic.
    Drops,
    RunsRust,
    OpensBox,
    AppliesValue {
        with_box: bool,
    },
    Calls(CallSite),
    /// A `lam` or a nested function is written here.
    Encloses(FunId),
    /// Unwinding from here, or from this callee, runs a clean-up; or aborts, for this reason.
    Guards {
        callee: Option<FunId>,
        abort: Option<String>,
    },
    RefusedIfPanics(FunId, Error),
    /// A cell, and a type that is written to it.
    Holds(Term, Term),
    /// A type, lifetime or constant passes where rustc cannot follow it, so it must be written out in full.
    Stores(Term),
    /// A local has this type, whose open parts are left to rustc.
    Binds(Term),
    /// A value of this type may be copied or dropped.
    Unrestricted(Term),
    /// A literal, and its width.
    Literal(i128, Term),
}

pub struct CallSite {
    pub callee: FunId,
    pub subst: Subst,
    pub with_box: bool,
    /// A reference is made for the call.
    pub lends: bool,
    /// Why the call is not known to be on smaller arguments, if it is not.
    pub descends: Option<String>,
}

/// The events of each unit, and the units in groups that call each other, callees first.
struct CallGraph<'a> {
    units: &'a [Unit],
    events: Vec<Vec<&'a Event>>,
    groups: Vec<Vec<FunId>>,
    group_of: Vec<usize>,
}

impl<'a> CallGraph<'a> {
    /// `owner_of` says whose event each unit's are.
    fn new(units: &'a [Unit], all: &'a [Event], owner_of: fn(&[Unit], FunId) -> FunId) -> CallGraph<'a> {
        let (mut events, mut edges) = (vec![Vec::new(); units.len()], vec![Vec::new(); units.len()]);
        for event in all {
            let owner = owner_of(units, event.owner);
            events[owner].push(event);
            if let Happening::Calls(site) = &event.what {
                edges[owner].push(site.callee);
            }
        }
        let (groups, mut group_of) = (components(&edges, 0..units.len()), vec![0; units.len()]);
        groups.iter().enumerate().for_each(|(nth, group)| group.iter().for_each(|&unit| group_of[unit] = nth));
        CallGraph { units, events, groups, group_of }
    }

    fn calls(&self, unit: FunId) -> impl Iterator<Item = (Pos, &'a CallSite)> {
        self.events[unit]
            .iter()
            .filter_map(|event| if let Happening::Calls(site) = &event.what { Some((event.pos, site)) } else { None })
    }
}

/// The first error of each function of the block.
struct Verdicts(Vec<Option<Error>>);

impl Verdicts {
    fn refuse(&mut self, root: FunId, error: Error) {
        self.0[root].get_or_insert(error);
    }
}
