//! The propositions that follow from a view's being held, or from a struct's existing.

use crate::statics::decl::{Role, bind};
use crate::statics::{Head, Kind, Subst, Term};

/// Opens one level of each dataview. Its existentials become new variables, so this is only good as a fact.
pub fn implied(view: &Term, depth: u32) -> Term {
    let view = view.resolve();
    match &view.kind {
        Kind::Exists(binder) => {
            let mut subst = Subst::default();
            binder.vars.iter().for_each(|var| drop(subst.rename(var)));
            let mut facts = subst.apply_all(&binder.guards);
            facts.push(implied(&subst.apply(&binder.body), depth));
            Term::all(facts)
        }
        Kind::Forall(binder) if binder.vars.is_empty() => {
            Term::any(vec![Term::all(binder.guards.clone()).negated(), implied(&binder.body, depth)])
        }
        Kind::App(Head::Tensor, parts) => Term::all(parts.iter().map(|part| implied(part, depth)).collect()),
        Kind::App(Head::Borrowed(_), args) => implied(&args[1], depth),
        Kind::App(Head::Data(data), args) if data.is_array => Term::int(0).le(&args[1]),
        Kind::App(Head::Data(data), args) if depth > 0 && !data.is_abstract => {
            let Some(body) = data.body.get() else { return Term::truth(true) };
            let cases = body.constructors.iter().map(|case| {
                let fields = Term::app(Head::Tensor, case.fields.clone());
                let case = Term::exists(case.vars.clone(), case.guards.clone(), fields);
                implied(&bind(&data.params, args).apply(&case), depth - 1)
            });
            Term::any(cases.collect())
        }
        Kind::App(Head::Struct(record), args) if !view.indices().is_empty() => {
            let Some(invariant) = record.invariant.get() else { return Term::truth(true) };
            let mut subst = record.bind(args);
            for field in record.fields() {
                if let Role::Inline { address, .. } = &field.role {
                    subst.rename(address);
                }
            }
            implied(&subst.apply(invariant), depth)
        }
        _ => Term::truth(true),
    }
}
