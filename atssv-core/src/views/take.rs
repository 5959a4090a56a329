//! Proof search: finding a view among those held, by matching, folding and lemmas. Deterministic and bounded.

use super::{Held, Mode, Views};
use crate::logic::{Attempt, Failure, Logic, distribute};
use crate::name::Name;
use crate::statics::decl::bind;
use crate::statics::{Head, Kind, Term, next_id};

const MAX_FOLDS: u32 = 24;

/// How a view is asked for.
#[derive(Clone)]
pub enum Want {
    Own,
    /// In any mode, only to look at it. The caller puts back whatever is taken.
    Any,
    /// For this lifetime.
    Shared(Term),
    Frozen(Term),
}

impl Want {
    pub fn like(mode: &Mode) -> Want {
        match mode {
            Mode::Own => Want::Own,
            Mode::Shared(lifetime) => Want::Shared(lifetime.clone()),
            Mode::Frozen(lifetime) => Want::Frozen(lifetime.clone()),
        }
    }

    pub fn admits(&self, mode: &Mode) -> bool {
        match (self, mode) {
            (Want::Any, _) | (Want::Own, Mode::Own) => true,
            (Want::Shared(wanted), Mode::Shared(had) | Mode::Frozen(had))
            | (Want::Frozen(wanted), Mode::Frozen(had)) => {
                wanted.resolve().as_meta().is_some() || wanted.resolve().same(&had.resolve())
            }
            _ => false,
        }
    }

    /// The modes in which a lemma's conclusion would serve.
    pub(super) fn modes(&self, held: &[Held]) -> Vec<Mode> {
        let mut modes: Vec<Mode> = Vec::new();
        for held in held.iter().filter(|held| self.admits(&held.mode)) {
            if !modes.iter().any(|mode| mode.same(&held.mode)) {
                modes.push(held.mode.clone());
            }
        }
        modes
    }
}

impl Views {
    /// Finds a proof of `view` and uses it up. Metas in it are solved. After a failure what is held is unspecified.
    pub fn take(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        self.take_all(vec![(view.clone(), want.clone())], Vec::new())
    }

    /// Shows that `view` is held, in any mode, and keeps it.
    pub fn look(&mut self, view: &Term) -> Attempt<()> {
        self.looking(|views| views.take(view, &Want::Any))
    }

    /// Puts back whatever `action` takes, and so lets it do nothing that cannot be undone, such as boxing.
    pub fn looking(&mut self, action: impl FnOnce(&mut Views) -> Attempt<()>) -> Attempt<()> {
        let (snapshot, was_looking) = (self.snapshot(), std::mem::replace(&mut self.is_looking, true));
        let outcome = action(self);
        self.is_looking = was_looking;
        self.restore_held(&snapshot);
        outcome
    }

    /// Takes a borrower's view and holds its parts frozen for `lifetime`: the lender can now have it back at any time.
    pub fn freeze(&mut self, view: &Term, lifetime: &Term) -> Attempt<()> {
        self.collected = Some(Vec::new());
        let outcome = self.take(view, &Want::Own);
        let parts = self.collected.take().unwrap_or_default();
        outcome?;
        for part in parts {
            self.add_part(&part, &Mode::Frozen(lifetime.clone()), self.pos);
        }
        Ok(())
    }

    /// Takes several views, those whose addresses are known first, and requires `guards`.
    pub fn take_all(&mut self, views: Vec<(Term, Want)>, mut guards: Vec<Term>) -> Attempt<()> {
        let mut goals = Vec::new();
        for (view, want) in views {
            flatten(&view, &want, &mut goals, &mut guards);
        }
        loop {
            let (now, later): (Vec<Term>, Vec<Term>) = guards.into_iter().partition(is_equation_to_solve);
            guards = later;
            self.logic.require_all(&now)?;
            if goals.is_empty() {
                return self.logic.require_all(&guards);
            }
            let next = (0..goals.len()).min_by_key(|&nth| vagueness(&goals[nth].0)).unwrap_or(0);
            let (view, want) = goals.remove(next);
            self.take_one(&view.solved(), &want)?;
            self.logic.settle()?;
        }
    }

    fn take_one(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        self.logic.spend(20)?;
        match &view.kind {
            Kind::App(Head::Tensor | Head::Borrowed(_), _) | Kind::Exists(_) => self.take(view, want),
            Kind::App(Head::At, args) if args[1].open_index().is_none() => self.take_cell(view, want),
            Kind::App(Head::Data(data), args) if data.is_array && args[2].open_index().is_none() => {
                self.take_array(&args[0], &args[1], &args[2], want)
            }
            Kind::App(Head::Data(_), _) => self.take_data(view, want),
            Kind::Forall(binder) if binder.vars.is_empty() => {
                let Err(miss) = self.take_matching(view, want) else { return Ok(()) };
                match self.decide(&Term::all(binder.guards.clone())) {
                    Some(true) => self.take(&binder.body, want),
                    Some(false) => Ok(()),
                    None => Err(miss),
                }
            }
            _ => self.take_matching(view, want).or_else(|miss| self.take_after_opening(view, want).map_err(|_| miss)),
        }
    }

    /// A frozen view must keep its exact type.
    pub(super) fn relate_held(&mut self, held: &Term, wanted: &Term, mode: &Mode) -> Attempt<()> {
        if matches!(mode, Mode::Frozen(_)) {
            self.logic.same_view(held, wanted)
        } else {
            self.logic.subtype(held, wanted)
        }
    }

    /// Uses up the view at `place`, as a proof of `wanted`.
    pub(super) fn take_at(&mut self, place: usize, wanted: &Term, want: &Want) -> Attempt<()> {
        let held = self.held()[place].clone();
        let is_irreversible = self.is_looking && matches!((want, &held.mode), (Want::Shared(_), Mode::Frozen(_)));
        if is_irreversible || (!want.admits(&held.mode) && !held.view.is_copy()) {
            return Err(Failure::Missing(wanted.solved(), None).into());
        }
        if let (Want::Shared(wanted) | Want::Frozen(wanted), Mode::Shared(had) | Mode::Frozen(had)) = (want, &held.mode)
        {
            self.logic.unify_erased(had, wanted, true)?;
        }
        // Whoever only reads cannot tell that a value was forgotten.
        let reading = matches!(want, Want::Any | Want::Shared(_));
        self.relate_held(&held.view, wanted, if reading { &Mode::Own } else { &held.mode })?;
        self.logic.settle()?;
        if matches!(want, Want::Shared(_)) {
            self.downgrade(place);
        }
        self.consume(place);
        Ok(())
    }

    /// Takes one held view of the same form. Those at the same address are tried first.
    pub(super) fn take_matching(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        let mut candidates: Vec<(bool, usize)> = Vec::new();
        for (place, held) in self.held().iter().enumerate() {
            if (want.admits(&held.mode) || held.view.is_copy()) && same_form(&held.view, view) {
                candidates.push((!same_key(&held.view, view), place));
            }
        }
        candidates.sort();
        let mut nearest = None;
        for (is_elsewhere, place) in candidates {
            match self.attempt(|views| views.take_at(place, view, want)) {
                Ok(()) => return Ok(()),
                Err(miss) if !is_elsewhere && nearest.is_none() => nearest = Some(miss),
                Err(_) => {}
            }
        }
        Err(Failure::Missing(view.solved(), nearest).into())
    }

    fn take_cell(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        let Kind::App(Head::At, args) = &view.kind else { return Err(Failure::Limit.into()) };
        let (content, address) = (&args[0], &args[1]);
        let missing = |miss| Box::new(Failure::Missing(view.solved(), Some(miss)));
        let is_whole = self
            .held()
            .iter()
            .any(|held| want.admits(&held.mode) && held.cell().is_some_and(|cell| cell.1.solved().same(address)));
        if !is_whole && content.resolve().as_meta().is_none() && self.split_struct(address, want).is_some() {
            return self.fold_struct(view, want).map_err(missing);
        }
        let place = self.isolate(address, want).map_err(|failure| match *failure {
            Failure::NoCell(_, miss) => Failure::Missing(view.solved(), miss).into(),
            _ => failure,
        })?;
        if !content.resolve().indices().is_empty() {
            self.name_content(place, Name::new("value"));
        }
        self.take_at(place, view, want).map_err(missing)
    }

    /// Proves `S @ l` or `top @ l` from the views of the fields.
    pub(super) fn fold_struct(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        let Kind::App(Head::At, args) = &view.kind else { return Err(Failure::Limit.into()) };
        let (mut content, address, cell) = (args[0].resolve(), &args[1], args[1].cell().erased());
        let Kind::App(head @ Head::Struct(record), generics) = &cell.kind else { return Err(Failure::Limit.into()) };
        if content.is_top() {
            return self.take(&self.struct_parts(record, generics, address, false), want);
        }
        // Its invariant would hide what the frozen parts must keep.
        if matches!(want, Want::Frozen(_)) && record.invariant.get().is_some() {
            return Err(Failure::Missing(view.solved(), None).into());
        }
        // Its methods and its destructor are Rust's to call.
        self.logic.demand_plain(&cell)?;
        let mut subst = record.bind(generics);
        let indices: Vec<Term> = record.indices().iter().map(|var| subst.infer(var)).collect();
        let whole = Term::app(head.clone(), [&generics[..], &indices].concat());
        let parts = self.struct_parts(record, &[&generics[..], &indices].concat(), address, true);
        self.depth += 1;
        let folded = if self.depth > MAX_FOLDS { Err(Failure::Limit.into()) } else { self.take(&parts, want) };
        self.depth -= 1;
        folded?;
        content = content.solved();
        match want {
            Want::Frozen(_) => self.logic.same_view(&whole, &content),
            _ => self.logic.content_subtype(&whole.solved(), &content),
        }
    }

    fn take_data(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        let Err(mut miss) = self.take_matching(view, want) else { return Ok(()) };
        if self.depth >= MAX_FOLDS || self.logic.is_exhausted() {
            return Err(miss);
        }
        self.depth += 1;
        let folded = self.fold(view, want);
        let outcome = folded.or_else(|cause| {
            if let Failure::Missing(_, nearest @ None) = &mut *miss {
                *nearest = cause;
            }
            self.take_after_opening(view, want).or_else(|_| self.take_by_lemma(view, want)).map_err(|_| miss)
        });
        self.depth -= 1;
        outcome
    }

    /// Tries each constructor. The error is that of one whose guards held.
    fn fold(&mut self, view: &Term, want: &Want) -> Result<(), Option<Box<Failure>>> {
        let Kind::App(Head::Data(data), args) = &view.kind else { return Err(None) };
        let mut cause = None;
        for constructor in data.body.get().map_or(&[][..], |body| &body.constructors) {
            let mut subst = bind(&data.params, args);
            constructor.vars.iter().for_each(|var| drop(subst.infer(var)));
            let guards = subst.apply_all(&constructor.guards);
            let (early, late): (Vec<Term>, Vec<Term>) = guards.into_iter().partition(|g| g.open_index().is_none());
            if !early.iter().all(|guard| self.logic.holds(guard)) {
                if constructor.vars.is_empty() {
                    self.decide(&Term::all(early));
                }
                continue;
            }
            let fields = constructor.fields.iter().map(|field| (subst.apply(field), want.clone())).collect();
            let since = next_id();
            let attempt = self.attempt(|views| {
                views.take_all(fields, late)?;
                // With nothing open outside, a goal that still waits can only be about this constructor.
                if view.open_index().is_none() { views.logic.finish(since) } else { Ok(()) }
            });
            match attempt {
                Ok(()) => return Ok(()),
                Err(failure) if cause.is_none() || !constructor.fields.is_empty() => cause = Some(failure),
                Err(_) => {}
            }
        }
        Err(cause)
    }

    /// Looks for the view inside other views that the facts let us open.
    fn take_after_opening(&mut self, view: &Term, want: &Want) -> Attempt<()> {
        let key = key(view).unwrap_or_else(Term::null);
        self.attempt(|views| {
            for _ in 0..6 {
                if !views.unfold_near(&key, true) && !views.unfold_near(&key, false) {
                    break;
                }
                if views.take_matching(view, want).is_ok() {
                    return Ok(());
                }
            }
            Err(Failure::Limit.into())
        })
    }
}

fn flatten(view: &Term, want: &Want, goals: &mut Vec<(Term, Want)>, guards: &mut Vec<Term>) {
    let view = distribute(&view.resolve());
    match &view.kind {
        Kind::App(Head::Tensor, parts) => parts.iter().for_each(|part| flatten(part, want, goals, guards)),
        Kind::Exists(binder) => {
            let (body, more) = Logic::instantiate(binder);
            guards.extend(more);
            flatten(&body, want, goals, guards);
        }
        // These nest as `distribute` says, so that folding undoes unfolding.
        Kind::App(Head::Borrowed(mutable), args) => {
            let inner = match (want, mutable) {
                (_, false) => Want::Shared(args[0].clone()),
                (Want::Own, true) => Want::Frozen(args[0].clone()),
                (outer, true) => outer.clone(),
            };
            goals.push((args[1].clone(), inner));
        }
        _ => goals.push((view, want.clone())),
    }
}

fn is_equation_to_solve(guard: &Term) -> bool {
    let guard = guard.solved();
    let open = |side: &Term| side.open_index().is_some();
    matches!(&guard.kind, Kind::App(Head::Eq | Head::Iff, sides) if open(&sides[0]) != open(&sides[1]))
}

/// How much guessing it would take to look for a view now.
fn vagueness(view: &Term) -> u8 {
    if view.open_index().is_none() {
        return u8::from(!matches!(view.kind, Kind::App(Head::At, _)));
    }
    match (&view.kind, key(view)) {
        (Kind::App(Head::At, _), Some(key)) if key.open_index().is_none() => 0,
        (Kind::Forall(binder), _) if binder.guards.iter().any(|guard| guard.open_index().is_some()) => 6,
        (Kind::App(Head::Data(data), args), Some(key)) if key.open_index().is_none() => {
            if data.is_array && args[0].is_top() { 3 } else { 2 }
        }
        (_, Some(key)) if key.open_index().is_none() => 4,
        _ => 5,
    }
}

/// The first address of a view, by which it is told from others of its kind.
pub fn key(view: &Term) -> Option<Term> {
    match &view.resolve().kind {
        Kind::App(Head::At | Head::Data(_), args) => args.iter().find(|arg| arg.is_address()).map(Term::solved),
        Kind::App(Head::Boxed, args) => key(&args[0]),
        Kind::App(Head::Tensor, parts) => parts.iter().find_map(key),
        Kind::Forall(binder) if binder.vars.is_empty() => key(&binder.body),
        _ => None,
    }
}

pub fn same_key(a: &Term, b: &Term) -> bool {
    match (key(a), key(b)) {
        (Some(a), Some(b)) => a.same(&b),
        (a, b) => a.is_none() && b.is_none(),
    }
}

pub fn same_form(held: &Term, wanted: &Term) -> bool {
    match (&held.resolve().kind, &wanted.resolve().kind) {
        (Kind::App(f, _), Kind::App(g, _)) => f.same(g),
        (Kind::Var(a), Kind::Var(b)) => a.id == b.id,
        (Kind::Forall(binder), _) if !binder.vars.is_empty() => true,
        (Kind::Forall(_), Kind::Forall(_)) => true,
        _ => false,
    }
}
