//! Before a join: reshapes what each branch holds, and pairs the views that correspond.

use super::rules::{base, may_share_allocation, root};
use super::take::{key, same_form, same_key};
use super::{Held, Merger, Views, Want};
use crate::logic::Failure;
use crate::statics::{Head, Kind, Subst, Term, next_id};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pairing {
    /// At the two addresses that one pointer has in the two branches.
    Followed,
    SameAddress,
    Any,
}

impl Merger {
    pub(super) fn untouched(&mut self, before: &[Held]) -> Vec<Held> {
        let [first, second] = &mut self.sides;
        let mut common = Vec::new();
        // An array may have grown by a cell that stands beside it.
        let is_new = |held: &&Held| !before.iter().any(|old| old.id == held.id && old.view.same(&held.view));
        let grown: Vec<Term> = first
            .held
            .iter()
            .chain(&second.held)
            .filter(is_new)
            .filter(|held| !held.is_persistent())
            .filter_map(Held::run)
            .map(|run| base(&run.2))
            .collect();
        first.held.retain(|held| {
            let is_same = |other: &Held| {
                let is_same_proof = other.id == held.id && Rc::ptr_eq(&other.witnesses, &held.witnesses);
                is_same_proof && other.mode.same(&held.mode) && other.view.same(&held.view)
            };
            let may_grow = held
                .array()
                .is_some_and(|array| !held.is_persistent() && grown.iter().any(|start| start.same(&base(array.2))));
            let twin = second.held.iter().position(is_same).filter(|_| !may_grow);
            if let Some(twin) = twin {
                // A shared view that was opened in a branch is opened again if need be.
                let was_opened = before.iter().any(|old| old.id == held.id && old.is_opened);
                second.held.remove(twin);
                common.push(Held { is_opened: was_opened, ..held.clone() });
            }
            twin.is_none()
        });
        common
    }

    pub(super) fn drop_empties(&mut self, views: &mut Views, arrays: bool) {
        for side in 0..2 {
            let kept: Vec<u32> = self.sides[side]
                .held
                .iter()
                .filter(|held| !arrays && held.array().is_some())
                .map(|held| held.id)
                .collect();
            let _ = self.within(views, side, |views| {
                views.drop_empties(&|id| kept.contains(&id));
                Ok(())
            });
        }
    }

    /// Where one branch has a view folded and the other has its parts: folds those, with whatever indices they
    /// now have, or else unfolds the first.
    pub(super) fn refold(&mut self, views: &mut Views) {
        for side in 0..2 {
            for folded in self.sides[side].held.clone().iter().filter(|held| !held.is_persistent()) {
                let (Some(loose), Some(address)) = (loosened(&folded.view), key(&folded.view)) else { continue };
                let others = &self.sides[1 - side].held;
                let has_twin =
                    others.iter().any(|held| same_form(&held.view, &folded.view) && same_key(&held.view, &folded.view));
                let has_parts = others.iter().filter_map(Held::run).any(|run| root(&run.2).same(&root(&address)));
                if has_twin || !has_parts {
                    continue;
                }
                let exact = Some(folded.view.clone()).filter(|view| !view.has_variable_after(self.since));
                let is_folded = exact.into_iter().chain([loose]).any(|view| {
                    let refolded = self.within(views, 1 - side, |views| {
                        views.take(&view, &Want::like(&folded.mode))?;
                        views.add_part(&view, &folded.mode, folded.origin);
                        Ok(())
                    });
                    refolded.is_ok()
                });
                if !is_folded {
                    let _ =
                        self.within(views, side, |views| Ok(views.position(folded.id).map(|place| views.open(place))));
                }
            }
        }
    }

    /// Keeps each view of one branch that the other can prove too. Until `at_last`, an array is not proved by being
    /// empty, nor by forgetting what cells hold: its counterpart may just be longer or shorter.
    pub(super) fn transfer(&mut self, views: &mut Views, common: &mut Vec<Held>, at_last: bool) {
        for side in 0..2 {
            let mut place = 0;
            while place < self.sides[side].held.len() {
                let held = self.sides[side].held[place].clone();
                let run = held.array().and(held.run());
                let forgets = run.as_ref().is_some_and(|run| run.0.is_top() && self.has_content(1 - side, &run.2));
                let is_skipped = held.is_persistent() || (forgets && !at_last);
                let proof = |views: &mut Views| {
                    let before = views.held().len();
                    views.take(&held.view, &Want::like(&held.mode))?;
                    // A part of a longer array would leave a remainder with no counterpart.
                    if run.is_some() && !at_last && views.held().len() >= before {
                        Err(Failure::Limit.into())
                    } else {
                        Ok(())
                    }
                };
                if !is_skipped && self.within(views, 1 - side, proof).is_ok() {
                    common.push(self.sides[side].held.remove(place));
                } else {
                    place += 1;
                }
            }
        }
    }

    /// Whether a branch holds initialised arrays in the allocation of `address`, which `top` would swallow.
    fn has_content(&self, side: usize, address: &Term) -> bool {
        let mut runs = self.sides[side].held.iter().filter(|held| held.array().is_some()).filter_map(Held::run);
        runs.any(|run| !run.0.is_top() && run.0.is_copy() && base(&run.2).same(&base(address)))
    }

    pub(super) fn rejoin(&mut self, views: &mut Views) {
        for side in 0..2 {
            let _ = self.within(views, side, |views| {
                let arrays = views.held().iter().filter(|held| held.array().is_some());
                let starts: Vec<Term> = arrays.filter_map(|held| key(&held.view)).collect();
                starts.iter().for_each(|start| views.rejoin(start));
                Ok(())
            });
        }
    }

    /// Matches up views of one form.
    pub(super) fn pair(&mut self, views: &mut Views, common: &mut Vec<Held>, pairing: Pairing) {
        let followed: Vec<[Term; 2]> =
            self.variables.iter().map(|variable| variable.0.clone()).filter(|sides| sides[0].is_address()).collect();
        let is_near = |a: &Held, b: &Held| match pairing {
            Pairing::Followed => {
                let keys = key(&a.view).zip(key(&b.view)).filter(|_| a.run().is_none());
                keys.is_some_and(|(x, y)| followed.iter().any(|sides| sides[0].same(&x) && sides[1].same(&y)))
            }
            Pairing::SameAddress => same_key(&a.view, &b.view),
            Pairing::Any => true,
        };
        let mut place = 0;
        while place < self.sides[0].held.len() && !(pairing == Pairing::Followed && followed.is_empty()) {
            let held = self.sides[0].held[place].clone();
            let twin = (0..self.sides[1].held.len()).find_map(|other| {
                let twin = self.sides[1].held[other].clone();
                let alike = twin.mode.same(&held.mode) && same_form(&twin.view, &held.view) && same_field(&held, &twin);
                Some((other, twin.id, (alike && is_near(&held, &twin)).then(|| self.views(views, &held, &twin))??))
            });
            let Some((other, id, view)) = twin else {
                place += 1;
                continue;
            };
            if held.is_persistent() && pairing == Pairing::Followed {
                place += 1;
            } else {
                self.sides[0].held.remove(place);
                self.sides[1].held.remove(other);
            }
            common.push(Held { id: if id == held.id { id } else { next_id() }, view, is_opened: false, ..held });
        }
    }
}

/// Cells of different fields, or initialised and not, are never the same thing in two branches.
fn same_field(a: &Held, b: &Held) -> bool {
    let (Some(x), Some(y)) = (a.run(), b.run()) else { return true };
    let is_field = |address: &Term| matches!(base(address).kind, Kind::App(Head::Field(..), _));
    is_field(&x.2) == is_field(&y.2) && may_share_allocation(&x.2, &y.2)
        || x.2.same(&y.2)
        || !is_field(&x.2) && !is_field(&y.2)
}

/// A dataview or a struct with metas for its indices, but for the address that it is known by.
fn loosened(view: &Term) -> Option<Term> {
    let view = view.solved();
    let Kind::App(head, args) = &view.kind else { return None };
    let loosen = |arg: &Term| Term::unknown(Subst::default().sort(&arg.sort()));
    match head {
        Head::Data(data) if !data.is_array => {
            let first = args.iter().position(Term::is_address);
            let is_loose = |place: usize| Some(place) != first && args[place].sort().is_index();
            let args =
                (0..args.len()).map(|place| if is_loose(place) { loosen(&args[place]) } else { args[place].clone() });
            Some(Term::app(head.clone(), args.collect()))
        }
        Head::At => {
            let plain = args[0].erased();
            let Kind::App(head @ Head::Struct(record), generics) = &plain.kind else { return None };
            let mut subst = record.bind(generics);
            let indices = record.indices().iter().map(|var| subst.infer(var));
            Some(Term::at(Term::app(head.clone(), generics.iter().cloned().chain(indices).collect()), args[1].clone()))
        }
        _ => None,
    }
}
