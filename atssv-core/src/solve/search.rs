//! Looks for a model of the facts and the negated goal, splitting into cases as late as it can.
//!
//! A disjunction waits until the model violates it. A conflict names the splits that caused it,
//! and the search jumps back over all the others, so irrelevant disjunctions do not multiply.

use super::model::{Reading, Variables};
use super::rows::{Level, Rows, Sign};
use super::stack::Stack;
use super::{Aim, Application, Formula, Linear, Model, Problem, Steps, Verdict, congruence};

/// A disjunction, as the cases that it offers.
#[derive(Clone, Copy)]
enum Cases<'a> {
    /// One of the formulas has this truth value.
    AnyIs(&'a [Formula], bool),
    NonZero(&'a Linear),
    /// The two have the same truth value, or (if false) opposite ones.
    Agree(&'a [Formula; 2], bool),
    /// The results are equal, or some argument is greater on one side.
    Congruent(&'a Application, &'a Application),
}

/// A disjunction that has been assumed: `formula` must have the value `truth`.
#[derive(Clone, Copy)]
struct Waiting<'a> {
    formula: &'a Formula,
    truth: bool,
    cases: Cases<'a>,
    level: Level,
    split: bool,
    /// If it held at the time `read_at`, the variables that were read to find that out. Otherwise 0.
    read: Variables,
    read_at: u64,
}

/// An open case split. The one at index `i` makes its assumptions at level `i + 1`.
struct Split<'a> {
    cases: Cases<'a>,
    next_case: usize,
    /// Where the disjunction waits. Congruence always holds, so it does not.
    source: Option<usize>,
    /// The earlier levels that the disjunction and the failures of its cases depend on, sorted.
    blamed: Vec<Level>,
    rows_mark: usize,
    waiting_mark: usize,
}

struct Search<'a, 's> {
    rows: Rows<'a>,
    waiting: Stack<Waiting<'a>>,
    /// Where the next scan of `waiting` starts.
    cursor: usize,
    splits: Vec<Split<'a>>,
    /// Whether values may be left over from cases that were abandoned.
    backtracked: bool,
    steps: &'s mut Steps,
}

pub(super) fn run<'a>(problem: &Problem<'a>, aim: Aim<'a>, steps: &mut Steps) -> Option<Verdict> {
    let mut search = Search {
        rows: Rows::new(aim, problem.facts.len()),
        waiting: Stack { at: Box::new([]), len: 0 },
        cursor: 0,
        splits: Vec::new(),
        backtracked: false,
        steps,
    };
    let mut facts = problem.facts;
    while let [fact, rest @ ..] = facts {
        search.assume(fact, true, 0)?;
        facts = rest;
    }
    // The goal's own disjunctions are sure to be relevant, so they are looked at first.
    search.cursor = search.waiting.len;
    search.assume(problem.goal, false, 0)?;
    if !search.find_model(problem.applications)? {
        return Some(Verdict::Proved);
    }
    Some(Verdict::Refuted(search.into_small_model(problem.applications)))
}

impl<'a> Search<'a, '_> {
    fn find_model(&mut self, applications: &[&'a Application]) -> Option<bool> {
        loop {
            self.rows.solve(self.steps)?;
            if let Some(levels) = self.rows.conflict.take() {
                if !self.backjump(levels)? {
                    return Some(false);
                }
            } else if let Some(index) = self.violated()? {
                self.waiting.at[index].split = true;
                let Waiting { cases, level, .. } = self.waiting.at[index];
                self.split(cases, Some(index), level)?;
            } else if let Some((a, b)) = congruence::violated(applications, &self.rows.model, self.steps)? {
                self.split(Cases::Congruent(a, b), None, 0)?;
            } else {
                return Some(true);
            }
        }
    }

    /// Users read the model, so values that no assumption calls for any more are cleared.
    fn into_small_model(mut self, applications: &[&'a Application]) -> Model {
        if self.backtracked && matches!(self.rows.aim, Aim::Small) {
            let found = self.rows.model.clone();
            self.rows.forget_values();
            let Some(true) = self.find_model(applications) else { return found };
        }
        self.rows.model
    }

    fn assume(&mut self, formula: &'a Formula, truth: bool, level: Level) -> Option<()> {
        self.steps.used += 1;
        let cases = match formula {
            Formula::Const(value) if *value == truth => return Some(()),
            Formula::Const(_) => {
                return self.rows.assume(&Linear::default(), Sign::Negative, level, self.steps);
            }
            Formula::NonNegative(linear) => {
                let sign = if truth { Sign::NonNegative } else { Sign::Negative };
                return self.rows.assume(linear, sign, level, self.steps);
            }
            Formula::Zero(linear) if truth => {
                return self.rows.assume(linear, Sign::Zero, level, self.steps);
            }
            Formula::Zero(linear) => Cases::NonZero(linear),
            Formula::Not(inner) => return self.assume(inner, !truth, level),
            Formula::Iff(sides) => Cases::Agree(sides, truth),
            Formula::And(parts) | Formula::Or(parts) => {
                let mut parts = parts.as_slice();
                if parts.len() == 1 || truth == matches!(formula, Formula::And(_)) {
                    while let [part, rest @ ..] = parts {
                        self.assume(part, truth, level)?;
                        parts = rest;
                    }
                    return Some(());
                }
                Cases::AnyIs(parts, truth)
            }
        };
        self.waiting.push(Waiting { formula, truth, cases, level, split: false, read: 0, read_at: 0 });
        Some(())
    }

    /// A waiting disjunction that is false in the model, or `Some(None)`.
    fn violated(&mut self) -> Option<Option<usize>> {
        let (count, waiting) = (self.waiting.len, &mut *self.waiting.at);
        // What the latest case brought in is settled before any other disjunction is split.
        if let [.., Split { waiting_mark, .. }] = self.splits.as_slice()
            && *waiting_mark < count
        {
            self.cursor = *waiting_mark;
        }
        let mut left = count;
        while left > 0 {
            let index = if self.cursor < count { self.cursor } else { 0 };
            self.cursor = index + 1;
            let this = &mut waiting[index];
            if !this.split && (this.read == 0 || self.rows.changes.touch(this.read, this.read_at)) {
                this.read = 0;
                let mut reading = Reading::new(&self.rows.model);
                let truth = reading.truth(this.formula);
                reading.finish(self.steps)?;
                if truth != this.truth {
                    return Some(Some(index));
                }
                this.read = reading.read;
            }
            this.read_at = self.rows.changes.now;
            self.steps.used += (left % 4 == 0) as u64;
            left -= 1;
        }
        Some(None)
    }

    fn split(&mut self, cases: Cases<'a>, source: Option<usize>, level: Level) -> Option<()> {
        self.splits.push(Split {
            cases,
            next_case: 0,
            source,
            blamed: if level == 0 { Vec::new() } else { vec![level] },
            rows_mark: self.rows.mark(),
            waiting_mark: self.waiting.len,
        });
        self.next_case()
    }

    /// Moves the latest split in the conflict on to its next case. False if it involves none.
    fn backjump(&mut self, levels: Vec<Level>) -> Option<bool> {
        let mut levels = levels.as_slice();
        let mut sorted = Vec::with_capacity(levels.len());
        while let [level, rest @ ..] = levels {
            insert(&mut sorted, *level, self.steps);
            levels = rest;
        }
        let Some(latest) = sorted.pop() else { return Some(false) };
        while self.splits.len() > latest {
            if let Some(source) = self.splits.pop()?.source {
                self.waiting.at[source].split = false;
            }
        }
        let split = self.splits.last_mut()?;
        while let Some(level) = sorted.pop() {
            insert(&mut split.blamed, level, self.steps);
        }
        self.rows.undo(split.rows_mark);
        self.waiting.len = split.waiting_mark;
        self.backtracked = true;
        self.next_case()?;
        Some(true)
    }

    /// Assumes the next case of the latest split. If none is left, that is a conflict.
    fn next_case(&mut self) -> Option<()> {
        self.steps.spend(2)?;
        let level = self.splits.len();
        let split = self.splits.last_mut()?;
        let case = split.next_case;
        split.next_case += 1;
        let sign = if case.is_multiple_of(2) { Sign::Positive } else { Sign::Negative };
        match split.cases {
            Cases::AnyIs(parts, truth) if case < parts.len() => self.assume(&parts[case], truth, level),
            Cases::NonZero(linear) if case < 2 => self.rows.assume(linear, sign, level, self.steps),
            Cases::Agree([left, right], same) if case < 2 => {
                self.assume(left, case == 0, level)?;
                self.assume(right, (case == 0) == same, level)
            }
            Cases::Congruent(a, b) if case == 0 => {
                let difference = Linear::unknown(a.result).plus(-1, &Linear::unknown(b.result))?;
                self.rows.assume(&difference, Sign::Zero, level, self.steps)
            }
            Cases::Congruent(a, b) if case <= 2 * a.args.len() => {
                let arg = (case - 1) / 2;
                self.rows.assume(&a.args[arg].plus(-1, &b.args[arg])?, sign, level, self.steps)
            }
            Cases::AnyIs(..) | Cases::NonZero(_) | Cases::Agree(..) | Cases::Congruent(..) => {
                // What failed here is the likeliest to fail again after the jump.
                self.cursor = split.source.unwrap_or(self.cursor);
                self.rows.conflict = Some(std::mem::take(&mut split.blamed));
                Some(())
            }
        }
    }
}

/// Adds to a sorted set.
fn insert(set: &mut Vec<Level>, level: Level, steps: &mut Steps) {
    let levels = set.as_slice();
    let mut place = levels.len();
    while place > 0 && levels[place - 1] > level {
        place -= 1;
    }
    steps.used += 1 + (levels.len() - place) as u64 / 64;
    if place > 0 && levels[place - 1] == level {
        return;
    }
    if place == levels.len() { set.push(level) } else { set.insert(place, level) }
}
