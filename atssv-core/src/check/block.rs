//! Blocks and statements.

use super::branch::is_about_proof;
use super::expr::Goal;
use super::frame::FrameKind;
use super::locals::Boundary;
use super::names::{Meaning, locals_of};
use super::unwind::{CleanUp, Lender};
use super::value::Value;
use super::{Checker, Checkpoint, Step, Stop, refuse};
use crate::error::Code;
use crate::ir::{self, Operand, Place, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Term, next_id};
use crate::syntax::ast::{Expr, ExprKind, Ident, Pattern, PatternKind, Section, Statement, Static, StaticKind};
use crate::syntax::source::Pos;
use crate::whole::Happening;

/// What follows a statement in its block.
pub struct Rest<'a> {
    /// What the statement binds its value to.
    pattern: Option<&'a Pattern>,
    statements: &'a [Statement],
    result: Option<&'a Expr>,
    goal: Goal<'a>,
    names: usize,
    first_local: ir::LocalId,
    pos: Pos,
}

fn branching(statement: &Statement) -> Option<(Option<&Pattern>, &Expr)> {
    let (pattern, expr) = match statement {
        Statement::Expr(expr) => (None, expr),
        Statement::Bind { proof: false, pattern, ty: None, value } => (Some(pattern), value),
        _ => return None,
    };
    matches!(expr.kind, ExprKind::If(..) | ExprKind::Match(..)).then_some((pattern, expr))
}

impl Checker {
    pub(super) fn block(
        &mut self,
        statements: &[Statement],
        result: Option<&Expr>,
        goal: Goal<'_>,
        pos: Pos,
    ) -> Step<Value> {
        let (names, boundary, start) = (self.names.len(), self.boundary(), self.code.len());
        let outcome = self.sequence(statements, result, goal, pos);
        let outcome =
            outcome.and_then(|value| self.end_scope(value, boundary, start, matches!(goal, Goal::Check(_)), pos.end()));
        self.names.truncate(names);
        outcome
    }

    /// If a join loses what the rest of the block needs, the rest is checked in each branch instead.
    fn sequence(&mut self, statements: &[Statement], result: Option<&Expr>, goal: Goal<'_>, pos: Pos) -> Step<Value> {
        let (naming, may_unjoin) = (self.naming.take(), matches!(goal, Goal::Return | Goal::Repeat) && !self.in_proof);
        let mut joins: Vec<(usize, Checkpoint)> = Vec::new();
        let outcome = statements.iter().enumerate().try_for_each(|(nth, statement)| {
            let checkpoint = (may_unjoin && branching(statement).is_some()).then(|| self.checkpoint());
            self.has_joined_views = false;
            self.statement(statement)?;
            joins.extend(checkpoint.filter(|_| self.has_joined_views).map(|checkpoint| (nth, checkpoint)));
            Ok(())
        });
        let outcome = outcome.and_then(|()| {
            self.naming = naming;
            match result {
                Some(result) => self.pursue(result, goal),
                None => self.conclude(None, goal, pos.end()),
            }
        });
        let mut furthest = match outcome {
            Err(Stop::Error(error)) if is_about_proof(error.code) => error,
            other => return other,
        };
        while let Some((nth, checkpoint)) = joins.pop().filter(|_| self.unjoins > 0) {
            let Some((pattern, expr)) = branching(&statements[nth]) else { continue };
            self.unjoins -= 1;
            self.roll_back(&checkpoint);
            let (names, first_local) = (self.names.len(), self.next_local());
            let rest = Rest { pattern, statements: &statements[nth + 1..], result, goal, names, first_local, pos };
            match self.pursue(expr, Goal::Then(&rest)) {
                Err(Stop::Error(error)) if error.pos.first >= furthest.pos.first => furthest = error,
                Err(Stop::Error(_)) => {}
                other => return other,
            }
        }
        Err(furthest.into())
    }

    /// Checks the rest of a block at the end of one branch of its statement.
    pub(super) fn go_on(&mut self, rest: &Rest<'_>, value: Value, pos: Pos) -> Step<Value> {
        let results = locals_of(&value.operand());
        if self.flow.owned.iter().any(|owned| owned.local >= rest.first_local && !results.contains(&owned.local)) {
            return refuse(Code::Leak, pos, "this branch's locals would be dropped too late");
        }
        // What the branch's patterns bound is out of scope for the rest, but not for the branches still to come.
        let inner = self.names.split_off(rest.names);
        let bound = match rest.pattern {
            Some(pattern) => self.destructure(pattern, value, None),
            None => self.discard(&value, pos),
        };
        let outcome = bound.and_then(|()| self.sequence(rest.statements, rest.result, rest.goal, rest.pos));
        self.names.truncate(rest.names);
        inner.into_iter().for_each(|(name, binding)| self.names.insert(name, binding));
        outcome
    }

    /// Moves the value out of a scope, and ends it. A scope with nothing to end leaves no trace in the code.
    fn end_scope(&mut self, value: Value, boundary: Boundary, start: usize, is_closed: bool, pos: Pos) -> Step<Value> {
        let (ty, code) = (value.ty(), value.operand());
        let results = locals_of(&code);
        let has_others =
            self.flow.owned.iter().any(|owned| owned.local >= boundary.local && !results.contains(&owned.local));
        if !has_others && self.flow.lenders.len() == boundary.lenders {
            self.flow.clean_ups.truncate(boundary.clean_ups);
            return Ok(value);
        }
        let result = (!ty.erased().is_unit()).then(|| self.new_local(None, &ty));
        if let Some(result) = result {
            self.give_up(&code, pos)?;
            self.emit(
                ir::Statement::Assign { place: Place::Local(result), value: code, unwind: Unwind::Free, pos },
                pos,
            )?;
        }
        self.leave(boundary, pos)?;
        let inner = self.code.split_off(start);
        self.code.extend(result.map(ir::Statement::Declare));
        self.code.push(ir::Statement::Scope(inner));
        let Some(result) = result else { return Ok(value) };
        if is_closed {
            return Ok(Value::data(ty, Operand::Local(result)));
        }
        let moved = self.open(&ty, Operand::Local(result), Name::new("value"), pos)?;
        Ok(match value {
            Value::With { proofs, whole, .. } => Value::With { proofs, value: Box::new(moved), whole },
            _ => moved,
        })
    }

    fn statement(&mut self, statement: &Statement) -> Step<()> {
        let since = next_id();
        if !self.in_proof {
            self.views.logic.refuel();
        }
        let pos = match statement {
            Statement::Bind { proof, pattern, ty, value } => {
                let bind = |checker: &mut Checker| checker.binding(pattern, ty.as_ref(), value, since);
                if *proof { self.as_proof(bind) } else { bind(self) }?;
                value.pos
            }
            Statement::Expr(expr) => {
                let value = self.eval(expr, None)?;
                self.discard(&value, expr.pos)?;
                expr.pos
            }
            Statement::Funs(funs) => return self.nested_functions(funs),
            Statement::Stack(name, ty) => {
                return self.refuse_in_clean_up(name.pos).and_then(|()| self.stack_cells(*name, ty));
            }
            Statement::Unwind(body) => {
                self.demand_running(body.pos).and_then(|()| self.refuse_in_clean_up(body.pos))?;
                self.flow.clean_ups.push(CleanUp { body: body.clone(), names: self.names.len() });
                return Ok(());
            }
            Statement::Prove(claim) => {
                let view = self.elaborate(|statics| {
                    statics.subjects_first = true;
                    statics.view(claim)
                })?;
                self.restate(&view, claim.pos)?;
                claim.pos
            }
        };
        self.reason(pos, |views| views.logic.finish(since))
    }

    fn binding(&mut self, pattern: &Pattern, ty: Option<&Static>, expr: &Expr, since: u32) -> Step<()> {
        let name = if let PatternKind::Bind { name, .. } = &pattern.kind { Some(name.name) } else { None };
        self.part_names = match (&pattern.kind, &expr.kind) {
            (PatternKind::Tuple(members), ExprKind::Tuple(_) | ExprKind::Call { .. }) => {
                let values = members.iter().filter(|member| member.0 != Section::Proof);
                values
                    .map(
                        |member| {
                            if let PatternKind::Bind { name, .. } = member.1.kind { Some(name.name) } else { None }
                        },
                    )
                    .collect()
            }
            _ => Vec::new(),
        };
        let name = name.or(if let [only] = self.part_names[..] { only } else { None });
        let declared = ty.map(|ty| self.elaborate(|statics| statics.classifier(ty))).transpose()?;
        let value = match &declared {
            // A plain annotation only says what the type is, so the value's index is kept.
            Some(ty) if !self.in_proof && only_names_types(ty) => {
                self.naming = name;
                let value = match self.eval(expr, Some(ty))? {
                    Value::Data(data) => Value::Data(self.presume(data, ty, expr.pos)?),
                    value @ Value::Proof(_) => Value::Data(self.plain_data(value, expr.pos)?),
                    value => value,
                };
                self.reason(expr.pos, |views| views.logic.subtype(&value.ty(), ty))?;
                value
            }
            Some(ty) => self.annotated(expr, ty, name)?,
            None => {
                self.naming = name;
                self.eval(expr, None)?
            }
        };
        self.naming = None;
        self.reason(expr.pos, |views| views.logic.finish(since))?;
        self.views.pos = expr.pos;
        self.destructure(pattern, value, declared.as_ref())
    }

    /// Nothing in a clean-up is guarded, and a second panic leaves its frame before the process aborts.
    fn refuse_in_clean_up(&self, pos: Pos) -> Step<()> {
        if self.frame().kind == FrameKind::CleanUp {
            return refuse(Code::CleanUp, pos, "a clean-up has no `stack` or `unwind` of its own: call a function");
        }
        Ok(())
    }

    fn stack_cells(&mut self, name: Ident, syntax: &Static) -> Step<()> {
        let (cell, count) = self.elaborate(|statics| match &syntax.kind {
            StaticKind::Array(element, count) => Ok((statics.ty(element)?, Some(statics.constant(count)?))),
            _ => Ok((statics.ty(syntax)?, None)),
        })?;
        if cell.is_unsized() || cell.is_top() {
            return refuse(Code::Sort, syntax.pos, format!("a cell cannot hold `{cell}`, which has no size"));
        }
        let (cell, top) = (cell.erased(), Term::atom(Head::Top));
        let address = Term::fresh(name.name, Sort::Addr(cell.clone()));
        let view = match &count {
            Some(count) => self.views.array_of(&top, count, &address),
            None => Term::at(top, address.clone()),
        };
        let ty = Term::app(Head::Ptr, vec![address.clone()]);
        let (pointer, count) = (self.new_local(Some(name), &ty), count.unwrap_or(Term::int(1)));
        self.record(syntax.pos, Happening::Stores(cell.clone()));
        self.record(syntax.pos, Happening::Stores(count.clone()));
        self.emit(ir::Statement::Stack { pointer, cell, count }, name.pos)?;
        self.views.logic.assume(&Term::app(Head::IsNull, vec![address]).negated());
        self.views.pos = name.pos;
        let proof = self.views.add(&view);
        self.flow.lenders.push(Lender::new(view, None, name.pos));
        self.bind(name, Meaning::Value(Value::with(vec![proof], Value::data(ty, Operand::Local(pointer)))));
        Ok(())
    }

    pub(super) fn early_return(&mut self, result: Option<&Expr>, pos: Pos) -> Step<Value> {
        if self.frame().kind == FrameKind::CleanUp || self.in_proof {
            return refuse(Code::Erasure, pos, "`return` cannot leave a proof or a clean-up");
        }
        match result {
            Some(result)
                if matches!(
                    result.kind,
                    ExprKind::Block(..) | ExprKind::If(..) | ExprKind::StaticIf(..) | ExprKind::Match(..)
                ) =>
            {
                self.pursue(result, Goal::Return)
            }
            result => self.exit(result, pos),
        }?;
        Err(Stop::Diverged)
    }
}

/// Whether a type says nothing but what Rust's would, `ptr<T>` included.
fn only_names_types(ty: &Term) -> bool {
    match &ty.kind {
        Kind::Exists(binder) => binder.guards.is_empty() && matches!(binder.body.kind, Kind::App(Head::Ptr, _)),
        Kind::App(Head::Tuple, parts) => parts.iter().all(only_names_types),
        _ => !ty.is_view() && ty.refinement().is_none(),
    }
}
