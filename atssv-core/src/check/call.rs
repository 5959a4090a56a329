//! Calls of the block's functions and of function values: static arguments are inferred and guards proved.

use super::callee::Callee;
use super::coerce::Owed;
use super::function::in_mode;
use super::names::{Meaning, lone_name};
use super::passing::Passed;
use super::place::{Spot, is_place};
use super::value::Value;
use super::{Checker, Step, Stop, refuse, refuse_noting};
use crate::elaborate::Global;
use crate::error::Code;
use crate::name::Name;
use crate::statics::decl::outcome_parts;
use crate::statics::{Head, Kind, Pass, Sort, Subst, Term, Var, next_id};
use crate::syntax::ast::{Arguments, Expr, ExprKind, FunKind, Section, Static};
use crate::syntax::source::Pos;

#[derive(Clone)]
pub enum Argument<'a> {
    Value(Value, Pos),
    /// To be borrowed, exclusively if true, once all the arguments have been evaluated.
    Place(Spot, bool),
    /// A proof or a function, which is checked against its parameter.
    Later(&'a Expr),
}

/// What a call gives besides its parenthesised arguments.
#[derive(Default)]
pub struct Given<'a, 'b> {
    pub statics: &'a [Static],
    pub generics: &'a [Static],
    pub owner: Option<Term>,
    pub receiver: Option<Argument<'b>>,
    pub naming: Option<Name>,
}

/// One use of a function's type.
pub struct Instance<'a> {
    pub callee: &'a Callee,
    pub subst: Subst,
    pub params: Vec<Term>,
    /// For each parameter; a proof that is left to inference has none.
    pub args: Vec<Option<Argument<'a>>>,
    pub since: u32,
    pub pos: Pos,
}

impl Checker {
    pub(super) fn argument<'a>(&mut self, expr: &'a Expr, wanted: Option<&Term>) -> Step<Argument<'a>> {
        let form = wanted.map(Term::erased);
        let wants = if let Some((Head::Ref(mutable), _)) = form.as_ref().and_then(Term::as_app) {
            Some(*mutable)
        } else {
            None
        };
        if let Some((root, mutable)) = self.opened(expr)? {
            return Ok(Argument::Place(Spot::at(root, expr.pos), mutable && wants != Some(false)));
        }
        let is_function = |checker: &Checker, name: Name| match checker.names.get(name) {
            Some(binding) => matches!(binding.meaning, Meaning::Function(_)),
            None => matches!(checker.scope.globals.get(name), Some(Global::Function(_))),
        };
        match &expr.kind {
            ExprKind::Borrow { mutable, place } => {
                return Ok(Argument::Place(self.spot(place)?, *mutable && wants != Some(false)));
            }
            ExprKind::Lambda(_) | ExprKind::Instance(..) | ExprKind::Hole => return Ok(Argument::Later(expr)),
            ExprKind::Path(_) if lone_name(expr).is_some_and(|name| is_function(self, name.name)) => {
                return Ok(Argument::Later(expr));
            }
            _ => {}
        }
        if let (Some(mutable), true) =
            (wants, is_place(expr) || lone_name(expr).is_some_and(|name| self.names.get(name.name).is_some()))
        {
            let spot = self.spot(expr)?;
            if matches!(self.type_at(&spot)?.kind, Kind::App(Head::Ref(true), _)) {
                return Ok(Argument::Place(self.dereference(spot)?, mutable));
            }
            return Ok(Argument::Value(self.read(spot, wanted)?, expr.pos));
        }
        Ok(Argument::Value(self.eval(expr, wanted)?, expr.pos))
    }

    pub(super) fn instance<'a>(&mut self, callee: &'a Callee, given: &Given<'_, '_>, pos: Pos) -> Step<Instance<'a>> {
        let (since, mut subst) = (next_id(), Subst::default());
        // rustc checks the `Copy` bound of a function that is emitted, and knows more types than the checker.
        let is_emitted = callee.signature().is_some_and(|signature| matches!(signature.syntax.kind, FunKind::Program));
        let mut metas = Vec::new();
        for var in &callee.scheme.vars {
            if is_emitted && matches!(var.sort, Sort::Plain { copy: true }) {
                subst.insert(var, Term::meta(var.name, Sort::Plain { copy: false }));
            } else {
                metas.push(subst.infer(var));
            }
        }
        let written = match callee.signature() {
            Some(signature) if !given.statics.is_empty() => {
                signature.written.iter().map(|var| subst.apply(&Term::var(var))).collect()
            }
            _ => metas,
        };
        self.static_arguments(given.statics, &written, pos)?;
        if let Some(signature) = callee.signature() {
            if let (Some(owner), Some(this)) = (&given.owner, &signature.context.self_type) {
                let this = subst.apply(this);
                self.reason(pos, |views| views.logic.same_type(owner, &this))?;
            }
            let own = signature.generics.params[signature.context.generics.params.len()..]
                .iter()
                .filter(|generic| generic.name.is_some() && !matches!(generic.var.sort, Sort::Lifetime));
            let own: Vec<Term> = own
                .filter(|_| !given.generics.is_empty())
                .map(|generic| subst.apply(&Term::var(&generic.var)))
                .collect();
            self.static_arguments(given.generics, &own, pos)?;
        }
        Ok(Instance { callee, params: subst.apply_all(&callee.scheme.params), subst, args: Vec::new(), since, pos })
    }

    pub(super) fn apply(
        &mut self,
        callee: &Callee,
        mut given: Given<'_, '_>,
        args: &Arguments,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        if !callee.is_proof() {
            self.demand_running(pos)?;
        }
        let mut instance = self.instance(callee, &given, pos)?;
        let (mut proofs, mut values) = split_arguments(callee, args, given.receiver.is_some(), pos)?;
        for (nth, pass) in callee.scheme.shape.passes.iter().enumerate() {
            let param = instance.params[nth].clone();
            let argument = match pass {
                Pass::Value if given.receiver.is_some() => given.receiver.take(),
                Pass::Value => values.next().map(|expr| self.argument(expr, Some(&param))).transpose()?,
                _ => proofs.next().filter(|proof| !matches!(proof.kind, ExprKind::Infer)).map(Argument::Later),
            };
            instance.args.push(argument);
        }
        self.invoke(instance, hint, given.naming)
    }

    /// A type variable may stand for `int 3` or for `Int`. The likelier is tried first.
    pub(super) fn invoke(
        &mut self,
        mut instance: Instance<'_>,
        hint: Option<&Term>,
        naming: Option<Name>,
    ) -> Step<Value> {
        let callee = instance.callee;
        let is_refinable = |var: &&Var| matches!(var.sort, Sort::Type | Sort::ViewType);
        let may_borrow = callee.signature().is_some_and(|signature| signature.syntax.attributes.borrowed);
        if may_borrow {
            let (params, outcome) = (instance.params.clone(), instance.subst.apply(&callee.scheme.outcome));
            return self.in_each_mode(true, &mut |checker, mode| {
                instance.params = params.iter().map(|param| mode.wrap(param)).collect();
                checker.carry_out(&instance, &in_mode(&outcome, mode), false, naming)
            });
        }
        let outcome = instance.subst.apply(&callee.scheme.outcome);
        if let Some(hint) = hint.filter(|hint| !hint.has_meta) {
            self.views.logic.suggest_lifetimes(outcome_parts(&outcome).1, hint);
        }
        if !callee.scheme.vars.iter().any(|var| is_refinable(&var)) {
            return self.carry_out(&instance, &outcome, false, naming);
        }
        let is_kept = |part: &Term| {
            matches!(part.kind, Kind::App(Head::Boxed | Head::Data(_) | Head::Fun(_), _))
                && callee.scheme.vars.iter().filter(is_refinable).any(|var| part.mentions(var))
        };
        let widen_values = callee
            .scheme
            .params
            .iter()
            .chain([&callee.scheme.outcome])
            .any(|ty| ty.contains(&mut |part| is_kept(part)));
        let result = outcome_parts(&outcome).1.clone();
        let hint = hint.filter(|hint| result.as_meta().is_some() && !hint.has_meta);
        let mut first = None;
        for (round, (widen_values, widen_all)) in
            [(widen_values, false), (true, true), (false, false)].into_iter().enumerate()
        {
            let widen = std::mem::replace(&mut self.views.logic.widen, widen_all);
            let outcome = self.attempt(|checker| {
                if let Some(hint) = hint.filter(|_| round == 0) {
                    let _ = checker.views.logic.attempt(|logic| logic.same_type(hint, &result));
                }
                checker.carry_out(&instance, &outcome, widen_values, naming)
            });
            self.views.logic.widen = widen;
            match outcome {
                Err(Stop::Error(error))
                    if !self.views.logic.is_exhausted() && self.count_retry(instance.pos).is_ok() =>
                {
                    first = first.or(Some(error))
                }
                Err(Stop::Error(error)) => {
                    return Err(first.filter(|_| error.code != Code::Limit).unwrap_or(error).into());
                }
                other => return other,
            }
        }
        Err(first.map_or(Stop::Diverged, Stop::Error))
    }

    fn carry_out(
        &mut self,
        instance: &Instance<'_>,
        outcome: &Term,
        widen_values: bool,
        naming: Option<Name>,
    ) -> Step<Value> {
        let (callee, pos) = (instance.callee, instance.pos);
        if callee.name() == "free" && callee.signature().is_some_and(|signature| signature.syntax.name.pos.in_prelude())
        {
            self.views.releases.push(pos);
        }
        let (mut passed, mut owed) = (Passed::default(), Owed::default());
        let widen = self.views.logic.widen;
        self.views.logic.widen |= widen_values;
        let values = self.pass_values(instance, outcome, &mut passed, &mut owed);
        self.views.logic.widen = widen;
        values?;
        let shared = self.pass_proofs(instance, &mut passed, &mut owed)?;
        self.pass_functions(instance, &mut passed, &mut owed)?;
        self.prove_closed_guards(instance)?;
        self.discharge(owed, pos)?;
        self.check_shared(&passed.loans)?;
        for (view, proof) in shared {
            self.show_shared(&view, proof.as_ref(), &mut passed, pos)?;
        }
        for &nth in &passed.waiting {
            if let Some(Argument::Value(value, pos)) = &instance.args[nth] {
                if instance.params[nth].is_linear() {
                    return refuse(
                        Code::CannotInfer,
                        *pos,
                        format!("this is to be a `{}`: say so in braces", instance.params[nth]),
                    );
                }
                let mut owed = Owed::default();
                self.coerce(value.clone(), &instance.params[nth], &mut owed, *pos)
                    .and_then(|_| self.discharge(owed, *pos))?;
            }
        }
        self.prove_guards(instance, &|_| true)?;
        if !self.in_proof {
            self.reason(pos, |views| views.logic.finish(instance.since))?;
        }
        instance.params.iter().chain([outcome]).for_each(|part| self.views.logic.pin(part));
        self.note_call(instance, &passed)?;
        let unwind = self.unwinding_from(instance, outcome, &passed)?;
        self.take_outcome(instance, outcome, passed, unwind, naming)
    }

    /// A guard that already fails explains more than the views that cannot then be found.
    fn prove_closed_guards(&mut self, instance: &Instance<'_>) -> Step<()> {
        let has_inferred = instance.args.iter().any(Option::is_none);
        self.prove_guards(instance, &|guard| {
            has_inferred && guard.open_index().is_none() && !guard.contains(&mut |part| part.is_address())
        })
    }

    fn prove_guards(&mut self, instance: &Instance<'_>, chosen: &dyn Fn(&Term) -> bool) -> Step<()> {
        let mut subst = instance.subst.clone();
        for (nth, guard) in instance.callee.scheme.guards.iter().enumerate() {
            let (guard, place) = (
                subst.apply_as_written(guard),
                instance.callee.signature().and_then(|signature| signature.guard_places.get(nth).copied()),
            );
            if chosen(&guard) {
                self.reason(instance.pos, |views| views.logic.require(&guard, place))?;
            }
        }
        self.reason(instance.pos, |views| views.logic.settle())
    }
}

type Exprs<'a> = std::vec::IntoIter<&'a Expr>;

/// The written proofs, which are all or none of those taken, and the values.
fn split_arguments<'a>(
    callee: &Callee,
    args: &'a Arguments,
    has_receiver: bool,
    pos: Pos,
) -> Step<(Exprs<'a>, Exprs<'a>)> {
    let passes = &callee.scheme.shape.passes;
    let value_count = passes.iter().filter(|pass| **pass == Pass::Value).count() - usize::from(has_receiver);
    let proof_count = passes.iter().filter(|pass| **pass != Pass::Value).count();
    let (mut proofs, mut values) = (Vec::new(), Vec::new());
    let mut positions = passes
        .iter()
        .enumerate()
        .filter(|(nth, _)| !has_receiver || Some(*nth) != passes.iter().position(|pass| *pass == Pass::Value));
    for (section, expr) in &args.items {
        let is_proof = match section {
            Section::Unmarked if args.items.len() == value_count + proof_count => {
                positions.next().is_some_and(|(_, pass)| *pass != Pass::Value)
            }
            Section::Unmarked => callee.is_proof(),
            section => *section != Section::Value,
        };
        if is_proof { proofs.push(expr) } else { values.push(expr) }
    }
    if values.len() != value_count || !(proofs.is_empty() || proofs.len() == proof_count) {
        let (what, taken, given) = if values.len() == value_count {
            ("proof", proof_count, proofs.len())
        } else {
            ("argument", value_count, values.len())
        };
        let message =
            format!("`{}` takes {taken} {what}{}, not {given}", callee.name(), if taken == 1 { "" } else { "s" });
        return match proofs.is_empty() {
            true => refuse(Code::Arity, pos, message),
            false => refuse_noting(
                Code::Arity,
                pos,
                message,
                "proofs stand before the bar, and may all be left out; for a bitwise or, write `{ a | b }`",
            ),
        };
    }
    Ok((proofs.into_iter(), values.into_iter()))
}
