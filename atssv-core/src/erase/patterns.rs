//! `match`, and its patterns.

use super::Eraser;
use super::statements::Nesting;
use super::types::{known_width, shape};
use crate::ir::{Block, Operand, Pattern};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Known, Term};
use proc_macro2::{Ident, Literal};

impl<'a> Eraser<'a> {
    pub(super) fn match_statement(&mut self, value: &Operand, arms: &'a [(Pattern, Block)]) -> Tokens {
        let (ty, value) = (self.type_of(value), self.operand(value));
        let mut written = Tokens::Empty;
        for (pattern, block) in arms {
            if has_lone_name(pattern) {
                // If the name is no constant Rust binds it, and so moves the value. This arm makes that an error.
                let probe = self.pattern(&pattern.without_bindings(), ty.as_ref());
                written.append(tokens_at!(self.span=> #probe | _ if false => __ats::contradiction(),));
            }
            let head = self.pattern(pattern, ty.as_ref());
            let block = self.block(block, Nesting::Arm(pattern));
            written.append(tokens_at!(self.span=> #head => { #block }));
        }
        tokens_at!(self.span=> match #value { #written })
    }

    /// Where `ty` is missing only rustc knows it, and the checker binds each local there again, with a type.
    fn pattern(&mut self, pattern: &Pattern, ty: Option<&Term>) -> Tokens {
        let (span, ty) = (self.span, ty.map(shape));
        let known = ty.as_ref().and_then(Term::as_app);
        match pattern {
            Pattern::Wildcard => tokens_at!(span=> _),
            // With `@ _`, a constant of the same name is an error instead of a test.
            Pattern::Bind(local) => {
                let mutable = (ty.is_some() && self.program.locals[*local].mutable).then(|| tokens!(mut));
                let name = self.local(*local);
                tokens_at!(span=> #mutable #name @ _)
            }
            Pattern::Int(value) => match ty.as_ref().and_then(known_width) {
                Some(width) => self.integer(*value, width),
                None => {
                    let mut literal = Literal::i128_unsuffixed(*value);
                    literal.set_span(span);
                    tokens!(#literal)
                }
            },
            Pattern::Bool(value) => self.operand(&Operand::Bool(*value)),
            Pattern::Tuple(members) => {
                let types = if let Some((Head::Tuple, types)) = known { types } else { &[] };
                self.members(members, types)
            }
            Pattern::Known(name, members) => {
                let types = match known {
                    Some((Head::Known(Known::Result), [_, error @ ..])) if name.text == "Err" => error,
                    Some((Head::Known(Known::Option | Known::Result), types)) => types,
                    _ => &[],
                };
                let members = (!members.is_empty()).then(|| self.members(members, types));
                let name = Ident::new(name.text, span);
                tokens_at!(span=> __ats::#name #members)
            }
            Pattern::Rust(path, members) => {
                let (path, members) = (self.path(path), members.as_ref().map(|it| self.members(it, &[])));
                tokens!(#path #members)
            }
        }
    }

    fn members(&mut self, members: &[Pattern], types: &[Term]) -> Tokens {
        let members = members.iter().enumerate().map(|(index, member)| self.pattern(member, types.get(index)));
        let members: Vec<_> = members.collect();
        tokens_at!(self.span=> (#(#members,)*))
    }
}

fn has_lone_name(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Rust(path, None) => path.segments.len() == 1,
        Pattern::Tuple(parts) | Pattern::Known(_, parts) | Pattern::Rust(_, Some(parts)) => {
            parts.iter().any(has_lone_name)
        }
        Pattern::Wildcard | Pattern::Bind(_) | Pattern::Int(_) | Pattern::Bool(_) => false,
    }
}
