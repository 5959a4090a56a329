//! Expressions: one entry point, which hands each form to its rule.

use super::block::Rest;
use super::names::{Meaning, locals_of, lone_name};
use super::place::Spot;
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse};
use crate::elaborate::{Builtin, Global, StaticName, Subject, as_view};
use crate::error::{Code, echo, error};
use crate::explain::{held_note, listed};
use crate::ir::{Operand, Statement};
use crate::name::Name;
use crate::statics::{Head, Kind, Term, Width, excess, next_id};
use crate::syntax::ast::{Arguments, Expr, ExprKind, Ident, Path, Section};
use crate::syntax::source::Pos;
use crate::views::Proof;

const BAR: &str = "directly inside parentheses `|` comes after proofs; for a bitwise or, write `{ a | b }`";

/// What is to become of an expression's value. Blocks and branches hand it down to their ends.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// Any value; the type, if given, only guides literals and calls into Rust.
    Value(Option<&'a Term>),
    /// A value or proof of this type or view, whose views are given up with it.
    Check(&'a Term),
    /// It is the function's result.
    Return,
    /// It is dropped, and the innermost loop goes round again.
    Repeat,
    /// It is a statement's, and the rest of the block follows it.
    Then(&'a Rest<'a>),
}

impl Checker {
    pub(super) fn eval(&mut self, expr: &Expr, hint: Option<&Term>) -> Step<Value> {
        self.pursue(expr, Goal::Value(hint))
    }

    pub(super) fn eval_data(&mut self, expr: &Expr, hint: Option<&Term>) -> Step<Data> {
        let value = self.eval(expr, hint)?;
        self.plain_data(value, expr.pos)
    }

    /// Under `Goal::Check` the value comes back closed: its views are in its type, and it is not yet taken in.
    pub(super) fn pursue(&mut self, expr: &Expr, goal: Goal<'_>) -> Step<Value> {
        match &expr.kind {
            // Its locals must end before the rest begins.
            ExprKind::Block(statements, _) if !statements.is_empty() && matches!(goal, Goal::Then(_)) => {
                self.conclude(Some(expr), goal, expr.pos)
            }
            ExprKind::Block(statements, result) => self.block(statements, result.as_deref(), goal, expr.pos),
            ExprKind::If(test, yes, no) => self.conditional(test, yes, no.as_deref(), goal, expr.pos),
            ExprKind::StaticIf(test, yes, no) => self.static_conditional(test, yes, no, goal, expr.pos),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, goal, expr.pos),
            _ => self.conclude(Some(expr), goal, expr.pos),
        }
    }

    /// Meets a goal with an expression that does not branch, or with unit.
    pub(super) fn conclude(&mut self, expr: Option<&Expr>, goal: Goal<'_>, pos: Pos) -> Step<Value> {
        match (goal, expr) {
            (Goal::Value(hint), Some(expr)) => self.leaf(expr, hint),
            (Goal::Value(_), None) => {
                Ok(if self.in_proof { Value::Proof(Proof::Many(Vec::new())) } else { Value::unit() })
            }
            (Goal::Check(ty), _) => {
                let (mut owed, since) = (Default::default(), next_id());
                let code = self.check_into(expr, ty, &mut owed, pos)?;
                self.discharge(owed, pos)?;
                if !self.in_proof {
                    self.reason(pos, |views| views.logic.finish(since))?;
                }
                Ok(Value::data(ty.clone(), code))
            }
            (Goal::Then(rest), _) => {
                self.conclude(expr, Goal::Value(None), pos).and_then(|value| self.go_on(rest, value, pos))
            }
            (Goal::Repeat, _) => {
                let value = self.conclude(expr, Goal::Value(None), pos)?;
                self.discard(&value, pos)?;
                self.continue_loop(pos.end())
            }
            (Goal::Return, _) => self.exit(expr, pos),
        }
    }

    fn leaf(&mut self, expr: &Expr, hint: Option<&Term>) -> Step<Value> {
        let pos = expr.pos;
        // Only the outermost operation is the one being named.
        let naming = self.naming.take();
        let value = match &expr.kind {
            ExprKind::Block(..) | ExprKind::If(..) | ExprKind::StaticIf(..) | ExprKind::Match(..) => {
                self.eval(expr, hint)
            }
            ExprKind::Int(value, suffix) => self.literal(*value, false, *suffix, hint, pos),
            ExprKind::Bool(value) => {
                Ok(Value::data(Term::app(Head::Bool, vec![Term::truth(*value)]), Operand::Bool(*value)))
            }
            ExprKind::Literal(text) => self.rust_literal(text, hint, pos),
            ExprKind::Infer => {
                refuse(Code::CannotInfer, pos, "`_` stands for a proof, where the view that is needed is known")
            }
            ExprKind::Hole => Err(self.hole(hint, pos)),
            ExprKind::Path(path) => self.path_value(expr, path, hint),
            ExprKind::Instance(..) => self.function_value(expr, hint),
            ExprKind::Call { .. } | ExprKind::Method { .. } => self.call_expr(expr, hint, naming),
            ExprKind::Field(..)
            | ExprKind::Arrow(..)
            | ExprKind::Index(..)
            | ExprKind::Range(..)
            | ExprKind::Star(_) => {
                let spot = self.spot(expr)?;
                self.naming = naming;
                self.read(spot, hint)
            }
            ExprKind::Bang(operand) => self.bang(operand, hint, naming, pos),
            ExprKind::Negate(operand) => self.negate(operand, hint, pos),
            ExprKind::Borrow { mutable, place } => {
                self.spot(place).and_then(|spot| self.reference(spot, *mutable, hint, pos))
            }
            ExprKind::Address(place) => self.address_of(place),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, hint, pos),
            ExprKind::Cast(operand, width) => self.cast(operand, *width, pos),
            ExprKind::Assign { place, op, value } => self.assignment(place, *op, value, pos),
            ExprKind::Tuple(members) => self.tuple(members, hint, pos),
            ExprKind::Annotated(inner, ty) => {
                let ty = self.elaborate(|statics| statics.classifier(ty))?;
                self.annotated(inner, &ty, naming)
            }
            ExprKind::Record(path, fields) => self.record_value(path, fields, hint, pos),
            ExprKind::Loop(repeated) => self.repeat(repeated, pos),
            ExprKind::Break => self.break_loop(pos),
            ExprKind::Continue => self.continue_loop(pos),
            ExprKind::Return(result) => self.early_return(result.as_deref(), pos),
            ExprKind::Lambda(lambda) => self.lambda(lambda, hint, pos),
            ExprKind::Format(format) => self.format(format, pos),
        };
        self.naming = None;
        let value = value?;
        if matches!((&expr.kind, &value), (ExprKind::Tuple(_), Value::Tuple(_) | Value::With { .. })) {
            // Building its type is what measures it.
            value.ty();
        }
        excess().map_or(Ok(value), |limit| refuse(Code::Limit, pos, limit))
    }

    pub(super) fn annotated(&mut self, expr: &Expr, ty: &Term, name: Option<Name>) -> Step<Value> {
        let ty = if self.in_proof { as_view(ty).unwrap_or_else(|| ty.clone()) } else { ty.clone() };
        let code = if ty.is_view() {
            self.as_proof(|checker| checker.pursue(expr, Goal::Check(&ty)))
        } else {
            self.pursue(expr, Goal::Check(&ty))
        }?
        .operand();
        // A later part of a tuple may have moved an earlier one.
        locals_of(&code).into_iter().try_for_each(|local| self.demand_unmoved(local, expr.pos))?;
        self.open(&ty, code, name.unwrap_or_else(|| Name::new("value")), expr.pos)
    }

    pub(super) fn as_proof<T>(&mut self, action: impl FnOnce(&mut Checker) -> Step<T>) -> Step<T> {
        let outer = std::mem::replace(&mut self.in_proof, true);
        let outcome = action(self);
        self.in_proof = outer;
        if !outer && matches!(outcome, Err(Stop::Diverged)) {
            self.code.push(Statement::Unreachable);
        }
        outcome
    }

    fn path_value(&mut self, expr: &Expr, path: &Path, hint: Option<&Term>) -> Step<Value> {
        let pos = expr.pos;
        let Some(name) = lone_name(expr) else {
            if let [ty, member] = &path.segments[..]
                && let Some(width) = Width::named(ty.name.name.text)
                && let Some(value) = Term::extreme(width, member.name.name.text)
            {
                let code = Operand::Extreme(member.name.name.text == "MAX", Term::width(width));
                return Ok(Value::data(Term::app(Head::Int, vec![Term::width(width), value]), code));
            }
            return if self.resolve_path(path)?.is_some() {
                self.function_value(expr, hint)
            } else {
                self.rust_path_value(path, hint, pos)
            };
        };
        match self.look_up(name)? {
            Some(Meaning::Value(value)) => return self.named_value(value, pos),
            Some(Meaning::Variable(local)) => return self.variable_value(local, pos),
            Some(Meaning::Opened { root, mutable }) => {
                let wants_shared = hint.is_some_and(|ty| matches!(ty.erased().kind, Kind::App(Head::Ref(false), _)));
                return self.reference(Spot::at(root, pos), mutable && !wants_shared, hint, pos);
            }
            Some(Meaning::Function(_)) => return self.function_value(expr, hint),
            None => {}
        }
        match self.scope.globals.get(name.name).cloned() {
            Some(Global::Builtin(Builtin::Null)) => {
                Ok(Value::data(Term::app(Head::Ptr, vec![Term::null()]), Operand::Null))
            }
            Some(Global::Constructor(data, nth)) => self.construct(&data, nth, &[], &Arguments::default(), None, pos),
            Some(Global::Function(_) | Global::Builtin(_)) => self.function_value(expr, hint),
            Some(Global::Broken) => Err(echo(pos).into()),
            None if name.name.text == "None" => self.known_variant(name.name, None, hint, pos),
            None => self.static_or_rust_value(name, path, hint),
        }
    }

    fn static_or_rust_value(&mut self, name: Ident, path: &Path, hint: Option<&Term>) -> Step<Value> {
        if let Some(StaticName::Term(term)) = self.scope.statics.get(name.name).cloned() {
            let generics = self.frames.iter().flat_map(|frame| &frame.generics);
            let constant = generics
                .filter(|generic| term.as_var().is_some_and(|var| var.id == generic.var.id))
                .find_map(|generic| Some((generic.var.clone(), generic.width?)));
            let Some((var, width)) = constant else {
                let message = format!("`{}` is static, so it does not exist at run time", name.name);
                return Err(error(Code::Erasure, name.pos, message)
                    .note(format!("pass it as a value too, as in `{0}: usize {0}`", name.name))
                    .into());
            };
            return Ok(Value::data(Term::app(Head::Int, vec![Term::width(width), term]), Operand::Constant(var)));
        }
        // Rust's constants have capitals; anything else is more likely a slip than one of its functions.
        if !name.name.text.starts_with(char::is_uppercase) || self.in_proof {
            return Err(self.unbound(name));
        }
        self.rust_path_value(path, hint, name.pos)
    }

    pub(super) fn unbound(&self, name: Ident) -> Stop {
        let candidates = self.names.iter().map(|entry| entry.0).chain(self.scope.globals.iter().map(|entry| entry.0));
        self.scope.unbound(name, "variable or function", candidates).into()
    }

    fn tuple(&mut self, members: &Arguments, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let hint = hint.map(Term::erased);
        let written: Vec<&Expr> = members
            .items
            .iter()
            .filter(|item| matches!(item.0, Section::Value | Section::Unmarked))
            .map(|item| &item.1)
            .collect();
        let (mut values, names) = (Vec::new(), std::mem::take(&mut self.part_names));
        for (nth, expr) in written.iter().enumerate() {
            self.naming = names.get(nth).copied().flatten();
            let hint = match hint.as_ref().and_then(Term::as_app) {
                _ if members.bars > 0 && written.len() == 1 => hint.as_ref(),
                Some((Head::Tuple, parts)) => parts.get(nth),
                _ => None,
            };
            values.push(self.eval(expr, hint)?);
        }
        if members.bars == 0 && (self.in_proof || values.iter().any(|value| matches!(value, Value::Proof(_)))) {
            let proofs = values.into_iter().zip(written).map(|(value, expr)| self.proof_of(value, expr.pos));
            return Ok(Value::Proof(Proof::Many(proofs.collect::<Step<_>>()?)));
        }
        self.refuse_repeated_move(&values, &written)?;
        if members.bars == 0 {
            return Ok(Value::Tuple(values));
        }
        self.demand_running(pos)?;
        let mut proofs = Vec::new();
        for (_, expr) in members.items.iter().filter(|item| item.0 != Section::Value) {
            let proof = self.proof(expr).map_err(|stop| match stop {
                Stop::Error(error) if error.code == Code::Erasure => Stop::Error(error.note(BAR)),
                stop => stop,
            })?;
            proofs.push(self.reason(expr.pos, |views| views.reissue(&proof))?);
        }
        for (value, expr) in values.iter().zip(written).filter(|(value, _)| matches!(value, Value::Proof(_))) {
            self.plain_data(value.clone(), expr.pos)?;
        }
        Ok(Value::with(proofs, if values.len() == 1 { values.remove(0) } else { Value::Tuple(values) }))
    }

    /// A tuple's parts move only when the tuple does, but the error belongs on the part.
    fn refuse_repeated_move(&mut self, values: &[Value], written: &[&Expr]) -> Step<()> {
        let local = |value: &Value| if let Operand::Local(local) = value.operand() { Some(local) } else { None };
        for (nth, value) in values.iter().enumerate().filter(|(_, value)| local(value).is_some()) {
            if let Some(first) = values[..nth].iter().position(|earlier| local(earlier) == local(value)) {
                let flow = self.flow.clone();
                let moves = [first, nth].iter().try_for_each(|&part| self.give_up(&value.operand(), written[part].pos));
                self.flow = flow;
                moves?;
            }
        }
        Ok(())
    }

    pub(super) fn hole(&self, wanted: Option<&Term>, pos: Pos) -> Stop {
        let mut hole = error(
            Code::Hole,
            pos,
            wanted.map_or("a hole".into(), |wanted| format!("a hole, where `{wanted}` is wanted")),
        );
        let typed = self.names.iter().rev().filter_map(|(name, binding)| match binding.subject(&self.flow)? {
            Subject::Value(ty) => Some(format!("`{name}: {ty}`")),
            _ => None,
        });
        let facts = self
            .views
            .logic
            .facts()
            .iter()
            .rev()
            .filter(|fact| !fact.is_implied && !matches!(fact.term.kind, Kind::App(Head::InRange, _)));
        for (label, list) in
            [("variables", listed(typed)), ("known here", listed(facts.map(|fact| fact.term.to_string())))]
        {
            if !list.is_empty() {
                hole = hole.note(format!("{label}: {list}"));
            }
        }
        hole.note(held_note(&self.views)).into()
    }
}
