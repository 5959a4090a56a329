//! One state for the place where two branches meet, so that what follows is checked once.

use super::align::Pairing;
use super::heap::Witnesses;
use super::rules::base;
use super::take::key;
use super::{Held, Mode, Proof, Views};
use crate::logic::{Attempt, Fact};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Term, next_id};

/// Limits on what a join remembers of its branches. Forgetting a fact is always sound.
const MAX_FACT_SIZE: u32 = 4_000;
const MAX_FACT_DEPTH: u32 = 100;
const MAX_BOUNDS: usize = 32;

/// The end of one branch: the facts that it added, and all that it holds.
pub struct Branch {
    pub facts: Vec<Fact>,
    pub held: Vec<Held>,
}

/// Finds terms that describe both branches, with a new variable wherever they differ.
pub struct Merger {
    pub(super) sides: [Branch; 2],
    /// How many facts both branches started from.
    pub(super) shared_facts: usize,
    /// What tells the branches apart: true in the first.
    pub(super) test: Term,
    /// The terms of each side, and the variable that stands for either.
    pub(super) variables: Vec<([Term; 2], Term)>,
    /// Variables younger than this belong to one branch.
    pub(super) since: u32,
}

impl Merger {
    /// `test`, if given, is a fact of the first branch whose negation is a fact of the second.
    pub fn new(sides: [Branch; 2], shared_facts: usize, test: Option<Term>, since: u32) -> Merger {
        let test = test.unwrap_or_else(|| Term::fresh(Name::new("path"), Sort::Bool));
        Merger { sides, shared_facts, test, variables: Vec::new(), since }
    }

    /// Runs `action` at the end of one branch.
    pub fn within<T>(
        &mut self,
        views: &mut Views,
        side: usize,
        action: impl FnOnce(&mut Views) -> Attempt<T>,
    ) -> Attempt<T> {
        let branch = &mut self.sides[side];
        views.logic.restore_facts(std::mem::take(&mut branch.facts));
        let outside = views.exchange(std::mem::take(&mut branch.held));
        let since = next_id();
        let outcome = views.attempt(|views| action(views).and_then(|value| views.logic.finish(since).map(|()| value)));
        branch.held = views.exchange(outside);
        branch.facts = views.logic.split_off_facts(self.shared_facts);
        outcome
    }

    /// A type that both values have.
    pub fn types(&mut self, views: &mut Views, a: &Term, b: &Term, name: Name) -> Option<Term> {
        if let Some(either) = self.either(views, a, b, name) {
            return Some(either);
        }
        let (first, second) = (a.resolve(), b.resolve());
        if let (Kind::App(head @ (Head::Tuple | Head::Tensor), xs), Kind::App(other, ys)) = (&first.kind, &second.kind)
            && head.same(other)
        {
            let parts = xs.iter().zip(ys).map(|(x, y)| self.types(views, x, y, name)).collect::<Option<Vec<Term>>>();
            return parts.filter(|_| xs.len() == ys.len()).map(|parts| Term::app(head.clone(), parts));
        }
        let weaker = match first.as_app() {
            Some((Head::At, [content, address])) => vec![Term::at(content.widened(), address.clone())],
            _ if a.is_view() => Vec::new(),
            _ => vec![a.widened(), b.widened(), a.erased()],
        };
        [a.clone(), b.clone()].into_iter().chain(weaker).find(|common| {
            let is_shared = !common.has_variable_after(self.since);
            let mut fits =
                |side: usize, ty: &Term| self.within(views, side, |views| views.logic.subtype(ty, common)).is_ok();
            is_shared && fits(0, a) && fits(1, b)
        })
    }

    /// Gives up a proof in each branch, for one view that describes both. Otherwise both stay held.
    pub fn proofs(&mut self, views: &mut Views, proofs: [&Proof; 2], name: Name) -> Option<Term> {
        let current = |side: usize| current_view(proofs[side], &self.sides[side].held);
        let (a, b, known) = (current(0)?, current(1)?, self.variables.len());
        let Some(view) = self.types(views, &a, &b, name) else {
            self.variables.truncate(known);
            return None;
        };
        let before = self.sides[0].held.clone();
        if !proofs
            .into_iter()
            .enumerate()
            .all(|(side, proof)| self.within(views, side, |views| views.spend(proof)).is_ok())
        {
            self.sides[0].held = before;
            return None;
        }
        Some(view)
    }

    /// A term that equals `a` in the first branch and `b` in the second.
    fn either(&mut self, views: &mut Views, a: &Term, b: &Term, name: Name) -> Option<Term> {
        let (a, b) = (a.solved(), b.solved());
        if a.same(&b) {
            return Some(a);
        }
        if a.sort().is_index() {
            return self.variable(views, a, b, name);
        }
        match (&a.kind, &b.kind) {
            (Kind::App(f, xs), Kind::App(g, ys)) if f.same(g) && xs.len() == ys.len() && !matches!(f, Head::Array) => {
                let fixed = if matches!(f, Head::Struct(_) | Head::Rust { .. }) { f.unindexed(xs.len()) } else { 0 };
                let mut args = Vec::new();
                for (place, (x, y)) in xs.iter().zip(ys).enumerate() {
                    if place < fixed {
                        views.logic.attempt(|logic| logic.unify_erased(&x.erased(), &y.erased(), false)).ok()?;
                    }
                    args.push(self.either(views, x, y, name)?);
                }
                Some(Term::app(f.clone(), args))
            }
            _ if matches!(a.sort(), Sort::Width | Sort::Lifetime) => {
                views.logic.attempt(|logic| logic.unify_erased(&a, &b, true)).ok().map(|()| a.solved())
            }
            _ => views.logic.attempt(|logic| logic.same_view(&a, &b)).ok().map(|()| a.solved()),
        }
    }

    fn variable(&mut self, views: &mut Views, a: Term, b: Term, name: Name) -> Option<Term> {
        if let Some((_, known)) = self.variables.iter().find(|(sides, _)| sides[0].same(&a) && sides[1].same(&b)) {
            return Some(known.clone());
        }
        let name = a.as_var().or(b.as_var()).map(|var| var.name).filter(|_| name.text == "value").unwrap_or(name);
        views.logic.pin(&a);
        views.logic.pin(&b);
        if a.is_address() {
            views.logic.attempt(|logic| logic.unify_cells(&a.cell(), &b.cell())).ok()?;
        }
        // Offsets from one base keep it, which is how arrays are told to be neighbours.
        let start = base(&a);
        let either = match a.is_address() && start.same(&base(&b)) {
            true => return Some(start.plus(&self.variable(views, a.minus(&start), b.minus(&start), name)?)),
            false => Term::fresh(name, a.sort()),
        };
        self.variables.push(([a, b], either.clone()));
        Some(either)
    }

    /// Neither branch did more than look at what was held, so that still describes both. If a pointer differs between
    /// them, though, what it leads to is worth keeping.
    pub fn only_looked(&mut self, before: &[Held]) {
        if !self.variables.iter().any(|variable| variable.1.is_address()) {
            self.sides.iter_mut().for_each(|side| side.held = before.to_vec());
        }
    }

    /// Leaves `views` with what both branches hold and with what either knows. `before` was held as they parted.
    /// Says whether they differed in that.
    pub fn finish(mut self, views: &mut Views, before: &[Held]) -> bool {
        let mut changed = Vec::new();
        self.pair(views, &mut changed, Pairing::Followed);
        let mut common = self.untouched(before);
        let is_settled = |merger: &Merger| merger.sides.iter().all(|side| side.held.is_empty());
        if !is_settled(&self) {
            self.refold(views);
            self.rejoin(views);
            self.transfer(views, &mut changed, false);
            self.drop_empties(views, false);
            self.pair(views, &mut changed, Pairing::SameAddress);
            self.pair(views, &mut changed, Pairing::Any);
            self.transfer(views, &mut changed, true);
            self.drop_empties(views, true);
            self.guard_the_rest(&mut changed);
        }
        let has_changed = !changed.is_empty();
        for held in changed {
            // One id may have come to name different views in the two branches.
            let id = if common.iter().any(|other| other.id == held.id) { next_id() } else { held.id };
            common.push(Held { id, witnesses: Witnesses::default(), ..held });
        }
        self.assume_either(views);
        for held in &common {
            if !before.iter().any(|old| old.id == held.id && old.view.same(&held.view)) {
                match held.array() {
                    Some((_, length, _)) => views.logic.assume(&Term::int(0).le(length)),
                    None => views.logic.assume_implied(&held.view),
                }
                if let Some((content, _)) = held.cell().filter(|cell| !cell.0.indices().is_empty()) {
                    views.logic.index(content, Name::new("value"));
                }
            }
        }
        views.exchange(common);
        has_changed
    }

    pub(super) fn views(&mut self, views: &mut Views, a: &Held, b: &Held) -> Option<Term> {
        let known = self.variables.len();
        let name = key(&a.view).map_or(Name::new("_"), |key| match &key.kind {
            Kind::App(Head::Field(..), _) => Name::new(&key.to_string()),
            _ => Name::new("value"),
        });
        if let Some(either) = self.either(views, &a.view, &b.view, name) {
            return Some(either);
        }
        self.variables.truncate(known);
        let ((x, m, p), (y, n, q)) = a.run().zip(b.run()).filter(|_| matches!(a.mode, Mode::Own))?;
        let top = Term::atom(Head::Top);
        let forgotten = (a.cell().is_some() && p.same(&q) && x.is_copy() && y.is_copy()).then_some(top);
        let content: Term = [x.clone(), y.clone(), x.widened(), x.erased()]
            .into_iter()
            .filter(|ty| !ty.is_top())
            .chain(forgotten)
            .find(|common| {
                [(0, &x), (1, &y)].iter().all(|(side, had)| {
                    self.within(views, *side, |views| views.logic.content_subtype(had, common)).is_ok()
                })
            })?;
        let address = self.either(views, &p, &q, name)?;
        Some(match a.cell() {
            Some(_) => Term::at(content, address),
            None => {
                let length = self.either(views, &m, &n, name)?;
                views.array_of(&content, &length, &address)
            }
        })
    }

    /// What only one branch owns is held under the test that leads to it.
    fn guard_the_rest(&mut self, common: &mut Vec<Held>) {
        for (side, test) in self.sides.iter_mut().zip([self.test.clone(), self.test.negated()]) {
            for held in side.held.drain(..).filter(|held| !matches!(held.mode, Mode::Shared(_))) {
                let view = match held.array().zip(held.view.as_app()) {
                    // It is empty in the other branch, which arithmetic can go on with.
                    Some(((content, length, start), (head, _))) => {
                        let length = Term::app(Head::Choice, vec![test.clone(), length.clone(), Term::int(0)]);
                        Term::app(head.clone(), vec![content.clone(), length, start.clone()])
                    }
                    None => Term::forall(Vec::new(), vec![test.clone()], held.view.clone()),
                };
                common.push(Held { id: next_id(), view, is_opened: false, ..held });
            }
        }
    }

    fn assume_either(&mut self, views: &mut Views) {
        let tests = [self.test.clone(), self.test.negated()];
        let cases = (0..2).map(|side| {
            let mut facts = vec![tests[side].clone()];
            facts.extend(self.variables.iter().map(|(terms, either)| either.equals(&terms[side])));
            let mut size = 0;
            for fact in
                self.sides[side].facts.iter().filter(|fact| !fact.is_implied && fact.term.depth < MAX_FACT_DEPTH)
            {
                if size + fact.term.size < MAX_FACT_SIZE && !fact.term.same(&tests[side]) {
                    size += fact.term.size;
                    facts.push(fact.term.clone());
                }
            }
            facts
        });
        let cases: Vec<Vec<Term>> = cases.collect();
        if cases.iter().any(|facts| facts.len() > 1) {
            views.logic.assume(&Term::any(cases.into_iter().map(Term::all).collect()));
        }
        for (sides, either) in self.variables.iter().filter(|variable| matches!(variable.1.sort(), Sort::Int)) {
            bound(views, sides, either);
        }
    }
}

/// Bounds a joined integer by its two values, and by theirs if they were joined too. That spares the solver from
/// trying every path through a row of branches, and from following the row at all.
fn bound(views: &mut Views, [a, b]: &[Term; 2], either: &Term) {
    let hull = |[a, b]: [[Term; 2]; 2]| {
        let (lower, higher) = (a[0].minus(&b[0]).as_int()? <= 0, a[1].minus(&b[1]).as_int()? >= 0);
        Some([if lower { &a[0] } else { &b[0] }.clone(), if higher { &a[1] } else { &b[1] }.clone()])
    };
    let exact = |value: &Term| [value.clone(), value.clone()];
    let traced = |value: &Term| match views.bounds.iter().rfind(|known| value.minus(&known.0).as_int().is_some()) {
        Some((joined, ends)) => ends.clone().map(|end| end.plus(&value.minus(joined))),
        None => exact(value),
    };
    let (near, far) = (hull([exact(a), exact(b)]), hull([traced(a), traced(b)]));
    for [low, high] in near.iter().chain(&far) {
        views.logic.assume(&Term::all(vec![low.le(either), either.le(high)]));
    }
    if views.bounds.len() == MAX_BOUNDS {
        views.bounds.remove(0);
    }
    views.bounds.extend(far.or(near).map(|ends| (either.clone(), ends)));
}

fn current_view(proof: &Proof, held: &[Held]) -> Option<Term> {
    match proof {
        Proof::One(handle) => held.iter().find(|held| held.id == handle.id).map(|held| held.mode.wrap(&held.view)),
        Proof::Many(parts) => {
            Some(Term::app(Head::Tensor, parts.iter().map(|part| current_view(part, held)).collect::<Option<_>>()?))
        }
    }
}
