//! What safe Rust may call. It knows nothing of views, so whatever a function asks must be testable on entry.

use crate::elaborate::Signature;
use crate::error::{Code, Result, error};
use crate::ir::{Export, Source};
use crate::name::Name;
use crate::statics::decl::{Role, outcome_parts};
use crate::statics::{Head, Kind, Pass, Sort, Subst, Term, Var};
use crate::syntax::ast::StaticKind;
use crate::syntax::source::Pos;
use crate::views::Views;

struct Tests<'a> {
    signature: &'a Signature,
    sources: Vec<(Var, Source)>,
    /// What the types of the parameters say beyond their sources.
    equations: Vec<(Term, Pos)>,
}

fn refuse<T>(signature: &Signature, pos: Pos, why: String) -> Result<T> {
    let hint = if signature.context.is_trait {
        "a trait's methods are always exported"
    } else {
        "leave out `pub`, and export a function or a struct that wraps it"
    };
    Err(error(Code::Export, pos, format!("Rust cannot safely call `{}`: {why}", signature.syntax.name.name)).note(hint))
}

/// No goal may be left waiting.
fn is_subtype(views: &mut Views, found: &Term, wanted: &Term) -> bool {
    views.logic.supposing(&[], |logic| logic.subtype(found, wanted).and_then(|()| logic.settle_cells(true))).is_ok()
}

pub fn export(signature: &Signature, cells: Vec<Term>, views: &mut Views) -> Result<Export> {
    let (syntax, scheme) = (&signature.syntax, &signature.scheme);
    if signature.is_proof() {
        return refuse(signature, syntax.name.pos, "it is a proof, which is erased".into());
    }
    views.reset();
    let mut tests = Tests { signature, sources: Vec::new(), equations: Vec::new() };
    for (nth, ((param, pass), ty)) in syntax.params.iter().zip(&scheme.shape.passes).zip(&scheme.params).enumerate() {
        if *pass != Pass::Value {
            return refuse(signature, param.pos, format!("it takes a proof of `{ty}`, which Rust cannot give"));
        }
        tests.parameter(nth, ty, param.pos, views)?;
    }
    let (result, pos) =
        (outcome_parts(&scheme.outcome).1, syntax.result.as_ref().map_or(syntax.name.pos, |result| result.pos));
    let is_hidden = |head: &Head| matches!(head, Head::With | Head::Fun(_) | Head::Ptr | Head::Top);
    if result.has_head(is_hidden) || !is_subtype(views, result, &result.erased()) {
        return refuse(signature, pos, format!("its result `{result}` would have to be trusted to Rust"));
    }
    let guards = scheme.guards.iter().cloned().zip(signature.guard_places.iter().copied());
    let mut claims = Vec::new();
    for (claim, pos) in guards.chain(std::mem::take(&mut tests.equations)) {
        tests.demand_testable(&claim, pos)?;
        let is_evident = |claim: &Term| match claim.as_app() {
            Some((Head::Le, [zero, value])) => zero.as_int() == Some(0) && tests.is_unsigned(value),
            _ => false,
        };
        if !is_evident(&claim) && claim.as_truth() != Some(true) {
            claims.push((claim.clone(), tests.in_terms_of_arguments(&claim)));
        }
    }
    let refined = syntax.result.as_ref().filter(|written| matches!(written.kind, StaticKind::Exists(..)));
    let promises = refined.into_iter().chain(&syntax.ensures).map(|promise| promise.pos).collect();
    Ok(Export { sources: tests.sources, tests: claims, promises, ..bare_export(signature, cells) })
}

/// The signature alone, for a function that has an error.
pub fn bare_export(signature: &Signature, cells: Vec<Term>) -> Export {
    let inherited = (signature.context.generics.params.len(), signature.context.generics.predicates.len());
    Export {
        visibility: signature.syntax.visibility.clone(),
        inherited,
        cells,
        sources: Vec::new(),
        tests: Vec::new(),
        promises: Vec::new(),
        panics: Vec::new(),
    }
}

impl Tests<'_> {
    fn parameter(&mut self, nth: usize, ty: &Term, pos: Pos, views: &mut Views) -> Result<()> {
        let subject = if let Some((Head::Ref(_), [_, target])) = ty.as_app() { target } else { ty };
        let mut rest = ty.clone();
        match (subject.as_app(), subject.indices()) {
            (Some((Head::Int | Head::Bool, _)), [value]) if subject.same(ty) => {
                self.source(value, Source::Value(nth), pos)
            }
            (Some((Head::Slice, _)), [length]) => self.source(length, Source::Length(nth), pos),
            (Some((Head::Struct(record), _)), indices) => {
                for (place, field) in record.fields().iter().enumerate() {
                    if let Some(value) = if let Role::Index(index) = field.role { indices.get(index) } else { None } {
                        self.source(value, Source::Field(nth, record.clone(), place), pos);
                    }
                }
            }
            _ => rest = Term::unit(),
        }
        // Beyond those indices, any value of the Rust type must do.
        let asked = match (rest.is_unit(), ty.as_app()) {
            (true, _) => ty.clone(),
            (false, Some((head @ Head::Ref(_), args))) => {
                Term::app(head.clone(), vec![args[0].clone(), subject.widened()])
            }
            (false, _) => ty.widened(),
        };
        let is_callback = match &asked.kind {
            Kind::App(Head::Fun(shape), args) => !shape.linear && !args.iter().any(Term::has_function),
            _ => false,
        };
        let is_hidden = asked.has_head(|head| matches!(head, Head::With | Head::Ptr | Head::Top))
            || !is_callback && asked.has_function();

        if is_hidden || !is_subtype(views, &asked.erased(), &asked) {
            return refuse(self.signature, pos, format!("it cannot be tested that an argument is a `{ty}`"));
        }
        Ok(())
    }

    /// The first place that a variable is the whole index of gives its value. Any other index is an equation to test.
    fn source(&mut self, index: &Term, source: Source, pos: Pos) {
        let is_new = |var: &&Var| self.signature.scheme.vars.iter().any(|own| own.id == var.id) && !self.is_known(var);
        let var = index.as_var().filter(is_new).cloned().unwrap_or_else(|| {
            let position = match source {
                Source::Value(nth) | Source::Length(nth) | Source::Field(nth, ..) => nth,
            };
            let var = Term::new_var(
                self.signature.syntax.params[position].name.map_or(self.signature.syntax.name.name, |name| name.name),
                index.sort(),
            );
            self.equations.push((Term::var(&var).equals(index), pos));
            var
        });
        self.sources.push((var, source));
    }

    /// A Rust caller sees the parameters, not the static variables.
    fn in_terms_of_arguments(&self, claim: &Term) -> String {
        let mut subst = Subst::default();
        for (var, source) in &self.sources {
            let (nth, part) = match source {
                Source::Value(nth) => (nth, String::new()),
                Source::Length(nth) => (nth, ".len()".into()),
                Source::Field(nth, record, place) => (nth, format!(".{}", record.fields()[*place].name.name)),
            };
            if let Some(param) = self.signature.syntax.params[*nth].name {
                subst.insert(var, Term::fresh(Name::new(&format!("{}{part}", param.name)), var.sort.clone()));
            }
        }
        subst.apply(claim).to_string()
    }

    fn is_known(&self, var: &Var) -> bool {
        self.sources.iter().any(|source| source.0.id == var.id)
            || self.signature.generics.params.iter().any(|generic| generic.var.id == var.id)
    }

    fn is_unsigned(&self, value: &Term) -> bool {
        self.sources.iter().filter(|source| value.same(&Term::var(&source.0))).any(|source| match source.1 {
            Source::Value(nth) => match self.signature.scheme.params[nth].as_app() {
                Some((Head::Int, [width, _])) => {
                    matches!(&width.kind, Kind::App(Head::Width(width), _) if !width.signed)
                }
                _ => false,
            },
            Source::Length(_) => true,
            Source::Field(..) => false,
        })
    }

    fn demand_testable(&self, claim: &Term, pos: Pos) -> Result<()> {
        let mut missing = None;
        claim.visit(&mut |part| {
            if matches!(part.sort(), Sort::Addr(_)) || part.as_var().is_some_and(|var| !self.is_known(var)) {
                missing.get_or_insert_with(|| part.clone());
            }
        });
        match missing {
            Some(part) => {
                refuse(self.signature, pos, format!("`{claim}` cannot be tested, because no argument gives `{part}`"))
            }
            None => Ok(()),
        }
    }
}
