//! The operations that the checker understands: memory, integers and function values.

use super::Eraser;
use super::functions::arena;
use super::generics::turbofish;
use super::pieces::trusted;
use super::statements::Nesting;
use super::types::{Mode, is_scalar, known_width, shape};
use crate::ir::{Expr, LocalId, Operand, Place, Rust, Statement};
use crate::name::Name;
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Kind, Term};
use crate::syntax::ast::BinaryOp;
use proc_macro2::{Ident, Span};

impl<'a> Eraser<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr) -> Tokens {
        let span = self.span;
        match expr {
            Expr::Use(operand) => self.operand(operand),
            Expr::Rust(rust) => self.later(|this| this.rust(rust)),
            Expr::Call { function, generics, cells, args } => self.call(*function, generics, cells, args),
            Expr::Primitive { name, generics, args } => self.primitive(*name, generics, args),
            Expr::Apply(function, args) => self.apply(function, args),
            Expr::Lambda { params, result, body, linear, first_local, taken } => {
                self.lambda(params, result, body, *linear, *first_local, taken)
            }
            Expr::Binary { op, left, right, checked } => self.binary(*op, left, right, *checked),
            Expr::Not(operand) => {
                let operand = self.operand(operand);
                tokens_at!(span=> !#operand)
            }
            Expr::Select(is_max, left, right) => self.helper(if *is_max { "max" } else { "min" }, &[], &[left, right]),
            Expr::Attempt(op, left, right) => match arithmetic(*op) {
                Some(name) => self.helper(&format!("checked_{name}"), &[], &[left, right]),
                None => self.bug("this operator cannot be attempted"),
            },
            Expr::Cast { value, to, checked } => self.cast(value, to, *checked),
            Expr::Offset { pointer, by, backward, cell, in_bounds } => {
                let generics = [self.ty(cell, Mode::Written), tokens!(_)];
                let name = if *backward { "backward" } else { "forward" };
                if *in_bounds {
                    // A view that is held covers both ends.
                    trusted(self.helper(name, &generics, &[pointer, by]))
                } else {
                    self.helper(&format!("wrapping_{name}"), &generics, &[pointer, by])
                }
            }
            Expr::Distance { left, right, cell } => {
                let generics = [self.ty(cell, Mode::Written)];
                // One array's view covers both ends.
                trusted(self.helper("distance", &generics, &[left, right]))
            }
            Expr::FieldAddress { pointer, record, field, in_bounds } => {
                self.field_address(pointer, record, *field, *in_bounds)
            }
            Expr::Read { pointer, ty } => {
                let generics = [self.exact(ty)];
                // Reading needs `T @ l`, and leaves `top @ l` unless `T` is `Copy`.
                trusted(self.helper("read", &generics, &[pointer]))
            }
            Expr::Write { pointer, cell, ty, value } => {
                let generics = [self.ty(cell, Mode::Written), self.exact(ty)];
                // Writing needs the cell's view, exclusively, with nothing in it that must be dropped.
                trusted(self.helper("write", &generics, &[pointer, value]))
            }
            Expr::Open { reference, mutable } => {
                self.helper(if *mutable { "open_mut" } else { "open" }, &[], &[reference])
            }
            Expr::Length(place) => self.length(place),
            Expr::Seal { ty, fields } => self.seal(ty, fields),
        }
    }

    /// A call of a function of the runtime.
    pub(super) fn helper(&mut self, name: &str, generics: &[Tokens], args: &[&Operand]) -> Tokens {
        let (name, generics) = (Ident::new(name, self.span), turbofish(generics));
        let args: Vec<_> = args.iter().map(|arg| self.operand(arg)).collect();
        tokens_at!(self.span=> __ats::#name #generics(#(#args),*))
    }

    fn primitive(&mut self, name: Name, generics: &[Term], args: &[Operand]) -> Tokens {
        let mut snake_case = String::new();
        for letter in name.text.chars() {
            if letter.is_ascii_uppercase() {
                snake_case.push('_');
            }
            snake_case.push(letter.to_ascii_lowercase());
        }
        let generics: Vec<_> = generics.iter().map(|generic| self.exact(generic)).collect();
        // The call has been checked against the primitive's signature in the prelude.
        trusted(self.helper(&snake_case, &generics, &args.iter().collect::<Vec<_>>()))
    }

    fn length(&mut self, place: &Place) -> Tokens {
        // The length is read from the reference, so that no new one is made to the elements.
        let place = match place {
            Place::Loan { length: Some(length), .. } => {
                return self.helper("wrap", &[tokens!(__ats::usize)], &[length]);
            }
            Place::Deref(reference) if self.is_reference(reference) => reference,
            _ => place,
        };
        let place = self.later(|this| this.place(place));
        tokens_at!(self.span=> __ats::Length::length(&#place))
    }

    fn binary(&mut self, op: BinaryOp, left: &Operand, right: &Operand, checked: bool) -> Tokens {
        match arithmetic(op) {
            Some(name) if checked => self.helper(name, &[], &[left, right]),
            Some(name @ ("shl" | "shr")) => self.helper(&format!("wrapping_{name}"), &[], &[left, right]),
            // The result is proved in range, and a divisor not zero.
            Some(name) => trusted(self.helper(&format!("unchecked_{name}"), &[], &[left, right])),
            None => {
                let (left, op, right) = (self.operand(left), operator(op, self.span), self.operand(right));
                tokens!(#left #op #right)
            }
        }
    }

    fn cast(&mut self, value: &Operand, to: &Term, checked: bool) -> Tokens {
        let from = self.type_of(value).map(|ty| shape(&ty));
        let is_bool = from.as_ref().is_some_and(|ty| matches!(ty.kind, Kind::App(Head::Bool, _)));
        let is_concrete = known_width(to).is_some() && from.as_ref().and_then(known_width).is_some();
        let (span, ty, value) = (self.span, self.ty(to, Mode::Written), self.operand(value));
        match (is_bool, checked, is_concrete) {
            (true, ..) => tokens_at!(span=> __ats::wrap::<#ty>(#value as __ats::u8)),
            (false, true, _) => tokens_at!(span=> __ats::convert::<#ty>(#value)),
            (false, false, true) => tokens_at!(span=> #value as #ty),
            (false, false, false) => tokens_at!(span=> __ats::wrap::<#ty>(#value)),
        }
    }

    fn apply(&mut self, function: &Operand, args: &'a [Rust]) -> Tokens {
        let ty = self.type_of(function).map(|ty| shape(&ty));
        let is_linear = matches!(ty.as_ref().and_then(Term::as_app), Some((Head::Fun(shape), _)) if shape.linear);
        let (kind, function, args) = (function_type(is_linear), self.operand(function), self.arguments(args));
        tokens_at!(self.span=> #kind::call(#function, (#(#args,)*)))
    }

    fn lambda(
        &mut self,
        params: &[LocalId],
        result: &Term,
        body: &'a [Statement],
        linear: bool,
        first_local: LocalId,
        taken: &[LocalId],
    ) -> Tokens {
        let bindings: Vec<_> = params.iter().map(|&param| self.binding(param)).collect();
        // The body relies on the lifetimes of its parameters, so rustc must not choose shorter ones.
        let program = self.program;
        let types: Vec<_> = params.iter().map(|&param| self.exact(&program.locals[param].ty)).collect();
        let (kind, result) = (function_type(linear), self.exact(result));
        let since = self.body.mentioned.len();
        // Rust would capture only the parts that the body mentions, and drop the rest here.
        let mut moves = Tokens::Empty;
        for &local in taken {
            let (binding, name) = (self.binding(local), self.local(local));
            moves.append(tokens_at!(self.span=> let #binding = #name;));
        }
        let body = self.block(body, Nesting::Closure);
        let captures = self.pin_captures(since, first_local);
        let arena = arena();
        // No function value outlives the exported call, which owns the arena, nor anything that it captures.
        let value = trusted(match (linear, self.survey.functions[self.body.function].needs_arena) {
            (true, _) => tokens!(__ats::Once::new(__ats_closure)),
            (false, true) => tokens!(__ats::Func::new(__ats_closure, #arena)),
            (false, false) => tokens!(__ats::Func::small(__ats_closure)),
        });
        let closure = tokens_at!(self.span=> move |(#(#bindings,)*)| { #moves #body });
        tokens!({
                        #captures
            let __ats_closure = #kind::<(#(#types,)*), #result>::typed(#closure);
            #value
        })
    }

    /// A function value's type hides what it captures, so rustc must agree here on how long that lives.
    fn pin_captures(&mut self, since: usize, first_local: LocalId) -> Tokens {
        let mut captures = self.body.mentioned[since..].to_vec();
        captures.sort_unstable();
        captures.dedup();
        let mut pins = Tokens::Empty;
        for local in captures.into_iter().filter(|&local| local < first_local) {
            let ty = &self.program.locals[local].ty;
            if !is_scalar(ty) && shape(ty).as_var().is_none() {
                let (binding, ty, name) = (self.binding(local), self.exact(ty), self.local(local));
                pins.append(tokens_at!(self.span=> let #binding: #ty = #name;));
            }
        }
        pins
    }
}

fn function_type(linear: bool) -> Tokens {
    if linear { tokens!(__ats::Once) } else { tokens!(__ats::Func) }
}

/// The runtime's name for an operator that can fail.
fn arithmetic(op: BinaryOp) -> Option<&'static str> {
    match op {
        BinaryOp::Add => Some("add"),
        BinaryOp::Sub => Some("sub"),
        BinaryOp::Mul => Some("mul"),
        BinaryOp::Div => Some("div"),
        BinaryOp::Rem => Some("rem"),
        BinaryOp::Shl => Some("shl"),
        BinaryOp::Shr => Some("shr"),
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::And | BinaryOp::Or => None,
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => None,
    }
}

pub fn operator(op: BinaryOp, span: Span) -> Tokens {
    match op {
        BinaryOp::Add => tokens_at!(span=> +),
        BinaryOp::Sub => tokens_at!(span=> -),
        BinaryOp::Mul => tokens_at!(span=> *),
        BinaryOp::Div => tokens_at!(span=> /),
        BinaryOp::Rem => tokens_at!(span=> %),
        BinaryOp::BitAnd => tokens_at!(span=> &),
        BinaryOp::BitOr => tokens_at!(span=> |),
        BinaryOp::BitXor => tokens_at!(span=> ^),
        BinaryOp::Shl => tokens_at!(span=> <<),
        BinaryOp::Shr => tokens_at!(span=> >>),
        BinaryOp::Eq => tokens_at!(span=> ==),
        BinaryOp::Ne => tokens_at!(span=> !=),
        BinaryOp::Lt => tokens_at!(span=> <),
        BinaryOp::Le => tokens_at!(span=> <=),
        BinaryOp::Gt => tokens_at!(span=> >),
        BinaryOp::Ge => tokens_at!(span=> >=),
        BinaryOp::And => tokens_at!(span=> &&),
        BinaryOp::Or => tokens_at!(span=> ||),
    }
}
