//! Sorts, and the variables and guards that quantifiers bind.

use super::{Elaborator, StaticName};
use crate::error::{Code, Result, error, fail};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Term, Var};
use crate::syntax::ast::{self, Static};
use crate::syntax::source::Pos;

/// The variables and guards of quantifiers, with the place of each guard.
#[derive(Default)]
pub struct Quantified {
    pub vars: Vec<Var>,
    pub guards: Vec<Term>,
    pub places: Vec<Pos>,
}

impl Elaborator<'_> {
    pub fn sort(&mut self, sort: &ast::Sort) -> Result<Sort> {
        Ok(match (sort.name.name.text, &sort.cell) {
            ("addr", Some(cell)) => Sort::Addr(self.cell_type(cell)?),
            ("addr", None) => Sort::Addr(self.new_cell()),
            ("int" | "nat", None) => Sort::Int,
            ("bool", None) => Sort::Bool,
            ("type", None) => Sort::Type,
            ("viewtype", None) => Sort::ViewType,
            ("view", None) => Sort::View,
            ("cell", None) if sort.name.pos.in_prelude() => Sort::Cell,
            _ => {
                let sorts = ["addr", "int", "nat", "bool", "type", "viewtype", "view"];
                let unbound = self.scope.unbound(sort.name, "sort", sorts.iter().map(|sort| Name::new(sort)));
                return Err(unbound.note(format!("the sorts are {}", sorts.join(", "))));
            }
        })
    }

    /// Brings the binders into scope, for the caller to take out again.
    pub fn quantifiers(&mut self, quantifiers: &[ast::Quantifier], into: &mut Quantified) -> Result<()> {
        for quantifier in quantifiers {
            for (nth, binder) in quantifier.binders.iter().enumerate() {
                if quantifier.binders[..nth].iter().any(|earlier| earlier.name.name == binder.name.name) {
                    return fail(Code::Duplicate, binder.name.pos, format!("`{}` is bound twice", binder.name.name));
                }
                let var = Term::new_var(binder.name.name, self.sort(&binder.sort)?);
                if binder.sort.name.name.text == "nat" {
                    into.guards.push(Term::int(0).le(&Term::var(&var)));
                    into.places.push(binder.name.pos.to(binder.sort.name.pos));
                }
                self.scope.statics.insert(var.name, StaticName::Term(Term::var(&var)));
                into.vars.push(var);
            }
            for guard in &quantifier.guards {
                into.guards.push(self.proposition(guard)?);
                into.places.push(guard.pos);
            }
        }
        Ok(())
    }

    pub(super) fn quantified(
        &mut self,
        quantifier: &ast::Quantifier,
        body: &Static,
        bind: fn(Vec<Var>, Vec<Term>, Term) -> Term,
    ) -> Result<Term> {
        let (outer, mut bound) = (self.scope.statics.len(), Quantified::default());
        let inner =
            self.quantifiers(std::slice::from_ref(quantifier), &mut bound).and_then(|()| match self.term(body)? {
                claim if matches!(claim.sort(), Sort::Bool) => self.conform(claim, &Sort::View, body.pos),
                view if view.is_view() => Ok(view),
                ty => self.conform(ty, &Sort::ViewType, body.pos),
            });
        self.scope.statics.truncate(outer);
        let inner = inner?;
        if let Some(var) = bound.vars.iter().find(|var| !inner.is_view() && inner.erased().mentions(var)) {
            let message = format!("Rust has no type for a value whose `{}` is not known", var.name);
            return Err(error(Code::Erasure, body.pos, message).note("make it a parameter of the function"));
        }
        Ok(bind(bound.vars, bound.guards, inner))
    }
}

/// `[n: int] int n` and its like say no more than their plain forms.
pub(super) fn existential(vars: Vec<Var>, guards: Vec<Term>, body: Term) -> Term {
    if let ([var], [], [index]) = (&vars[..], &guards[..], body.indices())
        && index.same(&Term::var(var))
        && body.is_scalar()
        && (!index.is_address() || index.cell().as_meta().is_some())
    {
        return body.erased();
    }
    Term::exists(vars, guards, body)
}

/// `{test} view`, with the view's own assertions brought outside, where they are plain facts.
pub(super) fn guarded(test: &Term, view: Term) -> Option<Term> {
    let is_empty = |view: &Term| matches!(&view.kind, Kind::App(Head::Tensor, none) if none.is_empty());
    match &view.kind {
        Kind::Exists(binder) if binder.vars.is_empty() => {
            let claim = Term::any(vec![test.negated(), Term::all(binder.guards.clone())]);
            let body = guarded(test, binder.body.clone()).unwrap_or(Term::atom(Head::Tensor));
            Some(Term::exists(Vec::new(), vec![claim], body))
        }
        _ if is_empty(&view) => None,
        _ => Some(Term::forall(Vec::new(), vec![test.clone()], view)),
    }
}
