//! Internal functions. They rely on their callers' proofs, so they are only ever written inside the `const`.
//!
//! They are not `unsafe fn`s, whose bodies would lend that power to the user's tokens.

use super::Eraser;
use super::generics::{Face, Origin, Param, Scope, angled, turbofish};
use super::names::hygienic;
use super::pieces::{attribute_name, labelled, trusted, word};
use super::statements::{self, Nesting};
use super::types::{Mode, is_scalar, shape};
use crate::ir::{Body, FunId, Function, GenericArg, LocalId, Rust};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::decl::Generics;
use crate::statics::{Head, Sort, Term};
use crate::syntax::source::Pos;
use proc_macro2::{Ident, Span};
use std::rc::Rc;

/// A function of at most this many statements may be inlined into other crates unasked.
const SMALL: usize = 40;

/// The hidden parameter that holds the environments of function values.
pub fn arena() -> Ident {
    Ident::new("__ats_arena", Span::mixed_site())
}

/// Where the argument for a parameter is put when a tail call goes round the loop.
pub fn next_argument(position: usize) -> Ident {
    hygienic(&format!("__ats_next{position}"), Span::call_site())
}

pub fn has_attribute(function: &Function, names: &[&str]) -> bool {
    function.attributes.iter().any(|attribute| names.contains(&attribute_name(attribute)))
}

impl<'a> Eraser<'a> {
    pub(super) fn function(&mut self, id: FunId, function: &'a Function) -> Tokens {
        let span = self.go_to(function.name.pos);
        self.scope = self.scopes[id].clone();
        self.body = statements::Body::of(id);
        let bindings: Vec<_> = function.params.iter().map(|&param| self.binding(param)).collect();
        let types = self.local_types(&function.params, Mode::Written);
        let result = self.result(&function.result);
        let implicit = self.implicit_params(id);

        let mut body = match &function.body {
            Body::Checked(block) => self.block(block, Nesting::Function),
            Body::Foreign => self.foreign(function, &types, &result),
            Body::Refused => tokens!(__ats::contradiction()),
        };
        let mut params = bindings;
        if self.body.loops {
            // The parameters are bound afresh each time round, so they are no more mutable than they were.
            let next: Vec<_> = (0..params.len()).map(next_argument).collect();
            let rebound: Tokens = params.iter().zip(&next).map(|(param, next)| tokens!(let #param = #next;)).collect();
            body = tokens!('__ats_again: loop { #rebound return { #body }; });
            params = next.iter().map(|next| tokens!(mut #next)).collect();
        }

        let stored = self.stored(function);
        let (generics, clauses) = (self.declared_generics(0, Face::Internal), self.where_clause(0, stored));
        let attributes =
            self.attributes(&function.attributes, |name| matches!(name, "inline" | "cold" | "track_caller" | "allow"));
        let is_small = self.survey.functions[id].statements <= SMALL && !has_attribute(function, &["inline", "cold"]);
        // A generic export is compiled in its caller's crate anyway, so it is left as Rust would leave it.
        let is_generic = function.generics.params.iter().any(|param| param.var.sort.is_type());
        let inline = (is_small && !(is_generic && function.export.is_some())).then(|| tokens!(#[inline]));
        let (name, aliases, params) = (&self.names.functions[id], &self.body.aliases, labelled(&params, &types, span));
        tokens_at! {span=>
            #attributes #inline
            fn #name #generics(#params #implicit) #result #clauses { #(#aliases)* #body }
        }
    }

    pub(super) fn local_types(&mut self, locals: &[LocalId], mode: Mode) -> Vec<Tokens> {
        let program = self.program;
        self.types(locals.iter().map(|&local| &program.locals[local].ty), mode)
    }

    /// `-> T`, or nothing.
    pub(super) fn result(&mut self, ty: &Term) -> Tokens {
        if shape(ty).is_unit() {
            return Tokens::Empty;
        }
        let ty = self.ty(ty, Mode::Written);
        tokens!(-> #ty)
    }

    /// A `where` clause may not elide a lifetime, so these refuse a type that a raw pointer would launder.
    fn stored(&mut self, function: &Function) -> Tokens {
        let mut types = function.stored.clone();
        for argument in std::mem::take(&mut self.body.function_arguments) {
            let ty = match argument.sort() {
                Sort::Lifetime => Term::app(Head::Ref(false), vec![argument, Term::unit()]),
                sort if sort.is_type() => argument.erased(),
                _ => continue,
            };
            if !types.iter().any(|known| known.same(&ty)) {
                types.push(ty);
            }
        }
        let types = self.types(types.iter().filter(|ty| !is_scalar(ty) && shape(ty).as_var().is_none()), Mode::Stored);
        types.iter().map(|ty| tokens!(__ats::PhantomData<#ty>:,)).collect()
    }

    fn implicit_params(&mut self, id: FunId) -> Tokens {
        let captures = self.survey.functions[id].captures.clone();
        let names: Vec<_> = captures.iter().map(|&local| self.local(local)).collect();
        let types = self.local_types(&captures, Mode::Written);
        let arena = self.survey.functions[id].needs_arena.then(arena).map(|arena| tokens!(#arena: &__ats::Arena));
        let captures = labelled(&names, &types, Span::call_site());
        tokens!(#captures #arena)
    }

    fn foreign(&mut self, function: &Function, types: &[Tokens], result: &Tokens) -> Tokens {
        let name = word(self.sources, function.name);
        let args: Vec<_> = function.params.iter().map(|&param| self.local(param)).collect();
        // The contract is assumed under the user's own `unsafe`, and each call is checked against it.
        let call = trusted(tokens!(#name(#(#args),*)));
        let params: Tokens = types.iter().map(|ty| tokens!(_: #ty,)).collect();
        let lifetimes = self.scope.params.iter().filter(|param| param.is_lifetime()).filter_map(Param::spelling);
        let (abi, lifetimes) = (String::from("C"), angled(&lifetimes.collect::<Vec<_>>()));
        tokens!(unsafe extern #abi { fn #name #lifetimes(#params) #result; } #call)
    }

    pub(super) fn call(&mut self, id: FunId, generics: &[GenericArg], cells: &[Term], args: &'a [Rust]) -> Tokens {
        let span = self.span;
        let Some(mut name) = self.names.functions.get(id).cloned().flatten() else {
            return self.bug("a function with no code is called");
        };
        name.set_span(span);
        let mut args = self.arguments(args);
        for index in 0..self.survey.functions[id].captures.len() {
            let capture = self.local(self.survey.functions[id].captures[index]);
            args.push(tokens!(#capture));
        }
        args.extend(self.survey.functions[id].needs_arena.then(arena).map(|arena| tokens!(#arena)));
        let generics = self.in_call(|this| this.generic_arguments(id, generics, cells));
        tokens_at!(span=> #name #generics(#(#args),*))
    }

    fn generic_arguments(&mut self, id: FunId, generics: &[GenericArg], cells: &[Term]) -> Tokens {
        let callee = self.scopes[id].clone();
        let pins_lifetime = callee.params.iter().any(|param| match param.origin {
            Origin::Generic(index) => param.is_lifetime() && matches!(generics.get(index), Some(GenericArg::Exact(_))),
            Origin::Enclosing | Origin::Cell(_) => param.is_lifetime(),
        });
        let mut written = Vec::new();
        for param in callee.ordered(0).filter(|param| pins_lifetime || !param.is_lifetime()) {
            if let (Origin::Generic(index), Some(generic)) = (&param.origin, param.generic)
                && let Some(GenericArg::Exact(term) | GenericArg::Loose(term)) = generics.get(*index)
            {
                self.assert_fits(generic, term);
            }
            let argument = match param.origin {
                Origin::Enclosing => Some(self.ty(&Term::var(param.var), Mode::Written)),
                Origin::Generic(index) => generics.get(index).map(|generic| match generic {
                    GenericArg::Exact(term) => self.exact(term),
                    GenericArg::Loose(term) => self.loose(term),
                }),
                Origin::Cell(index) => cells.get(index).map(|cell| self.ty(cell, Mode::Written)),
            };
            written.push(argument.unwrap_or_else(|| self.bug("a call lacks a generic argument")));
        }
        turbofish(&written)
    }

    /// The type is a parameter's, so that the claim must hold for every lifetime that it elides.
    pub(super) fn copy_claim(&mut self, generics: &'a Generics, ty: &Term, pos: Pos) -> Tokens {
        let span = self.go_to(pos);
        self.scope = Rc::new(Scope::of(generics, self.sources));
        let (generics, clauses) = (self.declared_generics(0, Face::Internal), self.where_clause(0, tokens!()));
        let ty = self.ty(ty, Mode::Written);
        tokens_at! {span=>
            const _: () = {
                fn __ats_claim #generics(__ats_type: __ats::PhantomData<#ty>) #clauses { __ats::is_copy(__ats_type) }
            };
        }
    }
}
