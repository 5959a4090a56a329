//! Solving metas: for indices by rearranging equations, for types and cells by their form.

use super::{Attempt, Change, Failure, Logic};
use crate::statics::decl::bind;
use crate::statics::{Head, Kind, Known, Meta, Sort, Subst, Term, Var, next_id};

impl Logic {
    /// Something is about to be concluded from `term`, so its metas may not come to depend on the conclusion.
    pub fn pin(&mut self, term: &Term) {
        if term.has_meta {
            self.limit_horizons(term, next_id());
        }
    }

    fn limit_horizons(&mut self, term: &Term, horizon: u32) {
        term.visit(&mut |part| {
            if let Some(meta) = part.as_meta().filter(|meta| meta.horizon.get() > horizon) {
                self.trail.push(Change::Pinned(meta.clone(), meta.horizon.replace(horizon)));
            }
        });
    }

    pub fn assign(&mut self, meta: &Meta, value: &Term) -> Attempt<()> {
        let value = value.solved();
        if value.has_meta && value.contains(&mut |part| part.as_meta().is_some_and(|other| other.id == meta.id)) {
            return Failure::mismatch(&value, &Term::of_meta(meta));
        }
        if meta.horizon.get() != u32::MAX && !matches!(meta.sort, Sort::Cell) {
            if let Some(var) = younger_variable(&value, meta.horizon.get(), &mut Vec::new()) {
                return Err(Failure::Escapes(var).into());
            }
            self.limit_horizons(&value, meta.horizon.get());
        }
        // An integer may be the const argument of a type.
        if meta.sort.is_type() || matches!(meta.sort, Sort::Cell | Sort::Int) {
            self.keep_in_scope(meta, &value)?;
        }
        match &meta.sort {
            Sort::Addr(cell) => self.unify_cells(cell, &value.cell())?,
            // Added to an address, it could be taken for the base.
            Sort::Int if value.summands().0.iter().any(|part| part.0.is_address()) => {
                return Err(Failure::Open(meta.clone()).into());
            }
            Sort::Type => self.demand_copy(&value)?,
            Sort::Plain { copy } => {
                self.demand_plain(&value)?;
                if *copy {
                    self.demand_copy(&value)?;
                }
            }
            _ => {}
        }
        if (meta.sort.is_type() || matches!(meta.sort, Sort::View)) && value.has_borrow() {
            return Err(Failure::HiddenBorrow(value).into());
        }
        if meta.horizon.get() != u32::MAX && meta.sort.affects_facts() {
            self.facts.examples.doubt(0);
        }
        *meta.value.borrow_mut() = Some(value);
        self.trail.push(Change::Solved(meta.clone()));
        Ok(())
    }

    /// Type variables are about to be declared, which stand for another type at each use.
    pub fn raise_floor(&mut self) {
        self.floors.push(next_id());
    }

    /// A Rust type is one type, so it cannot depend on a generic parameter of an inner scope.
    fn keep_in_scope(&mut self, meta: &Meta, value: &Term) -> Attempt<()> {
        let above = self.floors.get(self.floors.partition_point(|&floor| floor < meta.id));
        let inherited = Some(meta.horizon.get()).filter(|horizon| self.floors.binary_search(horizon).is_ok());
        let Some(floor) = above.copied().into_iter().chain(inherited).min() else { return Ok(()) };
        let mut escaping = None;
        value.erased().visit(&mut |part| {
            // A variable for a cell is only made once nothing more is learnt of it.
            if part.as_var().is_some_and(|var| var.id > floor && !matches!(var.sort, Sort::Cell)) {
                escaping = Some(part.clone());
            }
        });
        self.limit_horizons(&value.erased(), floor);
        escaping.map_or(Ok(()), |var| Err(Failure::Escapes(var).into()))
    }

    fn demand_copy(&mut self, ty: &Term) -> Attempt<()> {
        let ty = ty.resolve();
        match &ty.kind {
            _ if ty.is_copy() => Ok(()),
            Kind::Meta(meta) => {
                let sort = if matches!(meta.sort, Sort::ViewType) { Sort::Type } else { Sort::Plain { copy: true } };
                self.assign(meta, &Term::meta(meta.name, sort))
            }

            Kind::App(Head::Tuple | Head::Known(Known::Option), parts) => {
                parts.iter().try_for_each(|part| self.demand_copy(part))
            }
            _ => Err(Failure::NotCopy(ty.solved()).into()),
        }
    }

    pub fn demand_plain(&mut self, ty: &Term) -> Attempt<()> {
        if ty.refinement().is_some() {
            return Err(Failure::NotPlain(ty.solved()).into());
        }
        self.narrow_to_plain(ty, true)
    }

    /// The open types in `term` may from now on only be solved by plain ones. Unless `all`, those that must be
    /// `Copy` are left alone.
    pub fn narrow_to_plain(&mut self, term: &Term, all: bool) -> Attempt<()> {
        let is_chosen = |meta: &&Meta| matches!(meta.sort, Sort::ViewType) || (all && matches!(meta.sort, Sort::Type));
        let mut open = Vec::new();
        term.visit(&mut |part| open.extend(part.as_meta().filter(is_chosen).cloned()));
        for meta in open {
            if meta.value.borrow().is_none() {
                self.assign(&meta, &Term::meta(meta.name, Sort::Plain { copy: matches!(meta.sort, Sort::Type) }))?;
            }
        }
        Ok(())
    }

    /// The type that Rust code may take a value of type `ty` for.
    pub fn plain_form(&mut self, ty: &Term) -> Attempt<Term> {
        let plain = ty.erased();
        self.demand_plain(&plain)?;
        self.subtype(ty, &plain).map_err(|_| Failure::NotPlain(ty.solved()))?;
        Ok(plain)
    }

    /// Proves two indices equal, solving a meta if that is what it takes.
    pub fn unify_indices(&mut self, a: &Term, b: &Term) -> Attempt<()> {
        let (a, b) = (a.resolve(), b.resolve());
        if a.is_address() {
            self.unify_cells(&a.cell(), &b.cell())?;
        }
        if a.same(&b) {
            return Ok(());
        }
        for (one, other) in [(&b, &a), (&a, &b)] {
            if let Some(meta) = one.as_meta().filter(|_| !other.has_meta) {
                return self.assign(meta, other);
            }
        }
        let head = if matches!(a.sort(), Sort::Bool) { Head::Iff } else { Head::Eq };
        self.require(&Term::as_written(head, vec![a.solved(), b.solved()]), None)
    }

    /// Solves one meta of `a == b`, if there is one that it determines.
    pub(super) fn solve_equation(&mut self, a: &Term, b: &Term) -> Attempt<bool> {
        if matches!(a.sort(), Sort::Bool) {
            let pairs = [(a, b), (b, a)];
            let found = pairs.iter().find(|(one, other)| one.as_meta().is_some() && other.open_index().is_none());
            return match found.and_then(|(one, other)| Some((one.as_meta()?, other))) {
                Some((meta, other)) => self.assign(meta, other).map(|()| true),
                None => Ok(false),
            };
        }
        if let (Kind::App(f @ Head::Field(..), xs), Kind::App(g, ys)) = (&a.kind, &b.kind)
            && f.same(g)
        {
            return self.solve_equation(&xs[0], &ys[0]);
        }
        let difference = a.minus(b);
        let (parts, _) = difference.summands();
        let mut open = parts.iter().filter_map(|(part, times)| Some((part, part.as_meta()?, *times)));
        let chosen = match open.clone().count() {
            1 => open.next(),
            // Several may be open if one of them stands alone: it simply names the other side.
            _ => open.rfind(|(part, _, times)| times.unsigned_abs() == 1 && (part.same(a) || part.same(b))),
        };
        let Some((part, meta, times)) = chosen else { return Ok(false) };
        let rest = Term::int(0).plus_times(-times.signum(), &difference.plus_times(-times, part));
        let mentions_address = rest.summands().0.iter().any(|part| part.0.is_address());
        let sorted = if part.is_address() { rest.is_address() } else { !(a.is_address() && mentions_address) };
        if !sorted || rest.contains(&mut |inner| inner.same(part)) {
            return Ok(false);
        }
        let value = if times.unsigned_abs() == 1 { rest } else { divided(&rest, times.saturating_abs()) };
        self.assign(meta, &value).map(|()| true)
    }

    pub fn unify_cells(&mut self, a: &Term, b: &Term) -> Attempt<()> {
        let (a, b) = (a.resolve(), b.resolve());
        if a.same(&b) {
            return Ok(());
        }
        let (a, b) = (a.erased(), b.erased());
        let is_open_cell = |cell: &Term| cell.as_meta().is_some_and(|meta| matches!(meta.sort, Sort::Cell));
        if !is_open_cell(&a) && !is_open_cell(&b) && (is_premature(&a) || is_premature(&b)) {
            self.pending_cells.push((a, b));
            return Ok(());
        }
        self.force_cells(&a, &b)
    }

    fn force_cells(&mut self, a: &Term, b: &Term) -> Attempt<()> {
        self.unify_erased(a, b, true).map_err(|_| Failure::Cells(a.solved(), b.solved()).into())
    }

    /// Unifies the cells that were waiting for types; all of them if `force`.
    pub fn settle_cells(&mut self, force: bool) -> Attempt<()> {
        for (a, b) in std::mem::take(&mut self.pending_cells) {
            if force { self.force_cells(&a.erased(), &b.erased())? } else { self.unify_cells(&a, &b)? }
        }
        Ok(())
    }

    /// Makes two erased types one. Lifetimes are left to rustc unless `strict`. Const arguments must be written
    /// alike, for under a false guard the solver would prove any two equal.
    pub fn unify_erased(&mut self, a: &Term, b: &Term, strict: bool) -> Attempt<()> {
        let (a, b) = (a.resolve(), b.resolve());
        match (&a.kind, &b.kind) {
            _ if a.same(&b) => Ok(()),
            // The younger gives way, so that a cell belongs to the outermost function that knows it.
            (Kind::Meta(x), Kind::Meta(y)) => {
                let rank = |meta: &Meta| (matches!(meta.sort, Sort::Cell), meta.id);
                if rank(x) > rank(y) { self.assign(x, &b) } else { self.assign(y, &a) }
            }
            (Kind::Meta(meta), _) => self.assign(meta, &b.erased()),
            (_, Kind::Meta(meta)) => self.assign(meta, &a.erased()),
            _ if matches!(a.sort(), Sort::Lifetime) && !strict => Ok(()),

            (Kind::App(f, xs), Kind::App(g, ys)) if f.same(g) && xs.len() == ys.len() => {
                xs.iter().zip(ys).try_for_each(|(x, y)| self.unify_erased(&x.erased(), &y.erased(), strict))
            }
            _ => Failure::mismatch(&a, &b),
        }
    }

    /// Gives the addresses among `args` the cells that a declaration asks of its parameters.
    pub fn link_cells(&mut self, params: &[Var], args: &[Term]) -> Attempt<Subst> {
        let mut subst = bind(params, args);
        for (param, arg) in params.iter().zip(args) {
            if let Sort::Addr(cell) = &param.sort {
                self.unify_cells(&subst.apply(cell), &arg.cell())?;
            }
        }
        Ok(subst)
    }

    /// Gives the open lifetimes of a result those that stand in their places in the type that is wanted of it.
    pub fn suggest_lifetimes(&mut self, result: &Term, wanted: &Term) {
        match (&result.resolve().kind, &wanted.resolve().kind) {
            (Kind::Meta(meta), Kind::Var(var))
                if matches!((&meta.sort, &var.sort), (Sort::Lifetime, Sort::Lifetime)) =>
            {
                let _ = self.assign(meta, wanted);
            }
            (Kind::App(f, xs), Kind::App(g, ys)) if f.same(g) => {
                xs.iter().zip(ys).for_each(|(x, y)| self.suggest_lifetimes(x, y))
            }
            _ => {}
        }
    }
}

/// A cell says too little to solve a refined type, or to tell which member of a union is which.
fn is_premature(cell: &Term) -> bool {
    let is_union = matches!(cell.kind, Kind::App(Head::Union, _));
    let is_early = |meta: &Meta| is_union || matches!(meta.sort, Sort::Type | Sort::ViewType);
    cell.has_meta && cell.contains(&mut |part| part.as_meta().is_some_and(is_early))
}

fn divided(sum: &Term, divisor: i128) -> Term {
    let (parts, constant) = sum.summands();
    if constant % divisor != 0 || parts.iter().any(|part| part.1 % divisor != 0) {
        return Term::app(Head::Div, vec![sum.clone(), Term::int(divisor)]);
    }
    parts.iter().fold(Term::int(constant / divisor), |total, (part, times)| total.plus_times(times / divisor, part))
}

impl Term {
    /// Whether a variable that is younger than `id` occurs free.
    pub fn has_variable_after(&self, id: u32) -> bool {
        younger_variable(&self.solved(), id, &mut Vec::new()).is_some()
    }
}

fn younger_variable(term: &Term, horizon: u32, bound: &mut Vec<u32>) -> Option<Term> {
    match &term.kind {
        Kind::Var(var) => (var.id > horizon && !bound.contains(&var.id)).then(|| term.clone()),
        Kind::Meta(_) => None,
        Kind::Sum(parts, _) => parts.iter().find_map(|part| younger_variable(&part.0, horizon, bound)),
        Kind::App(_, args) => args.iter().find_map(|arg| younger_variable(arg, horizon, bound)),
        Kind::Exists(binder) | Kind::Forall(binder) => {
            let outer = bound.len();
            bound.extend(binder.vars.iter().map(|var| var.id));
            let found =
                binder.guards.iter().chain([&binder.body]).find_map(|part| younger_variable(part, horizon, bound));
            bound.truncate(outer);
            found
        }
    }
}

impl Logic {
    pub fn alike_but_for_lifetimes(a: &Term, b: &Term) -> bool {
        match (&a.resolve().kind, &b.resolve().kind) {
            _ if matches!((a.sort(), b.sort()), (Sort::Lifetime, Sort::Lifetime)) => true,
            (Kind::App(f, xs), Kind::App(g, ys)) => {
                f.same(g)
                    && xs.len() == ys.len()
                    && xs.iter().zip(ys).all(|(x, y)| Logic::alike_but_for_lifetimes(x, y))
            }
            _ => a.resolve().same(&b.resolve()),
        }
    }
}
