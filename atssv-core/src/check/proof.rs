//! Written proofs: constructors, implications and boxes.

use super::analysis::fresh_arguments;
use super::coerce::Owed;
use super::expr::Goal;
use super::names::{Meaning, lone_name};
use super::value::Value;
use super::{Checker, Step, Stop, refuse};
use crate::elaborate::{Builtin, Global};
use crate::error::{Code, echo};
use crate::logic::distribute;
use crate::name::Name;
use crate::statics::decl::{Dataview, bind};
use crate::statics::{Head, Kind, Sort, Subst, Term};
use crate::syntax::ast::{Arguments, Expr, ExprKind, Section, Static, StaticKind};
use crate::syntax::source::Pos;
use crate::views::{Mode, Proof, Want};
use std::rc::Rc;

/// A view without its borrow.
pub fn unwrap_mode(view: &Term) -> (Mode, Term) {
    let view = distribute(&view.resolve());
    match view.as_app() {
        Some((Head::Borrowed(true), [lifetime, inner])) => (Mode::Frozen(lifetime.clone()), inner.resolve()),
        Some((Head::Borrowed(false), [lifetime, inner])) => (Mode::Shared(lifetime.clone()), inner.resolve()),
        _ => (Mode::Own, view),
    }
}

impl Checker {
    pub(super) fn proof(&mut self, expr: &Expr) -> Step<Proof> {
        let value = self.as_proof(|checker| checker.eval(expr, None))?;
        self.proof_of(value, expr.pos)
    }

    pub(super) fn proof_of(&mut self, value: Value, pos: Pos) -> Step<Proof> {
        match value {
            Value::Proof(proof) => Ok(proof),
            Value::Tuple(none) if none.is_empty() => Ok(Proof::Many(Vec::new())),
            value => refuse(Code::Erasure, pos, format!("expected a proof, found a value of type `{}`", value.ty())),
        }
    }

    /// Checks a written proof against `view`, and gives it up. A part written `_` or `()` is left to inference.
    pub(super) fn check_proof(&mut self, expr: &Expr, view: &Term, owed: &mut Owed) -> Step<()> {
        self.as_proof(|checker| checker.check_proof_form(expr, &distribute(&view.resolve()), owed))
    }

    fn check_proof_form(&mut self, expr: &Expr, view: &Term, owed: &mut Owed) -> Step<()> {
        let pos = expr.pos;
        self.reason(pos, |views| views.logic.spend(20))?;
        match &expr.kind {
            ExprKind::Infer => return leave_to_inference(view, owed),
            ExprKind::Tuple(members) if members.items.is_empty() && view.as_meta().is_none() => {
                return leave_to_inference(view, owed);
            }
            ExprKind::Hole => return Err(self.hole(Some(view), pos)),
            ExprKind::Block(..) | ExprKind::If(..) | ExprKind::StaticIf(..) | ExprKind::Match(..) => {
                return self.pursue(expr, Goal::Check(view)).map(drop);
            }
            _ => {}
        }
        if let Kind::Exists(_) = view.kind {
            let body = owed.witness(view);
            return self.check_proof(expr, &body, owed);
        }
        if let Kind::Forall(binder) = &view.kind
            && binder.vars.is_empty()
            && !matches!(expr.kind, ExprKind::Path(_))
            && self.views.logic.holds(&Term::all(binder.guards.clone()))
        {
            return self.check_proof(expr, &binder.body, owed);
        }
        let global = |checker: &Checker, callee: &Expr| {
            lone_name(callee)
                .filter(|name| checker.names.get(name.name).is_none())
                .and_then(|name| checker.scope.globals.get(name.name).cloned())
        };
        match (&expr.kind, view.as_app()) {
            (ExprKind::Tuple(members), Some((Head::Tensor, parts)))
                if members.bars == 0 && members.items.len() == parts.len() =>
            {
                return members
                    .items
                    .iter()
                    .zip(parts)
                    .try_for_each(|(item, part)| self.check_proof(&item.1, part, owed));
            }
            (ExprKind::Lambda(lambda), _) => return self.implication(lambda, Some(view), pos).map(drop),
            (ExprKind::Call { callee, statics, args }, _) => {
                match (global(self, callee), &args.items[..], view.as_app()) {
                    (Some(Global::Constructor(data, nth)), ..)
                        if unwrap_mode(view).1.as_app().is_some_and(|app| app.0.same(&Head::Data(data.clone()))) =>
                    {
                        return self.construct(&data, nth, statics, args, Some((view, owed)), pos).map(drop);
                    }
                    (Some(Global::Builtin(Builtin::Viewbox)), [(_, inner)], Some((Head::Boxed, [boxed])))
                        if !self.names_a_borrow(inner) =>
                    {
                        return self.check_proof(inner, boxed, owed);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        let proof = self.proof(expr)?;
        let was_inferred = match &expr.kind {
            ExprKind::Call { callee, args, .. } => {
                args.items.is_empty() && !matches!(global(self, callee), Some(Global::Constructor(..)))
            }
            _ => false,
        };
        if (was_inferred && view.as_meta().is_none()) || self.views.is_stale(&proof) && view.as_meta().is_none() {
            return leave_to_inference(view, owed);
        }
        self.give_proof(&proof, view, pos)
    }

    fn names_a_borrow(&self, expr: &Expr) -> bool {
        let binding = lone_name(expr).and_then(|name| self.names.get(name.name));
        let meaning = binding.map(|binding| &binding.meaning);
        matches!(meaning, Some(Meaning::Value(Value::Proof(proof))) if proof.view().has_borrow())
    }

    pub(super) fn give_proof(&mut self, proof: &Proof, view: &Term, pos: Pos) -> Step<()> {
        self.reason(pos, |views| {
            if let (Proof::One(handle), Some((Head::At, [content, _]))) = (proof, view.resolve().as_app())
                && !content.resolve().indices().is_empty()
                && let Some(place) = views.position(handle.id)
            {
                views.name_content(place, Name::new("value"));
            }
            let found = views.spend(proof)?;
            views.logic.spent_subtype(&found, view)?;
            views.logic.settle()
        })
    }

    /// Maps the variables that the program gives in braces, in order.
    pub(super) fn static_arguments(&mut self, written: &[Static], targets: &[Term], pos: Pos) -> Step<()> {
        if written.len() > targets.len() {
            return refuse(
                Code::Arity,
                pos,
                format!("{} static arguments are given, but {} are taken", written.len(), targets.len()),
            );
        }
        for (syntax, target) in
            written.iter().zip(targets).filter(|(syntax, _)| !matches!(syntax.kind, StaticKind::Infer))
        {
            let sort = match target.sort() {
                Sort::Type => Sort::ViewType,
                sort => sort,
            };
            let given = self.elaborate(|statics| statics.of_sort(syntax, &sort))?;
            self.reason(syntax.pos, |views| match target.resolve().as_meta() {
                _ if sort.is_index() => views.logic.unify_indices(&given, target),
                Some(meta) => views.logic.assign(meta, &given),
                None => views.logic.same_view(&given, target),
            })?;
        }
        Ok(())
    }

    /// Folds a dataview by one constructor: to the view that is wanted, or else to a new proof.
    pub(super) fn construct(
        &mut self,
        data: &Rc<Dataview>,
        nth: usize,
        statics: &[Static],
        args: &Arguments,
        wanted: Option<(&Term, &mut Owed)>,
        pos: Pos,
    ) -> Step<Value> {
        let Some(case) = data.body.get().map(|body| &body.constructors[nth]) else {
            return Err(echo(pos).into());
        };
        let is_inferred = args.items.is_empty() && wanted.is_none();
        if args.items.len() != case.fields.len() && !is_inferred
            || args.items.iter().any(|item| item.0 == Section::Value)
        {
            return refuse(Code::Arity, pos, format!("`{}` takes {} proofs", case.name.name, case.fields.len()));
        }
        let build = |checker: &mut Checker, mode: &Mode, indices: &[Term], owed: &mut Owed| -> Step<()> {
            let mut subst = bind(&data.params, indices);
            case.vars.iter().for_each(|var| drop(subst.infer(var)));
            checker.static_arguments(statics, &subst.apply_all(&case.written), pos)?;
            let (equations, guards): (Vec<Term>, Vec<Term>) = subst
                .apply_all(&case.guards)
                .into_iter()
                .partition(|guard| matches!(guard.kind, Kind::App(Head::Eq, _)));
            checker.reason(pos, |views| views.logic.require_all(&equations))?;
            for (place, field) in case.fields.iter().enumerate() {
                let field = mode.wrap(&subst.apply(field));
                match args.items.get(place) {
                    Some(item) => checker.check_proof(&item.1, &field, owed)?,
                    None => owed.views.push((field, Want::Own)),
                }
            }
            if !owed.views.is_empty() {
                owed.guards.extend(guards);
                return Ok(());
            }
            checker.reason(pos, |views| views.logic.require_all(&guards))
        };
        if let Some((view, owed)) = wanted {
            let (mode, inner) = unwrap_mode(view);
            return build(self, &mode, inner.as_app().map_or(&[], |app| app.1), owed).map(|()| Value::unit());
        }
        self.in_each_mode(true, &mut |checker, mode| {
            let indices = fresh_arguments(&data.params);
            let mut owed = Owed::default();
            build(checker, mode, &indices, &mut owed)?;
            checker.discharge(owed, pos)?;
            checker.views.pos = pos;
            Ok(Value::Proof(checker.views.add(&mode.wrap(&Term::app(Head::Data(data.clone()), indices)))))
        })
    }

    /// Tries a proof step on owned views, with precise types and then with plain ones; then on borrowed views.
    pub(super) fn in_each_mode(
        &mut self,
        may_borrow: bool,
        step: &mut dyn FnMut(&mut Checker, &Mode) -> Step<Value>,
    ) -> Step<Value> {
        let first = match self.attempt(|checker| step(checker, &Mode::Own)) {
            Err(Stop::Error(error)) => error,
            other => return other,
        };
        let mut modes = vec![Mode::Own];
        for held in self.views.held().iter().filter(|_| may_borrow) {
            if !modes.iter().any(|mode| mode.same(&held.mode)) {
                modes.push(held.mode.clone());
            }
        }
        for (nth, mode) in modes.iter().enumerate() {
            let widen = std::mem::replace(&mut self.views.logic.widen, nth == 0);
            let outcome = self.attempt(|checker| step(checker, mode));
            self.views.logic.widen = widen;
            if !matches!(outcome, Err(Stop::Error(_))) {
                return outcome;
            }
        }
        Err(first.into())
    }

    /// Gives up a proof, proving the guards of its view and choosing its universals.
    pub(super) fn eliminate(&mut self, proof: &Proof, statics: &[Static], pos: Pos) -> Step<Term> {
        let mut proof = proof;
        while let Proof::Many(parts) = proof
            && let [only] = &parts[..]
        {
            proof = only;
        }
        let (mode, mut view) = unwrap_mode(&self.reason(pos, |views| views.spend(proof))?);
        let (mut metas, mut guards) = (Vec::new(), Vec::new());
        while let Kind::Forall(binder) = &view.kind {
            let mut subst = Subst::default();
            metas.extend(binder.vars.iter().map(|var| subst.infer(var)));
            guards.extend(subst.apply_all(&binder.guards));
            view = subst.apply(&binder.body);
        }
        if matches!(mode, Mode::Frozen(_)) && !metas.is_empty() {
            return refuse(
                Code::Borrow,
                pos,
                "the lender of this view relies on every instance of it, so none may be chosen",
            );
        }
        self.static_arguments(statics, &metas, pos)?;
        self.reason(pos, |views| views.logic.require_all(&guards))?;
        Ok(mode.wrap(&view))
    }

    /// Applies `V -o W`.
    pub(super) fn apply_proof(&mut self, proof: &Proof, statics: &[Static], args: &Arguments, pos: Pos) -> Step<Value> {
        let view = self.eliminate(proof, statics, pos)?;
        let Some((Head::Wand, [hypothesis, conclusion])) = view.as_app() else {
            return refuse(
                Code::Mismatch,
                pos,
                format!("a proof of `{view}` cannot be applied: it is not an implication"),
            );
        };
        let (mut owed, hypothesis) = (Owed::default(), hypothesis.resolve());
        match (&args.items[..], hypothesis.as_app()) {
            ([], _) => owed.views.push((hypothesis.clone(), Want::Own)),
            ([only], _) => self.check_proof(&only.1, &hypothesis, &mut owed)?,
            (items, Some((Head::Tensor, parts))) if items.len() == parts.len() => {
                items.iter().zip(parts).try_for_each(|(item, part)| self.check_proof(&item.1, part, &mut owed))?;
            }
            _ => return refuse(Code::Arity, pos, format!("this implication takes `{hypothesis}`")),
        }
        self.discharge(owed, pos)?;
        self.views.pos = pos;
        Ok(Value::Proof(self.views.add(conclusion)))
    }

    pub(super) fn viewbox(&mut self, args: &Arguments, pos: Pos) -> Step<Value> {
        let [(_, inner)] = &args.items[..] else { return refuse(Code::Arity, pos, "`viewbox` takes one proof") };
        let proof = self.proof(inner)?;
        let view = self.reason(inner.pos, |views| views.spend(&proof))?;
        if view.has_borrow() {
            return refuse(Code::Borrow, pos, format!("`{view}` is borrowed, and a box lasts for ever"));
        }
        Ok(Value::Proof(self.views.add(&Term::app(Head::Boxed, vec![view]))))
    }
}

fn leave_to_inference(view: &Term, owed: &mut Owed) -> Step<()> {
    owed.views.push((view.clone(), Want::Own));
    Ok(())
}
