//! The signatures of functions.

use super::cells::stored;
use super::quantifiers::Quantified;
use super::{Elaborator, Elision, StaticName};
use crate::error::{Code, Result, error, fail};
use crate::ir::FunId;
use crate::name::Name;
use crate::statics::decl::{Generic, Generics, Scheme};
use crate::statics::{Head, Kind, Pass, Shape, Sort, Subst, Term, Var, Width};
use crate::syntax::ast::{self, FunKind, Param, Section, Static, StaticKind};
use crate::syntax::source::Pos;
use std::rc::Rc;

/// What the `impl` around a function gives it.
#[derive(Clone, Default)]
pub struct Context {
    pub generics: Generics,
    pub self_type: Option<Term>,
    /// `Self`, its associated types and the generic parameters.
    pub names: Vec<(Name, Term)>,
    pub is_drop: bool,
    pub is_trait: bool,
}

pub struct Signature {
    pub id: FunId,
    /// It has a type like `T::Item`, which may be another type to a caller: rustc would then coerce.
    pub has_shorthand: bool,
    pub syntax: Rc<ast::Fun>,
    pub context: Context,
    pub scheme: Scheme,
    pub guard_places: Vec<Pos>,
    /// Those of the `impl` first.
    pub generics: Generics,
    /// For each generic, whether it is part of a view or a function value, where rustc cannot follow it.
    pub stored: Vec<bool>,
    pub cells: Vec<Var>,
    /// The variables that static arguments in braces are for.
    pub written: Vec<Var>,
    pub metric: Option<Vec<Term>>,
}

impl Signature {
    pub fn is_proof(&self) -> bool {
        is_proof(self.syntax.kind)
    }
}

fn is_proof(kind: FunKind) -> bool {
    matches!(kind, FunKind::Proof | FunKind::Axiom(_) | FunKind::Primitive { proof: true })
}

impl Elaborator<'_> {
    /// With `lenient`, conditions are left out: enough to give a refused function its Rust signature.
    pub fn signature(
        &mut self,
        syntax: &Rc<ast::Fun>,
        context: &Context,
        id: FunId,
        lenient: bool,
    ) -> Result<Signature> {
        let outer = self.scope.statics.len();
        self.views.logic.raise_floor();
        let signature = self.read_signature(syntax, context, id, lenient);
        self.scope.statics.truncate(outer);
        signature
    }

    fn read_signature(
        &mut self,
        syntax: &Rc<ast::Fun>,
        context: &Context,
        id: FunId,
        lenient: bool,
    ) -> Result<Signature> {
        self.elision = Elision::Forbidden;
        context.names.iter().for_each(|(name, term)| self.scope.statics.insert(*name, StaticName::Term(term.clone())));
        let (mut generics, mut bound) = (context.generics.clone(), Quantified::default());
        self.generics(&syntax.generics, &mut generics)?;
        let unguarded =
            |quantifier: &ast::Quantifier| ast::Quantifier { binders: quantifier.binders.clone(), guards: Vec::new() };
        match lenient {
            true => self.quantifiers(&syntax.quantifiers.iter().map(unguarded).collect::<Vec<_>>(), &mut bound)?,
            false => self.quantifiers(&syntax.quantifiers, &mut bound)?,
        }
        let written = bound.vars.clone();
        let mut cells: Vec<Var> = written.iter().filter(|var| matches!(var.sort, Sort::Cell)).cloned().collect();
        for (var, binder) in written.iter().zip(syntax.quantifiers.iter().flat_map(|quantifier| &quantifier.binders)) {
            if matches!(var.sort, Sort::Type | Sort::ViewType) {
                self.note_generic(binder.name)?;
                let is_repeat = generics.params.iter().any(|earlier| earlier.var.name == var.name);
                generics.params.push(Generic {
                    var: var.clone(),
                    name: (!is_repeat).then_some(binder.name),
                    bounds: Vec::new(),
                    width: None,
                });
            }
        }
        self.elision = Elision::Fresh;
        let (passes, params) = self.parameters(&syntax.params, is_proof(syntax.kind), Some(&mut bound))?;
        self.elision = Elision::Forbidden;
        for guard in syntax.requires.iter().filter(|_| !lenient) {
            bound.guards.push(self.proposition(guard)?);
            bound.places.push(guard.pos);
        }
        // No Rust type stands behind the const generics of a proof.
        for generic in generics.params.iter().filter(|_| is_proof(syntax.kind)) {
            bound
                .guards
                .extend(generic.width.map(|width| Term::in_range(&Term::width(width), &Term::var(&generic.var))));
            bound.places.resize(bound.guards.len(), syntax.name.pos);
        }
        let metric = syntax
            .metric
            .as_ref()
            .filter(|_| !lenient)
            .map(|terms| terms.iter().map(|term| self.of_sort(term, &Sort::Int)).collect());
        let metric: Option<Vec<Term>> = metric.transpose()?;
        self.elision = elided_result(&syntax.params, &passes, &params).map_or(Elision::Forbidden, Elision::Is);
        let ensures = if lenient { &[][..] } else { &syntax.ensures };
        let outcome = self.outcome(
            &syntax.params,
            &passes,
            &params,
            syntax.result.as_ref(),
            ensures,
            Some(is_proof(syntax.kind)),
        )?;
        generics.params.append(&mut self.implicit);

        let shape = Rc::new(Shape { passes, linear: false });
        let mut scheme = Scheme { vars: Vec::new(), guards: bound.guards, shape, params, outcome };
        let is_vague = |part: &Term| matches!(part.kind, Kind::App(Head::Struct(_), _)) && part.has_shorthand();
        let types = || scheme.params.iter().chain([&scheme.outcome]);
        let has_shorthand = types().any(Term::has_shorthand);
        if has_shorthand && types().any(|ty| ty.contains(&mut |part| is_vague(part))) {
            let message = "a struct in this signature must say which trait each associated type is of";
            return Err(error(Code::CannotInfer, syntax.name.pos, message).note("write `<T as Trait>::Name`"));
        }
        if matches!(syntax.kind, FunKind::Foreign(_)) {
            let passed = scheme.to_type().erased();
            let mut varying = generics.params.iter().filter(|generic| !matches!(generic.var.sort, Sort::Lifetime));
            if let Some(generic) = varying.find(|generic| passed.mentions(&generic.var)) {
                let message = format!("the values of a C function cannot depend on the generic `{}`", generic.var.name);
                return fail(Code::Unsupported, syntax.name.pos, message);
            }
            let mut contents = Vec::new();
            stored(&scheme.to_type(), &|_| Vec::new(), &mut contents);
            self.close_cells(&contents);
            self.default_cells(&Term::app(Head::Int, vec![Term::width(Width { signed: false, bits: Some(8) })]));
        }
        cells.extend(self.generalise_cells(&|_| true));
        let indices = bound.vars.into_iter().filter(|var| !var.sort.is_type());
        let generic_vars = generics.params.iter().map(|generic| generic.var.clone());
        scheme.vars = generic_vars.chain(cells.iter().cloned()).chain(self.widths.drain(..)).chain(indices).collect();
        scheme.guards = Subst::default().apply_all(&scheme.guards);
        scheme.params = Subst::default().apply_all(&scheme.params);
        scheme.outcome = scheme.outcome.solved();
        let stored = generics.params.iter().map(|generic| is_stored(&generic.var, &scheme)).collect();
        Ok(Signature {
            id,
            has_shorthand,
            syntax: syntax.clone(),
            context: context.clone(),
            scheme,
            guard_places: bound.places,
            generics,
            stored,
            cells,
            written,
            metric,
        })
    }

    /// With `bound`, the index of each parameter gets a variable there, so that conditions can name it.
    pub fn parameters(
        &mut self,
        syntax: &[Param],
        proof: bool,
        mut bound: Option<&mut Quantified>,
    ) -> Result<(Vec<Pass>, Vec<Term>)> {
        let (mut passes, mut types) = (vec![Pass::Value; syntax.len()], vec![Term::unit(); syntax.len()]);
        // Values come first, so that the views can name them.
        let in_turn = |values: bool| {
            syntax.iter().enumerate().filter(move |(_, param)| (param.section == Section::Value) == values)
        };
        for (nth, param) in in_turn(true).chain(in_turn(false)) {
            if let Some(name) =
                param.name.filter(|name| syntax[..nth].iter().any(|p| p.name.is_some_and(|n| n.name == name.name)))
            {
                return fail(Code::Duplicate, name.pos, format!("`{}` is already a parameter", name.name));
            }
            let Some(written) = &param.ty else {
                return fail(Code::CannotInfer, param.pos, "this parameter needs a type");
            };
            let (pass, mut ty) = self.parameter(param, written, proof)?;
            if let (Pass::Value, Some(bound)) = (pass, &mut bound) {
                let name = param.name.map_or(Name::new("_"), |name| name.name);
                ty = self.name_indices(&ty, name, bound, written.pos);
                self.parameters.push((name, ty.clone(), None));
            }
            (passes[nth], types[nth]) = (pass, ty);
        }
        Ok((passes, types))
    }

    pub fn parameter(&mut self, param: &Param, written: &Static, proof: bool) -> Result<(Pass, Term)> {
        // A view borrowed for the call needs no lifetime. Any will do to read it, and then it is dropped.
        let may_borrow = matches!(written.kind, StaticKind::Reference { lifetime: None, .. });
        let (elision, implicit) = (self.elision.clone(), self.implicit.len());
        if may_borrow {
            self.elision = Elision::Fresh;
        }
        let is_proof = proof || matches!(param.section, Section::Invariant | Section::Proof);
        let ty = match param.section {
            Section::Value if proof => {
                return fail(Code::Erasure, param.pos, "a proof has no values at run time, so it takes none");
            }
            Section::Value => self.ty(written),
            _ if is_proof => self.view(written),
            _ => self.classifier(written),
        };
        self.elision = elision;
        let ty = ty?;
        let (pass, ty) = match &ty.kind {
            Kind::App(Head::Borrowed(mutable), args) if may_borrow => {
                self.implicit.retain(|generic| !args[0].same(&Term::var(&generic.var)));
                (if *mutable { Pass::Lent } else { Pass::Shared }, args[1].clone())
            }
            _ if param.section == Section::Invariant => (Pass::Lent, ty),
            _ if ty.is_view() => (Pass::Owned, ty),
            _ if ty.is_unsized() => {
                return fail(Code::Sort, written.pos, format!("`{ty}` has no size: pass a reference to it"));
            }
            _ => (Pass::Value, ty),
        };
        if self.implicit.len() > implicit && !matches!(self.elision, Elision::Fresh) {
            let Elision::Inferred = self.elision else {
                let refused =
                    error(Code::Lifetime, written.pos, "a reference in a function type needs a named lifetime");
                return Err(refused.note("for a callback that borrows, take a Rust closure: `f: impl Fn(&T)`"));
            };
            self.implicit.truncate(implicit);
            return Ok((pass, self.classifier(written)?));
        }
        match (pass, &param.after) {
            (Pass::Lent, Some(_)) => Ok((Pass::Changed, ty)),
            (_, Some(after)) => fail(Code::Sort, after.pos, "only a view borrowed with `&mut` can become another"),
            _ => Ok((pass, ty)),
        }
    }

    /// Gives a plain type an index, as a variable of `bound`.
    fn name_indices(&mut self, ty: &Term, name: Name, bound: &mut Quantified, pos: Pos) -> Term {
        let mut variable = |name: Name, sort: Sort| {
            bound.vars.push(Term::new_var(name, sort));
            Term::var(&bound.vars[bound.vars.len() - 1])
        };
        let (head, args) = match &ty.kind {
            Kind::App(head, args) if ty.indices().is_empty() => (head, args),
            Kind::Exists(binder) if !binder.body.indices().is_empty() => {
                let mut subst = Subst::default();
                match (&binder.vars[..], binder.body.indices()) {
                    ([var], [index])
                        if index.same(&Term::var(var))
                            && matches!(binder.body.kind, Kind::App(Head::Int | Head::Ptr, _)) =>
                    {
                        subst.insert(var, variable(name, var.sort.clone()));
                    }
                    _ => bound.vars.extend(binder.vars.iter().map(|var| subst.rename(var))),
                }
                bound.guards.extend(subst.apply_all(&binder.guards));
                bound.places.resize(bound.guards.len(), pos);
                return subst.apply(&binder.body);
            }
            _ => return ty.clone(),
        };
        let indices = match head {
            Head::Int => vec![variable(name, Sort::Int)],
            Head::Bool => vec![variable(name, Sort::Bool)],
            Head::Ptr => vec![variable(name, Sort::Addr(self.new_cell()))],
            Head::Slice => vec![variable(Name::new(&format!("{name}.len()")), Sort::Int)],
            Head::Struct(record) => {
                let mut subst = record.bind(args);
                record
                    .indices()
                    .iter()
                    .map(|var| variable(Name::new(&format!("{name}.{}", var.name)), subst.sort(&var.sort)))
                    .collect()
            }
            Head::Ref(_) if matches!(args[1].erased().kind, Kind::App(Head::Slice | Head::Struct(_), _)) => {
                return Term::app(head.clone(), vec![args[0].clone(), self.name_indices(&args[1], name, bound, pos)]);
            }
            _ => return ty.clone(),
        };
        Term::app(head.clone(), [&args[..], &indices].concat())
    }

    /// `proof` says whether the result is a view, if that is known.
    pub fn outcome(
        &mut self,
        syntax: &[Param],
        passes: &[Pass],
        params: &[Term],
        result: Option<&Static>,
        ensures: &[Static],
        proof: Option<bool>,
    ) -> Result<Term> {
        let mut ty = match result {
            Some(result) if proof == Some(true) => self.view(result)?,
            Some(result) => match self.classifier(result)? {
                // A function that runs and gives only a proof gives it with a unit.
                view if view.is_view() => {
                    Term::app(Head::With, vec![Term::app(Head::Tensor, vec![view]), Term::unit()])
                }
                ty if ty.is_unsized() => {
                    return fail(Code::Sort, result.pos, format!("`{ty}` has no size: return a reference to it"));
                }
                ty => ty,
            },
            None if proof == Some(true) => Term::atom(Head::Tensor),
            None => Term::unit(),
        };
        let mut bound = Quantified::default();
        let is_described = !ensures.is_empty() || passes.contains(&Pass::Changed);
        let may_change = match ty.as_app() {
            Some((Head::Ref(true), [_, target])) => !matches!(target.kind, Kind::App(Head::Slice, _)),
            _ => false,
        };
        if is_described && !may_change {
            let name = Name::new("result");
            ty = self.name_indices(&ty, name, &mut bound, Pos::default());
            self.parameters.push((name, ty.clone(), None));
        }
        let mut parts = Vec::new();
        for ((param, pass), before) in syntax.iter().zip(passes).zip(params) {
            parts.push(match (pass, &param.after, before.as_app()) {
                (Pass::Changed, Some(after), _) => self.view(after)?,
                (Pass::Value, _, Some((Head::Ref(true), [_, target])))
                    if !target.indices().is_empty() && matches!(target.kind, Kind::App(Head::Struct(_), _)) =>
                {
                    let name = param.name.map_or(Name::new("_"), |name| name.name);
                    let after = if ensures.is_empty() {
                        target.erased()
                    } else {
                        self.name_indices(&target.erased(), name, &mut bound, param.pos)
                    };
                    self.parameters
                        .iter_mut()
                        .filter(|known| known.0 == name)
                        .for_each(|known| known.2 = Some(after.clone()));
                    after
                }
                _ => Term::unit(),
            });
        }
        self.speaks_of_return = true;
        for guard in ensures {
            bound.guards.push(self.proposition(guard)?);
        }
        self.speaks_of_return = false;
        parts.push(ty);
        Ok(Term::exists(bound.vars, bound.guards, Term::app(Head::Outcome, parts)))
    }
}

/// Rust's rule: the lifetime of `self`, or else the only one among the parameters.
fn elided_result(syntax: &[Param], passes: &[Pass], params: &[Term]) -> Option<Term> {
    let mut lifetimes: Vec<Term> = Vec::new();
    for ((param, _), ty) in syntax.iter().zip(passes).zip(params).filter(|((_, pass), _)| **pass == Pass::Value) {
        if let (Some("self"), Some((Head::Ref(_), args))) = (param.name.map(|name| name.name.text), ty.as_app()) {
            return Some(args[0].clone());
        }
        ty.visit(&mut |part| {
            if matches!(part.sort(), Sort::Lifetime) && !lifetimes.iter().any(|known| known.same(part)) {
                lifetimes.push(part.clone());
            }
        });
    }
    if lifetimes.len() == 1 { lifetimes.pop() } else { None }
}

/// Whether a function value could outlast the call, with whatever it has captured.
fn lets_functions_out(scheme: &Scheme) -> bool {
    let hides_one = |ty: &Term| {
        ty.has_head(|head| match head {
            Head::Data(data) => data.body.get().is_some_and(|body| body.contents.iter().any(|content| content.hidden)),
            head => matches!(head, Head::Fun(_)),
        })
    };
    let is_channel = |param: &Term| match Scheme::of(param) {
        Some(callback) => callback.params.iter().chain([&callback.outcome]).any(hides_one),
        None => hides_one(param),
    };
    hides_one(&scheme.outcome) || scheme.params.iter().any(is_channel)
}

fn is_stored(var: &Var, scheme: &Scheme) -> bool {
    let in_cell = |address: &Var| Term::var(address).cell().mentions(var);
    let is_opaque_to_rust = |part: &Term| match &part.kind {
        Kind::App(head, _) => (part.is_view() || matches!(head, Head::Fun(_))) && part.mentions(var),
        Kind::Exists(binder) | Kind::Forall(binder) => binder.vars.iter().any(in_cell),
        _ => false,
    };
    matches!(var.sort, Sort::Int)
        || scheme.vars.iter().any(in_cell)
        || lets_functions_out(scheme)
        || scheme.params.iter().chain([&scheme.outcome]).any(|ty| ty.contains(&mut |part| is_opaque_to_rust(part)))
}
