//! Substitution, and the replacing of solved metas by their values.

use super::term::{Node, Variable};
use super::{Binder, Head, Kind, Sort, Term, Var, next_id};

#[derive(Clone, Default)]
pub struct Subst {
    pairs: Vec<(u32, Term)>,
    /// At least the `bit` of each variable that is mapped.
    variables: u64,
}

impl Subst {
    pub fn of(vars: &[Var], values: &[Term]) -> Subst {
        let (mut subst, mut pairs) = (Subst::default(), (vars, values));
        while let ([var, vars @ ..], [value, values @ ..]) = pairs {
            subst.insert(var, value.clone());
            pairs = (vars, values);
        }
        subst
    }

    pub fn insert(&mut self, var: &Var, value: Term) {
        self.variables |= var.bit();
        self.pairs.push((var.id, value));
    }

    pub fn get(&self, var: &Var) -> Option<&Term> {
        let (mut pairs, wanted) = (self.pairs.as_slice(), var.id);
        while let [rest @ .., (id, value)] = pairs {
            if *id == wanted {
                return Some(value);
            }
            pairs = rest;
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

    pub fn apply_all(&mut self, mut terms: &[Term]) -> Vec<Term> {
        let mut results = Vec::with_capacity(terms.len());
        while let [term, rest @ ..] = terms {
            results.push(self.apply(term));
            terms = rest;
        }
        results
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        match self.changed(term) {
            Some(changed) => changed,
            None => term.clone(),
        }
    }

    /// `None` if the term stays as it is, which most do.
    fn changed(&mut self, term: &Node) -> Option<Term> {
        if term.variables & self.variables == 0 && !term.has_meta {
            return None;
        }
        match &term.kind {
            Kind::Var(var) => self.get(var).cloned(),
            Kind::Meta(meta) => {
                let Some(value) = &*meta.value.borrow() else { return None };
                Some(self.apply(value))
            }
            Kind::Sum(parts, constant) => self.changed_sum(parts.as_slice(), *constant),
            Kind::App(head, args) => {
                let (args, mut kept) = (args.as_slice(), 0);
                let first = loop {
                    if kept == args.len() {
                        return None;
                    }
                    match self.changed(&args[kept]) {
                        Some(changed) => break changed,
                        None => kept += 1,
                    }
                };
                let (mut results, mut first, mut nth) = (Vec::with_capacity(args.len()), Some(first), 0);
                while nth < args.len() {
                    results.push(if nth < kept {
                        args[nth].clone()
                    } else if let Some(first) = first.take() {
                        first
                    } else {
                        self.apply(&args[nth])
                    });
                    nth += 1;
                }
                Some(Term::app(head.clone(), results))
            }
            Kind::Exists(binder) => Some(Term::new(Kind::Exists(self.under(binder)))),
            Kind::Forall(binder) => Some(Term::new(Kind::Forall(self.under(binder)))),
        }
    }

    fn changed_sum(&mut self, parts: &[(Term, i128)], constant: i128) -> Option<Term> {
        let (mut sum, mut nth): (Option<Term>, usize) = (None, 0);
        while nth < parts.len() {
            let (part, times) = &parts[nth];
            sum = match (self.changed(part), sum) {
                (None, None) => None,
                (Some(part), None) => Some(Term::sum(parts[..nth].to_vec(), constant).plus_times(*times, &part)),
                (changed, Some(sum)) => Some(sum.plus_times(*times, changed.as_ref().unwrap_or(part))),
            };
            nth += 1;
        }
        sum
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
        if self.has_meta { Subst { pairs: Vec::new(), variables: 0 }.apply(self) } else { self.clone() }
    }
}
