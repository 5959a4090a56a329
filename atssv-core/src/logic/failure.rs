//! Why a step of reasoning failed. Searches fail often, so nothing is worded until it is reported.

use super::evidence::Evidence;
use crate::statics::{Meta, Term};
use crate::syntax::source::Pos;

pub type Attempt<T> = Result<T, Box<Failure>>;

pub enum Failure {
    Unproved {
        claim: Term,
        /// Where the guard that demands it is written.
        guard: Option<Pos>,
        evidence: Evidence,
        gave_up: bool,
    },
    Mismatch {
        found: Term,
        wanted: Term,
    },
    /// Two addresses that must be one count in different cells.
    Cells(Term, Term),
    NotCopy(Term),
    /// A cell's value would be lost without being dropped.
    Forgets(Term),
    NotPlain(Term),
    /// A borrowed view was given for a variable, where its lifetime would be lost from sight.
    HiddenBorrow(Term),
    /// A meta would have to stand for something that is only known later, or further in.
    Escapes(Term),
    Open(Meta),
    /// No proof of this view was found, with the nearest miss.
    Missing(Term, Option<Box<Failure>>),
    /// No view of this address is held.
    NoCell(Term, Option<Box<Failure>>),
    /// This proof was given up at that place.
    Spent(Pos),
    /// A cell is asked for again, just after it was taken.
    Twice(Term),
    /// A view is left over, which came from that place.
    Leak(Term, Pos),
    Limit,
}

impl Failure {
    pub fn mismatch<T>(found: &Term, wanted: &Term) -> Attempt<T> {
        Err(Box::new(Failure::Mismatch { found: found.solved(), wanted: wanted.solved() }))
    }
}
