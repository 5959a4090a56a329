//! Loops. The body is checked once for all iterations, from the state that `invariant` describes; if that state
//! turns out to have assumed too much, it is weakened and the body is checked again.

use super::arithmetic::integer_type;
use super::branch::Exit;
use super::expr::Goal;
use super::invariant::{Invariant, Plan};
use super::locals::Boundary;
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse};
use crate::error::Code;
use crate::ir::{self, Label, LocalId, Operand, Statement, Unwind};
use crate::statics::{Term, next_id};
use crate::syntax::ast::{BinaryOp, Loop, LoopHead};
use crate::syntax::source::Pos;
use std::rc::Rc;

pub struct Repetition {
    label: Label,
    boundary: Boundary,
    /// How many facts hold at the head.
    facts: usize,
    pub invariant: Rc<Invariant>,
    counter: Option<LocalId>,
    breaks: Vec<Exit>,
    pub plan: Plan,
}

/// The counter of a `for`, and its end.
pub type Count = (LocalId, Data);

impl Checker {
    pub(super) fn repeat(&mut self, syntax: &Loop, pos: Pos) -> Step<Value> {
        self.demand_running(pos)?;
        let (names, facts, since, first_local) =
            (self.names.len(), self.views.logic.fact_count(), next_id(), self.next_local());
        self.retries += 6;
        self.has_met_loop = true;
        let value = self.counter(&syntax.head).and_then(|count| {
            let mut plan = self.first_plan(syntax, count.as_ref());
            loop {
                let checkpoint = self.checkpoint();
                plan.is_revised = false;
                let outcome = self.iterate(syntax, count.as_ref(), &mut plan, pos);
                if !plan.is_revised || matches!(outcome, Err(Stop::Capture(_))) {
                    return outcome;
                }
                self.roll_back(&checkpoint);
                self.count_retry(pos)?;
            }
        });
        self.names.truncate(names);
        if value.is_ok() {
            // What is known of a counter that has gone would only slow down every later goal.
            self.flow.types.retain(|entry| entry.0 < first_local || !matches!(syntax.head, LoopHead::Count { .. }));
            let variables = self.flow.types.iter().map(|entry| entry.1.clone());
            let live: Vec<Term> = variables.chain(self.views.held().iter().map(|held| held.view.clone())).collect();
            self.views.logic.forget_dead(facts, since, &live);
        }
        value
    }

    fn counter(&mut self, head: &LoopHead) -> Step<Option<Count>> {
        let LoopHead::Count { counter, from, to } = head else { return Ok(None) };
        let start = self.eval_data(from, None)?;
        let Some((width, _)) = start.integer() else {
            return refuse(Code::Mismatch, from.pos, format!("`for` counts integers, not `{}`", start.ty));
        };
        let end = self.eval_data(to, None)?;
        let plain = if end.is_unknown() && width.as_meta().is_some() {
            Term::usize(Term::int(0)).erased()
        } else {
            start.ty.erased()
        };
        let end = self.presume(end, &plain, to.pos)?;
        self.reason(to.pos, |views| views.logic.subtype(&end.ty, &start.ty.erased()))?;
        let local = self.next_local();
        self.bind_variable(*counter, Value::Data(start), None)?;

        Ok(Some((local, end)))
    }

    fn iterate(&mut self, syntax: &Loop, count: Option<&Count>, plan: &mut Plan, pos: Pos) -> Step<Value> {
        let invariant = Rc::new(self.establish(syntax, count, plan, pos)?);
        let (mut fork, since) = (self.fork(Goal::Return), next_id());
        let (label, boundary, outer) = (since as Label, self.boundary(), std::mem::take(&mut self.code));
        let repetition = Repetition {
            label,
            boundary,
            facts: fork.facts,
            invariant,
            counter: count.map(|count| count.0),
            breaks: Vec::new(),
            plan: std::mem::take(plan),
        };
        self.frame_mut().loops.push(repetition);
        let body = self.path(&mut fork, &Term::truth(true), pos, |checker| checker.one_iteration(syntax, count, pos));
        self.code = outer;
        let Some(repetition) = self.frame_mut().loops.pop() else { return Err(Stop::Diverged) };
        *plan = repetition.plan;
        self.emit(Statement::Loop(label, body?), pos)?;
        if plan.is_revised {
            return Ok(Value::unit());
        }
        self.meet(&fork, repetition.breaks, None)
    }

    fn one_iteration(&mut self, syntax: &Loop, count: Option<&Count>, pos: Pos) -> Step<Value> {
        let go_on = |checker: &mut Checker| {
            // The body has a copy of the counter, which a closure may keep.
            if let (LoopHead::Count { counter, .. }, Some((local, _))) = (&syntax.head, count) {
                let now = checker.variable_value(*local, counter.pos)?;
                checker.bind_value(*counter, now)?;
            }
            checker.pursue(&syntax.body, Goal::Repeat)
        };
        let test = match (&syntax.head, count) {
            (LoopHead::While(test), _) => self.condition(test)?,
            (_, Some((counter, end))) => {
                let now = self.variable_value(*counter, pos)?;
                let now = self.plain_data(now, pos)?;
                let below = self.operate(BinaryOp::Lt, now, end.clone(), pos)?;
                let below = self.plain_data(below, pos)?;
                (below.boolean().unwrap_or_else(|| Term::truth(true)), below.code)
            }
            _ => return go_on(self),
        };
        self.either(test, Goal::Return, [syntax.body.pos, pos], &mut |checker, holds| {
            if holds { go_on(checker) } else { checker.break_loop(pos.end()) }
        })
    }

    fn innermost(&mut self, pos: Pos) -> Step<&mut Repetition> {
        self.demand_running(pos)?;
        match self.frame_mut().loops.last_mut() {
            Some(repetition) => Ok(repetition),
            None => refuse(Code::Syntax, pos, "there is no loop here to leave or to continue"),
        }
    }

    pub(super) fn break_loop(&mut self, pos: Pos) -> Step<Value> {
        let &mut Repetition { label, boundary, facts, .. } = self.innermost(pos)?;
        self.leave(boundary, pos)?;
        self.emit(Statement::Break(label), pos)?;
        let exit = self.exit_here(facts, Value::unit(), pos);
        self.innermost(pos)?.breaks.push(exit);
        Err(Stop::Diverged)
    }

    pub(super) fn continue_loop(&mut self, pos: Pos) -> Step<Value> {
        let &mut Repetition { label, boundary, counter, .. } = self.innermost(pos)?;
        self.leave(boundary, pos)?;
        if let Some(counter) = counter {
            self.advance(counter, pos)?;
        }
        let repetition = self.innermost(pos)?;
        let (invariant, mut plan) = (repetition.invariant.clone(), std::mem::take(&mut repetition.plan));
        let restored = self.restore(&invariant, &mut plan, pos);
        self.innermost(pos)?.plan = plan;
        restored?;
        self.emit(Statement::Continue(label), pos)?;
        Err(Stop::Diverged)
    }

    /// The counter is below the end, which has its type, so it cannot overflow.
    fn advance(&mut self, counter: LocalId, pos: Pos) -> Step<()> {
        let now = Data { ty: self.variable_type(counter, pos)?, code: Operand::Local(counter) };
        let Some((width, value)) = now.integer() else { return Err(Stop::Diverged) };
        let (ty, one) = (integer_type(&width, value.offset(1)), self.constant(1, &width, pos));
        let next = self.compute(
            ir::Expr::Binary { op: BinaryOp::Add, left: now.code, right: one.code, checked: false },
            &ty,
            Unwind::Free,
            pos,
        )?;
        self.follow(counter, &ty);
        self.emit(Statement::Assign { place: ir::Place::Local(counter), value: next, unwind: Unwind::Free, pos }, pos)
    }

    /// How many exits the loops of the current function have, to forget those of a path that is given up.
    pub(super) fn break_counts(&self) -> Vec<usize> {
        self.frames
            .last()
            .map_or(Vec::new(), |frame| frame.loops.iter().map(|repetition| repetition.breaks.len()).collect())
    }

    pub(super) fn forget_breaks(&mut self, counts: &[usize]) {
        if let Some(frame) = self.frames.last_mut() {
            frame.loops.iter_mut().zip(counts).for_each(|(repetition, count)| repetition.breaks.truncate(*count));
        }
    }
}
