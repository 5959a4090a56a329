//! Decides quantifier-free linear integer arithmetic with booleans and congruence.
//!
//! It knows nothing about syntax. `search` splits only on what the current model violates, `rows`
//! keeps a model of the constraints chosen so far, and `omega` settles the few of those that have
//! a rational solution but no evident integer one.
//!
//! Cargo builds macros unoptimised, where an iterator or a `Vec` index is a chain of calls. That is
//! why the hot paths are `while` loops over slices. Inside this module a `None` means that a
//! number overflowed or that the budget ran out, unless a function says otherwise.

mod congruence;
mod formula;
mod model;
mod number;
mod omega;
mod rows;
mod search;
mod smtlib;
mod stack;

pub use formula::{Formula, Linear, mix, quotient};
pub use model::Model;
pub use smtlib::smtlib;

/// Names an integer. The numbers may be sparse.
pub type Unknown = u32;

/// `result = function(args)`, uninterpreted: the same function and equal args give equal results.
#[derive(Clone, Debug)]
pub struct Application {
    pub function: u64,
    pub args: Vec<Linear>,
    pub result: Unknown,
}

/// Asks whether the facts and congruence imply the goal.
pub struct Problem<'a> {
    pub facts: &'a [&'a Formula],
    pub applications: &'a [&'a Application],
    pub goal: &'a Formula,
}

#[derive(Debug)]
pub enum Verdict {
    Proved,
    /// With a model of the facts, congruence and the negated goal.
    Refuted(Model),
    /// The budget ran out, or a number did not fit in an `i128`.
    GaveUp,
}

/// `budget` counts steps (never a clock) and is decreased by those used. A model is small, for users to read.
pub fn decide(problem: &Problem<'_>, budget: &mut u64) -> Verdict {
    within(budget, |steps| match search::run(problem, Aim::Small, steps)? {
        Verdict::Refuted(model) if !refutes(&model, problem, steps) => None,
        verdict => Some(verdict),
    })
}

/// Likewise, but quicker if `guess` satisfies most of the facts. A model stays near it, and is not checked again.
pub fn decide_near(problem: &Problem<'_>, guess: &Model, budget: &mut u64) -> Verdict {
    within(budget, |steps| search::run(problem, Aim::Near(guess), steps))
}

fn within(budget: &mut u64, work: impl FnOnce(&mut Steps) -> Option<Verdict>) -> Verdict {
    let mut steps = Steps { used: 0, limit: *budget };
    let verdict = work(&mut steps).unwrap_or(Verdict::GaveUp);
    *budget = budget.saturating_sub(steps.used);
    verdict
}

/// Which values to prefer. That guides the search, but a proof does not rest on it.
#[derive(Clone, Copy)]
enum Aim<'a> {
    Small,
    Near(&'a Model),
}

fn refutes(model: &Model, problem: &Problem<'_>, steps: &mut Steps) -> bool {
    let mut reading = model::Reading::new(model);
    problem.facts.iter().all(|fact| reading.truth(fact))
        && !reading.truth(problem.goal)
        && reading.finish(steps).is_some()
        && matches!(congruence::violated(problem.applications, model, steps), Some(None))
}

/// Work done so far. A step is at most about a microsecond of unoptimised code.
struct Steps {
    used: u64,
    limit: u64,
}

impl Steps {
    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.used += steps as u64;
        if self.used > self.limit { None } else { Some(()) }
    }
}
