//! What a call may come to: endless recursion, a panic, an abort, or the opening of a box.

use super::{CallGraph, Event, Happening, Verdicts};
use crate::error::{Code, Error, error};
use crate::ir::FunId;
use crate::statics::Head;
use crate::syntax::source::Pos;

const SITES_SHOWN: usize = 5;

/// A proof that calls itself, however indirectly, must do so on something smaller. So must any function with a metric.
pub fn check_termination(graph: &CallGraph<'_>, verdicts: &mut Verdicts) {
    for (id, unit) in graph.units.iter().enumerate() {
        if unit.signature.as_ref().is_none_or(|signature| !signature.is_proof() && signature.metric.is_none()) {
            continue;
        }
        for (pos, site) in graph.calls(id).filter(|(_, site)| graph.group_of[site.callee] == graph.group_of[id]) {
            if let Some(why) = &site.descends {
                verdicts
                    .refuse(unit.root, error(Code::Termination, pos, "this recursion may never end").note(why.clone()));
            }
        }
    }
}

pub struct Effects {
    pub panics: Vec<bool>,
    /// The first few places in each unit that may panic.
    pub panic_sites: Vec<Vec<Pos>>,
    pub aborts: Vec<Option<Abort>>,
}

/// A place where a panic aborts.
#[derive(Clone)]
pub struct Abort {
    pos: Pos,
    why: String,
    /// For a call, the first thing in the callee that may panic.
    source: Option<Pos>,
}

/// The first event of each unit that `find` gives something for, given what its callees have.
fn spread<T: Clone>(graph: &CallGraph<'_>, find: impl Fn(&Event, &[Option<T>]) -> Option<T>) -> Vec<Option<T>> {
    let mut found: Vec<Option<T>> = vec![None; graph.units.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &unit in graph.groups.iter().flatten() {
            if found[unit].is_none() {
                found[unit] = graph.events[unit].iter().find_map(|event| find(event, &found));
                has_grown |= found[unit].is_some();
            }
        }
    }
    found
}

pub fn infer(graph: &CallGraph<'_>, boxes_reach_rust: bool, verdicts: &mut Verdicts) -> Effects {
    let panics = spread(graph, |event, found| match &event.what {
        Happening::Panics | Happening::Drops | Happening::AppliesValue { .. } => Some(()),
        Happening::Calls(site) => found[site.callee],
        _ => None,
    });
    let panics: Vec<bool> = panics.iter().map(Option::is_some).collect();
    let is_live = |callee: &Option<FunId>| callee.is_none_or(|callee| panics[callee]);
    let panic_sites: Vec<Vec<Pos>> = graph.events.iter().map(|events| panic_sites(events, &panics)).collect();
    let aborts = spread(graph, |event, found: &[Option<Abort>]| match &event.what {
        Happening::Guards { callee, abort: Some(why) } if is_live(callee) => {
            let source = callee.and_then(|callee| panic_sites[callee].first().copied());
            Some(Abort { pos: event.pos, why: why.clone(), source })
        }
        Happening::Calls(site) => found[site.callee].clone(),
        Happening::Encloses(inner) => found[*inner].clone(),
        _ => None,
    });
    for (unit, event) in
        graph.units.iter().zip(&graph.events).flat_map(|(unit, events)| events.iter().map(move |event| (unit, event)))
    {
        if let Happening::RefusedIfPanics(callee, error) = &event.what
            && panics[*callee]
        {
            verdicts.refuse(unit.root, error.clone());
        }
    }
    check_boxes(graph, boxes_reach_rust, &is_live, verdicts);
    Effects { panics, panic_sites, aborts }
}

fn panic_sites(events: &[&Event], panics: &[bool]) -> Vec<Pos> {
    let mut sites: Vec<Pos> = Vec::new();
    for event in events {
        let may_panic = match &event.what {
            Happening::Panics | Happening::AppliesValue { .. } => true,
            Happening::Calls(site) => panics[site.callee],
            _ => false,
        };
        if may_panic && sites.len() < SITES_SHOWN && !sites.contains(&event.pos) {
            sites.push(event.pos);
        }
    }
    sites
}

/// A box has no flag at run time, so a function that is given one open must be unable to open any.
fn check_boxes(
    graph: &CallGraph<'_>,
    boxes_reach_rust: bool,
    is_live: &dyn Fn(&Option<FunId>) -> bool,
    verdicts: &mut Verdicts,
) {
    type Way = Option<(Pos, &'static str)>;
    let by_value =
        |found: &[Way]| graph.units.iter().zip(found).any(|(unit, way)| unit.signature.is_none() && way.is_some());
    let takes_reference = |callee: FunId| {
        let mut params = graph.units[callee].signature.iter().flat_map(|signature| &signature.scheme.params);
        params.any(|param| param.has_head(|head| matches!(head, Head::Ref(_))))
    };
    let reopens = spread(graph, |event, found: &[Way]| {
        let way = match &event.what {
            Happening::OpensBox => "a box is opened here",
            Happening::RunsRust if boxes_reach_rust => {
                "Rust code runs here, and a struct of this block lets it open boxes"
            }
            // The panic hook is Rust code too, and runs before the clean-up or the abort.
            Happening::Guards { callee, .. } if boxes_reach_rust && is_live(callee) => {
                "this may panic, and a struct of this block lets the panic hook open boxes"
            }
            Happening::AppliesValue { .. } if boxes_reach_rust || by_value(found) => {
                "a function value is called here, and it may be one that opens a box"
            }
            // A reference into the box is alive until the callee has unwound.
            Happening::Calls(site)
                if boxes_reach_rust && is_live(&Some(site.callee)) && (site.lends || takes_reference(site.callee)) =>
            {
                "this may panic, and a struct of this block lets the panic hook open boxes"
            }
            Happening::Calls(site) => return found[site.callee],
            _ => return None,
        };
        Some((event.pos, way))
    });
    let any_value = graph.units.iter().zip(&reopens).find_map(|(unit, way)| way.filter(|_| unit.signature.is_none()));
    for (unit, events) in graph.units.iter().zip(&graph.events) {
        for event in events {
            let way = match &event.what {
                Happening::Calls(site) if site.with_box => reopens[site.callee],
                Happening::AppliesValue { with_box: true } => any_value,
                _ => None,
            };
            if let Some((pos, way)) = way {
                verdicts.refuse(
                    unit.root,
                    error(
                        Code::BoxReopened,
                        event.pos,
                        "this opens a box, which could be opened again before it is closed",
                    )
                    .note_at(pos, way),
                );
            }
        }
    }
}

pub fn abort_error(function: Pos, Abort { pos, why, source }: &Abort) -> Error {
    let refusal = error(Code::MayAbort, *pos, format!("a panic here aborts the process: {why}"));
    let refusal = source.iter().fold(refusal, |refusal, &source| refusal.note_at(source, "the callee may panic here"));
    refusal.note_at(function, "`no_abort` forbids that for this function")
}
