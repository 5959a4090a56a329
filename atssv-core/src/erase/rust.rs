//! Safe Rust expressions and places, which rustc checks. None of this stands inside `unsafe`.

use super::Eraser;
use super::exprs::operator;
use super::generics::turbofish;
use super::pieces::{group, labelled, trusted_at, word};
use super::statements::Nesting;
use super::types::{Mode, shape};
use crate::ir::{LocalId, Operand, Place, Rust, RustPath, Statement};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Term};
use crate::syntax::ast;
use crate::syntax::source::Pos;
use proc_macro2::{Delimiter, Ident, Literal};
use std::rc::Rc;

impl<'a> Eraser<'a> {
    /// The arguments of a call.
    pub(super) fn arguments(&mut self, args: &'a [Rust]) -> Vec<Tokens> {
        let write = |this: &mut Self| args.iter().map(|arg| this.rust(arg)).collect();
        if args.iter().all(|arg| matches!(arg, Rust::Operand(_))) { write(self) } else { self.later(write) }
    }

    pub(super) fn rust(&mut self, rust: &'a Rust) -> Tokens {
        let span = self.span;
        let at = |pos: &Pos| self.sources.span(pos.first);
        match rust {
            Rust::Operand(operand) => self.operand(operand),
            Rust::Literal(text, pos) => self.literal(text, at(pos)),
            Rust::Path(path) => self.path(path),
            Rust::Place(place) => self.place(place),
            Rust::Borrow { mutable, place } => self.borrow(*mutable, place),
            Rust::Call(callee, args, pos) => {
                let span = at(pos);
                let callee = if let Rust::Path(path) = &**callee { self.path(path) } else { self.enclosed(callee) };
                let args = self.arguments(args);
                tokens_at!(span=> #callee(#(#args),*))
            }
            Rust::Method { receiver, name, generics, args, pos } => {
                let (span, name) = (at(pos), word(self.sources, *name));
                let receiver = match &**receiver {
                    // A copy of a number is only lent, so that rustc refuses a change to it without naming it.
                    Rust::Place(place) if self.is_scalar_temporary(place) => {
                        let copy = self.place(place);
                        tokens_at!(span=> (*&#copy))
                    }
                    Rust::Place(place) if self.is_shared_temporary(place) => {
                        let reference = self.place(place);
                        tokens_at!(span=> (&*#reference))
                    }
                    Rust::Place(place) => self.place(place),
                    _ => self.enclosed(receiver),
                };
                let (generics, args) = (self.rust_generics(generics), self.arguments(args));
                tokens_at!(span=> #receiver.#name #generics(#(#args),*))
            }
            Rust::Known(name, args) => {
                let (name, args) = (Ident::new(name.text, span), self.arguments(args));
                if args.is_empty() {
                    tokens_at!(span=> __ats::#name)
                } else {
                    tokens_at!(span=> __ats::#name(#(#args),*))
                }
            }
            Rust::Binary(op, sides, pos) => {
                let (op, left, right) = (operator(*op, at(pos)), self.enclosed(&sides[0]), self.enclosed(&sides[1]));
                tokens!(#left #op #right)
            }
            Rust::Unary(op, operand, pos) => {
                let (span, operand) = (at(pos), self.enclosed(operand));
                if *op == '-' { tokens_at!(span=> -#operand) } else { tokens_at!(span=> !#operand) }
            }
            Rust::Record(path, fields) => {
                let names: Vec<_> = fields.iter().map(|(name, _)| self.member(*name)).collect();
                let values: Vec<_> = fields.iter().map(|(_, value)| self.rust(value)).collect();
                let (path, fields) = (self.path(path), labelled(&names, &values, span));
                tokens_at!(span=> #path { #fields })
            }
            Rust::Closure { moves, params, result, body } => self.closure(*moves, params, result, body),
            Rust::Drop(operand) => self.helper("drop", &[], &[operand]),
            Rust::Format { name, subject, template, args } => self.format(*name, subject.as_deref(), template, args),
        }
    }

    fn rust_generics(&mut self, generics: &[Term]) -> Tokens {
        self.in_call(|this| turbofish(&this.types(generics, Mode::Loose)))
    }

    /// In parentheses, whose span is where a panic in the expression around them is reported.
    fn enclosed(&mut self, rust: &'a Rust) -> Tokens {
        group(Delimiter::Parenthesis, self.rust(rust), self.span)
    }

    fn closure(&mut self, moves: bool, params: &[LocalId], result: &Term, body: &'a [Statement]) -> Tokens {
        let span = self.span;
        let params: Vec<_> = params.iter().map(|&param| self.typed_binding(param)).collect();
        let result = shape(result).as_meta().is_none().then(|| self.loose(result));
        let result = result.map(|ty| tokens_at!(span=> -> #ty));
        let (moves, body) = (moves.then(|| tokens_at!(span=> move)), self.block(body, Nesting::Closure));
        tokens_at!(span=> #moves |#(#params),*| #result { #body })
    }

    fn format(
        &mut self,
        name: ast::Ident,
        subject: Option<&'a Rust>,
        template: &Option<(Rc<str>, Pos)>,
        args: &'a [(Option<ast::Ident>, Rust)],
    ) -> Tokens {
        let mut parts: Vec<_> = subject.map(|subject| self.enclosed(subject)).into_iter().collect();
        parts.extend(template.as_ref().map(|(text, pos)| self.literal(text, self.sources.span(pos.first))));
        for (name, value) in args {
            let (name, value) = (name.map(|name| word(self.sources, name)), self.rust(value));
            parts.push(if name.is_some() { tokens!(#name = #value) } else { value });
        }
        let (span, path) = (self.sources.span(name.pos.first), self.sources.ident(name));
        if matches!(name.name.text, "print" | "println" | "eprintln") {
            // Unlike `::std`, this cannot be a crate of the user's.
            tokens_at!(span=> { extern crate std as __ats_std; __ats_std::#path!(#(#parts),*) })
        } else {
            tokens_at!(span=> __ats::#path!(#(#parts),*))
        }
    }

    pub(super) fn path(&mut self, path: &RustPath) -> Tokens {
        let span = path.segments.first().map_or(self.span, |(name, _)| self.sources.span(name.pos.first));
        let mut segments = Vec::new();
        for (name, generics) in &path.segments {
            let (name, generics) = (word(self.sources, *name), self.rust_generics(generics));
            segments.push(tokens!(#name #generics));
        }
        match path.qualifier.as_ref().map(|ty| self.loose(ty)) {
            Some(ty) => tokens_at!(span=> <#ty>::#(#segments)::*),
            None if path.global => tokens_at!(span=> ::#(#segments)::*),
            None => tokens_at!(span=> #(#segments)::*),
        }
    }

    /// A field's name, or its number in a tuple.
    fn member(&self, name: ast::Ident) -> Tokens {
        let Ok(number) = name.name.text.parse() else { return word(self.sources, name).into() };
        let mut number = Literal::usize_unsuffixed(number);
        number.set_span(self.sources.span(name.pos.first));
        number.into()
    }

    fn borrow(&mut self, mutable: bool, place: &Place) -> Tokens {
        // A loan is reborrowed too, so that rustc does not take the callee's type for the loan's.
        let place = self.place(place);
        if mutable { tokens_at!(self.span=> &mut #place) } else { tokens_at!(self.span=> &#place) }
    }

    /// A place expression that any postfix operator may follow.
    pub(super) fn place(&mut self, place: &Place) -> Tokens {
        let span = self.span;
        match place {
            Place::Local(local) => {
                let mut name = self.local(*local);
                name.set_span(name.span().located_at(span));
                tokens!(#name)
            }
            Place::Loan { .. } => {
                let reference = self.reference(place);
                tokens_at!(span=> (*#reference))
            }
            Place::Deref(base) => {
                // Borrowed again, a temporary is not named in rustc's errors.
                let again = self.is_shared_temporary(base).then(|| tokens_at!(span=> &*));
                let base = self.place(base);
                tokens_at!(span=> (*#again #base))
            }
            Place::Shared(base) => {
                let base = self.place(base);
                tokens_at!(span=> (*&#base))
            }
            Place::Field(base, name) => {
                let (base, name) = (self.place(base), self.member(*name));
                tokens_at!(span=> #base.#name)
            }
            Place::Sealed { base, record, field, mutable } => {
                let base = self.place(base);
                self.sealed_field(&base, record, *field, *mutable)
            }
            Place::Index(base, index) => {
                let (base, index) = (self.place(base), self.operand(index));
                tokens_at!(span=> (#base)[#index])
            }
            Place::Range(base, from, to) => {
                let base = self.place(base);
                let [from, to] = [from, to].map(|end| end.as_ref().map(|end| self.operand(end)));
                tokens_at!(span=> (#base)[#from..#to])
            }
        }
    }

    fn is_scalar_temporary(&self, place: &Place) -> bool {
        let Place::Local(local) = place else { return false };
        let local = &self.program.locals[*local];
        local.name.is_none() && !local.mutable && shape(&local.ty).is_scalar()
    }

    fn is_shared_temporary(&self, place: &Place) -> bool {
        let Place::Local(local) = place else { return false };
        let local = &self.program.locals[*local];
        local.name.is_none() && matches!(shape(&local.ty).as_app(), Some((Head::Ref(false), _)))
    }

    /// The reference that a `Place::Loan` is reached through.
    fn reference(&mut self, place: &Place) -> Tokens {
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

        self.return_to(outer);
        // A lifetime that cannot be named is not left to rustc: the reference then lasts for the statement only.
        // The loan is a function's argument, where no temporary's life is extended and no user's method is found.
        let lifetime = lifetime.as_ref().and_then(|lifetime| self.reference_lifetime(lifetime, Mode::Written));
        match (lifetime, mutable) {
            // The view is borrowed for all of this lifetime.
            (Some(lifetime), false) => trusted_at(span, tokens_at!(span=> __ats::shared_for::<#lifetime, _>(#loan))),
            (Some(lifetime), true) => trusted_at(span, tokens_at!(span=> __ats::exclusive_for::<#lifetime, _>(#loan))),
            // The view is held, and not otherwise used, until the statement ends.
            (None, _) => {
                let loan = trusted_at(span, loan);
                if *mutable {
                    tokens_at!(span=> __ats::exclusive(&mut #loan))
                } else {
                    tokens_at!(span=> __ats::shared(&#loan))
                }
            }
        }
    }
}
