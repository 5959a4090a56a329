//! Safe Rust expressions and places, which rustc checks. None of this stands inside `unsafe`.

use super::Eraser;
use super::exprs::operator;
use super::generics::turbofish;
use super::statements::Nesting;
use super::tokens::{group, trusted, trusted_at, word};
use super::types::{Mode, shape};
use crate::ir::{LocalId, Operand, Place, Rust, RustPath, Statement};
use crate::statics::Term;
use crate::syntax::ast;
use crate::syntax::source::Pos;
use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::rc::Rc;

impl<'a> Eraser<'a> {
    /// The arguments of a call.
    pub(super) fn arguments(&mut self, args: &'a [Rust]) -> Vec<TokenStream> {
        let write = |this: &mut Self| args.iter().map(|arg| this.rust(arg)).collect();
        if args.iter().all(|arg| matches!(arg, Rust::Operand(_))) { write(self) } else { self.later(write) }
    }

    pub(super) fn rust(&mut self, rust: &'a Rust) -> TokenStream {
        let span = self.span;
        let at = |pos: &Pos| self.sources.span(pos.first);
        match rust {
            Rust::Operand(operand) => self.operand(operand).into(),
            Rust::Literal(text, pos) => self.literal(text, at(pos)),
            Rust::Path(path) => self.path(path),
            Rust::Place(place) => self.place(place),
            Rust::Borrow { mutable, place } => self.borrow(*mutable, place),
            Rust::Call(callee, args, pos) => {
                let span = at(pos);
                let callee = if let Rust::Path(path) = &**callee { self.path(path) } else { self.enclosed(callee) };
                let args = self.arguments(args);
                quote_spanned!(span=> #callee(#(#args),*))
            }
            Rust::Method { receiver, name, generics, args, pos } => {
                let (span, name) = (at(pos), word(self.sources, *name));
                let receiver =
                    if let Rust::Place(place) = &**receiver { self.place(place) } else { self.enclosed(receiver) };
                let (generics, args) = (turbofish(&self.types(generics, Mode::Loose)), self.arguments(args));
                quote_spanned!(span=> #receiver.#name #generics(#(#args),*))
            }
            Rust::Known(name, args) => {
                let (name, args) = (Ident::new(name.text, span), self.arguments(args));
                if args.is_empty() {
                    quote_spanned!(span=> __ats::#name)
                } else {
                    quote_spanned!(span=> __ats::#name(#(#args),*))
                }
            }
            Rust::Binary(op, sides, pos) => {
                let (op, left, right) = (operator(*op, at(pos)), self.enclosed(&sides[0]), self.enclosed(&sides[1]));
                quote!(#left #op #right)
            }
            Rust::Unary(op, operand, pos) => {
                let (span, operand) = (at(pos), self.enclosed(operand));
                if *op == '-' { quote_spanned!(span=> -#operand) } else { quote_spanned!(span=> !#operand) }
            }
            Rust::Record(path, fields) => {
                let names: Vec<_> = fields.iter().map(|(name, _)| self.member(*name)).collect();
                let values: Vec<_> = fields.iter().map(|(_, value)| self.rust(value)).collect();
                let path = self.path(path);
                quote_spanned!(span=> #path { #(#names: #values),* })
            }
            Rust::Closure { moves, params, result, body } => self.closure(*moves, params, result, body),
            Rust::Drop(operand) => self.helper("drop", &[], &[operand]),
            Rust::Format { name, subject, template, args } => self.format(*name, subject.as_deref(), template, args),
        }
    }

    /// In parentheses, whose span is where a panic in the expression around them is reported.
    fn enclosed(&mut self, rust: &'a Rust) -> TokenStream {
        group(Delimiter::Parenthesis, self.rust(rust), self.span).into()
    }

    fn closure(&mut self, moves: bool, params: &[LocalId], result: &Term, body: &'a [Statement]) -> TokenStream {
        let span = self.span;
        let params: Vec<_> = params.iter().map(|&param| self.typed_binding(param)).collect();
        let result = shape(result).as_meta().is_none().then(|| self.loose(result)).into_iter();
        let (moves, body) = (moves.then(|| quote_spanned!(span=> move)), self.block(body, Nesting::Closure));
        quote_spanned!(span=> #moves |#(#params),*| #(-> #result)* { #body })
    }

    fn format(
        &mut self,
        name: ast::Ident,
        subject: Option<&'a Rust>,
        template: &Option<(Rc<str>, Pos)>,
        args: &'a [(Option<ast::Ident>, Rust)],
    ) -> TokenStream {
        let mut parts: Vec<_> = subject.map(|subject| self.enclosed(subject)).into_iter().collect();
        parts.extend(template.as_ref().map(|(text, pos)| self.literal(text, self.sources.span(pos.first))));
        for (name, value) in args {
            let (name, value) = (name.map(|name| word(self.sources, name)).into_iter(), self.rust(value));
            parts.push(quote!(#(#name =)* #value));
        }
        let (span, path) = (self.sources.span(name.pos.first), self.sources.ident(name));
        if matches!(name.name.text, "print" | "println" | "eprintln") {
            // Unlike `::std`, this cannot be a crate of the user's.
            quote_spanned!(span=> { extern crate std as __ats_std; __ats_std::#path!(#(#parts),*) })
        } else {
            quote_spanned!(span=> __ats::#path!(#(#parts),*))
        }
    }

    pub(super) fn path(&mut self, path: &RustPath) -> TokenStream {
        let span = path.segments.first().map_or(self.span, |(name, _)| self.sources.span(name.pos.first));
        let mut segments = Vec::new();
        for (name, generics) in &path.segments {
            let (name, generics) = (word(self.sources, *name), turbofish(&self.types(generics, Mode::Loose)));
            segments.push(quote!(#name #generics));
        }
        match path.qualifier.as_ref().map(|ty| self.loose(ty)) {
            Some(ty) => quote_spanned!(span=> <#ty> #(::#segments)*),
            None if path.global => quote_spanned!(span=> #(::#segments)*),
            None => quote_spanned!(span=> #(#segments)::*),
        }
    }

    /// A field's name, or its number in a tuple.
    fn member(&self, name: ast::Ident) -> TokenTree {
        let Ok(number) = name.name.text.parse() else { return word(self.sources, name).into() };
        let mut number = Literal::usize_unsuffixed(number);
        number.set_span(self.sources.span(name.pos.first));
        number.into()
    }

    fn borrow(&mut self, mutable: bool, place: &Place) -> TokenStream {
        // A loan is reborrowed too, so that rustc does not take the callee's type for the loan's.
        let place = self.place(place);
        if mutable { quote_spanned!(self.span=> &mut #place) } else { quote_spanned!(self.span=> &#place) }
    }

    /// A place expression that any postfix operator may follow.
    pub(super) fn place(&mut self, place: &Place) -> TokenStream {
        let span = self.span;
        match place {
            Place::Local(local) => {
                let mut name = self.local(*local);
                name.set_span(name.span().located_at(span));
                quote!(#name)
            }
            Place::Loan { .. } => {
                let reference = self.reference(place);
                quote_spanned!(span=> (*#reference))
            }
            Place::Deref(base) => {
                let base = self.place(base);
                quote_spanned!(span=> (*#base))
            }
            Place::Shared(base) => {
                let base = self.place(base);
                quote_spanned!(span=> (*&#base))
            }
            Place::Field(base, name) => {
                let (base, name) = (self.place(base), self.member(*name));
                quote_spanned!(span=> #base.#name)
            }
            Place::Sealed { base, record, field, mutable } => {
                let base = self.place(base);
                self.sealed_field(&base, record, *field, *mutable)
            }
            Place::Index(base, index) => {
                let (base, index) = (self.place(base), self.operand(index));
                quote_spanned!(span=> (#base)[#index])
            }
            Place::Range(base, from, to) => {
                let base = self.place(base);
                let [from, to] = [from, to].map(|end| end.as_ref().map(|end| self.operand(end)));
                quote_spanned!(span=> (#base)[#from..#to])
            }
        }
    }

    /// The reference that a `Place::Loan` is reached through.
    fn reference(&mut self, place: &Place) -> TokenStream {
        let Place::Loan { pointer, ty, length, mutable, lifetime, is_placed, pos } = place else {
            return self.bug("this place is not a loan");
        };
        let outer = self.span;
        let (span, generics) = (self.go_to(*pos), [self.exact(ty)]);
        let args: Vec<&Operand> = std::iter::once(pointer).chain(length).collect();
        let maker = match (length, is_placed) {
            (None, _) => "loan",
            (Some(_), true) => "loan_placed_slice",
            (Some(_), false) => "loan_slice",
        };
        let loan = self.helper(maker, &generics, &args);

        self.span = outer;
        // A lifetime that cannot be named is not left to rustc: the reference then lasts for the statement only.
        // The loan is a function's argument, where no temporary's life is extended and no user's method is found.
        let lifetime = lifetime.as_ref().and_then(|lifetime| self.reference_lifetime(lifetime, Mode::Written));
        match (lifetime, mutable) {
            // The view is borrowed for all of this lifetime.
            (Some(lifetime), false) => trusted(quote_spanned!(span=> __ats::shared_for::<#lifetime, _>(#loan))),
            (Some(lifetime), true) => trusted(quote_spanned!(span=> __ats::exclusive_for::<#lifetime, _>(#loan))),
            // The view is held, and not otherwise used, until the statement ends.
            (None, _) => {
                let loan = trusted_at(span, loan);
                if *mutable {
                    quote_spanned!(span=> __ats::exclusive(&mut #loan))
                } else {
                    quote_spanned!(span=> __ats::shared(&#loan))
                }
            }
        }
    }
}
