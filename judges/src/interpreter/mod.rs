//! A reference interpreter of the dynamic semantics, for the part of the language that generated programs use.
//!
//! It shares no code with the checker. It drops proofs and statics unread, and gives memory the paper's uniform
//! cells. A pointer carries its allocation and a cell knows whether it is full, so an access that is out of bounds,
//! stale or uninitialised is a fault even where a machine would let it pass.

mod evaluate;
mod memory;
mod parse;
mod primitives;

pub use parse::{Program, parse};

/// Why a run ended without a result.
#[derive(Clone, PartialEq, Debug)]
pub enum Stop {
    Panic,
    /// The semantics is stuck, or memory is left at the end. No accepted program may do this.
    Fault(String),
    OutOfFuel,
    /// The program uses something that the interpreter does not have.
    Outside(String),
}

#[derive(PartialEq, Debug)]
pub struct Behaviour {
    /// The arguments of each call of `note`.
    pub notes: Vec<i64>,
    pub result: Result<i64, Stop>,
}

impl Program<'_> {
    pub fn run(&self, entry: &str, arguments: &[i64]) -> Behaviour {
        evaluate::run(self, entry, arguments)
    }
}

fn fault<T>(why: impl Into<String>) -> Result<T, Stop> {
    Err(Stop::Fault(why.into()))
}

fn outside<T>(what: impl Into<String>) -> Result<T, Stop> {
    Err(Stop::Outside(what.into()))
}
