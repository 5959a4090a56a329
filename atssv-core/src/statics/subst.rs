//! Substitution, and the replacing of solved metas by their values.

use super::term::Variable;
use super::{Binder, Head, Kind, Sort, Term, Var, next_id};

#[derive(Clone, Default)]
pub struct Subst {
    pairs: Vec<(u32, Term)>,
}

impl Subst {
    pub fn of(vars: &[Var], values: &[Term]) -> Subst {
        Subst { pairs: vars.iter().zip(values).map(|(var, value)| (var.id, value.clone())).collect() }
    }

    pub fn insert(&mut self, var: &Var, value: Term) {
        self.pairs.push((var.id, value));
    }

    pub fn get(&self, var: &Var) -> Option<&Term> {
        let mut place = self.pairs.len();
        while place > 0 {
            place -= 1;
            if self.pairs[place].0 == var.id {
                return Some(&self.pairs[place].1);
            }
        }
        None
    }

    pub fn sort(&mut self, sort: &Sort) -> Sort {
        match sort {
            Sort::Addr(cell) => Sort::Addr(self.apply(cell)),
            other => other.clone(),
        }
    }

    /// Maps `var` to a new variable like it.
    pub fn rename(&mut self, var: &Var) -> Var {
        self.rename_as(var, next_id())
    }

    pub fn rename_as(&mut self, var: &Var, id: u32) -> Var {
        let renamed = Var::new(Variable { id, name: var.name, sort: self.sort(&var.sort) });
        self.insert(var, Term::var(&renamed));
        renamed
    }

    /// Maps `var` to a new meta like it.
    pub fn infer(&mut self, var: &Var) -> Term {
        let meta = Term::meta(var.name, self.sort(&var.sort));
        self.insert(var, meta.clone());
        meta
    }

    /// Like `apply`, but a comparison that comes out false is left to be read.
    pub fn apply_as_written(&mut self, claim: &Term) -> Term {
        match &claim.kind {
            Kind::App(head @ (Head::Lt | Head::Le | Head::Eq), sides) => {
                Term::as_written(head.clone(), self.apply_all(sides))
            }
            _ => self.apply(claim),
        }
    }

    pub fn apply_all(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut results = Vec::with_capacity(terms.len());
        let mut place = 0;
        while place < terms.len() {
            results.push(self.apply(&terms[place]));
            place += 1;
        }
        results
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        if term.is_ground || (self.pairs.is_empty() && !term.has_meta) {
            return term.clone();
        }
        match &term.kind {
            Kind::Var(var) => self.get(var).unwrap_or(term).clone(),
            Kind::Meta(meta) => match &*meta.value.borrow() {
                Some(value) => self.apply(value),
                None => term.clone(),
            },
            Kind::Sum(parts, constant) => {
                let mut sum = Term::int(*constant);
                for (part, times) in parts {
                    sum = sum.plus_times(*times, &self.apply(part));
                }
                sum
            }
            Kind::App(head, args) => Term::app(head.clone(), self.apply_all(args)),
            Kind::Exists(binder) => Term::new(Kind::Exists(self.under(binder))),
            Kind::Forall(binder) => Term::new(Kind::Forall(self.under(binder))),
        }
    }

    /// Renames every bound variable, so that nothing can be captured.
    fn under(&mut self, binder: &Binder) -> Binder {
        let outer = self.pairs.len();
        let vars = binder.vars.iter().map(|var| self.rename(var)).collect();
        let renamed = Binder { vars, guards: self.apply_all(&binder.guards), body: self.apply(&binder.body) };
        self.pairs.truncate(outer);
        renamed
    }
}

impl Term {
    /// With every solved meta replaced by its value.
    pub fn solved(&self) -> Term {
        if self.has_meta { Subst::default().apply(self) } else { self.clone() }
    }
}
