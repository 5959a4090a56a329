//! Conditionals, and the joining of the paths that get through them.

use super::expr::Goal;
use super::locals::{Boundary, Flow};
use super::value::{Data, Value};
use super::{Checker, Checkpoint, Step, Stop, refuse, refuse_noting};
use crate::error::{Code, error};
use crate::ir::{self, LocalId, Operand, Place, Statement, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Term, next_id};
use crate::syntax::ast::{Expr, Static};
use crate::syntax::source::Pos;
use crate::views::{Branch, Held, Merger, Proof};

/// The state where paths part.
pub struct Fork {
    /// Variables younger than this belong to one path.
    pub id: u32,
    pub facts: usize,
    pub held: Vec<Held>,
    revision: u32,
    pub flow: Flow,
    /// The local that each path leaves its value in.
    result: Option<LocalId>,
    is_result_used: bool,
    /// The type that every path's value has, if it was asked for.
    checked: Option<Term>,
    exits: Vec<Exit>,
}

/// The state at the end of one path.
pub struct Exit {
    pub branch: Branch,
    pub flow: Flow,
    pub value: Value,
    pub pos: Pos,
}

impl Checker {
    pub(super) fn fork(&mut self, goal: Goal<'_>) -> Fork {
        let result = (!self.in_proof && !matches!(goal, Goal::Return | Goal::Repeat | Goal::Then(_)))
            .then(|| self.new_local(None, &Term::unit()));
        let checked = if let Goal::Check(ty) = goal { Some(ty.clone()) } else { None };
        let (facts, held, flow) = (self.views.logic.fact_count(), self.views.held().to_vec(), self.flow.clone());
        Fork {
            id: next_id(),
            revision: self.views.revision,
            facts,
            held,
            flow,
            result,
            is_result_used: false,
            checked,
            exits: Vec::new(),
        }
    }

    /// Checks one path, under `test`, and gives its code. A path that cannot be taken need not be proved right.
    pub(super) fn path(
        &mut self,
        fork: &mut Fork,
        test: &Term,
        pos: Pos,
        action: impl FnOnce(&mut Checker) -> Step<Value>,
    ) -> Step<ir::Block> {
        let (outer, names) = (std::mem::take(&mut self.code), self.names.len());
        self.views.logic.assume(test);
        let (checkpoint, boundary, since) = (self.checkpoint(), self.boundary(), next_id());
        let outcome = action(self).and_then(|value| self.end_path(fork, value, boundary, since, pos));
        let outcome = match outcome {
            Err(Stop::Error(error)) if is_about_proof(error.code) && self.is_unreachable(&checkpoint) => {
                self.code.extend((!self.in_proof).then_some(Statement::Unreachable));
                Ok(())
            }
            Err(Stop::Diverged) => self.reason(pos, |views| views.logic.finish(since)),
            other => other,
        };
        self.names.truncate(names);
        self.views.logic.split_off_facts(fork.facts);
        self.views.exchange(fork.held.clone());
        self.flow.clone_from(&fork.flow);
        let code = std::mem::replace(&mut self.code, outer);
        outcome.map(|()| code)
    }

    fn is_unreachable(&mut self, checkpoint: &Checkpoint) -> bool {
        self.roll_back(checkpoint);
        self.views.logic.is_absurd()
    }

    fn end_path(&mut self, fork: &mut Fork, value: Value, boundary: Boundary, since: u32, pos: Pos) -> Step<()> {
        self.reason(pos, |views| views.logic.finish(since))?;
        let ty = value.ty();
        let result = fork.result.filter(|_| !ty.is_view() && !ty.erased().is_unit());
        if let Some(result) = result {
            self.give_up(&value.operand(), pos)?;
            let unwind = if fork.is_result_used && ty.has_open_type() { self.call_out(pos)? } else { Unwind::Free };
            self.emit(Statement::Assign { place: Place::Local(result), value: value.operand(), unwind, pos }, pos)?;
        } else {
            self.give_up(&value.operand(), pos)?;
        }
        self.leave(boundary, pos.end())?;
        // Only now, because a path that fails may be excused, and must then leave no trace.
        if let Some(result) = result {
            (self.locals[result].ty, fork.is_result_used) = (ty, true);
        }
        fork.exits.push(self.exit_here(fork.facts, value, pos));
        Ok(())
    }

    pub(super) fn exit_here(&self, facts: usize, value: Value, pos: Pos) -> Exit {
        let branch = Branch { facts: self.views.logic.facts()[facts..].to_vec(), held: self.views.held().to_vec() };
        Exit { branch, flow: self.flow.clone(), value, pos }
    }

    /// Emits the statement that the paths make up, and goes on from where they meet.
    pub(super) fn join(
        &mut self,
        mut fork: Fork,
        statement: Option<Statement>,
        test: Option<Term>,
        pos: Pos,
    ) -> Step<Value> {
        let result = fork.result.filter(|_| fork.is_result_used);
        self.code.extend(result.map(Statement::Declare).into_iter().chain(statement));
        let exits = std::mem::take(&mut fork.exits);
        let value = self.meet(&fork, exits, test)?;
        let code = result.map_or(Value::unit().operand(), Operand::Local);
        match (&fork.checked, value) {
            (Some(ty), _) => Ok(Value::data(ty.clone(), code)),
            (None, Value::With { proofs, value, whole }) => Ok(Value::With {
                proofs,
                value: Box::new(self.open(&value.ty(), code, Name::new("value"), pos)?),
                whole,
            }),
            (None, proof @ Value::Proof(_)) => Ok(proof),
            (None, value) => self.open(&value.ty(), code, Name::new("value"), pos),
        }
    }

    /// Leaves the checker in a state that describes every exit. The value's operand is not to be used.
    pub(super) fn meet(&mut self, fork: &Fork, exits: Vec<Exit>, test: Option<Term>) -> Step<Value> {
        let mut exits = exits.into_iter();
        let mut joined = exits.next().ok_or(Stop::Diverged)?;
        for exit in exits {
            let pos = exit.pos;
            let value = self.merge(fork, [joined, exit], test.clone())?;
            joined = self.exit_here(fork.facts, value, pos);
            self.views.logic.split_off_facts(fork.facts);
        }
        self.resume(joined)
    }

    fn resume(&mut self, exit: Exit) -> Step<Value> {
        self.views.logic.restore_facts(exit.branch.facts);
        self.views.exchange(exit.branch.held);
        self.flow = exit.flow;
        Ok(exit.value)
    }

    fn merge(&mut self, fork: &Fork, exits: [Exit; 2], test: Option<Term>) -> Step<Value> {
        let [first, second] = exits;
        let (pos, mut flows, values) = (second.pos, [first.flow, second.flow], [first.value, second.value]);
        self.views.pos = pos;
        self.views.logic.refuel();
        let mut merger = Merger::new([first.branch, second.branch], fork.facts, test, fork.id);
        self.freeze_alike(&mut merger, &mut flows, pos)?;
        let ty = match &fork.checked {
            Some(_) => Term::unit(),
            None => self.common_type(&mut merger, &values, pos)?,
        };
        let [mut flow, other] = flows;
        let mut types = Vec::new();
        for (local, mine) in &flow.types {
            let Some(theirs) = other.type_of(*local) else { continue };
            let name = self.name_of(&Operand::Local(*local));
            match merger.types(&mut self.views, mine, theirs, name) {
                Some(ty) => types.push((*local, ty, !mine.same(theirs))),
                None => {
                    return refuse(
                        Code::Mismatch,
                        pos,
                        format!("`{name}` is `{mine}` after one branch and `{theirs}` after another"),
                    );
                }
            }
        }
        self.merge_ownership(&mut flow, other, pos)?;
        if self.views.revision == fork.revision {
            merger.only_looked(&fork.held);
        }
        self.has_joined_views |= merger.finish(&mut self.views, &fork.held);
        flow.types = types.iter().map(|(local, ty, _)| (*local, ty.clone())).collect();
        self.flow = flow;
        for (local, ty, _) in types.iter().filter(|(.., is_new)| *is_new) {
            let ty = self.views.logic.index(ty, self.name_of(&Operand::Local(*local)));
            self.follow(*local, &ty);
        }
        if ty.is_view() || matches!(ty.kind, Kind::App(Head::With, _)) {
            let Some((Head::With, [views, inner])) = ty.as_app() else { return Ok(Value::Proof(self.views.add(&ty))) };
            let proofs = match self.views.add(views) {
                Proof::Many(proofs) => proofs,
                single => vec![single],
            };
            return Ok(Value::with(proofs, Value::data(inner.clone(), Operand::Null)));
        }
        Ok(if ty.is_unit() { Value::unit() } else { Value::data(ty, Operand::Null) })
    }

    /// A parameter that one branch has lent out for good is lent out in the other too.
    fn freeze_alike(&mut self, merger: &mut Merger, flows: &mut [Flow; 2], pos: Pos) -> Step<()> {
        for nth in 0..flows[0].lenders.len().min(flows[1].lenders.len()) {
            let Some(side) =
                (0..2).find(|&side| !flows[side].lenders[nth].is_frozen && flows[1 - side].lenders[nth].is_frozen)
            else {
                continue;
            };
            let lender = &mut flows[side].lenders[nth];
            self.reason(pos, |views| merger.within(views, side, |views| lender.freeze(views)))?;
        }
        Ok(())
    }

    /// A type for both values. Their proofs are part of it if they correspond; otherwise they just stay held.
    fn common_type(&mut self, merger: &mut Merger, values: &[Value; 2], pos: Pos) -> Step<Term> {
        let name = self.naming.unwrap_or_else(|| Name::new("value"));
        let proofs = values.clone().map(|value| match value {
            Value::Proof(proof) => Some((proof, true)),
            Value::With { proofs, .. } => Some((Proof::Many(proofs), false)),
            Value::Tuple(none) if none.is_empty() && self.in_proof => Some((Proof::Many(Vec::new()), true)),
            _ => None,
        });
        let Some(ty) = merger.types(&mut self.views, &values[0].ty(), &values[1].ty(), name) else {
            let message = format!("one branch gives `{}` and another `{}`", values[0].ty(), values[1].ty());
            return refuse_noting(Code::Mismatch, pos, message, "give the whole a type that fits both");
        };
        let [Some((first, is_proof)), Some((second, _))] = &proofs else { return Ok(ty) };
        Ok(match merger.proofs(&mut self.views, [first, second], name) {
            Some(view) if *is_proof => view,
            Some(view) => Term::app(Head::With, vec![view, ty]),
            None if *is_proof && self.in_proof => Term::atom(Head::Tensor),
            None => ty,
        })
    }

    fn merge_ownership(&mut self, flow: &mut Flow, other: Flow, pos: Pos) -> Step<()> {
        let had: Vec<LocalId> = flow.owned.iter().map(|owned| owned.local).collect();
        for owned in &other.owned {
            match flow.owned.iter_mut().find(|mine| mine.local == owned.local) {
                Some(mine) => mine.is_doubtful |= owned.is_doubtful,
                None => flow.owned.push(owned.clone()),
            }
        }
        let (mine, moved): (Vec<LocalId>, _) = (flow.moved.iter().map(|moved| moved.0).collect(), other.moved);
        flow.moved.extend(moved.into_iter().filter(|moved| !mine.contains(&moved.0)));
        for owned in &mut flow.owned {
            let is_moved = flow.moved.iter().any(|moved| moved.0 == owned.local);
            if is_moved && owned.ty.is_linear() {
                let name = self.name_of(&Operand::Local(owned.local));
                return refuse(Code::Leak, pos, format!("`{name}` may hold views, and only some branches use it"));
            }
            owned.is_doubtful |= is_moved
                || !other.owned.iter().any(|theirs| theirs.local == owned.local)
                || !had.contains(&owned.local);
        }
        Ok(())
    }

    pub(super) fn condition(&mut self, test: &Expr) -> Step<(Term, Operand)> {
        self.demand_running(test.pos)?;
        let data = self.eval_as(test, &Term::atom(Head::Bool))?;
        Ok((data.boolean().unwrap_or_else(|| Term::fresh(Name::new("test"), Sort::Bool)), data.code))
    }

    /// Branches at run time.
    pub(super) fn either(
        &mut self,
        (test, code): (Term, Operand),
        goal: Goal<'_>,
        places: [Pos; 2],
        action: &mut dyn FnMut(&mut Checker, bool) -> Step<Value>,
    ) -> Step<Value> {
        let mut fork = self.fork(goal);
        let yes = self.path(&mut fork, &test, places[0], |checker| action(checker, true))?;
        let no = self.path(&mut fork, &test.negated(), places[1], |checker| action(checker, false))?;
        self.join(fork, Some(Statement::If(code, yes, no)), Some(test), places[0].to(places[1]))
    }

    pub(super) fn conditional(
        &mut self,
        test: &Expr,
        yes: &Expr,
        no: Option<&Expr>,
        goal: Goal<'_>,
        pos: Pos,
    ) -> Step<Value> {
        if self.in_proof {
            return refuse_noting(
                Code::Erasure,
                test.pos,
                "a proof cannot test a value at run time",
                "`sif` branches on a static proposition",
            );
        }
        let (naming, since) = (self.naming.take(), next_id());
        let test = self.condition(test)?;
        let places = [yes.pos, no.map_or(pos.end(), |no| no.pos)];
        let mut hint = if let Goal::Value(hint) = goal { hint.cloned() } else { None };
        self.either(test, goal, places, &mut |checker, holds| {
            let goal = if let Goal::Value(_) = goal { Goal::Value(hint.as_ref()) } else { goal };
            let value = match if holds { Some(yes) } else { no } {
                Some(branch) => checker.pursue(branch, goal)?,
                None => checker.conclude(None, goal, pos.end())?,
            };
            checker.naming = naming.filter(|_| !holds);
            hint = hint.take().or(Some(value.ty().widened())
                .filter(|ty| !ty.has_variable_after(since))
                .or(Some(value.ty().erased())));
            Ok(value)
        })
    }

    /// Nothing is left of a static test at run time, so its branches can only be proofs.
    pub(super) fn static_conditional(
        &mut self,
        test: &Static,
        yes: &Expr,
        no: &Expr,
        goal: Goal<'_>,
        pos: Pos,
    ) -> Step<Value> {
        let claim = self.elaborate(|statics| statics.proposition(test))?;
        self.by_proof_cases(goal, test.pos, |checker, goal| {
            let mut fork = checker.fork(goal);
            checker.path(&mut fork, &claim, yes.pos, |checker| checker.proof_branch(yes, goal))?;
            checker.path(&mut fork, &claim.negated(), no.pos, |checker| checker.proof_branch(no, goal))?;
            checker.join(fork, None, Some(claim.clone()), pos)
        })
    }

    pub(super) fn proof_branch(&mut self, expr: &Expr, goal: Goal<'_>) -> Step<Value> {
        match self.pursue(expr, goal)? {
            value if matches!(goal, Goal::Value(_)) => self.proof_of(value, expr.pos).map(Value::Proof),
            value => Ok(value),
        }
    }

    /// Runs an analysis that leaves no test behind, and then meets `goal` with its proof.
    pub(super) fn by_proof_cases(
        &mut self,
        goal: Goal<'_>,
        pos: Pos,
        analyse: impl FnOnce(&mut Checker, Goal<'_>) -> Step<Value>,
    ) -> Step<Value> {
        if self.in_proof {
            return analyse(self, goal);
        }
        let outcome = self.as_proof(|checker| analyse(checker, Goal::Value(None)));
        let proof = outcome.map_err(|stop| match stop {
            Stop::Error(error) if error.code == Code::Erasure => {
                Stop::Error(error.note_at(pos, "nothing tests this at run time, so the branches must be proofs"))
            }
            Stop::Diverged => Stop::Error(error(Code::Erasure, pos, "no branch of this can be taken")),
            other => other,
        })?;
        if matches!(goal, Goal::Value(_)) { Ok(proof) } else { self.conclude(None, goal, pos) }
    }

    /// `a && b`, or `a || b`.
    pub(super) fn short_circuit(&mut self, is_and: bool, left: &Expr, right: &Expr) -> Step<Value> {
        let (first, code) = self.condition(left)?;
        let (mut second, plain) = (Term::truth(!is_and), Term::atom(Head::Bool));
        let value =
            self.either((first.clone(), code), Goal::Check(&plain), [right.pos, right.pos], &mut |checker, holds| {
                if holds != is_and {
                    return Ok(Value::data(plain.clone(), Operand::Bool(holds)));
                }
                let (claim, code) = checker.condition(right)?;
                second = claim;
                Ok(Value::data(plain.clone(), code))
            })?;
        let claim = if is_and { Term::all(vec![first, second]) } else { Term::any(vec![first, second]) };
        Ok(Value::Data(Data { ty: Term::app(Head::Bool, vec![claim]), code: value.operand() }))
    }
}

pub fn is_about_proof(code: Code) -> bool {
    matches!(
        code,
        Code::Unproved | Code::MissingView | Code::Leak | Code::Uninitialised | Code::Refutable | Code::CleanUp
    )
}
