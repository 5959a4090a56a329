//! Cell inference across calls. What a body needs of its signature's cells is passed to its callers; a cell that
//! stays open becomes a generic parameter, or else the union of what is written to it.

use super::{CallGraph, CallSite, Happening, Unit, Verdicts};
use crate::error::{Code, error};
use crate::explain::explain;
use crate::ir::FunId;
use crate::logic::{Attempt, Failure};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Subst, Term, Var};
use crate::views::Views;

/// Rounds in which the needs of functions that call each other must stop growing.
const ROUNDS: usize = 40;

/// For each function: which cells it is generic in, and what to give for those when Rust calls it.
pub struct Cells {
    pub generic: Vec<Option<Var>>,
    pub closed: Vec<Term>,
}

type Holds = Vec<(Term, Term)>;

pub fn infer(graph: &CallGraph<'_>, views: &mut Views, verdicts: &mut Verdicts) -> Vec<Cells> {
    let written = |unit: FunId| {
        graph.events[unit].iter().filter_map(|event| {
            if let Happening::Holds(cell, ty) = &event.what { Some((cell.clone(), ty.clone())) } else { None }
        })
    };
    let mut holds: Vec<Holds> = vec![Vec::new(); graph.units.len()];
    for (unit, list) in holds.iter_mut().enumerate() {
        for (cell, ty) in written(unit) {
            add(list, &cell, &ty);
        }
    }
    // A nested function may settle a cell of its parent's after the parent's callers have looked, so go round again.
    let is_nested = graph.units.iter().any(|unit| unit.parent.is_some());
    for _ in 0..ROUNDS {
        views.reset();
        let mut has_grown = false;
        for group in &graph.groups {
            has_grown |= settle_group(graph, group, &mut holds, views, verdicts);
        }
        if !(has_grown && is_nested) {
            return close(graph.units, &holds);
        }
    }
    for unit in graph.units.iter().filter(|unit| unit.parent.is_some()) {
        unit.signature.iter().for_each(|signature| {
            verdicts.refuse(
                unit.root,
                error(Code::Limit, signature.syntax.name.pos, "the cells of this function never settle"),
            )
        });
    }
    close(graph.units, &holds)
}

fn add(holds: &mut Holds, cell: &Term, ty: &Term) -> bool {
    let (cell, ty) = (cell.resolve(), ty.erased());
    let is_new =
        cell.as_meta().is_some() && !holds.iter().any(|(known, had)| known.resolve().same(&cell) && had.same(&ty));
    if is_new {
        holds.push((cell, ty));
    }
    is_new
}

fn settle_group(
    graph: &CallGraph<'_>,
    group: &[FunId],
    holds: &mut [Holds],
    views: &mut Views,
    verdicts: &mut Verdicts,
) -> bool {
    let mut has_ever_grown = false;
    for round in 0.. {
        let (progress, mut has_grown, mut is_recursive) = (views.logic.progress(), false, false);
        for &unit in group {
            for (pos, site) in graph.calls(unit) {
                let (root, is_cycle) = (graph.units[unit].root, graph.group_of[site.callee] == graph.group_of[unit]);
                is_recursive |= is_cycle;
                if verdicts.0[root].is_some() {
                    continue;
                }
                if is_cycle && (round == ROUNDS + group.len() || grows_types(&graph.units[site.callee], site)) {
                    verdicts.refuse(
                        root,
                        error(Code::Limit, pos, "this recursion needs ever larger types, which Rust cannot make"),
                    );
                    continue;
                }
                views.logic.refuel();
                let needs = holds[site.callee].clone();
                match pass_on(&graph.units[site.callee], site, site.callee == unit, &needs, &mut holds[unit], views) {
                    Ok(grew) => has_grown |= grew,
                    Err(failure) => verdicts.refuse(
                        root,
                        explain(*failure, pos, views).note("the body of the function that is called asks for this"),
                    ),
                }
            }
        }
        has_grown |= views.logic.progress() > progress;
        has_ever_grown |= has_grown;
        if !(has_grown && is_recursive) {
            break;
        }
    }
    has_ever_grown
}

fn grows_types(callee: &Unit, site: &CallSite) -> bool {
    let Some(signature) = callee.signature.as_ref().filter(|signature| !signature.is_proof()) else { return false };
    let mut arguments = signature
        .generics
        .params
        .iter()
        .filter(|generic| generic.var.sort.is_type())
        .filter_map(|generic| site.subst.get(&generic.var));
    arguments.any(|ty| {
        ty.erased().as_app().is_some()
            && ty.erased().contains(&mut |part| part.as_var().is_some_and(|var| var.sort.is_type()))
    })
}

/// Makes the cells of one call what the callee's body made its own.
fn pass_on(
    callee: &Unit,
    site: &CallSite,
    is_itself: bool,
    needs: &Holds,
    holds: &mut Holds,
    views: &mut Views,
) -> Attempt<bool> {
    let Some(signature) = &callee.signature else { return Ok(false) };
    let mut subst = site.subst.clone();
    let given: Vec<Term> = signature.cells.iter().map(|cell| subst.apply(&Term::var(cell))).collect();
    let translate = |cell: &Term, subst: &mut Subst| -> Option<Term> {
        let cell = cell.resolve();
        match cell.as_meta() {
            Some(meta) if meta.id > callee.first_id && matches!(meta.sort, Sort::Cell) => {
                callee.cells.iter().position(|own| own.resolve().same(&cell)).map(|nth| given[nth].clone())
            }
            _ => Some(subst.apply(&cell)),
        }
    };
    for (own, given) in callee.cells.iter().zip(&given) {
        if let Some(needed) = translate(own, &mut subst) {
            if needed.has_shorthand() && !(is_itself && needed.same(&own.solved())) {
                return Err(Failure::Cells(own.solved(), needed).into());
            }
            views.logic.unify_cells(&needed, given)?;
            views.logic.settle_cells(true)?;
        }
    }
    let mut has_grown = false;
    for (cell, ty) in needs {
        if let Some(cell) = translate(cell, &mut subst) {
            has_grown |= add(holds, &cell, &subst.apply(ty));
        }
    }
    Ok(has_grown)
}

fn close(units: &[Unit], holds: &[Holds]) -> Vec<Cells> {
    let all = units.iter().zip(holds).map(|(unit, holds)| {
        let is_own =
            |cell: &Term| cell.as_meta().is_some_and(|meta| meta.id > unit.first_id && matches!(meta.sort, Sort::Cell));
        let union = |cell: &Term| {
            Term::app(
                Head::Union,
                holds.iter().filter(|(known, _)| known.resolve().same(cell)).map(|(_, ty)| ty.clone()).collect(),
            )
        };
        let mut cells = Cells { generic: Vec::new(), closed: Vec::new() };
        for cell in &unit.cells {
            let cell = cell.resolve();
            cells.closed.push(union(&cell));
            cells.generic.push(
                is_own(&cell)
                    .then(|| Term::new_var(Name::new("Cell"), Sort::Cell))
                    .inspect(|var| cell.settle(&Term::var(var))),
            );
        }
        for (cell, _) in holds {
            let cell = cell.resolve();
            let held = union(&cell);
            // A type that only a cell's emptiness left open is what the cell once held.
            let is_open_type = cell
                .as_meta()
                .is_some_and(|meta| meta.id > unit.first_id && matches!(meta.sort, Sort::Plain { copy: false }));
            let is_one_type = held.refinement().is_none() && !matches!(held.kind, Kind::App(Head::Union, _));
            if (is_own(&cell) || (is_open_type && is_one_type)) && !held.contains(&mut |part| part.same(&cell)) {
                cell.settle(&held);
            }
        }
        cells
    });
    all.collect()
}
