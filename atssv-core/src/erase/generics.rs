//! Generic parameters: which ones an item has, what they are called, and their bounds.

use super::names::is_word;
use super::pieces::{delimiter, group, is_reserved, lifetime, starts_path, word};
use super::types::Mode;
use super::{Eraser, lineage};
use crate::ir::{FunId, Program};
use crate::name::Name;
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::decl::{Generic, Generics};
use crate::statics::{Sort, Term, Var, Width};
use crate::syntax::ast::{Raw, RawToken, is_mark};
use crate::syntax::source::Sources;
use proc_macro2::{Ident, Span};

#[derive(Default)]
pub struct Scope<'a> {
    pub params: Vec<Param<'a>>,
    /// Each with the number of parameters that it can see.
    predicates: Vec<(&'a Raw, usize)>,
    /// What to write for `Self`, where Rust would not know.
    self_type: Option<&'a Term>,
}

pub struct Param<'a> {
    pub var: &'a Var,
    /// Missing for a cell.
    pub generic: Option<&'a Generic>,
    /// Missing if it is written as an elided lifetime or as `impl Trait`.
    pub name: Option<Ident>,
    pub origin: Origin,
    /// The number of parameters that its bounds can see.
    sees: usize,
}

/// Where a call finds the argument.
#[derive(Clone, Copy)]
pub enum Origin {
    /// It belongs to an enclosing function, so the caller has it too.
    Enclosing,
    Generic(usize),
    Cell(usize),
}

/// Whether the item holds unchecked code, which relies on its bounds.
#[derive(Clone, Copy, PartialEq)]
pub enum Face {
    /// Lifetimes are early-bound, and whatever the checker took for `Copy` has the real bound.
    Internal,
    /// As the user wrote it. A false `Copy` fails where this uses the internal item.
    Public,
}

impl Param<'_> {
    pub fn is_lifetime(&self) -> bool {
        matches!(self.var.sort, Sort::Lifetime)
    }

    pub fn written_name(&self) -> Option<Name> {
        Some(self.generic?.name?.name)
    }

    /// As an argument, if it has a name.
    pub fn spelling(&self) -> Option<Tokens> {
        let name = self.name.clone()?;
        Some(if self.is_lifetime() { lifetime(name) } else { tokens!(#name) })
    }
}

impl<'a> Scope<'a> {
    pub fn of(generics: &'a Generics, sources: &Sources) -> Self {
        let mut scope = Scope::default();
        scope.add(generics, sources);
        scope
    }

    pub fn internal(program: &'a Program, sources: &Sources, id: FunId) -> Self {
        let mut scope = Scope::default();
        for (_, function) in lineage(program, id) {
            scope.params.iter_mut().for_each(|param| param.origin = Origin::Enclosing);
            scope.self_type = function.self_type.as_ref().or(scope.self_type);
            scope.add(&function.generics, sources);
            for (index, var) in function.cells.iter().enumerate() {
                if let Some(var) = var.as_ref().filter(|var| scope.find(var).is_none()) {
                    let name = Some(Ident::new(&format!("__ats_C{}", scope.params.len()), Span::call_site()));
                    scope.params.push(Param { var, generic: None, name, origin: Origin::Cell(index), sees: 0 });
                }
            }
        }
        scope
    }

    /// The first `inherited` parameters are those of the `impl`, and get the names that they have there.
    pub fn export(generics: &'a Generics, inherited: usize, sources: &Sources) -> Self {
        let mut scope = Scope::of(generics, sources);
        for param in scope.params.iter_mut().skip(inherited) {
            if param.written_name().is_none() && !matches!(param.var.sort, Sort::Int) {
                param.name = None;
            }
        }
        scope
    }

    fn add(&mut self, generics: &'a Generics, sources: &Sources) {
        let sees = self.params.len() + generics.params.len();
        for (index, generic) in generics.params.iter().enumerate() {
            let is_free = |name: Name| self.params.iter().all(|outer| outer.written_name() != Some(name));
            let name = match generic.name {
                Some(name) if is_free(name.name) && !is_reserved(name.name.text) => word(sources, name),
                _ => Ident::new(&self.invented_name(generic, sources), Span::call_site()),
            };
            let (var, origin) = (&generic.var, Origin::Generic(index));
            self.params.push(Param { var, generic: Some(generic), name: Some(name), origin, sees });
        }
        self.predicates.extend(generics.predicates.iter().map(|raw| (raw, sees)));
    }

    /// rustc's errors show it, so it says what the user wrote, unless it could capture a name of theirs.
    fn invented_name(&self, generic: &Generic, sources: &Sources) -> String {
        let stem = match (generic.name, &generic.var.sort, generic.bounds.first()) {
            (None, Sort::Lifetime, _) => "elided".to_owned(),
            (None, _, Some(RawToken::Ident(bound))) if is_word(bound.name.text) => format!("impl_{}", bound.name),
            _ => return format!("__ats_G{}", self.params.len()),
        };
        let is_taken = self.params.iter().any(|param| param.name.as_ref().is_some_and(|name| *name == stem));
        let name = if is_taken { format!("{stem}{}", self.params.len()) } else { stem };
        let is_written = sources.mentions(&if matches!(generic.var.sort, Sort::Lifetime) {
            format!("'{name}")
        } else {
            name.clone()
        });
        if is_written || self.params.iter().any(|param| param.name.as_ref().is_some_and(|other| *other == name)) {
            return format!("__ats_G{}", self.params.len());
        }
        name
    }

    pub fn find(&self, var: &Var) -> Option<&Param<'a>> {
        self.params.iter().find(|param| param.var.id == var.id)
    }

    /// In Rust's order, lifetimes first, leaving out the first `skipped`.
    pub fn ordered(&self, skipped: usize) -> impl Iterator<Item = &Param<'a>> {
        let params = self.params.iter().skip(skipped);
        params.clone().filter(|param| param.is_lifetime()).chain(params.filter(|param| !param.is_lifetime()))
    }
}

/// `<a, b>`, or nothing.
pub fn angled(args: &[Tokens]) -> Tokens {
    if args.is_empty() { Tokens::Empty } else { tokens!(<#(#args),*>) }
}

/// `::<a, b>`, or nothing.
pub fn turbofish(args: &[Tokens]) -> Tokens {
    if args.is_empty() { Tokens::Empty } else { tokens!(::<#(#args),*>) }
}

impl Eraser<'_> {
    /// The `<...>` of the item being written, less its first `skipped` parameters.
    pub(super) fn declared_generics(&mut self, skipped: usize, face: Face) -> Tokens {
        let scope = self.scope.clone();
        let mut declared = Vec::new();
        for param in scope.ordered(skipped) {
            let Some(name) = param.spelling() else { continue };
            declared.push(if matches!(param.var.sort, Sort::Int) {
                let ty = self.width(param.generic.and_then(|generic| generic.width).unwrap_or(Width::USIZE));
                tokens!(const #name: #ty)
            } else {
                let bounds = self.bounds(param, face);
                if bounds.is_empty() { name } else { tokens!(#name: #(#bounds)+*) }
            });
        }
        angled(&declared)
    }

    pub(super) fn bounds(&mut self, param: &Param, face: Face) -> Vec<Tokens> {
        let hidden = self.hidden();
        let implied = match (&param.var.sort, face) {
            (Sort::Lifetime, Face::Internal) => param.spelling(),
            (Sort::Type, _) | (Sort::Plain { copy: true }, Face::Internal) => {
                Some(tokens_at!(self.here()=> #hidden::Copy))
            }
            (Sort::Width, _) => Some(tokens_at!(self.here()=> #hidden::Integer)),
            _ => None,
        };
        let written = param.generic.map(|generic| &generic.bounds).filter(|bounds| !bounds.is_empty());
        implied.into_iter().chain(written.map(|bounds| self.scoped(bounds, param.sees))).collect()
    }

    /// The `where` of the item being written, less its first `skipped` clauses. Each of `more` ends in a comma.
    pub(super) fn where_clause(&mut self, skipped: usize, more: Tokens) -> Tokens {
        let scope = self.scope.clone();
        let mut clauses = more;
        for &(raw, sees) in scope.predicates.iter().skip(skipped).filter(|(raw, _)| !raw.is_empty()) {
            clauses.append(self.scoped(raw, sees));
            if !is_mark(raw.last(), ',') {
                clauses.append(tokens!(,));
            }
        }
        if clauses.is_empty() { clauses } else { tokens!(where #clauses) }
    }

    /// The parameters in scope, as arguments.
    pub(super) fn own_generics(&self) -> Vec<Tokens> {
        self.scope.ordered(0).filter_map(Param::spelling).collect()
    }

    /// A type that mentions each parameter covariantly, and has every auto trait.
    pub(super) fn mention_of_generics(&self) -> Tokens {
        let hidden = self.hidden();
        let mentions = self.scope.params.iter().filter(|param| !matches!(param.var.sort, Sort::Int)).map(|param| {
            let name = param.spelling();
            if param.is_lifetime() { tokens!(&#name ()) } else { tokens!(#hidden::PhantomData<#name>) }
        });
        let mentions: Vec<_> = mentions.collect();
        tokens!(fn() -> (#(#mentions,)*))
    }

    /// Bounds or clauses of the user's, with `Self` and the first `sees` parameters as they are called here.
    pub(super) fn scoped(&mut self, raw: &[RawToken], sees: usize) -> Tokens {
        let scope = self.scope.clone();
        let mut tokens = Tokens::Empty;
        for (index, token) in raw.iter().enumerate() {
            let before = [2, 1].map(|back| raw.get(index.checked_sub(back)?));
            let replacement = match token {
                RawToken::Group { open, inner, pos } => {
                    tokens.append(group(delimiter(*open), self.scoped(inner, sees), self.sources.span(pos.first)));
                    continue;
                }
                RawToken::Ident(_) if !starts_path(before, raw.get(index + 1)) => None,
                RawToken::Ident(name) if name.name.text == "Self" => scope.self_type.map(|ty| {
                    let ty = self.ty(ty, Mode::Written);
                    let qualifies = is_mark(raw.get(index + 1), ':') && is_mark(raw.get(index + 2), ':');
                    if qualifies { tokens!(<#ty>) } else { ty }
                }),
                RawToken::Ident(name) | RawToken::Lifetime(name) => {
                    let mut visible = scope.params.iter().take(sees);
                    visible.rfind(|param| param.written_name() == Some(name.name)).and_then(Param::spelling)
                }
                RawToken::Punct { .. } | RawToken::Literal { .. } => None,
            };
            match replacement {
                Some(replacement) => tokens.append(replacement),
                None => self.append_raw(token, &mut tokens),
            }
        }
        tokens
    }
}
