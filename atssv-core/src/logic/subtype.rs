//! When one type or view may stand for another. A subtype always erases to the same Rust type, but for the
//! contents of a cell forgotten to `top`.

use super::{Attempt, Failure, Logic};
use crate::name::Name;
use crate::statics::decl::Role;
use crate::statics::{Binder, Head, Kind, Known, Meta, Pass, Sort, Subst, Term, Var};

#[derive(Clone, Copy)]
struct Demand {
    /// Each must stand for the other.
    exact: bool,
    /// Under the binders of views that must be the same: what each cell holds may be neither weakened nor forgotten.
    rigid: bool,
    /// Inside a view rustc sees nothing, so lifetimes must agree here.
    in_view: bool,
    /// The view is being given up, so an exclusive borrow may become a shared one.
    is_spent: bool,
}

const LOOSE: Demand = Demand { exact: false, rigid: false, in_view: false, is_spent: false };
const EXACT: Demand = Demand { exact: true, in_view: true, ..LOOSE };

impl Logic {
    pub fn subtype(&mut self, found: &Term, wanted: &Term) -> Attempt<()> {
        self.relate(found, wanted, LOOSE)
    }

    /// For a view that is no longer held.
    pub fn spent_subtype(&mut self, found: &Term, wanted: &Term) -> Attempt<()> {
        self.relate(found, wanted, Demand { is_spent: true, ..LOOSE })
    }

    /// Lifetimes in values are left to rustc.
    pub fn same_type(&mut self, found: &Term, wanted: &Term) -> Attempt<()> {
        self.relate(found, wanted, Demand { exact: true, ..LOOSE })
    }

    pub fn same_view(&mut self, found: &Term, wanted: &Term) -> Attempt<()> {
        self.relate(found, wanted, EXACT)
    }

    pub fn can_forget(&self, content: &Term) -> bool {
        content.is_copy() || self.may_leak || (self.may_hand_over && !content.is_linear())
    }

    /// Of what cells hold.
    pub fn content_subtype(&mut self, found: &Term, wanted: &Term) -> Attempt<()> {
        if wanted.is_top() && found.resolve().as_meta().is_none() {
            return if self.can_forget(found) { Ok(()) } else { Err(Failure::Forgets(found.solved()).into()) };
        }
        self.relate(found, wanted, Demand { in_view: true, ..LOOSE })
    }

    /// Names the variables of an existential, and assumes its guards.
    pub fn unpack(&mut self, binder: &Binder) -> Term {
        binder.guards.iter().chain([&binder.body]).for_each(|part| self.pin(part));
        if binder.vars.iter().any(|var| var.sort.is_type()) {
            self.raise_floor();
        }
        let mut subst = Subst::default();
        binder.vars.iter().for_each(|var| drop(subst.rename(var)));
        binder.guards.iter().for_each(|guard| self.assume(&subst.apply(guard)));
        subst.apply(&binder.body)
    }

    /// Metas for the variables of a binder: its body, and its guards, which are for the caller to require.
    pub fn instantiate(binder: &Binder) -> (Term, Vec<Term>) {
        let mut subst = Subst::default();
        binder.vars.iter().for_each(|var| drop(subst.infer(var)));
        (subst.apply(&binder.body), subst.apply_all(&binder.guards))
    }

    pub fn require_all(&mut self, guards: &[Term]) -> Attempt<()> {
        guards.iter().try_for_each(|guard| self.require(guard, None))?;
        self.settle()
    }

    /// Gives one value of this type its indices, and assumes what the type says of them.
    pub fn index(&mut self, ty: &Term, name: Name) -> Term {
        let ty = ty.resolve();
        let (head, args) = match &ty.kind {
            Kind::Exists(binder) => {
                let body = self.unpack(binder);
                return self.index(&body, name);
            }
            Kind::App(head, args) => (head, args),
            _ => return ty,
        };
        let indexed = match head {
            _ if !ty.indices().is_empty() => ty.clone(),
            Head::Int => Term::app(Head::Int, vec![args[0].clone(), Term::fresh(name, Sort::Int)]),
            Head::Bool => Term::app(Head::Bool, vec![Term::fresh(name, Sort::Bool)]),
            Head::Ptr => Term::app(Head::Ptr, vec![Term::fresh(name, Sort::Addr(Term::unknown(Sort::Cell)))]),
            Head::Slice => {
                let length = Term::fresh(Name::new(&format!("{name}.len()")), Sort::Int);
                Term::app(Head::Slice, vec![args[0].clone(), length])
            }
            Head::Struct(record) => {
                let mut subst = record.bind(args);
                let field = |var: &Var| Name::new(&format!("{name}.{}", var.name));
                let indices = record.indices().iter().map(|var| Term::fresh(field(var), subst.sort(&var.sort)));
                Term::app(head.clone(), args.iter().cloned().chain(indices).collect())
            }
            // What lies behind an exclusive reference may change, but not the length of a slice.
            Head::Ref(mutable) => {
                let target = args[1].resolve();
                let fixed = match target.as_app() {
                    Some((Head::Slice, _)) => true,
                    Some((Head::Struct(_), _)) => !mutable,
                    _ => false,
                };
                let target = if fixed { self.index(&target, name) } else { return ty };
                return Term::app(head.clone(), vec![args[0].clone(), target]);
            }
            _ => return ty,
        };
        self.assume_ranges(&indexed);
        indexed
    }

    fn assume_ranges(&mut self, ty: &Term) {
        match ty.as_app() {
            Some((Head::Int, [width, value])) if value.as_int().is_none() => self.assume(&Term::in_range(width, value)),
            Some((Head::Slice, [_, length])) => self.assume_ranges(&Term::usize(length.clone())),
            Some((Head::Struct(record), args)) => {
                for (place, field) in record.fields().iter().enumerate() {
                    if matches!(field.role, Role::Index(_)) {
                        self.assume_ranges(&record.field_type(args, place));
                    }
                }
                if record.invariant.get().is_some() {
                    self.assume_implied(ty);
                }
            }
            _ => {}
        }
    }

    fn relate(&mut self, found: &Term, wanted: &Term, demand: Demand) -> Attempt<()> {
        let (found, wanted) = (distribute(&found.resolve()), distribute(&wanted.resolve()));
        self.spend(4)?;
        match (&found.kind, &wanted.kind) {
            (Kind::Var(a), Kind::Var(b)) if a.id == b.id => Ok(()),
            (Kind::Meta(a), Kind::Meta(b)) if a.id == b.id => Ok(()),
            (_, Kind::Meta(meta)) => self.solve_from_below(meta, &found, demand),
            (Kind::Meta(meta), _) if matches!(meta.sort, Sort::Plain { .. } | Sort::Cell) && !demand.exact => {
                self.assign(meta, &wanted.erased())?;
                self.relate(&found, &wanted, demand)
            }
            (Kind::Meta(meta), _) => self.assign(meta, &wanted),
            // An erased function type has no outcome, only a result.
            (Kind::App(Head::Outcome, parts), _) if is_bare(parts, &wanted) => {
                self.relate(&parts[parts.len() - 1], &wanted, demand)
            }
            (_, Kind::App(Head::Outcome, parts)) if is_bare(parts, &found) => {
                self.relate(&found, &parts[parts.len() - 1], demand)
            }
            (Kind::App(f, xs), Kind::App(g, ys)) => self.relate_heads((&found, f, xs), (&wanted, g, ys), demand),
            (Kind::Exists(_) | Kind::Forall(_), _) | (_, Kind::Exists(_) | Kind::Forall(_)) => {
                let loose = Demand { exact: false, rigid: demand.rigid || (demand.exact && found.is_view()), ..demand };
                self.relate_binders(&found, &wanted, loose)?;
                if demand.exact { self.relate_binders(&wanted, &found, loose) } else { Ok(()) }
            }
            _ => Failure::mismatch(&found, &wanted),
        }
    }

    fn solve_from_below(&mut self, meta: &Meta, found: &Term, demand: Demand) -> Attempt<()> {
        if demand.exact || matches!(meta.sort, Sort::View) {
            return self.assign(meta, found);
        }
        if matches!(meta.sort, Sort::Plain { .. } | Sort::Cell) {
            let plain = if found.as_meta().is_some() { found.clone() } else { self.plain_form(found)? };
            return self.assign(meta, &plain);
        }
        if !self.widen && self.attempt(|logic| logic.assign(meta, found)).is_ok() {
            return Ok(());
        }
        self.assign(meta, &found.widened())
    }

    fn relate_binders(&mut self, found: &Term, wanted: &Term, demand: Demand) -> Attempt<()> {
        if let Kind::Forall(binder) = &wanted.kind
            && binder.vars.is_empty()
        {
            return self.relate_guarded(found, binder, demand);
        }
        let needs_index = matches!(wanted.kind, Kind::Exists(_)) && lacks_indices(found);
        match (&found.kind, &wanted.kind) {
            (Kind::Exists(_), _) | (_, Kind::Forall(_)) => {
                self.pin(found);
                self.pin(wanted);
                self.supposing(&[], |logic| match (&found.kind, &wanted.kind) {
                    (Kind::Exists(binder), _) => {
                        let body = logic.unpack(binder);
                        logic.assume_ranges(&body);
                        logic.relate(&body, wanted, demand)
                    }
                    (_, Kind::Forall(binder)) => {
                        let body = logic.unpack(binder);
                        logic.relate(found, &body, demand)
                    }
                    _ => Failure::mismatch(found, wanted),
                })
            }
            _ if needs_index => self.relate_indexed(found, wanted, demand),
            (Kind::Forall(binder), _) => {
                let (body, guards) = Logic::instantiate(binder);
                self.relate(&body, wanted, demand)?;
                self.require_all(&guards)
            }
            (_, Kind::Exists(binder)) => {
                let (body, guards) = Logic::instantiate(binder);
                self.relate(found, &body, demand)?;
                self.require_all(&guards)
            }
            _ => self.relate(found, wanted, demand),
        }
    }

    /// `{B} V` is nothing at all where `B` fails, so a linear `V` may only go under a guard that is as strong.
    fn relate_guarded(&mut self, found: &Term, wanted: &Binder, demand: Demand) -> Attempt<()> {
        let guard = Term::all(wanted.guards.clone());
        let linear = if found.is_view() { !found.is_copy() } else { found.is_linear() };
        match &found.kind {
            Kind::App(Head::Tensor, none) if none.is_empty() => return self.require(&guard.negated(), None),
            Kind::Forall(had) if linear && had.vars.is_empty() => {
                self.require(&Term::all(had.guards.clone()).equals(&guard), None)?;
            }
            _ if linear => {
                self.relate(found, &wanted.body, demand)?;
                return self.require(&guard, None);
            }
            _ => {}
        }
        self.supposing(&wanted.guards, |logic| logic.relate(found, &wanted.body, demand))
    }

    /// `found` stands for many values, so what is said of its index must hold of a new variable.
    fn relate_indexed(&mut self, found: &Term, wanted: &Term, demand: Demand) -> Attempt<()> {
        self.pin(wanted);
        self.supposing(&[], |logic| {
            let indexed = logic.index(found, Name::new("value"));
            logic.relate(&indexed, wanted, demand)
        })
    }

    fn relate_heads(
        &mut self,
        (found, f, xs): (&Term, &Head, &[Term]),
        (wanted, g, ys): (&Term, &Head, &[Term]),
        demand: Demand,
    ) -> Attempt<()> {
        let downgrade = matches!((f, g), (Head::Borrowed(true), Head::Borrowed(false))) && demand.is_spent;
        let demand = Demand { is_spent: demand.is_spent && matches!(f, Head::Tensor), ..demand };
        let plain = f.unindexed(xs.len());
        if !(downgrade || f.same(g)) || plain != g.unindexed(ys.len()) || (demand.exact && xs.len() != ys.len()) {
            return Failure::mismatch(found, wanted);
        }
        if xs.len() < ys.len() {
            return self.relate_indexed(found, wanted, demand).or_else(|_| Failure::mismatch(found, wanted));
        }
        if let (Head::Ptr, [a], [b]) = (f, xs, ys)
            && [a, b].iter().any(|side| matches!(side.resolve().kind, Kind::App(Head::Null, _)))
            && a.open_index().or(b.open_index()).is_none()
        {
            // `null` itself is the same in every stride.
            return self.require(&a.equals(b), None);
        }
        // Addresses go first: they make the better error, and may solve what the other arguments mention.
        let at_first = matches!(f, Head::At);
        for step in 0..ys.len() {
            let place = if at_first { ys.len() - 1 - step } else { step };
            let outcome = self.relate_argument(g, place, &xs[place], &ys[place], demand);
            match outcome {
                Err(failure) if matches!(*failure, Failure::Mismatch { .. }) => {
                    return Failure::mismatch(found, wanted);
                }
                other => other?,
            }
        }
        Ok(())
    }

    fn relate_argument(&mut self, head: &Head, place: usize, x: &Term, y: &Term, demand: Demand) -> Attempt<()> {
        let is_in_rust_type = match head {
            Head::Struct(record) => place < record.params.len(),
            head => matches!(head, Head::Array | Head::Rust { .. }),
        };
        match y.sort() {
            Sort::Int | Sort::Bool | Sort::Addr(_) if is_in_rust_type => return self.unify_erased(x, y, true),
            Sort::Int | Sort::Bool | Sort::Addr(_) => return self.unify_indices(x, y),
            Sort::Width => return self.unify_erased(x, y, true),
            Sort::Lifetime => return self.unify_erased(x, y, demand.in_view || matches!(head, Head::Borrowed(_))),
            _ => {}
        }
        let (exact, view) = (Demand { exact: true, ..demand }, Demand { in_view: true, ..demand });
        let may_weaken = !demand.exact && !demand.rigid;
        match head {
            Head::At if may_weaken => self.content_subtype(x, y),
            Head::Data(data) if may_weaken && data.body.get().is_some_and(|body| body.covariant[place]) => {
                if y.is_view() { self.relate(x, y, view) } else { self.content_subtype(x, y) }
            }
            Head::At | Head::Data(_) | Head::Boxed | Head::Borrowed(true) => self.relate(x, y, EXACT),
            Head::Wand if place == 0 => self.relate(y, x, view),
            Head::Wand | Head::Tensor | Head::Borrowed(false) => self.relate(x, y, view),
            Head::Fun(shape) => match shape.passes.get(place) {
                Some(Pass::Lent) => self.relate(x, y, exact),
                Some(_) => self.relate(y, x, demand),
                None => self.relate(x, y, demand),
            },
            Head::Tuple | Head::With | Head::Outcome | Head::Ref(false) => self.relate(x, y, demand),
            Head::Known(Known::Option | Known::Result) => self.relate(x, y, demand),
            // A slice's length cannot change behind a reference, and its element is invariant anyway.
            Head::Ref(true) if matches!(x.resolve().kind, Kind::App(Head::Slice, _)) => self.relate(x, y, demand),
            _ => self.relate(x, y, exact),
        }
    }
}

/// Whether an outcome says no more than `other`, which is a result and not an outcome.
fn is_bare(parts: &[Term], other: &Term) -> bool {
    parts[..parts.len() - 1].iter().all(Term::is_unit) && !is_outcome(other)
}

fn is_outcome(term: &Term) -> bool {
    match &term.kind {
        Kind::Exists(binder) => is_outcome(&binder.body),
        kind => matches!(kind, Kind::App(Head::Outcome, _)),
    }
}

fn lacks_indices(ty: &Term) -> bool {
    match ty.as_app() {
        Some((Head::Struct(record), _)) if record.indices().is_empty() => false,
        Some((Head::Int | Head::Bool | Head::Ptr | Head::Slice | Head::Struct(_), _)) => ty.indices().is_empty(),
        _ => false,
    }
}

/// A borrow of several views is a borrow of each.
pub fn distribute(view: &Term) -> Term {
    let Kind::App(head @ Head::Borrowed(mutable), args) = &view.kind else { return view.clone() };
    let borrow = |inner: &Term| Term::app(head.clone(), vec![args[0].clone(), inner.clone()]);
    let inner = args[1].resolve();
    match &inner.kind {
        Kind::App(Head::Tensor, parts) => Term::app(Head::Tensor, parts.iter().map(borrow).collect()),
        Kind::Exists(binder) => Term::exists(binder.vars.clone(), binder.guards.clone(), borrow(&binder.body)),
        Kind::App(Head::Boxed | Head::Borrowed(false), _) => distribute(&inner),
        Kind::App(Head::Borrowed(true), nested) => {
            distribute(&Term::app(Head::Borrowed(*mutable), vec![args[0].clone(), nested[1].clone()]))
        }
        _ => view.clone(),
    }
}
