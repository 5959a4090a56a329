//! Static terms as Rust types, lifetimes and constants.

use super::Eraser;
use super::generics::{Face, angled};
use super::names::is_own;
use super::spelling::is_dyn;
use crate::error::Code;
use crate::name::Name;
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::decl::Generic;
use crate::statics::{Head, Kind, Known, Pass, Shape, Sort, Term, Var, Width};
use crate::syntax::ast::is_mark;
use proc_macro2::{Ident, Literal, Span};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Lifetimes, and whatever is unknown, are left to rustc.
    Loose,
    /// Likewise, but inside `fn(..)` or `Fn(..)`, where `'_` would stand for every lifetime.
    LooseArguments,
    /// Nothing is left to rustc. In an expression this is enough for a layout; a stored value needs `exact`.
    Written,
    /// Likewise, and `impl Trait` is `_`.
    Supplied,
    /// As `Written`, in the runtime's edition, which has no bare trait objects.
    Stored,
}

/// The term under any quantifiers, views and solved metas.
pub fn shape(ty: &Term) -> Term {
    let ty = ty.resolve();
    match &ty.kind {
        Kind::Exists(binder) | Kind::Forall(binder) => shape(&binder.body),
        Kind::App(Head::With | Head::Outcome, args) if !args.is_empty() => shape(&args[args.len() - 1]),
        _ => ty,
    }
}

pub fn is_scalar(ty: &Term) -> bool {
    shape(ty).is_scalar()
}

pub fn is_named_lifetime(lifetime: &Term) -> bool {
    matches!(lifetime.resolve().kind, Kind::Var(_) | Kind::App(Head::Forever, _))
}

/// The width of an integer type, or a width itself, unless it is generic.
pub fn known_width(term: &Term) -> Option<Width> {
    match &shape(term).kind {
        Kind::App(Head::Width(width), _) => Some(*width),
        Kind::App(Head::Int, args) => known_width(args.first()?),
        Kind::Meta(meta) if matches!(meta.sort, Sort::Width) => Some(Width::ISIZE),
        _ => None,
    }
}

/// The parameters of a function type that exist at run time.
pub fn value_params<'t>(shape: &Shape, args: &'t [Term]) -> Vec<&'t Term> {
    shape.passes.iter().zip(args).filter(|(pass, _)| **pass == Pass::Value).map(|(_, ty)| ty).collect()
}

impl Eraser<'_> {
    pub(super) fn loose(&mut self, ty: &Term) -> Tokens {
        self.ty(ty, Mode::Loose)
    }

    /// A type in an expression, of which rustc may choose no part.
    pub(super) fn exact(&mut self, ty: &Term) -> Tokens {
        let written = self.ty(ty, Mode::Written);
        if !ty.has_head(|head| matches!(head, Head::Rust { pieces, .. } if pieces.iter().any(is_dyn))) {
            return written;
        }
        // In an expression rustc infers the lifetime of a trait object. In an alias it has its usual default.
        let alias = Ident::new(&format!("__ats_Exact{}", self.body.aliases.len()), Span::call_site());
        let (generics, clauses) = (self.declared_generics(0, Face::Public), self.where_clause(0, tokens!()));
        let (mention, args) = (self.mention_of_generics(), angled(&self.own_generics()));
        self.body
            .aliases
            .push(tokens!(type #alias #generics #clauses = <#mention as __ats::Alias<#written>>::Unaliased;));
        tokens!(#alias #args)
    }

    pub(super) fn width(&self, width: Width) -> Tokens {
        self.builtin(width.name())
    }

    fn builtin(&self, name: &str) -> Tokens {
        let here = self.here();
        let name = Ident::new(name, here);
        if self.is_outside {
            let hidden = self.hidden();
            return tokens!(#hidden::#name);
        }
        tokens_at!(here=> __ats::#name)
    }

    pub(super) fn types<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, mode: Mode) -> Vec<Tokens> {
        terms.into_iter().map(|term| self.ty(term, mode)).collect()
    }

    pub(super) fn ty(&mut self, term: &Term, mode: Mode) -> Tokens {
        let term = shape(term);
        match &term.kind {
            Kind::Var(var) => self.variable(var, mode),
            Kind::Meta(meta) => match (&meta.sort, mode) {
                (Sort::Width, _) => self.width(Width::ISIZE),
                (Sort::Lifetime, _) => tokens_at!(self.here()=> '_),
                (_, Mode::Loose | Mode::LooseArguments) => tokens_at!(self.here()=> _),
                _ => tokens_at!(self.here()=> ()),
            },
            Kind::App(head, args) => self.application(&term, head, args, mode),
            Kind::Sum(..) | Kind::Exists(_) | Kind::Forall(_) => self.constant(&term),
        }
    }

    fn variable(&mut self, var: &Var, mode: Mode) -> Tokens {
        let scope = self.scope.clone();
        let param = scope.find(var);
        let spelling = param.and_then(|param| param.spelling());
        match (spelling, param, mode) {
            (None, ..) | (_, _, Mode::Loose) if matches!(var.sort, Sort::Lifetime) => tokens_at!(self.here()=> '_),
            (Some(spelling), ..) => spelling,
            (None, _, Mode::Loose | Mode::LooseArguments) | (None, Some(_), Mode::Supplied) => {
                tokens_at!(self.here()=> _)
            }
            (None, Some(param), _) => {
                let bounds = self.bounds(param, Face::Public);
                let is_sum = bounds.len() > 1
                    || param.generic.is_some_and(|generic| generic.bounds.iter().any(|t| is_mark(Some(t), '+')));
                if is_sum {
                    tokens_at!(self.here()=> (impl #(#bounds)+*))
                } else {
                    tokens_at!(self.here()=> impl #(#bounds)+*)
                }
            }
            (None, None, _) => {
                let message = format!("Rust needs to know `{}` here, but it is not a generic parameter", var.name);
                self.refusal(Code::Unsupported, &message)
            }
        }
    }

    fn constant(&mut self, term: &Term) -> Tokens {
        let solved = term.solved();
        match (solved.as_int(), &solved.kind) {
            (Some(value), _) if !Width::ISIZE.holds(value, 64) => {
                self.refusal(Code::Limit, &format!("{value} is too large for a Rust type"))
            }
            (Some(value), _) => {
                self.assert_portable(value, Width::ISIZE);
                let mut literal = Literal::i128_unsuffixed(value);
                literal.set_span(self.here());
                tokens!(#literal)
            }
            (None, Kind::Var(var)) => self.variable(var, Mode::Written),
            _ => self.refusal(Code::Unsupported, &format!("`{term}` cannot be written in a Rust type")),
        }
    }

    fn application(&mut self, term: &Term, head: &Head, args: &[Term], mode: Mode) -> Tokens {
        match (head, args) {
            (Head::Width(width), _) => self.width(*width),
            (Head::Int, [width, ..]) => self.ty(width, mode),
            (Head::Bool, _) => self.builtin("bool"),
            (Head::Ptr, _) => self.builtin("Ptr"),
            (Head::Top, _) => self.builtin("Top"),
            (Head::True, _) => tokens_at!(self.here()=> true),
            (Head::False, _) => tokens_at!(self.here()=> false),
            (Head::Forever, _) if mode != Mode::Loose => tokens_at!(self.here()=> 'static),
            (Head::Forever | Head::Local, _) => tokens_at!(self.here()=> '_),
            (Head::Tuple, _) => {
                let members = self.types(args, mode);
                tokens_at!(self.here()=> (#(#members,)*))
            }
            (Head::Ref(mutable), [lifetime, target]) => {
                let (name, mutable) = (self.reference_lifetime(lifetime, mode), mutable.then(|| tokens!(mut)));
                let target = match shape(target).as_app() {
                    // An elided lifetime cannot be written twice, but it is Rust's default for the `dyn`.
                    Some((Head::Rust { pieces, .. }, [bound, args @ ..]))
                        if name.is_none()
                            && pieces.get(1).is_some_and(is_dyn)
                            && bound.resolve().same(&lifetime.resolve()) =>
                    {
                        self.spelled(&[&pieces[..2], pieces.get(4..).unwrap_or(&pieces[3..])].concat(), args, mode)
                    }
                    _ => self.ty(target, mode),
                };
                tokens_at!(self.here()=> &#name #mutable #target)
            }
            (Head::Slice, [element, ..]) => {
                let element = self.ty(element, mode);
                tokens_at!(self.here()=> [#element])
            }
            (Head::Array, [element, length]) => {
                let (element, length) = (self.ty(element, mode), self.ty(length, mode));
                tokens_at!(self.here()=> [#element; #length])
            }
            (Head::Struct(def), _) => {
                def.generics.params.iter().zip(args).for_each(|(generic, arg)| self.assert_fits(generic, arg));

                let (name, args) = (self.struct_name(def), self.types(struct_args(term), mode));
                let written = tokens_at!(name.span()=> #name<#(#args),*>);
                let written = if args.is_empty() { tokens!(#name) } else { written };
                self.captured(def.name.name).filter(|_| is_own(def)).unwrap_or(written)
            }
            (Head::Known(known), _) => {
                let (name, args) = (self.builtin(known_name(*known)), self.types(args, mode));
                if args.is_empty() { name } else { tokens_at!(self.here()=> #name<#(#args),*>) }
            }
            (Head::Rust { pieces, .. }, _) => {
                self.body.function_arguments.extend(term.function_arguments());
                self.spelled(pieces, args, mode)
            }
            (Head::Union, _) => {
                let union = self.builtin("Union");
                // Integers of open width count as different until here.
                let mut seen = HashSet::new();
                let distinct =
                    args.iter().filter(|member| known_width(member).is_none_or(|width| seen.insert(width.name())));
                let members = self.types(distinct, mode).into_iter();
                members
                    .reduce(|first, second| tokens_at!(self.here()=> #union<#first, #second>))
                    .unwrap_or(tokens_at!(self.here()=> ()))
            }
            (Head::Fun(shape), [.., result]) => {
                let name = self.builtin(if shape.linear { "Once" } else { "Func" });
                let (params, result) = (self.types(value_params(shape, args), mode), self.ty(result, mode));
                tokens_at!(self.here()=> #name<(#(#params,)*), #result>)
            }
            _ => self.constant(term),
        }
    }

    /// What follows the `&`: nothing, if the lifetime has no name here.
    pub(super) fn reference_lifetime(&self, lifetime: &Term, mode: Mode) -> Option<Tokens> {
        match &lifetime.resolve().kind {
            _ if mode == Mode::Loose => None,
            Kind::Var(var) => self.scope.find(var)?.spelling(),
            Kind::App(Head::Forever, _) => Some(tokens_at!(self.here()=> 'static)),
            _ => None,
        }
    }

    /// An error, if a generic parameter would take the place of the type with this name.
    pub(super) fn captured(&self, name: Name) -> Option<Tokens> {
        self.scope.params.iter().any(|param| param.written_name() == Some(name)).then(|| {
            self.refusal(Code::Duplicate, &format!("the generic parameter `{name}` hides a type that is needed here"))
        })
    }

    /// rustc would wrap a const argument that is out of range, with a lint at most.
    pub(super) fn assert_fits(&mut self, generic: &Generic, argument: &Term) {
        if let Some((width, value)) = generic.width.zip(argument.solved().as_int())
            && !width.holds(value, 64)
        {
            let refusal = self.refusal(Code::Mismatch, &format!("{value} is not a `{}`", width.name()));
            self.assertions.append(refusal);
        }
    }

    /// Makes the build fail where pointers are too small for `value` to be a `width`.
    pub(super) fn assert_portable(&mut self, value: i128, width: Width) {
        if !width.holds(value, 32) {
            self.assertions.append(tokens_at!(self.span=> const _: () = __ats::needs_64_bits();));
        }
    }
}

/// The generic arguments of a struct type, in Rust's order.
pub fn struct_args(ty: &Term) -> Vec<&Term> {
    let Some((Head::Struct(def), args)) = ty.as_app() else { return Vec::new() };
    let mut pairs: Vec<(&Var, &Term)> = def.params.iter().zip(args).collect();
    pairs.sort_by_key(|(param, _)| !matches!(param.sort, Sort::Lifetime));
    pairs.into_iter().map(|(_, arg)| arg).collect()
}

fn known_name(known: Known) -> &'static str {
    match known {
        Known::Option => "Option",
        Known::Result => "Result",
        Known::Vec => "Vec",
        Known::Box => "Box",
        Known::MaybeUninit => "MaybeUninit",
        Known::Str => "str",
        Known::Char => "char",
        Known::F32 => "f32",
        Known::F64 => "f64",
    }
}
