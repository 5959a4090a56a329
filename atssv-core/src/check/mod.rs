//! Checks function bodies by following what is known and held from each point to the next, and writes down
//! the part that runs.
//!
//! Views change only through `views`. What needs the whole block (cells, termination, effects) is only recorded
//! here, as events for `whole`.

mod analysis;
mod arithmetic;
mod block;
mod branch;
mod builtin;
mod call;
mod callee;
mod chain;
mod closure;
mod coerce;
mod coverage;
mod expr;
mod frame;
mod function;
mod function_value;
mod invariant;
mod iteration;
mod lasting;
mod loan;
mod locals;
mod loops;
mod matching;
mod memory;
mod method;
mod names;
mod outcome;
mod parameters;
mod passing;
mod pattern;
mod place;
mod proof;
mod record;
mod rust;
mod unwind;
mod value;

use crate::elaborate::{Elaborator, Scope, Subject};
use crate::error::{Code, Error, Result, error};
use crate::explain::explain;
use crate::ir::{self, FunId, LocalId};
use crate::logic::Attempt;
use crate::name::Name;
use crate::syntax::ast::Ident;
use crate::syntax::source::Pos;
use crate::table::Table;
use crate::views::{Lemma, Snapshot, Views};
use crate::whole::{Event, Happening, Unit};
use frame::Frame;
use locals::Flow;
use names::{Binding, Meaning};

pub struct Checker {
    pub scope: Scope,
    pub views: Views,
    /// Indexed by `FunId`.
    pub units: Vec<Unit>,
    /// The units before this are the prelude's, and are not being checked.
    prelude_units: usize,
    /// Those that inference may use.
    pub lemmas: Vec<std::rc::Rc<Lemma>>,
    pub events: Vec<Event>,
    pub locals: Vec<ir::Local>,
    names: Table<Binding>,
    flow: Flow,
    /// The innermost is the function or closure being checked.
    frames: Vec<Frame>,
    /// The statements of the current block so far.
    code: ir::Block,
    /// Inside a proof, nothing may run.
    in_proof: bool,
    /// How many more times the current statement may have a body checked over again.
    retries: u32,
    /// Branches that held different views have been joined, which may have lost something.
    has_joined_views: bool,
    /// How many more times the rest of a block may be checked in each branch, instead of after their join.
    unjoins: u32,
    has_met_loop: bool,
    /// The name that the value being computed is about to get, which reads better in errors than none.
    naming: Option<Name>,
    /// Likewise for the members of a tuple.
    part_names: Vec<Option<Name>>,
}

/// Why checking an expression gave no value.
enum Stop {
    Error(Error),
    /// Control does not get past it.
    Diverged,
    /// The enclosing closure must capture this, and be checked again.
    Capture(closure::Capture),
}

type Step<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

fn refuse<T>(code: Code, pos: Pos, message: impl Into<String>) -> Step<T> {
    Err(Stop::Error(error(code, pos, message)))
}

fn refuse_noting<T>(code: Code, pos: Pos, message: impl Into<String>, note: impl Into<String>) -> Step<T> {
    Err(Stop::Error(error(code, pos, message).note(note)))
}

/// All that checking an expression can change.
struct Checkpoint {
    views: Snapshot,
    flow: Flow,
    lengths: [usize; 6],
    breaks: Vec<usize>,
}

impl Checker {
    pub fn new(scope: Scope, views: Views, units: Vec<Unit>) -> Checker {
        let (events, locals, names, flow, frames, code) = Default::default();
        Checker {
            scope,
            views,
            prelude_units: units.len(),
            lemmas: Vec::new(),
            units,
            events,
            locals,
            names,
            flow,
            frames,
            code,
            in_proof: false,
            retries: 0,
            has_joined_views: false,
            unjoins: 0,
            has_met_loop: false,
            naming: None,
            part_names: Vec::new(),
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        let lengths = [
            self.units.len(),
            self.events.len(),
            self.locals.len(),
            self.names.len(),
            self.code.len(),
            self.scope.statics.len(),
        ];
        Checkpoint { views: self.views.snapshot(), flow: self.flow.clone(), lengths, breaks: self.break_counts() }
    }

    fn roll_back(&mut self, checkpoint: &Checkpoint) {
        let [units, events, locals, names, code, statics] = checkpoint.lengths;
        self.views.roll_back(&checkpoint.views);
        self.flow.clone_from(&checkpoint.flow);
        self.forget_breaks(&checkpoint.breaks);
        self.units.truncate(units);
        self.events.truncate(events);
        self.locals.truncate(locals);
        self.names.truncate(names);
        self.code.truncate(code);
        self.scope.statics.truncate(statics);
    }

    /// Undoes whatever `action` did if it fails.
    fn attempt<T>(&mut self, action: impl FnOnce(&mut Checker) -> Step<T>) -> Step<T> {
        let checkpoint = self.checkpoint();
        let outcome = action(self);
        if matches!(outcome, Err(Stop::Error(_))) {
            self.roll_back(&checkpoint);
        }
        outcome
    }

    fn count_retry(&mut self, pos: Pos) -> Step<()> {
        self.retries = self.retries.saturating_sub(1);
        if self.retries == 0 {
            return refuse_noting(
                Code::Limit,
                pos,
                "this has to be checked over again too many times",
                "move an inner loop or closure into a function",
            );
        }
        Ok(())
    }

    /// Runs a step of reasoning on behalf of the tokens at `pos`.
    fn reason<T>(&mut self, pos: Pos, step: impl FnOnce(&mut Views) -> Attempt<T>) -> Step<T> {
        self.views.pos = pos;
        step(&mut self.views).map_err(|failure| match self.capture_for(&failure) {
            Some(capture) => Stop::Capture(capture),
            None => {
                let error = explain(*failure, pos, &self.views);
                let is_cut_off = error.code == Code::MissingView
                    && self.frames.last().is_some_and(|frame| frame.outside.iter().any(|held| !held.view.is_copy()));
                Stop::Error(if is_cut_off {
                    error.note(format!(
                        "{} cannot use the views that are held around it: pass them as parameters",
                        self.frame().kind.noun()
                    ))
                } else {
                    error
                })
            }
        })
    }

    fn elaborate<T>(&mut self, action: impl FnOnce(&mut Elaborator<'_>) -> Result<T>) -> Step<T> {
        let (names, flow) = (&self.names, &self.flow);
        let subjects = |name: Name| -> Option<Subject> { names.get(name)?.subject(flow) };
        Ok(action(&mut Elaborator::new(&mut self.scope, &mut self.views, &subjects))?)
    }

    fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    fn frame_mut(&mut self) -> &mut Frame {
        let innermost = self.frames.len() - 1;
        &mut self.frames[innermost]
    }

    fn record(&mut self, pos: Pos, what: Happening) {
        self.events.push(Event { owner: self.frame().unit, pos, what });
    }

    fn new_unit(&mut self, unit: Unit) -> FunId {
        self.units.push(unit);
        self.units.len() - 1
    }

    fn bind(&mut self, name: Ident, meaning: Meaning) {
        self.names.insert(name.name, Binding { meaning, frame: self.frames.len() - 1 });
    }

    fn next_local(&self) -> LocalId {
        self.locals.len()
    }
}
