//! The rules that change the shape of what is held. Each proves its side conditions, or changes nothing.

use super::{Held, Mode, Proof, Views};
use crate::logic::{Attempt, Failure};
use crate::name::Name;
use crate::statics::decl::{Dataview, Role, Struct, bind, field_address};
use crate::statics::{Head, Kind, Term, next_id};
use std::rc::Rc;

/// One constructor of a dataview at given arguments, with new variables for its existentials.
pub struct Case {
    pub guard: Term,
    pub fields: Vec<Term>,
}

pub fn cases_of(data: &Dataview, args: &[Term], witnesses: &mut Vec<u32>) -> Vec<Case> {
    let mut used = 0;
    let constructors = data.body.get().map_or(&[][..], |body| &body.constructors);
    let instances = constructors.iter().map(|constructor| {
        let mut subst = bind(&data.params, args);
        for var in &constructor.vars {
            if used == witnesses.len() {
                witnesses.push(next_id());
            }
            subst.rename_as(var, witnesses[used]);
            used += 1;
        }
        Case { guard: Term::all(subst.apply_all(&constructor.guards)), fields: subst.apply_all(&constructor.fields) }
    });
    instances.collect()
}

impl Views {
    pub fn array_of(&self, content: &Term, length: &Term, start: &Term) -> Term {
        let head = self.array.clone().unwrap_or(Head::Tensor);
        Term::app(head, vec![content.clone(), length.clone(), start.clone()])
    }

    /// What a struct at `address` comes to: a view of each field, and its invariant if `args` has its indices.
    /// Without them, the view of each field of an uninitialised struct.
    pub fn struct_parts(&self, record: &Rc<Struct>, args: &[Term], address: &Term, filled: bool) -> Term {
        let (mut parts, mut subst, top) = (Vec::new(), record.bind(args), Term::atom(Head::Top));
        for (place, field) in record.fields().iter().enumerate() {
            let at = field_address(record, args, address, place);
            match &field.role {
                Role::Inline { address, .. } if filled => subst.insert(address, at),
                Role::Inline { count, .. } => parts.push(self.array_of(&top, &subst.apply(count), &at)),
                _ => parts.push(Term::at(if filled { record.field_type(args, place) } else { top.clone() }, at)),
            }
        }
        if filled {
            parts.extend(record.invariant.get().map(|invariant| subst.apply(invariant)));
        }
        Term::app(Head::Tensor, parts)
    }

    /// Replaces the view at `place` by views that it is made of.
    fn replace(&mut self, place: usize, parts: &[Term]) -> Vec<Proof> {
        self.mark_opened(place);
        let Held { mode, origin, .. } = self.remove(place);
        parts.iter().map(|part| self.add_part(part, &mode, origin)).collect()
    }

    /// Unfolds a dataview if the facts rule out every constructor but one. Otherwise notes what would decide it.
    pub(super) fn unfold(&mut self, place: usize) -> bool {
        let view = self.held()[place].view.solved();
        let Kind::App(Head::Data(data), args) = &view.kind else { return false };
        if data.body.get().is_none() || data.is_abstract {
            return false;
        }
        self.logic.pin(&view);
        let cases = cases_of(data, args, &mut self.held()[place].witnesses.borrow_mut());
        let mut possible = None;
        for (nth, case) in cases.iter().enumerate() {
            if cases.len() > 1 && self.logic.holds(&case.guard.negated()) {
                continue;
            }
            if let Some(first) = possible.replace(nth) {
                let tests =
                    |nth: usize| data.body.get().map(|body| &body.constructors[nth]).filter(|c| c.vars.is_empty());
                let deciding = [first, nth].into_iter().find(|&nth| tests(nth).is_some());
                self.undecided = self.undecided.take().or(deciding.map(|nth| cases[nth].guard.clone()));
                return false;
            }
        }
        match possible {
            Some(nth) => {
                self.logic.assume(&cases[nth].guard);
                self.replace(place, &cases[nth].fields);
            }
            None => {
                self.logic.assume(&Term::truth(false));
                self.replace(place, &[]);
            }
        }
        true
    }

    /// Replaces `{B} V` by `V` or by nothing, if the facts decide `B`.
    pub(super) fn open_guard(&mut self, place: usize) -> bool {
        let view = self.held()[place].view.solved();
        let Kind::Forall(binder) = &view.kind else { return false };
        if !binder.vars.is_empty() {
            return false;
        }
        let Some(holds) = self.decide(&Term::all(binder.guards.clone())) else { return false };
        self.replace(place, if holds { std::slice::from_ref(&binder.body) } else { &[] });
        true
    }

    pub(super) fn decide(&mut self, claim: &Term) -> Option<bool> {
        let verdict = [true, false]
            .into_iter()
            .find(|&truth| self.logic.holds(&if truth { claim.clone() } else { claim.negated() }));
        if verdict.is_none() && self.undecided.is_none() && claim.open_index().is_none() {
            self.undecided = Some(claim.solved());
        }
        verdict
    }

    /// Names the value that a cell holds. The cell holds one value, so this loses nothing; but a frozen cell
    /// must keep its type, or it could no longer be written.
    pub fn name_content(&mut self, place: usize, name: Name) -> Option<Term> {
        let held = &self.held()[place];
        let content = held.cell()?.0.resolve();
        if matches!(held.mode, Mode::Frozen(_)) && !content.is_struct() {
            return Some(content);
        }
        let named = self.logic.index(&content, name);
        self.rename_content(place, &named);
        Some(named)
    }

    /// Splits a cell that holds a struct, or that is to hold one, into its fields.
    pub(super) fn open_struct(&mut self, place: usize) -> bool {
        let Some((content, address)) = self.held()[place].cell() else { return false };
        let (address, filled) = (address.solved(), !content.is_top());
        let ty = if filled { content.erased() } else { address.cell().erased() };
        let Kind::App(Head::Struct(record), _) = &ty.kind else { return false };
        if self.logic.unify_cells(&address.cell(), &ty).is_err() {
            return false;
        }
        let name = address.as_var().map_or(record.name.name, |var| var.name);
        let named = if filled { self.name_content(place, name) } else { Some(ty.clone()) };
        let Some((Head::Struct(_), args)) = named.as_ref().and_then(Term::as_app) else { return false };
        let parts = self.struct_parts(record, args, &address, filled);
        self.replace(place, &[parts]);
        true
    }

    /// Cuts `count` cells out of an array, from `offset`: as one cell if `count` is `None`. Gives their place.
    pub(super) fn carve(&mut self, place: usize, offset: &Term, count: Option<&Term>) -> Attempt<usize> {
        let held = self.held()[place].clone();
        let Some((content, length, start)) = held.array() else { return Err(Failure::Limit.into()) };
        let size = count.cloned().unwrap_or(Term::int(1));
        let end = offset.plus(&size);
        let inside = Term::all(vec![Term::int(0).le(offset), offset.le(&end), end.le(length)]);
        if !self.logic.holds(&inside) {
            return Err(Failure::Missing(self.array_of(content, &size, &start.plus(offset)), None).into());
        }
        let mut parts = Vec::new();
        for (size, start) in [(offset.clone(), start.clone()), (length.minus(&end), start.plus(&end))] {
            if !held.is_persistent() && !self.logic.plainly_holds(&size.le(&Term::int(0))) {
                parts.push(self.array_of(content, &size, &start));
            }
        }
        parts.push(match count {
            Some(count) => self.array_of(content, count, &start.plus(offset)),
            None => Term::at(content.clone(), start.plus(offset)),
        });
        self.replace(place, &parts);
        Ok(self.held().len() - 1)
    }

    /// Joins two runs of cells, if the second starts where the first ends and they can hold one type.
    pub(super) fn concatenate(&mut self, first: usize, second: usize) -> bool {
        let (a, b) = (self.held()[first].clone(), self.held()[second].clone());
        let (Some((x, m, start)), Some((y, n, next))) = (a.run(), b.run()) else { return false };
        if first == second || !a.mode.same(&b.mode) || a.is_persistent() || x.is_top() != y.is_top() {
            return false;
        }
        // An array's type prevails over a cell's, which is often a singleton.
        let content = match (a.array(), b.array()) {
            (Some(_), _) => x.clone(),
            (_, Some(_)) => y.clone(),
            _ => x.widened(),
        };
        // A literal's width may still be open: it then takes its neighbour's.
        let are_integers = [&x, &y].iter().all(|had| matches!(had.erased().kind, Kind::App(Head::Int, _)));
        if !(are_integers || x.erased().same(&y.erased())) || !self.same_address(&start.plus(&m), &next, true) {
            return false;
        }
        let exact = !matches!(a.mode, Mode::Own);
        let fits = self.logic.attempt(|logic| {
            [&x, &y].iter().try_for_each(|had| {
                if exact { logic.same_view(had, &content) } else { logic.content_subtype(had, &content) }
            })
        });
        if fits.is_ok() {
            self.remove(first.max(second));
            self.remove(first.min(second));
            self.add_part(&self.array_of(&content, &m.plus(&n), &start), &a.mode, a.origin);
        }
        fits.is_ok()
    }

    /// Drops an array that is provably empty.
    pub(super) fn drop_empty(&mut self, place: usize) -> bool {
        let Some(length) = self.held()[place].array().map(|array| array.1.clone()) else { return false };
        let is_empty = self.logic.holds(&length.le(&Term::int(0)));
        if is_empty {
            self.discard(place);
        }
        is_empty
    }

    /// Whether two addresses are provably one. Unless `thorough`, only if they are written alike.
    pub fn same_address(&mut self, a: &Term, b: &Term, thorough: bool) -> bool {
        let (a, b) = (a.solved(), b.solved());
        match a.constant_order(&b) {
            Some(order) => order.is_eq(),
            None => thorough && may_share_allocation(&a, &b) && self.logic.holds(&a.equals(&b)),
        }
    }

    /// Two structs that are both owned, and that have a size, are at different numbers. A dataview at either
    /// address is looked into case by case.
    pub fn note_apart(&mut self, a: &Term, b: &Term) {
        let cell = a.cell().erased();
        let Kind::App(Head::Struct(record), _) = &cell.kind else { return };
        let owned: Vec<Term> =
            self.held().iter().filter(|held| !held.is_persistent()).map(|held| held.view.solved()).collect();
        let apart = Term::app(Head::SameNumber, vec![a.clone(), b.clone()]).negated();
        let mut noted: Vec<Term> = Vec::new();
        for field in (0..record.fields().len()).filter(|&field| matches!(record.fields()[field].role, Role::Index(_))) {
            let owning =
                |address: &Term| owned.iter().map(|view| owns_field(view, address, field, 1)).collect::<Vec<Term>>();
            let (first, second) = (owning(a), owning(b));
            for (nth, mine) in first.iter().enumerate().filter(|(_, mine)| mine.as_truth() != Some(false)) {
                let theirs =
                    second.iter().enumerate().filter(|(other, _)| *other != nth).map(|(_, theirs)| theirs.clone());
                let both = Term::all(vec![mine.clone(), Term::any(theirs.collect())]);
                // A struct that is whole says the same for each of its fields.
                if !noted.iter().any(|earlier| earlier.same(&both)) {
                    self.logic.assume(&Term::any(vec![both.negated(), apart.clone()]));
                    noted.push(both);
                }
            }
        }
    }
}

/// Addresses that count in different cells are never related.
pub fn may_share_allocation(a: &Term, b: &Term) -> bool {
    if let (Kind::App(f @ Head::Field(..), _), Kind::App(g @ Head::Field(..), _)) = (&base(a).kind, &base(b).kind)
        && !f.same(g)
    {
        return false;
    }
    let (a, b) = (a.cell(), b.cell());
    a.same(&b) || a.erased().same(&b.erased())
}

/// An address without its offset.
pub fn base(address: &Term) -> Term {
    let address = address.solved();
    match &address.kind {
        Kind::Sum(parts, _) => {
            parts.iter().find(|part| part.1 > 0 && part.0.is_address()).map_or(&address, |part| &part.0).clone()
        }
        _ => address,
    }
}

/// The variable that an address is reached from.
pub fn root(address: &Term) -> Term {
    let base = base(address);
    if let Kind::App(Head::Field(..), args) = &base.kind { root(&args[0]) } else { base }
}

/// A condition under which `view` owns that field of the struct at `address`.
fn owns_field(view: &Term, address: &Term, field: usize, depth: u32) -> Term {
    let no = Term::truth(false);
    let is_at =
        |other: &Term| if may_share_allocation(other, address) { other.equals(address) } else { Term::truth(false) };
    match &view.kind {
        Kind::Exists(binder) => {
            let inner = owns_field(&binder.body, address, field, depth);
            if binder.vars.iter().any(|var| inner.mentions(var)) { no } else { inner }
        }
        Kind::App(Head::Tensor, parts) => {
            Term::any(parts.iter().map(|part| owns_field(part, address, field, depth)).collect())
        }
        Kind::App(Head::At, args) => match &args[1].kind {
            Kind::App(Head::Field(_, which), inside) if may_share_allocation(&inside[0], address) => {
                if *which == field { is_at(&inside[0]) } else { no }
            }
            _ => is_at(&args[1]),
        },
        Kind::Forall(binder) if binder.vars.is_empty() => {
            Term::all(binder.guards.iter().cloned().chain([owns_field(&binder.body, address, field, depth)]).collect())
        }
        // It is one of its cases: so it owns the field if each case does or is ruled out.
        Kind::App(Head::Data(data), args) if depth > 0 && data.body.get().is_some() && !data.is_abstract => {
            let since = next_id();
            let each = cases_of(data, args, &mut Vec::new()).into_iter().map(|case| {
                let owns = owns_field(&Term::app(Head::Tensor, case.fields), address, field, depth - 1);
                let guards =
                    if let Kind::App(Head::And, parts) = &case.guard.kind { parts.clone() } else { vec![case.guard] };
                let known = guards.into_iter().filter(|guard| !guard.has_variable_after(since));
                let owns = if owns.has_variable_after(since) { Term::truth(false) } else { owns };
                Term::any(vec![Term::all(known.collect()).negated(), owns])
            });
            Term::all(each.collect())
        }
        _ => no,
    }
}
