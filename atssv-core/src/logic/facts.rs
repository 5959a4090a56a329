//! The stack of facts, indexed by the unknowns that they mention.

use super::Logic;
use super::encode::{Definition, Symbols};
use super::examples::Examples;
use super::implied::implied;
use super::proofs::Proofs;
use crate::solve::{Application, Formula, Problem, Unknown};
use crate::statics::{Head, Kind, Term};
use std::cell::Cell;
use std::rc::Rc;

const TRANSLATIONS: usize = 256;

#[derive(Clone)]
pub struct Fact {
    /// A proposition; or, if `is_implied`, a view or struct whose consequences are worked out on demand.
    pub term: Term,
    pub is_implied: bool,
    /// It mentions a meta that was open when it was learnt, so its translation cannot be kept.
    volatile: bool,
    encoded: Option<Rc<Encoded>>,
    /// The unknowns that it is filed under.
    filed: Vec<Unknown>,
    visited: u32,
}

pub struct Encoded {
    /// The proposition, unless it is implied.
    pub stated: Option<Term>,
    pub formula: Formula,
    pub unknowns: Vec<Unknown>,
    /// The last query that took it.
    visited: Cell<u32>,
}

#[derive(Default)]
pub struct Facts {
    list: Vec<Fact>,
    /// Facts are filed only once a query needs them.
    filed: usize,
    /// Facts that no unknown leads to: `false`, and those about open indices.
    unfiled: Vec<u32>,
    pub symbols: Symbols,
    pub examples: Examples,
    pub proofs: Proofs,
    /// Recent ones, by hash. A fact that is learnt again gets the same unknowns for its existentials, so that the
    /// solver sees it once, and what was remembered about it still applies.
    translations: Vec<Option<(Term, bool, Rc<Encoded>)>>,
    query: u32,
}

/// The facts that bear on a goal, nearest first.
#[derive(Default)]
pub struct Relevant {
    pub facts: Vec<(usize, Rc<Encoded>)>,
    pub definitions: Vec<(Rc<Definition>, Option<Rc<Application>>)>,
    pub unknowns: Vec<Unknown>,
    /// Some were left out.
    pub is_partial: bool,
}

impl Relevant {
    /// Passes `solver` the problem whether these imply `goal`.
    pub fn pose<T>(&self, goal: &Formula, solver: impl FnOnce(&Problem<'_>) -> T) -> T {
        let (mut stated, mut definitions) = (self.facts.as_slice(), self.definitions.as_slice());
        let mut facts = Vec::with_capacity(stated.len() + definitions.len());
        let mut applications = Vec::with_capacity(definitions.len());
        while let [(_, fact), rest @ ..] = stated {
            facts.push(&fact.formula);
            stated = rest;
        }
        while let [(definition, application), rest @ ..] = definitions {
            if !matches!(definition.axiom, Formula::Const(true)) {
                facts.push(&definition.axiom);
            }
            if let Some(application) = application {
                applications.push(&**application);
            }
            definitions = rest;
        }
        solver(&Problem { facts: &facts, applications: &applications, goal })
    }
}

/// How far to look for facts.
#[derive(Clone, Copy)]
pub struct Reach {
    pub most: usize,
    pub implied: bool,
    /// Unconnected facts too, which matter only if they contradict each other.
    pub everything: bool,
}

impl Logic {
    pub fn assume(&mut self, claim: &Term) {
        let claim = claim.solved();
        match &claim.kind {
            Kind::App(Head::True, _) => {}
            Kind::App(Head::And, parts) => parts.iter().for_each(|part| self.assume(part)),
            _ => self.learn(claim, false),
        }
    }

    /// Notes that a view is held, or that a struct with these indices exists.
    pub fn assume_implied(&mut self, view: &Term) {
        self.learn(view.solved(), true);
    }

    fn learn(&mut self, term: Term, is_implied: bool) {
        self.pin(&term);
        let volatile =
            term.has_meta && term.contains(&mut |part| part.as_meta().is_some_and(|meta| meta.sort.affects_facts()));
        self.facts.list.push(Fact { term, is_implied, volatile, encoded: None, filed: Vec::new(), visited: 0 });
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    pub fn facts(&self) -> &[Fact] {
        &self.facts.list
    }

    /// Sets aside the facts of a branch. No goal may be waiting on them.
    pub fn split_off_facts(&mut self, count: usize) -> Vec<Fact> {
        // Other facts will take these places, and a waiting goal must not be proved from them.
        self.pending.iter_mut().for_each(|goal| goal.facts = goal.facts.min(count));
        self.facts.unfile(count);
        self.facts.list.split_off(count)
    }

    /// Forgets the facts from `count` on that speak of variables younger than `since`, unless they bear on one of
    /// those that `live` mentions.
    pub fn forget_dead(&mut self, count: usize, since: u32, live: &[Term]) {
        let young = |term: &Term| {
            let mut ids = Vec::new();
            term.visit(&mut |part| ids.extend(part.as_var().map(|var| var.id).filter(|id| *id > since)));
            ids
        };
        let facts = self.split_off_facts(count);
        let mentions: Vec<Vec<u32>> = facts.iter().map(|fact| young(&fact.term)).collect();
        let mut kept: Vec<bool> = mentions.iter().map(Vec::is_empty).collect();
        let mut alive: Vec<u32> = live.iter().flat_map(young).collect();
        while let Some(nth) =
            (0..facts.len()).find(|&nth| !kept[nth] && mentions[nth].iter().any(|id| alive.contains(id)))
        {
            kept[nth] = true;
            alive.extend(&mentions[nth]);
        }
        self.restore_facts(facts.into_iter().zip(kept).filter(|fact| fact.1).map(|fact| fact.0).collect());
    }

    pub fn restore_facts(&mut self, facts: Vec<Fact>) {
        self.facts.list.extend(facts);
    }
}

impl Facts {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.unfile(len);
        self.list.truncate(len);
    }

    fn unfile(&mut self, len: usize) {
        if len < self.list.len() {
            self.examples.doubt(len);
        }
        while self.filed > len {
            self.filed -= 1;
            for &unknown in &self.list[self.filed].filed {
                self.symbols.list[unknown as usize].facts.pop();
            }
            self.unfiled.pop_if(|last| *last as usize == self.filed);
        }
    }

    fn file(&mut self) {
        while self.filed < self.list.len() {
            let place = self.filed;
            let mut unknowns = Vec::new();
            if self.list[place].is_implied {
                let symbols = &mut self.symbols;
                self.list[place].term.visit(&mut |part| {
                    if part.as_var().is_some_and(|var| var.sort.is_index()) {
                        unknowns.extend(symbols.linear(part).map(|linear| linear.terms[0].0));
                    }
                });
            } else {
                unknowns.clone_from(&self.encoded(place).unknowns);
            }
            // A fact about `f(x)` bears on `x`.
            let mut next = 0;
            while next < unknowns.len() {
                if let Some(definition) = &self.symbols.list[unknowns[next] as usize].definition {
                    for unknown in &definition.unknowns {
                        if !unknowns.contains(unknown) {
                            unknowns.push(*unknown);
                        }
                    }
                }
                next += 1;
            }
            for &unknown in &unknowns {
                self.symbols.list[unknown as usize].facts.push(place as u32);
            }
            let fact = &mut self.list[place];
            if unknowns.is_empty() || (fact.volatile && fact.term.has_open_index_as_written()) {
                self.unfiled.push(place as u32);
            }
            fact.filed = unknowns;
            self.filed += 1;
        }
    }

    pub fn encoded(&mut self, place: usize) -> Rc<Encoded> {
        let fact = &mut self.list.as_mut_slice()[place];
        if let Some(encoded) = &fact.encoded {
            return encoded.clone();
        }
        let slot = (fact.term.digest() >> 40) as usize % TRANSLATIONS;
        if let Some(Some((term, is_implied, encoded))) = self.translations.get(slot)
            && *is_implied == fact.is_implied
            && term.same(&fact.term)
        {
            return fact.encoded.insert(encoded.clone()).clone();
        }
        let claim = if fact.is_implied { implied(&fact.term.solved(), 1) } else { fact.term.solved() };
        // A fact that cannot be translated is not used.
        let formula = self.symbols.formula(&claim).unwrap_or(Formula::Const(true));
        let mut unknowns = Vec::new();
        formula.unknowns(&mut unknowns);
        let encoded = Rc::new(Encoded {
            stated: (!fact.is_implied).then(|| fact.term.clone()),
            formula,
            unknowns,
            visited: Cell::new(0),
        });
        if !fact.volatile {
            fact.encoded = Some(encoded.clone());
        }
        if !fact.term.has_meta {
            if self.translations.is_empty() {
                self.translations.resize(TRANSLATIONS, None);
            }
            self.translations[slot] = Some((fact.term.clone(), fact.is_implied, encoded.clone()));
        }
        encoded
    }

    /// Whether the fact at `place` says what `earlier` did.
    pub fn still_states(&mut self, place: usize, earlier: &Rc<Encoded>) -> bool {
        match &self.list.as_slice()[place].encoded {
            Some(encoded) if Rc::ptr_eq(encoded, earlier) => true,
            _ => self.encoded(place).formula == earlier.formula,
        }
    }

    /// Whether one of the first `count` facts says as much as `goal`, by its form alone.
    pub fn states(&mut self, goal: &Formula, count: usize) -> bool {
        let (Formula::NonNegative(linear) | Formula::Zero(linear)) = goal else {
            return matches!(goal, Formula::And(parts) if parts.iter().all(|part| self.states(part, count)));
        };
        let Some(&(unknown, _)) = linear.terms.last() else { return false };
        self.file();
        let places = &self.symbols.list[unknown as usize].facts;
        let mut tried = 0;
        while tried < places.len() && tried < 16 {
            let place = places[tried] as usize;
            if place < count
                && let Some(encoded) = &self.list[place].encoded
                && subsumes(&encoded.formula, goal)
            {
                return true;
            }
            tried += 1;
        }
        false
    }

    /// Of the first `count` facts.
    pub fn relevant(&mut self, goal: &Formula, count: usize, reach: Reach) -> Relevant {
        self.file();
        self.query += 1;
        let mut found = Relevant::default();
        let mut start = Vec::new();
        goal.unknowns(&mut start);
        self.reach_all(&start, &mut found);
        for place in if reach.everything { (0..count as u32).collect() } else { self.unfiled.clone() } {
            self.include(place as usize, count, reach, &mut found);
        }
        let mut next = 0;
        while next < found.unknowns.len() {
            let unknown = found.unknowns.as_slice()[next] as usize;
            next += 1;
            let symbol = &mut self.symbols.list.as_mut_slice()[unknown];
            if symbol.is_hub {
                continue;
            }
            // Nothing is filed meanwhile, so the list can be set aside.
            let filed = std::mem::take(&mut symbol.facts);
            let (places, mut step) = (filed.as_slice(), 0);
            // The oldest facts define a variable and the newest describe the path here; take those first.
            while step < places.len() {
                if found.facts.len() >= reach.most {
                    found.is_partial = true;
                    break;
                }
                let nth = if step % 2 == 0 { step / 2 } else { places.len() - 1 - step / 2 };
                self.include(places[nth] as usize, count, reach, &mut found);
                step += 1;
            }
            self.symbols.list.as_mut_slice()[unknown].facts = filed;
        }
        found
    }

    fn include(&mut self, place: usize, count: usize, reach: Reach, found: &mut Relevant) {
        let fact = &mut self.list.as_mut_slice()[place];
        if place >= count || fact.visited == self.query {
            return;
        }
        fact.visited = self.query;
        if fact.is_implied && !reach.implied {
            found.is_partial = true;
            return;
        }
        let encoded = self.encoded(place);
        if encoded.visited.replace(self.query) != self.query {
            self.reach_all(encoded.unknowns.as_slice(), found);
            found.facts.push((place, encoded));
        }
    }

    fn reach_all(&mut self, mut unknowns: &[Unknown], found: &mut Relevant) {
        while let &[unknown, ref rest @ ..] = unknowns {
            unknowns = rest;
            let symbol = &mut self.symbols.list.as_mut_slice()[unknown as usize];
            if symbol.visited != self.query {
                symbol.visited = self.query;
                found.unknowns.push(unknown);
                if let Some(definition) = symbol.definition.clone() {
                    self.reach_all(&definition.unknowns, found);
                    let application = self.symbols.application(&definition);
                    found.definitions.push((definition, application));
                }
            }
        }
    }
}

fn subsumes(fact: &Formula, goal: &Formula) -> bool {
    match (fact, goal) {
        (Formula::And(parts), _) => parts.iter().any(|part| subsumes(part, goal)),
        (Formula::NonNegative(known) | Formula::Zero(known), Formula::NonNegative(wanted)) => {
            known.constant <= wanted.constant && known.terms == wanted.terms
        }
        (Formula::Zero(known), Formula::Zero(wanted)) => known == wanted,
        _ => false,
    }
}

impl Term {
    fn has_open_index_as_written(&self) -> bool {
        match &self.kind {
            Kind::Meta(meta) => meta.sort.is_index(),
            Kind::Var(_) => false,
            Kind::Sum(parts, _) => parts.iter().any(|part| part.0.has_open_index_as_written()),
            Kind::App(_, args) => args.iter().any(Term::has_open_index_as_written),
            Kind::Exists(binder) | Kind::Forall(binder) => binder.body.has_meta,
        }
    }
}
