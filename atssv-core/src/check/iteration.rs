//! One turn of a loop: assuming its invariant at the head, and proving it again at the end.

use super::coerce::Owed;
use super::invariant::{Invariant, MAX_COMPARED, Plan, own_indices};
use super::locals::Flow;
use super::{Checker, Step, refuse};
use crate::error::Code;
use crate::ir::{LocalId, Operand};
use crate::logic::Failure;
use crate::statics::decl::field_address;
use crate::statics::{Head, Sort, Term, Var, next_id};
use crate::syntax::ast::{BinaryOp, Loop, LoopHead};
use crate::syntax::source::Pos;
use crate::views::{Held, Mode, Want};
use std::cell::RefCell;

impl Checker {
    pub(super) fn enter_loop(&mut self, syntax: &Loop, invariant: &mut Invariant, plan: &Plan) -> Step<()> {
        let (mut subst, since, pos) = (invariant.now(&self.flow), next_id(), invariant.pos);
        let owed = Owed { views: vec![(subst.apply(&invariant.written), Want::Own)], guards: Vec::new() };
        let proved = self
            .reason(pos, |views| views.take_all(invariant.goals(&mut subst), Vec::new()))
            .and_then(|()| self.discharge(owed, pos))
            .and_then(|()| self.reason(pos, |views| views.logic.finish(since)));
        proved.map_err(|stop| stop.noting("the invariant must hold when the loop is entered"))?;
        // What is still open could be solved by the head's variables, and so mean something else at each turn.
        let mut open = None;
        invariant.written.solved().visit(&mut |part| {
            open = open.take().or(part.as_meta().filter(|meta| meta.sort.is_index() || part.is_view()).cloned());
        });
        self.reason(pos, |views| match open {
            Some(meta) => Err(Failure::Open(meta).into()),
            None => views.logic.narrow_to_plain(&invariant.written, true),
        })?;
        let heads = invariant
            .variables
            .iter()
            .flat_map(|(_, ty)| own_indices(ty))
            .chain(invariant.cell_values.iter().chain(invariant.steps.iter().map(|step| &step.2)).map(Term::var));
        let integers: Vec<Term> = heads.filter(|head| matches!(head.sort(), Sort::Int)).collect();
        let mut guesses = std::mem::take(&mut invariant.guesses);
        for head in &integers {
            let (start, name) = (subst.apply(head), head.as_var().map(|var| var.name));
            let only = |op: BinaryOp| {
                syntax.assigned.iter().any(|entry| Some(entry.0) == name)
                    && syntax.assigned.iter().all(|entry| Some(entry.0) != name || entry.1 == Some(op))
            };
            let is_counter = matches!(&syntax.head, LoopHead::Count { counter, .. } if Some(counter.name) == name);
            guesses.extend((!only(BinaryOp::Sub)).then(|| start.le(head)));
            guesses.extend((!only(BinaryOp::Add) && !is_counter).then(|| head.le(&start)));
            guesses.extend((!only(BinaryOp::Add) && !is_counter).then(|| Term::int(0).le(head)));
            guesses.extend(
                integers
                    .iter()
                    .filter(|other| integers.len() <= MAX_COMPARED && !other.same(head))
                    .map(|other| head.le(other)),
            );
        }
        guesses
            .retain(|guess| !plan.refuted.contains(&guess.to_string()) && self.views.logic.holds(&subst.apply(guess)));
        invariant.guesses = guesses;
        self.views.drop_empties(&|_| false);
        self.views.forget_witnesses();
        invariant.unchanged = self.views.held().to_vec();
        self.views.pos = pos;
        self.assume_head(invariant);
        self.views.add(&invariant.written);
        invariant.guesses.iter().for_each(|guess| self.views.logic.assume(guess));
        invariant.flow = self.flow.clone();
        Ok(())
    }

    /// Proves that the state is the head's again, or else weakens the plan.
    pub(super) fn restore(&mut self, invariant: &Invariant, plan: &mut Plan, pos: Pos) -> Step<()> {
        self.compare_flow(&invariant.flow, plan, pos)?;
        for (local, start, _) in &invariant.steps {
            let now = self.flow.type_of(*local).map_or(Vec::new(), own_indices);
            if now.iter().any(|now| now.solved().minus(start).contains(&mut |part| part.is_address())) {
                return refuse(
                    Code::Unproved,
                    pos,
                    format!("cannot prove that this pointer stays in the array of `{start}`"),
                );
            }
        }
        let is_kept = |old: &Held, held: &[Held]| {
            held.iter().any(|now| now.id == old.id && now.view.same(&old.view) && now.mode.same(&old.mode))
        };
        let (kept, changed): (Vec<&Held>, Vec<&Held>) = invariant
            .unchanged
            .iter()
            .filter(|old| !old.is_persistent())
            .partition(|old| is_kept(old, self.views.held()));
        changed.iter().filter(|old| matches!(old.mode, Mode::Own)).for_each(|old| self.find_changes(&old.view, plan));
        invariant.cell_views.iter().for_each(|view| self.find_changes_but(view, &invariant.cell_values, plan));
        if plan.is_revised {
            return Ok(());
        }
        let (flow, refuted) = (self.flow.clone(), RefCell::new(Vec::new()));
        let restored = self.reason(pos, |views| {
            let others =
                views.held().iter().filter(|held| !kept.iter().any(|old| old.id == held.id)).cloned().collect();
            views.exchange(others);
            views.by_cases(&|views| {
                let (mut subst, since) = (invariant.now(&flow), next_id());
                views.take_all(invariant.goals(&mut subst), Vec::new())?;
                let old = changed.iter().map(|old| (old.view.clone(), Want::like(&old.mode)));
                views.take_all(old.chain([(subst.apply(&invariant.written), Want::Own)]).collect(), Vec::new())?;
                views.logic.finish(since)?;
                views.refuse_leaks(&|_| false)?;
                refuted.borrow_mut().extend(
                    invariant
                        .guesses
                        .iter()
                        .filter(|guess| !views.logic.holds(&subst.apply(guess)))
                        .map(Term::to_string),
                );
                Ok(())
            })
        });
        plan.is_revised = !refuted.borrow().is_empty();
        plan.refuted.append(&mut refuted.borrow_mut());
        restored.map_err(|stop| {
            self.break_a_struct(plan);
            stop.noting_at(
                invariant.pos,
                "the next iteration needs this loop's invariant, and every other view as it was",
            )
        })
    }

    fn compare_flow(&mut self, head: &Flow, plan: &mut Plan, pos: Pos) -> Step<()> {
        for (local, ty) in head.types.iter().filter(|entry| self.locals[entry.0].mutable) {
            if !plan.variables.contains(local) && !self.flow.type_of(*local).is_some_and(|now| now.same(ty)) {
                plan.variables.push(*local);
                plan.is_revised = true;
            }
        }
        for (local, ty) in head.types.iter().filter(|entry| plan.variables.contains(&entry.0)) {
            let now = self.flow.type_of(*local).map_or(Vec::new(), own_indices);
            if own_indices(ty).len() > now.len() && !self.flow.moved.iter().any(|moved| moved.0 == *local) {
                return refuse(Code::Internal, pos, "a variable has lost its index, which is a bug in atssv");
            }
            for (before, now) in own_indices(ty).iter().zip(now).filter(|(before, _)| before.is_address()) {
                self.reason(pos, |views| views.logic.unify_cells(&before.cell(), &now.cell()))?;
            }
        }
        let is_moved = |flow: &Flow, local: LocalId| flow.moved.iter().any(|moved| moved.0 == local);
        if let Some(&(local, at)) = self
            .flow
            .moved
            .iter()
            .chain(&head.moved)
            .find(|moved| is_moved(head, moved.0) != is_moved(&self.flow, moved.0))
        {
            return refuse(
                Code::UsedTwice,
                at,
                format!(
                    "`{}` is moved here, so it is not the same in each iteration",
                    self.name_of(&Operand::Local(local))
                ),
            );
        }
        if head.lenders.iter().zip(&self.flow.lenders).any(|(before, now)| before.is_frozen != now.is_frozen) {
            return refuse(Code::Borrow, pos, "this loop makes a lasting reference from a parameter, and then goes on");
        }
        Ok(())
    }

    fn find_changes(&mut self, view: &Term, plan: &mut Plan) {
        self.find_changes_but(view, &[], plan);
    }

    /// Adds to the plan the cells of `view` that hold other values now, but for those that are `expected` to.
    fn find_changes_but(&mut self, view: &Term, expected: &[Var], plan: &mut Plan) {
        let Some((Head::At, [content, address])) = view.as_app() else { return };
        let content = content.resolve();
        let cells: Vec<(Term, Term)> = match content.as_app() {
            Some((Head::Struct(record), args)) => (0..record.fields().len())
                .map(|field| (record.field_type(args, field), field_address(record, args, address, field)))
                .collect(),
            _ => vec![(content.clone(), address.solved())],
        };
        for (content, address) in cells {
            if content.indices().is_empty()
                && content.widened().refinement().is_some() == content.refinement().is_some()
                || expected.iter().any(|var| content.mentions(var))
                || plan.cells.iter().any(|cell| cell.same(&address))
            {
                continue;
            }
            let mut is_held =
                |content: Term| self.views.attempt(|views| views.look(&Term::at(content, address.clone()))).is_ok();
            if !is_held(content.clone()) && is_held(content.erased()) {
                plan.cells.push(address);
                plan.is_revised = true;
            }
        }
    }
}
