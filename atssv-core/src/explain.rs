//! Words the failures of reasoning for someone who has never seen ATS.

use crate::error::{Code, Error, error};
use crate::logic::Failure;
use crate::statics::{Head, Kind, Sort, Term, with_distinct_names};
use crate::syntax::source::Pos;
use crate::views::{Fate, Held, Mode, Views, key, root};

/// How many views or facts a note lists.
const SHOWN: usize = 12;

pub fn explain(failure: Failure, pos: Pos, views: &Views) -> Error {
    with_distinct_names(|| word(failure, pos, views))
}

fn word(failure: Failure, pos: Pos, views: &Views) -> Error {
    if views.logic.is_exhausted() {
        return explain_limit(pos);
    }
    match failure {
        Failure::Limit => explain_limit(pos),
        Failure::Unproved { gave_up: true, claim, .. } => {
            error(Code::Limit, pos, format!("the solver gave up on {claim}"))
                .note("split the reasoning into smaller steps with `prove`")
        }
        Failure::Unproved { ref claim, .. } => {
            evidence(error(Code::Unproved, pos, format!("cannot prove {claim}")), &failure)
        }
        Failure::Mismatch { found, wanted } if is_uninitialised(&found) && !is_uninitialised(&wanted) => {
            error(Code::Uninitialised, pos, format!("expected `{wanted}`, found `{found}`")).note(TOP)
        }
        Failure::Mismatch { found, wanted }
            if found.to_string() == wanted.to_string()
                && found.contains(&mut |part| matches!(part.sort(), Sort::Lifetime)) =>
        {
            error(Code::Lifetime, pos, format!("this is a `{found}` of another lifetime than the one expected"))
                .note("give both one name")
        }
        Failure::Mismatch { found, wanted }
            if found.to_string() == wanted.to_string() && found.to_string().contains("$crate") =>
        {
            error(Code::Mismatch, pos, format!("this is a `{found}` of another `$crate` than the one expected"))
                .note("each `$crate` might be another crate: name the type once, with `viewtypedef`")
        }
        Failure::Mismatch { found, wanted } => {
            let is_about_rust = !found.is_view() && !found.erased().same(&wanted.erased());
            let (found, wanted) = if is_about_rust { (found.widened(), wanted.widened()) } else { (found, wanted) };
            error(Code::Mismatch, pos, format!("expected `{wanted}`, found `{found}`"))
        }
        Failure::Cells(a, b) => {
            error(Code::Cell, pos, format!("an address cannot count both in cells of `{a}` and in cells of `{b}`"))
                .note("as with a Rust pointer, the size of a step is fixed; `addr<T>` states it")
        }
        Failure::NotCopy(ty) => {
            error(Code::Sort, pos, format!("a `Copy` type is needed here, and `{ty}` is not known to be one"))
                .note("`typedef` declares a Rust type to be `Copy`")
        }
        Failure::Forgets(ty) => {
            error(Code::Leak, pos, format!("a value of type `{ty}` would be lost here without being dropped"))
                .note("move it out of its cell, or drop it, first; `typedef` declares a Rust type to be `Copy`")
        }
        Failure::NotPlain(ty) if ty.is_top() => {
            error(Code::Uninitialised, pos, "this needs cells that hold values, but they hold `top`").note(TOP)
        }
        Failure::NotPlain(ty) => error(Code::NotPlain, pos, format!("Rust code cannot be trusted with `{ty}`")).note(
            "it knows nothing of views or indices; a type parameter that it may see is declared as in Rust: `<T>`",
        ),
        Failure::HiddenBorrow(view) => {
            error(Code::Borrow, pos, format!("`{view}` is borrowed, so no variable may stand for it"))
        }
        Failure::Escapes(var) => {
            error(Code::CannotInfer, pos, format!("this depends on `{var}`, which is not known where it is needed"))
                .note("write the type out, with an existential for what varies")
        }
        Failure::Open(meta) => error(Code::CannotInfer, pos, format!("cannot infer `{}`", meta.name))
            .note("give the static arguments in braces"),
        Failure::Missing(view, cause) => missing(&format!("`{view}`"), &view, cause, pos, views),
        Failure::NoCell(address, cause) => missing(&format!("a view of `{address}`"), &address, cause, pos, views),
        Failure::Spent(at) if is_release(views, at) => {
            error(Code::UseAfterFree, pos, "this proof is of memory that has been freed").note_at(at, "freed here")
        }
        Failure::Spent(at) => error(Code::UsedTwice, pos, "this proof has already been used").note_at(at, "used here"),
        Failure::Twice(address) => {
            error(Code::MissingView, pos, format!("this needs the cell at `{address}` twice at once"))
        }
        Failure::Leak(view, origin) => {
            error(Code::Leak, pos, format!("`{view}` is still held here, and would be lost"))
                .note_at(origin, "it comes from here")
                .note("free it, return it, or pass it on")
        }
    }
}

const TOP: &str = "`top` is a cell that has not been written, or whose value has been moved out";

fn explain_limit(pos: Pos) -> Error {
    error(Code::Limit, pos, "proving this takes too many steps")
        .note("split the reasoning into smaller steps with `prove`")
}

fn is_uninitialised(view: &Term) -> bool {
    view.is_top()
        || matches!(&view.kind, Kind::App(Head::At | Head::Data(_), args) if args.first().is_some_and(Term::is_top))
}

fn is_release(views: &Views, pos: Pos) -> bool {
    views.releases.iter().any(|release| release.first <= pos.first && pos.last <= release.last)
}

/// The guard, the facts and the counterexample of a claim that could not be proved.
fn evidence(mut error: Error, failure: &Failure) -> Error {
    let Failure::Unproved { claim, guard, evidence, gave_up } = failure else { return error };
    let facts = evidence.facts(claim);
    let counterexample = if *gave_up { Vec::new() } else { evidence.counterexample(claim, &facts) };
    if let Some(guard) = guard {
        error = error.note_at(*guard, "required by this guard");
    }
    if !facts.is_empty() {
        error = error.note(format!("known here: {}", listed(facts.iter().map(Term::to_string))));
    }
    let values = counterexample.iter().filter_map(|(term, value)| match (term.sort(), &term.kind) {
        (Sort::Int, Kind::App(Head::Choice, _)) => None,
        (Sort::Int, _) => Some(format!("{term} = {value}")),
        (Sort::Bool, Kind::App(Head::IsNull, _)) => {
            Some(if *value == 0 { term.to_string() } else { term.negated().to_string() })
        }
        (Sort::Bool, Kind::App(Head::Block, _)) if *value > 0 => None,
        (Sort::Bool, _) => Some(format!("{term} = {}", *value > 0)),
        _ => None,
    });
    let mut values: Vec<String> = values.collect();
    values.sort();
    values.dedup();
    if values.is_empty() { error } else { error.note(format!("it is false when {}", values.join(", "))) }
}

pub fn listed(items: impl Iterator<Item = String>) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for item in items.take(4 * SHOWN) {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    let mut items = distinct;
    if items.len() > SHOWN {
        items.truncate(SHOWN);
        items.push("...".into());
    }
    items.join(", ")
}

pub fn held_note(views: &Views) -> String {
    match views.held() {
        [] => "no view is held here".into(),
        held => format!(
            "held here: {}",
            listed(
                held.iter().filter(|held| !held.is_opened).map(|held| format!("`{}`", held.mode.wrap(&plainly(held))))
            )
        ),
    }
}

/// Leaves out an index that is only named after its cell.
fn plainly(held: &Held) -> Term {
    let Some((content, address)) = held.cell() else { return held.view.clone() };
    match content.resolve().indices() {
        [index]
            if index
                .as_var()
                .is_some_and(|var| var.name.text.starts_with('*') || var.name.text == address.to_string()) =>
        {
            Term::at(content.widened(), address.clone())
        }
        _ => held.view.clone(),
    }
}

fn missing(what: &str, subject: &Term, cause: Option<Box<Failure>>, pos: Pos, views: &Views) -> Error {
    let (mut cause, mut inner) = (cause, None);
    while let Some(Failure::Missing(view, deeper) | Failure::NoCell(view, deeper)) = cause.as_deref_mut() {
        inner = Some(view.clone());
        cause = deeper.take();
    }
    // A failed fact, or a mismatch that names the very view, says it all.
    let is_fact = inner.is_none()
        && matches!(cause.as_deref(), Some(Failure::Unproved { .. }))
        && matches!(subject.as_app(), Some((Head::At, [content, _])) if content.is_struct());
    let needed = |error: Error| match subject.as_app() {
        Some((_, [content, _])) if is_fact => error.note(format!(
            "required by the invariant of `{}`; a field's name means its value on entry",
            content.erased()
        )),
        _ if error.message.contains(what) => error,
        _ => error.note(format!("needed for {what}")).note(held_note(views)),
    };
    match cause {
        Some(cause) => needed(explain(*cause, pos, views)),
        None => {
            let lost = inner.as_ref().unwrap_or(subject);
            let is_lent = |held: &&Held| {
                !matches!(held.mode, Mode::Own)
                    && lost.is_view()
                    && key(&held.view).zip(key(lost)).is_some_and(|(a, b)| a.same(&b))
            };
            if let Some(held) = views.held().iter().find(is_lent) {
                let how = if matches!(held.mode, Mode::Shared(_)) {
                    "only for reading"
                } else {
                    "and lent on, so it cannot be used up"
                };
                return error(Code::Borrow, pos, format!("this needs {what}, but `{}` is borrowed {how}", held.view))
                    .note_at(held.origin, "it comes from here");
            }
            let mut error = match last_seen(lost, views) {
                Some(fate) if is_release(views, fate.pos) => {
                    return error(
                        Code::UseAfterFree,
                        pos,
                        format!("this needs {what}, but that memory has been freed"),
                    )
                    .note_at(fate.pos, "freed here");
                }
                Some(fate) if fate.pos != pos => {
                    error(Code::MissingView, pos, format!("this needs {what}, which is no longer held"))
                        .note_at(fate.pos, format!("`{}` was given up here", fate.view))
                }
                _ => error(Code::MissingView, pos, format!("this needs {what}, which is not held")),
            };
            if let Some(inner) = inner.filter(|inner| inner.is_view() && inner.to_string() != subject.to_string()) {
                error = error.note(format!("it could be made if `{inner}` were held"));
            }
            error.note(held_note(views))
        }
    }
}

/// What last became of the memory that `subject` is about, if nothing of it is held now.
fn last_seen<'a>(subject: &Term, views: &'a Views) -> Option<&'a Fate> {
    let address = if subject.is_address() { Some(subject.clone()) } else { key(subject) };
    let address = root(&address?);
    let is_about = |view: &Term| key(view).is_some_and(|key| root(&key).same(&address));
    if views.held().iter().any(|held| is_about(&held.view)) {
        return None;
    }
    views.fates.iter().rfind(|fate| is_about(&fate.view))
}
