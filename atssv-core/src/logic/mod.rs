//! What is known and what is yet to be inferred: facts, goals, metas and subtyping.
//!
//! Knows nothing of expressions, nor of which views are held.

mod ask;
mod encode;
mod evidence;
mod examples;
mod facts;
mod failure;
mod implied;
mod proofs;
mod prove;
mod subtype;
mod unify;

pub use ask::record_constraints;
pub use facts::Fact;
pub use failure::{Attempt, Failure};
pub use subtype::distribute;

use crate::statics::{Meta, Term, next_id};
use crate::syntax::source::Pos;

/// Steps that one statement may spend on solving and searching.
const FUEL: u64 = 1_500_000;

#[derive(Default)]
pub struct Logic {
    facts: facts::Facts,
    trail: Vec<Change>,
    /// Goals that wait for a meta to be solved.
    pending: Vec<Goal>,
    /// Cells that must be one, but mention types that are better inferred from elsewhere.
    pending_cells: Vec<(Term, Term)>,
    /// The ids at which type variables came into scope, in order. No older type may come to mention them.
    /// They outlast a function, because its cells are settled with the whole block.
    floors: Vec<u32>,
    fuel: u64,
    /// Metas for types take the plain form of what they meet: `Int` rather than `int 3`.
    pub widen: bool,
    /// Any content may be forgotten to `top`. Unwinding may leak.
    pub may_leak: bool,
    /// So may any content that holds no view.
    pub may_hand_over: bool,
}

enum Change {
    Solved(Meta),
    Pinned(Meta, u32),
}

#[derive(Clone)]
struct Goal {
    id: u32,
    claim: Term,
    /// How many facts it may use: never those that were concluded on the strength of it.
    facts: usize,
    guard: Option<Pos>,
}

pub struct Mark {
    id: u32,
    facts: usize,
    trail: usize,
    pending: Vec<Goal>,
    pending_cells: Vec<(Term, Term)>,
}

impl Logic {
    pub fn mark(&self) -> Mark {
        let (pending, pending_cells) = (self.pending.clone(), self.pending_cells.clone());
        Mark { id: next_id(), facts: self.facts.len(), trail: self.trail.len(), pending, pending_cells }
    }

    pub fn roll_back(&mut self, mark: &Mark) {
        self.undo(mark, |_| true);
        self.pending_cells.clone_from(&mark.pending_cells);
    }

    /// Ends one case of a proof. What it settled about types and cells holds for all cases, and so does an index
    /// that something was concluded from before the case began.
    pub fn end_case(&mut self, mark: &Mark) {
        self.undo(mark, |meta| meta.sort.is_index() && meta.horizon.get() > mark.id);
    }

    fn undo(&mut self, mark: &Mark, chosen: impl Fn(&Meta) -> bool) {
        self.facts.truncate(mark.facts);
        self.pending.clone_from(&mark.pending);
        let mut kept = Vec::new();
        while self.trail.len() > mark.trail {
            match self.trail.pop() {
                Some(Change::Solved(meta)) if chosen(&meta) => *meta.value.borrow_mut() = None,
                Some(Change::Pinned(meta, horizon)) if chosen(&meta) => meta.horizon.set(horizon),
                other => kept.extend(other),
            }
        }
        self.trail.extend(kept.into_iter().rev());
    }

    /// Undoes whatever `action` did if it fails.
    pub fn attempt<T>(&mut self, action: impl FnOnce(&mut Logic) -> Attempt<T>) -> Attempt<T> {
        let mark = self.mark();
        let outcome = action(self);
        if outcome.is_err() {
            self.roll_back(&mark);
        }
        outcome
    }

    /// Forgets everything, between declarations.
    pub fn reset(&mut self) {
        self.facts.truncate(0);
        self.facts.examples.clear();
        self.trail.clear();
        self.pending.clear();
        self.pending_cells.clear();

        (self.widen, self.may_leak, self.may_hand_over) = (false, false, false);
        self.refuel();
    }

    pub fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    pub fn is_exhausted(&self) -> bool {
        self.fuel == 0
    }

    pub fn spend(&mut self, steps: u64) -> Attempt<()> {
        self.fuel = self.fuel.saturating_sub(steps);
        if self.fuel == 0 { Err(Failure::Limit.into()) } else { Ok(()) }
    }

    /// How many metas have been solved or pinned: it grows whenever inference makes progress.
    pub fn progress(&self) -> usize {
        self.trail.len()
    }
}
