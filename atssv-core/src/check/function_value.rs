//! Named functions used as values.

use super::call::{Argument, Given};
use super::callee::Callee;
use super::names::Meaning;
use super::place::Spot;
use super::value::Value;
use super::{Checker, Step, refuse, refuse_noting};
use crate::error::Code;
use crate::name::Name;
use crate::statics::decl::Scheme;
use crate::statics::{Head, Kind, Pass, Shape, Sort, Subst, Term};
use crate::syntax::ast::{self, Expr, ExprKind, Ident, Param, Section};
use crate::syntax::source::Pos;
use std::rc::Rc;

impl Checker {
    /// A named function as a value: a `lam` that calls it.
    pub(super) fn function_value(&mut self, expr: &Expr, hint: Option<&Term>) -> Step<Value> {
        let pos = expr.pos;
        let (path, statics) = match &expr.kind {
            ExprKind::Instance(name, statics) => (
                &ast::Path { global: false, segments: vec![ast::Segment { name: *name, args: Vec::new() }] },
                &statics[..],
            ),
            ExprKind::Path(path) => (path, &[][..]),
            _ => return refuse(Code::Mismatch, pos, "expected the name of a function"),
        };
        let (signature, owner) = match self.resolve_path(path)? {
            Some((signature, _)) if signature.is_proof() => {
                return refuse_noting(
                    Code::Erasure,
                    pos,
                    "a proof function can only be called",
                    "`llam (pf: V) => lemma (pf)` proves an implication",
                );
            }
            Some(resolved) => resolved,
            None if self.is_free_name(path.segments[0].name.name) => return Err(self.unbound(path.segments[0].name)),
            None => return refuse_noting(Code::Mismatch, pos, "this can only be called", "wrap the call in a `lam`"),
        };
        if hint.is_some_and(|hint| hint.resolve().as_meta().is_some_and(|meta| matches!(meta.sort, Sort::Plain { .. })))
        {
            return refuse_noting(
                Code::NotPlain,
                pos,
                "a function of the block cannot be handed to Rust",
                "wrap the call in a closure: `|x| f (x)`",
            );
        }
        let callee = Callee::function(signature);
        let given =
            Given { statics, owner, generics: &path.segments[path.segments.len() - 1].args, ..Given::default() };
        let scheme = match hint.and_then(Scheme::of).filter(|wanted| wanted.shape.passes == callee.scheme.shape.passes)
        {
            Some(wanted) => {
                self.learn_parameters(&callee, &given, &wanted, pos)?;
                self.views.logic.pin(&wanted.to_type());
                renamed(&wanted)
            }
            None => self.monomorphic(&callee, &given, pos)?,
        };
        let names: Vec<Ident> =
            (0..scheme.params.len()).map(|nth| Ident { name: Name::new(&format!("argument{nth}")), pos }).collect();
        let params: Vec<Param> = names
            .iter()
            .map(|&name| Param {
                pos,
                section: Section::Unmarked,
                name: Some(name),
                mutable: false,
                ty: None,
                after: None,
            })
            .collect();
        self.function_of(scheme, &params, pos, &mut |checker| {
            let mut instance = checker.instance(&callee, &given, pos)?;
            for name in &names {
                instance.args.push(match checker.names.get(name.name).map(|binding| binding.meaning.clone()) {
                    Some(Meaning::Value(value)) => Some(Argument::Value(value, pos)),
                    Some(Meaning::Opened { root, mutable }) => Some(Argument::Place(Spot::at(root, pos), mutable)),
                    _ => None,
                });
            }
            let result = checker.invoke(instance, None, None)?;
            let name = Ident { name: Name::new("result"), pos };
            checker.bind_value(name, result)?;
            let path = ast::Path { global: false, segments: vec![ast::Segment { name, args: Vec::new() }] };
            checker.run_body(&Expr { kind: ExprKind::Path(path), pos })
        })
    }

    /// Where the wanted type leaves a parameter open, it is the function's own.
    fn learn_parameters(&mut self, callee: &Callee, given: &Given<'_, '_>, wanted: &Scheme, pos: Pos) -> Step<()> {
        let instance = self.instance(callee, given, pos)?;
        for (own, wanted) in
            instance.params.iter().zip(&wanted.params).filter(|(_, wanted)| wanted.resolve().as_meta().is_some())
        {
            let own = own.widened().solved();
            if own.open_index().is_none() {
                self.reason(pos, |views| views.logic.same_type(&own, wanted))?;
            }
        }
        Ok(())
    }

    /// A function's own type, with its types and cells left to inference and its indices still quantified.
    fn monomorphic(&mut self, callee: &Callee, given: &Given<'_, '_>, pos: Pos) -> Step<Scheme> {
        let instance = self.instance(callee, given, pos)?;
        let (mut subst, mut vars) = (Subst::default(), Vec::new());
        for var in &callee.scheme.vars {
            match instance.subst.get(var).map(Term::resolve) {
                Some(open) if open.as_meta().is_some() && (var.sort.is_index() || matches!(var.sort, Sort::View)) => {
                    vars.push(subst.rename(var))
                }
                Some(term) => subst.insert(var, term),
                None => {}
            }
        }
        let scheme = &callee.scheme;
        Ok(Scheme {
            vars,
            guards: subst.apply_all(&scheme.guards),
            shape: scheme.shape.clone(),
            params: subst.apply_all(&scheme.params),
            outcome: subst.apply(&scheme.outcome),
        })
    }
}

/// With new variables, which are younger than every pin.
pub(super) fn renamed(scheme: &Scheme) -> Scheme {
    let mut subst = Subst::default();
    let vars = scheme.vars.iter().map(|var| subst.rename(var)).collect();
    Scheme {
        vars,
        guards: subst.apply_all(&scheme.guards),
        shape: scheme.shape.clone(),
        params: subst.apply_all(&scheme.params),
        outcome: subst.apply(&scheme.outcome),
    }
}

/// An implication as the type of an `llam` with this many parameters.
pub(super) fn as_scheme(view: &Term, count: usize) -> Option<Scheme> {
    match &view.resolve().kind {
        Kind::Forall(binder) if !binder.vars.is_empty() => as_scheme(&binder.body, count).map(|inner| Scheme {
            vars: [&binder.vars[..], &inner.vars].concat(),
            guards: [&binder.guards[..], &inner.guards].concat(),
            ..inner
        }),
        Kind::App(Head::Wand, args) => {
            let params = match args[0].resolve().as_app() {
                Some((Head::Tensor, parts)) if count != 1 => parts.to_vec(),
                _ => vec![args[0].clone()],
            };
            let shape = Rc::new(Shape { passes: vec![Pass::Owned; params.len()], linear: true });
            let outcome =
                Term::app(Head::Outcome, params.iter().map(|_| Term::unit()).chain([args[1].clone()]).collect());
            Some(Scheme { vars: Vec::new(), guards: Vec::new(), shape, params, outcome })
        }
        _ => None,
    }
}
