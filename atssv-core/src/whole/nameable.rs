//! What passes through raw pointers must be written out in the expansion, or rustc would infer it twice, and
//! might infer two different things.

use super::{CallGraph, CallSite, Happening, Unit, Verdicts};
use crate::error::{Code, Error, error};
use crate::ir::FunId;
use crate::statics::{Head, Kind, Sort, Term, Width};
use crate::syntax::source::Pos;

/// For each function, the opaque Rust types that it stores, for rustc to search for hidden lifetimes.
pub fn check(graph: &CallGraph<'_>, verdicts: &mut Verdicts) -> Vec<Vec<Term>> {
    let stored = graph.events.iter().enumerate().map(|(id, events)| {
        let mut stored: Vec<Term> = Vec::new();
        for event in events {
            let mut store = |ty: &Term| {
                let ty = ty.erased();
                if ty.has_head(|head| matches!(head, Head::Rust { .. })) && !stored.iter().any(|known| known.same(&ty))
                {
                    stored.push(ty.clone());
                }
                unnameable(&ty, graph.units, id, event.pos)
            };
            let fault = match &event.what {
                Happening::Stores(ty) => store(ty),
                Happening::Binds(ty) => open_struct(ty, graph.units, id, event.pos)
                    .or_else(|| unwritten_constant(ty, graph.units, id, event.pos))
                    .or_else(|| in_functions(ty, &mut store)),
                Happening::Calls(site) => open_layout(site, graph.units, id, event.pos).or_else(|| {
                    let callee = graph.units[site.callee].signature.as_ref().filter(|callee| !callee.is_proof())?;
                    callee.cells.iter().find_map(|cell| in_functions(site.subst.get(cell)?, &mut store))
                }),
                Happening::Unrestricted(ty) if ty.is_linear() => {
                    let message =
                        format!("this turns out to be a `{ty}`, which holds views, but that is only learnt later");
                    Some(error(Code::CannotInfer, event.pos, message).note("annotate it"))
                }
                Happening::Literal(value, width) => {
                    let width = if let Kind::App(Head::Width(width), _) = &width.resolve().kind {
                        *width
                    } else {
                        Width::ISIZE
                    };
                    (!width.holds(*value, 64))
                        .then(|| error(Code::Mismatch, event.pos, format!("{value} does not fit `{}`", width.name())))
                }
                _ => None,
            };
            fault.into_iter().for_each(|fault| verdicts.refuse(graph.units[id].root, fault));
        }
        stored
    });
    stored.collect()
}

/// Inside `fn(..)` a lifetime that is left to rustc means every lifetime, which makes another type.
fn in_functions(ty: &Term, store: &mut dyn FnMut(&Term) -> Option<Error>) -> Option<Error> {
    let fault = ty.function_arguments().iter().find_map(store)?;
    let message = format!("the parameters and result in `{}` are needed in full, with named lifetimes", ty.erased());
    Some(error(fault.code, fault.pos, message))
}

/// A body may tie a cell to a generic that its signature does not. The caller lays that cell out, so it must know it.
fn open_layout(site: &CallSite, units: &[Unit], id: FunId, pos: Pos) -> Option<Error> {
    let callee = &units[site.callee];
    let signature = callee.signature.as_ref().filter(|signature| !signature.is_proof())?;
    let mut left_to_rustc = signature.generics.params.iter().zip(&signature.stored).filter(|(_, stored)| !**stored);
    let (open, _) = left_to_rustc.find(|(generic, _)| {
        callee.cells.iter().any(|cell| cell.mentions(&generic.var))
            && site.subst.get(&generic.var).is_some_and(|ty| has_blank(&ty.erased(), units, id))
    })?;
    let message =
        format!("`{}` is kept in a cell by the function that is called, so it is needed in full", open.var.name);
    Some(error(Code::CannotInfer, pos, message).note("annotate the value or the pointer"))
}

/// rustc may fill one blank in two ways, and then reach one struct from the other by `Deref` or by a method. What
/// is known of the first's fields would be believed of the second's.
fn open_struct(ty: &Term, units: &[Unit], id: FunId, pos: Pos) -> Option<Error> {
    let mut open = None;
    ty.contains(&mut |part| {
        let is_described = match &part.kind {
            Kind::App(Head::Struct(record), _) => !record.indices().is_empty() || record.invariant.get().is_some(),
            _ => false,
        };
        open = is_described.then(|| part.erased()).filter(|record| has_blank(record, units, id));
        open.is_some()
    });
    let message = format!("a struct of the block is needed in full, but only `{}` is known", open?);
    Some(error(Code::CannotInfer, pos, message).note("annotate the value"))
}

/// A length that only a proof knows would be left to rustc, though nothing in the type is open.
fn unwritten_constant(ty: &Term, units: &[Unit], id: FunId, pos: Pos) -> Option<Error> {
    let mut fault = None;
    ty.erased().contains(&mut |part| {
        if part.as_meta().is_none() && matches!(part.sort(), Sort::Int) {
            fault = unnameable(part, units, id, pos);
        }
        fault.is_some()
    });
    fault
}

/// Whether the expansion would write `_` for part of the type, lifetimes apart.
fn has_blank(ty: &Term, units: &[Unit], id: FunId) -> bool {
    ty.contains(&mut |part| match &part.kind {
        Kind::Meta(meta) => !matches!(meta.sort, Sort::Lifetime | Sort::Width),
        Kind::Var(var) => !matches!(var.sort, Sort::Lifetime | Sort::Cell) && !is_generic(var.id, units, id),
        Kind::Sum(..) | Kind::App(..) | Kind::Exists(_) | Kind::Forall(_) => false,
    })
}

fn is_generic(var: u32, units: &[Unit], id: FunId) -> bool {
    let is_own = units[id]
        .signature
        .as_ref()
        .is_some_and(|signature| signature.generics.params.iter().any(|generic| generic.var.id == var));
    is_own || units[id].parent.is_some_and(|parent| is_generic(var, units, parent))
}

fn unnameable(ty: &Term, units: &[Unit], id: FunId, pos: Pos) -> Option<Error> {
    let mut fault = None;
    ty.contains(&mut |part| {
        let is_known = match &part.kind {
            Kind::Var(var) => matches!(var.sort, Sort::Cell) || is_generic(var.id, units, id),
            // Nothing was ever put there, or it is an integer of the default type.
            Kind::Meta(meta) => matches!(meta.sort, Sort::Width | Sort::Cell | Sort::Type | Sort::ViewType),
            Kind::Sum(parts, _) => parts.is_empty(),
            Kind::App(head, _) => {
                !matches!(head, Head::Local | Head::Mul | Head::Div | Head::Rem | Head::Choice | Head::Max)
            }
            Kind::Exists(_) | Kind::Forall(_) => true,
        };
        fault = (!is_known).then(|| match (part.sort(), &part.kind) {
            (Sort::Lifetime, _) => error(
                Code::Lifetime,
                pos,
                format!("`{ty}` goes through a raw pointer here, so its lifetime must be a named one"),
            )
            .note("rustc cannot follow a borrow that is kept in a cell, a view or a function value"),
            (_, Kind::Meta(_)) => {
                error(Code::CannotInfer, pos, format!("a type is needed in full here, but only `{ty}` is known"))
                    .note("annotate the value or the pointer")
            }
            _ => error(
                Code::Erasure,
                pos,
                format!("Rust needs to know `{ty}` here, but `{part}` is only known to a proof"),
            ),
        });
        !is_known
    });
    fault
}
