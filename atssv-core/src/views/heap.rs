//! Linear bookkeeping: views are added, and each is removed at most once.

use super::{Lemma, LemmaUse, Want};
use crate::logic::{Attempt, Failure, Logic, Mark, distribute};
use crate::statics::{Head, Kind, Term, next_id};
use crate::syntax::source::Pos;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub enum Mode {
    Own,
    /// Borrowed for a lifetime, to read. Never used up.
    Shared(Term),
    /// Borrowed for a lifetime, exclusively. The lender may look again at any moment, so each cell keeps its type.
    Frozen(Term),
}

impl Mode {
    pub fn wrap(&self, view: &Term) -> Term {
        match self {
            Mode::Own => view.clone(),
            Mode::Shared(lifetime) => Term::app(Head::Borrowed(false), vec![lifetime.clone(), view.clone()]),
            Mode::Frozen(lifetime) => Term::app(Head::Borrowed(true), vec![lifetime.clone(), view.clone()]),
        }
    }

    pub fn same(&self, other: &Mode) -> bool {
        match (self, other) {
            (Mode::Own, Mode::Own) => true,
            (Mode::Shared(a), Mode::Shared(b)) | (Mode::Frozen(a), Mode::Frozen(b)) => a.resolve().same(&b.resolve()),
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Held {
    pub id: u32,
    /// Never a tensor, an existential or a borrow.
    pub view: Term,
    pub mode: Mode,
    pub origin: Pos,
    /// For one that is never used up: its parts are held too.
    pub is_opened: bool,
    pub witnesses: Witnesses,
}

/// The ids of the variables that unfolding this very proof gives, so that two branches, or a look and a later
/// use, speak of the same addresses. Anything that may stand for another proof of the view must have new ones.
pub type Witnesses = Rc<RefCell<Vec<u32>>>;

impl Held {
    pub fn is_persistent(&self) -> bool {
        matches!(self.mode, Mode::Shared(_)) || self.view.is_copy()
    }

    /// In whole or in part.
    pub fn is_borrowed(&self) -> bool {
        !matches!(self.mode, Mode::Own) || self.view.has_borrow()
    }

    /// Whether losing it would be a leak.
    pub fn is_owed(&self) -> bool {
        matches!(self.mode, Mode::Own) && !self.view.is_copy()
    }

    /// The content and the address, if it is one cell.
    pub fn cell(&self) -> Option<(&Term, &Term)> {
        if let Kind::App(Head::At, args) = &self.view.kind { Some((&args[0], &args[1])) } else { None }
    }

    /// The content, the length and the address, if it is an array.
    pub fn array(&self) -> Option<(&Term, &Term, &Term)> {
        match &self.view.kind {
            Kind::App(Head::Data(data), args) if data.is_array => Some((&args[0], &args[1], &args[2])),
            _ => None,
        }
    }

    /// Likewise, a cell counting as an array of one.
    pub fn run(&self) -> Option<(Term, Term, Term)> {
        let (content, length, start) = match self.cell() {
            Some((content, address)) => (content, Term::int(1), address),
            None => self.array().map(|(content, length, start)| (content, length.solved(), start))?,
        };
        Some((content.resolve(), length, start.solved()))
    }
}

/// A name for something held. It may go stale: then `Fate` says why.
#[derive(Clone)]
pub struct Handle {
    pub id: u32,
    /// With its mode.
    pub view: Term,
}

#[derive(Clone)]
pub enum Proof {
    One(Handle),
    Many(Vec<Proof>),
}

impl Proof {
    pub fn handles(&self) -> Vec<&Handle> {
        match self {
            Proof::One(handle) => vec![handle],
            Proof::Many(parts) => parts.iter().flat_map(Proof::handles).collect(),
        }
    }

    /// What it proved when it was made.
    pub fn view(&self) -> Term {
        match self {
            Proof::One(handle) => handle.view.clone(),
            Proof::Many(parts) => Term::app(Head::Tensor, parts.iter().map(Proof::view).collect()),
        }
    }
}

/// What became of a view. Only errors depend on it.
#[derive(Clone)]
pub struct Fate {
    pub id: u32,
    pub view: Term,
    pub pos: Pos,
    /// The program gave it up by name, so that the name may not be used again.
    pub by_name: bool,
}

#[derive(Default)]
pub struct Views {
    pub logic: Logic,
    held: Vec<Held>,
    pub fates: Vec<Fate>,
    /// Grows whenever what is held changes in more than its shape.
    pub revision: u32,
    /// The places where memory is freed.
    pub releases: Vec<Pos>,
    /// The address of each reference parameter, and how many cells it covers.
    pub origins: Vec<(Term, Term)>,
    /// The latest integers to come out of joins, each with its least and greatest value.
    pub(super) bounds: Vec<(Term, [Term; 2])>,
    /// What the checker is at: new views come from here, and old ones end here.
    pub pos: Pos,
    /// The prelude's `arrayView`.
    pub array: Option<Head>,
    pub lemmas: Vec<Rc<Lemma>>,
    pub lemma_uses: Vec<LemmaUse>,
    /// While a borrow is frozen: the views that make it whole.
    pub(super) collected: Option<Vec<Term>>,
    /// A proposition whose truth would have let the last search go on.
    pub(super) undecided: Option<Term>,
    /// What is taken now will be put back, so no step may be one that cannot be undone.
    pub(super) is_looking: bool,
    pub(super) depth: u32,
    pub(super) lemma_depth: u32,
}

pub struct Snapshot {
    pub(super) mark: Mark,
    held: Vec<Held>,
    fates: usize,
    revision: u32,
    lemma_uses: usize,
    collected: usize,
}

impl Views {
    pub fn held(&self) -> &[Held] {
        &self.held
    }

    /// Sets aside all that is held, for another branch or for the body of a closure.
    pub fn exchange(&mut self, held: Vec<Held>) -> Vec<Held> {
        std::mem::replace(&mut self.held, held)
    }

    /// At the head of a loop, each view may be proved in another way than it was on entry.
    pub fn forget_witnesses(&mut self) {
        self.held.iter_mut().for_each(|held| held.witnesses = Witnesses::default());
    }

    pub fn reset(&mut self) {
        self.logic.reset();
        self.held.clear();
        self.fates.clear();
        self.releases.clear();
        self.origins.clear();
        self.bounds.clear();
        self.lemma_uses.clear();
        (self.collected, self.depth, self.lemma_depth) = (None, 0, 0);
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            mark: self.logic.mark(),
            held: self.held.clone(),
            fates: self.fates.len(),
            revision: self.revision,
            lemma_uses: self.lemma_uses.len(),
            collected: self.collected.as_ref().map_or(0, Vec::len),
        }
    }

    pub fn roll_back(&mut self, snapshot: &Snapshot) {
        self.logic.roll_back(&snapshot.mark);
        self.lemma_uses.truncate(snapshot.lemma_uses);
        self.restore_held(snapshot);
    }

    /// Takes back what was held, and keeps what was learnt and inferred.
    pub fn restore_held(&mut self, snapshot: &Snapshot) {
        self.held.clone_from(&snapshot.held);
        self.fates.truncate(snapshot.fates);
        self.revision = snapshot.revision;
        if let Some(collected) = &mut self.collected {
            collected.truncate(snapshot.collected);
        }
    }

    /// Undoes whatever `action` did if it fails.
    pub fn attempt<T>(&mut self, action: impl FnOnce(&mut Views) -> Attempt<T>) -> Attempt<T> {
        self.logic.spend(10 + self.held.len() as u64)?;
        let snapshot = self.snapshot();
        let outcome = action(self);
        if outcome.is_err() {
            self.roll_back(&snapshot);
        }
        outcome
    }

    /// Holds `view`. The caller answers for it: it is a parameter, a result, or a part of something removed.
    pub fn add(&mut self, view: &Term) -> Proof {
        self.revision += 1;
        self.add_part(view, &Mode::Own, self.pos)
    }

    pub(super) fn add_part(&mut self, view: &Term, mode: &Mode, origin: Pos) -> Proof {
        let view = distribute(&mode.wrap(view).solved());
        // As a whole, so that no part can come to depend on what an earlier part names.
        self.logic.pin(&view);

        let (view, mode) = match &view.kind {
            Kind::App(Head::Tensor, parts) => {
                return Proof::Many(parts.iter().map(|part| self.add_part(part, &Mode::Own, origin)).collect());
            }
            Kind::Exists(binder) => {
                let body = self.logic.unpack(binder);
                return self.add_part(&body, &Mode::Own, origin);
            }
            Kind::App(Head::Borrowed(true), args) => (args[1].clone(), Mode::Frozen(args[0].clone())),
            Kind::App(Head::Borrowed(false), args) => (args[1].clone(), Mode::Shared(args[0].clone())),
            _ => (view, Mode::Own),
        };
        match &view.kind {
            Kind::App(Head::Data(data), args) if data.is_array => self.logic.assume(&Term::int(0).le(&args[1])),
            Kind::App(Head::Data(_), _) | Kind::Forall(_) => self.logic.assume_implied(&view),
            _ => {}
        }
        let handle = Handle { id: next_id(), view: mode.wrap(&view) };
        self.held.push(Held { id: handle.id, view, mode, origin, is_opened: false, witnesses: Witnesses::default() });
        Proof::One(handle)
    }

    /// Gives up the view at `place`, unless it is never used up.
    pub(super) fn remove(&mut self, place: usize) -> Held {
        if self.held[place].is_persistent() {
            return self.held[place].clone();
        }
        self.held.remove(place)
    }

    /// Likewise, as a part of what a goal asked for.
    pub(super) fn consume(&mut self, place: usize) {
        self.revision += 1;
        let held = self.remove(place);
        if let (Some(collected), true) = (&mut self.collected, !held.is_persistent()) {
            collected.push(held.view.clone());
        }
        self.fates.push(Fate { id: held.id, view: held.view, pos: self.pos, by_name: false });
    }

    /// Forgets a view that nobody is owed.
    pub(super) fn discard(&mut self, place: usize) {
        self.held.remove(place);
    }

    pub(super) fn mark_opened(&mut self, place: usize) {
        self.held[place].is_opened = true;
    }

    /// A cell now holds something else. The caller has emitted the read or the write that makes it so.
    pub fn replace_content(&mut self, place: usize, content: &Term) {
        self.revision += 1;
        self.rename_content(place, content);
    }

    pub(super) fn rename_content(&mut self, place: usize, content: &Term) {
        let held = &mut self.held[place];
        if let Some((_, address)) = held.cell() {
            held.view = Term::at(content.solved(), address.clone());
        }
        self.logic.pin(content);
    }

    /// Shares a frozen view for the rest of its lifetime.
    pub(super) fn downgrade(&mut self, place: usize) {
        if let Mode::Frozen(lifetime) = &self.held[place].mode {
            self.held[place].mode = Mode::Shared(lifetime.clone());
        }
    }

    /// Lets the name of a view that was lent go on naming it once it is back.
    pub fn rename(&mut self, returned: &Proof, lent: &Proof) {
        match (returned, lent) {
            (Proof::One(new), Proof::One(old)) if self.position(old.id).is_none() => {
                if let Some(place) = self.position(new.id) {
                    self.held[place].id = old.id;
                }
            }
            (Proof::Many(new), Proof::Many(old)) => new.iter().zip(old).for_each(|(new, old)| self.rename(new, old)),
            _ => {}
        }
    }

    pub fn position(&self, id: u32) -> Option<usize> {
        self.held.iter().rposition(|held| held.id == id)
    }

    /// Gives up a proof that the program names, and says what it proved.
    pub fn spend(&mut self, proof: &Proof) -> Attempt<Term> {
        self.revision += 1;
        let handle = match proof {
            Proof::One(handle) => handle,
            Proof::Many(parts) => {
                let views = parts.iter().map(|part| self.spend(part)).collect::<Attempt<_>>()?;
                return Ok(Term::app(Head::Tensor, views));
            }
        };
        let view = match self.position(handle.id) {
            Some(place) => {
                let held = self.remove(place);
                held.mode.wrap(&held.view)
            }
            None => {
                if let Some(fate) = self.fates.iter().rfind(|fate| fate.id == handle.id && fate.by_name) {
                    return Err(Failure::Spent(fate.pos).into());
                }
                // Inference took it apart, or passed it on: the name still stands for its view.
                self.take(&handle.view, &Want::Own)?;
                handle.view.clone()
            }
        };
        self.fates.push(Fate { id: handle.id, view: view.clone(), pos: self.pos, by_name: true });
        Ok(view)
    }

    /// Whether inference has taken apart, or passed on, the view that `proof` names.
    pub fn is_stale(&self, proof: &Proof) -> bool {
        let Proof::One(handle) = proof else { return false };
        self.position(handle.id).is_none() && !self.fates.iter().any(|fate| fate.id == handle.id && fate.by_name)
    }

    pub fn is_live(&self, proof: &Proof) -> bool {
        proof.handles().iter().all(|handle| self.position(handle.id).is_some())
    }

    /// Moves a proof to a new name.
    pub fn reissue(&mut self, proof: &Proof) -> Attempt<Proof> {
        self.revision += 1;
        match proof {
            Proof::Many(parts) => parts.iter().map(|part| self.reissue(part)).collect::<Attempt<_>>().map(Proof::Many),
            Proof::One(handle) => match self.position(handle.id) {
                Some(place) if self.held[place].is_persistent() => Ok(proof.clone()),
                Some(place) => {
                    let held = &mut self.held[place];
                    self.fates.push(Fate { id: held.id, view: held.view.clone(), pos: self.pos, by_name: true });
                    held.id = next_id();
                    Ok(Proof::One(Handle { id: held.id, view: held.mode.wrap(&held.view) }))
                }
                None => self.spend(proof).map(|view| self.add(&view)),
            },
        }
    }
}
