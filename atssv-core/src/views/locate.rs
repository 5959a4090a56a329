//! Finding the view of one address, unfolding and joining what is held until it shows.

use super::rules::{base, may_share_allocation, root};
use super::{Fate, Held, Mode, Views, Want, key};
use crate::logic::{Attempt, Failure, Logic};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Subst, Term};

/// How many times one look-up may reshape what is held.
const ROUNDS: usize = 24;

impl Views {
    /// The place of a cell at `address`, or of an array that includes it.
    pub fn locate(&mut self, address: &Term, want: &Want) -> Attempt<usize> {
        let address = address.solved();
        for _ in 0..ROUNDS {
            self.logic.spend(10)?;
            if let Some(place) = self.find(&address, want, false) {
                return Ok(place);
            }
            if self.open_enclosing_struct(&address, want, false) || self.unfold_at(&address) {
                continue;
            }
            if let Some(place) = self.find(&address, want, true) {
                return Ok(place);
            }
            let reshaped = self.open_enclosing_struct(&address, want, true)
                || self.close_struct(&address)
                || self.coalesce(&address)
                || self.expose_by_lemma(&address, want)
                || self.unfold_near(&address, true)
                || self.unfold_near(&address, false)
                || self.close_elements(&address);
            if !reshaped {
                break;
            }
        }
        let starts: Vec<Term> = self.held().iter().filter_map(|held| Some(held.array()?.2.solved())).collect();
        for start in starts.iter().filter(|start| base(start).same(&base(&address))) {
            self.decide(&start.le(&address));
        }
        Err(Failure::NoCell(address.clone(), self.nearest_miss(&address, &Term::int(1))).into())
    }

    /// Like `locate`, for a cell that may be in one view or in another, as the case may be.
    pub fn locate_by_cases(&mut self, address: &Term) -> Attempt<usize> {
        let failure = match self.attempt(|views| views.locate(address, &Want::Any)) {
            Ok(place) => return Ok(place),
            Err(failure) => failure,
        };
        self.by_cases_and_on(
            &|views| {
                let place = views.isolate(address, &Want::Any)?;
                if views.held()[place].cell().is_some_and(|cell| cell.0.erased().is_scalar()) {
                    views.name_content(place, Name::new("value"));
                }
                Ok(())
            },
            2,
        )
        .map_err(|_| failure)?;
        self.locate(address, &Want::Any)
    }

    /// The place of a cell at `address`, cut out of its array if need be.
    pub fn isolate(&mut self, address: &Term, want: &Want) -> Attempt<usize> {
        let place = self.locate(address, want)?;
        self.cut(place, address)
    }

    pub fn cut(&mut self, place: usize, address: &Term) -> Attempt<usize> {
        match self.held()[place].array() {
            Some((_, _, start)) => self.carve(place, &address.solved().minus(&start.solved()), None),
            None => Ok(place),
        }
    }

    fn find(&mut self, address: &Term, want: &Want, thorough: bool) -> Option<usize> {
        for arrays in [false, true] {
            for place in (0..self.held().len()).rev() {
                let held = &self.held()[place];
                if !want.admits(&held.mode) || (held.is_opened && held.cell().is_some()) {
                    continue;
                }
                let found = match (held.cell(), held.array()) {
                    (Some((_, at)), _) if !arrays => self.same_address(&at.clone(), address, thorough),
                    (_, Some((_, length, start))) if arrays => {
                        let alike = base(start).same(&base(address));
                        let near = if thorough { !alike && may_share_allocation(start, address) } else { alike };
                        near && {
                            let offset = address.minus(&start.solved());
                            let inside = Term::all(vec![Term::int(0).le(&offset), offset.lt(length)]);
                            self.logic.holds(&inside)
                        }
                    }
                    _ => false,
                };
                if found {
                    return Some(place);
                }
            }
        }
        // A shared struct stays whole beside its fields.
        (0..self.held().len()).rfind(|&place| {
            let held = &self.held()[place];
            want.admits(&held.mode) && held.cell().is_some_and(|cell| cell.1.solved().same(address))
        })
    }

    pub(super) fn open_enclosing_struct(&mut self, address: &Term, want: &Want, thorough: bool) -> bool {
        let Kind::App(Head::Field(..), args) = &base(address).kind else { return false };
        match self.find(&args[0], want, thorough) {
            Some(place) if self.held()[place].is_opened && self.held()[place].cell().is_some() => false,
            Some(place) => self.cut(place, &args[0]).is_ok_and(|place| self.open_struct(place)),
            None => self.open_enclosing_struct(&args[0], want, thorough),
        }
    }

    /// The mode of the fields of the struct at `address`, if it has been split.
    pub(super) fn split_struct(&mut self, address: &Term, want: &Want) -> Option<Mode> {
        if !address.cell().is_struct() {
            return None;
        }
        for thorough in [false, true] {
            for place in 0..self.held().len() {
                let held = self.held()[place].clone();
                let mut inner = held.run().filter(|_| want.admits(&held.mode)).map(|run| base(&run.2));
                while let Some(Kind::App(Head::Field(..), args)) = inner.clone().as_ref().map(|field| &field.kind) {
                    if self.same_address(&args[0], address, thorough) {
                        return Some(held.mode);
                    }
                    inner = Some(base(&args[0]));
                }
            }
        }
        None
    }

    /// Makes one cell again of a struct's fields: whole if they are, else uninitialised.
    pub(super) fn close_struct(&mut self, address: &Term) -> bool {
        let Some(mode) = self.split_struct(address, &Want::Any) else { return false };
        let ty = address.cell().erased();
        let Kind::App(head @ Head::Struct(record), args) = &ty.kind else { return false };
        let mut subst = record.bind(args);
        let indices: Vec<Term> = record.indices().iter().map(|var| subst.infer(var)).collect();
        let whole = Term::app(head.clone(), [&args[..], &indices].concat());
        let collected = self.collected.take();
        let closed = [whole, Term::atom(Head::Top)].into_iter().any(|content| {
            let view = Term::at(content, address.clone());
            let closed = self.attempt(|views| views.fold_struct(&view, &Want::like(&mode))).is_ok();
            if closed {
                self.add_part(&view, &mode, self.pos);
            }
            closed
        });
        self.collected = collected;
        closed
    }

    /// Closes an element of an array of structs, so that the array can be joined again.
    fn close_elements(&mut self, address: &Term) -> bool {
        let Kind::App(Head::Field(..), inside) = &base(address).kind else {
            return self.close_neighbour(address);
        };
        self.close_neighbour(&inside[0]) || self.coalesce(&inside[0])
    }

    pub(super) fn close_neighbour(&mut self, element: &Term) -> bool {
        let neighbours: Vec<Term> = self
            .held()
            .iter()
            .filter(|held| !held.is_persistent())
            .filter_map(|held| match &held.cell()?.1.solved().kind {
                Kind::App(Head::Field(..), args) if base(&args[0]).same(&base(element)) => Some(args[0].clone()),
                _ => None,
            })
            .filter(|other| !other.same(element))
            .collect();
        neighbours.iter().any(|other| self.close_struct(other))
    }

    /// Joins the arrays around `address` as far as they go.
    pub fn rejoin(&mut self, address: &Term) {
        while self.coalesce(address) {}
    }

    /// Joins two neighbouring runs of cells in the allocation of `address`.
    pub(super) fn coalesce(&mut self, address: &Term) -> bool {
        let is_near = |held: &Held| held.run().is_some_and(|run| may_share_allocation(&run.2, address));
        let runs: Vec<usize> = (0..self.held().len()).filter(|&place| is_near(&self.held()[place])).collect();
        if runs.len() < 2 {
            return false;
        }
        if runs.iter().any(|&place| self.drop_empty(place)) {
            return true;
        }
        // Single cells keep their own types, unless it is not known which of them is meant.
        let is_computed = address.minus(&base(address)).as_int().is_none();
        let is_array = |views: &Views, place: usize| is_computed || views.held()[place].array().is_some();
        runs.iter().any(|&first| {
            runs.iter()
                .any(|&second| (is_array(self, first) || is_array(self, second)) && self.concatenate(first, second))
        })
    }

    /// Opens one dataview or guarded view that is known by `address`.
    fn unfold_at(&mut self, address: &Term) -> bool {
        let root = root(address);
        (0..self.held().len()).any(|place| {
            let held = &self.held()[place];
            let is_here = !held.is_opened
                && held.run().is_none()
                && key(&held.view).is_some_and(|key| self::root(&key).same(&root));
            is_here && !matches!(held.view.kind, Kind::App(Head::Boxed, _)) && self.open(place)
        })
    }

    /// Opens one dataview, guarded view or struct: one that mentions `address` if `related`, else any other.
    pub(super) fn unfold_near(&mut self, address: &Term, related: bool) -> bool {
        let root = root(address);
        (0..self.held().len()).any(|place| {
            let held = &self.held()[place];
            if held.is_opened || held.array().is_some() {
                return false;
            }
            let subject = match (&held.view.kind, held.cell()) {
                (Kind::App(Head::Data(_), _) | Kind::Forall(_), _) => &held.view,
                (_, Some((content, _))) if has_invariant(content) => content,
                _ => return false,
            };
            subject.contains(&mut |part| part.same(&root)) == related && self.open(place)
        })
    }

    /// Opens the view at `place` by one level, if the facts allow.
    pub(super) fn open(&mut self, place: usize) -> bool {
        match &self.held()[place].view.kind {
            Kind::Forall(_) => self.open_guard(place),
            Kind::App(Head::Data(_), _) => self.unfold(place),
            _ => self.open_struct(place),
        }
    }

    /// Applies a lemma of one premise to something held, if that brings `address` into reach.
    fn expose_by_lemma(&mut self, address: &Term, want: &Want) -> bool {
        if self.lemma_depth > 0 {
            return false;
        }
        let root = root(address);
        for lemma in self.lemmas.clone().iter().filter(|lemma| lemma.scheme.params.len() == 1) {
            for place in 0..self.held().len() {
                let held = self.held()[place].clone();
                let fits = held
                    .view
                    .as_app()
                    .zip(lemma.scheme.params[0].as_app())
                    .is_some_and(|(had, wanted)| had.0.same(wanted.0));
                if !fits || !want.admits(&held.mode) || !held.view.contains(&mut |part| part.same(&root)) {
                    continue;
                }
                self.lemma_depth += 1;
                let exposed = self.attempt(|views| {
                    let mut subst = views.start_lemma(lemma, &held.mode)?;
                    views.relate_held(&held.view, &subst.apply(&lemma.scheme.params[0]), &held.mode)?;
                    views.remove(place);
                    views.conclude_lemma(lemma, &mut subst, &held.mode)?;
                    views.locate(address, want)
                });
                self.lemma_depth -= 1;
                if exposed.is_ok() {
                    return true;
                }
            }
        }
        false
    }

    /// Why `count` cells from `address` are not within the array that they most likely were meant to be in.
    pub(super) fn nearest_miss(&mut self, address: &Term, count: &Term) -> Option<Box<Failure>> {
        let is_taken = |fate: &Fate| {
            fate.pos == self.pos && matches!(fate.view.as_app(), Some((Head::At, [_, at])) if at.same(address))
        };
        if self.fates.iter().any(is_taken) && !self.releases.contains(&self.pos) {
            return Some(Failure::Twice(address.clone()).into());
        }
        let is_near =
            |view: &Term| key(view).is_some_and(|key| base(&key).same(&base(address)) || key.same(&root(address)));
        let near: Vec<Term> = self
            .held()
            .iter()
            .filter(|held| held.cell().is_none() && is_near(&held.view))
            .map(|held| held.view.solved())
            .collect();
        let starts_here = |view: &&Term| key(view).is_some_and(|key| key.same(address));
        let furthest = || near.iter().max_by_key(|view| key(view).map_or(0, |key| key.summands().0.len()));
        let claims = match &near.iter().find(starts_here).or_else(furthest)?.kind {
            Kind::App(Head::Data(data), args) if data.is_array => {
                let address = &if base(&args[2]).same(&base(address)) { address.clone() } else { root(address) };
                // Counted from the base, as the program wrote it.
                let (origin, offset) = (base(address), address.minus(&base(address)));
                let (first, end) = (args[2].minus(&origin), args[2].minus(&origin).plus(&args[1]));
                let upper = match count.as_int() {
                    Some(1) => Term::as_written(Head::Lt, vec![offset.clone(), end]),
                    _ => Term::as_written(Head::Le, vec![offset.plus(count), end]),
                };
                let lower = if near.len() == 1 { first } else { Term::int(0) };
                vec![Term::as_written(Head::Le, vec![lower, offset]), upper]
            }
            Kind::Forall(binder) if binder.vars.is_empty() => binder.guards.clone(),
            Kind::App(Head::Data(data), _)
                if data.body.get().is_some_and(|body| {
                    body.constructors
                        .iter()
                        .flat_map(|case| &case.guards)
                        .any(|guard| guard.has_head(|head| matches!(head, Head::Null | Head::IsNull)))
                }) =>
            {
                vec![Term::app(Head::IsNull, vec![root(address)]).negated()]
            }
            _ => return None,
        };
        let mark = self.logic.mark();
        let miss = self.logic.require_all(&claims).err();
        self.logic.roll_back(&mark);
        miss
    }

    /// The place of a box of one cell at `address`, its guard proved if it has one.
    pub fn locate_box(&mut self, address: &Term) -> Option<Term> {
        let boxed: Vec<Term> =
            self.held().iter().filter(|held| held.view.is_copy()).map(|held| held.view.solved()).collect();
        boxed.iter().rev().find_map(|view| {
            let content = Term::unknown(Sort::ViewType);
            let wanted = Term::app(Head::Boxed, vec![Term::at(content.clone(), address.clone())]);
            let found = self.logic.attempt(|logic: &mut Logic| logic.subtype(view, &wanted));
            found.ok().map(|()| Subst::default().apply(&content))
        })
    }

    /// The struct at `address` with its indices, if it is whole. Nothing that is held changes.
    pub fn struct_at(&mut self, address: &Term) -> Option<Term> {
        let cell = address.cell().erased();
        let Kind::App(head @ Head::Struct(record), args) = &cell.kind else { return None };
        if let Some(place) =
            self.held().iter().position(|held| held.cell().is_some_and(|cell| cell.1.solved().same(address)))
            && !matches!(self.held()[place].mode, Mode::Frozen(_))
        {
            return self.name_content(place, record.name.name);
        }
        let mut subst = record.bind(args);
        let indices = record.indices().iter().map(|var| subst.infer(var));
        let whole = Term::app(head.clone(), args.iter().cloned().chain(indices).collect());
        self.attempt(|views| views.look(&Term::at(whole.clone(), address.clone()))).ok().map(|()| whole.solved())
    }

    /// The lifetime for which `view` is shared, if it is.
    pub fn shared_lifetime(&mut self, view: &Term) -> Option<Term> {
        let shared: Vec<Held> =
            self.held().iter().filter(|held| matches!(held.mode, Mode::Shared(_))).cloned().collect();
        if shared.is_empty() {
            return None;
        }
        let (lifetime, all) = (Term::unknown(Sort::Lifetime), self.exchange(shared));
        let found = self.attempt(|views| views.take(view, &Want::Shared(lifetime.clone())));
        self.exchange(all);
        found.ok().map(|()| lifetime.solved()).filter(|lifetime| lifetime.as_meta().is_none())
    }

    /// The mode in which to take `view` for writing: frozen if it is held so, and otherwise owned.
    pub fn exclusive_mode(&mut self, view: &Term) -> Mode {
        if !self.held().iter().any(|held| matches!(held.mode, Mode::Frozen(_))) {
            return Mode::Own;
        }
        let (lifetime, snapshot) = (Term::unknown(Sort::Lifetime), self.snapshot());
        let frozen = self.take(view, &Want::Frozen(lifetime.clone())).ok().map(|()| lifetime.solved());
        self.roll_back(&snapshot);
        frozen.filter(|lifetime| lifetime.as_meta().is_none()).map_or(Mode::Own, Mode::Frozen)
    }
}

pub fn has_invariant(ty: &Term) -> bool {
    matches!(&ty.erased().kind, Kind::App(Head::Struct(record), _) if record.invariant.get().is_some())
}
