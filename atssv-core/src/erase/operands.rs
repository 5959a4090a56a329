//! Operands, and the temporaries that are written in their place.
//!
//! A pure value that is used once waits for the next statement. If that uses it before doing anything else, it is
//! written there; if not, it gets its `let` just before.

use super::Eraser;
use super::pieces::group;
use super::types::{Mode, is_scalar, known_width};
use crate::ir::{Expr, LocalId, Operand};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Term, Width};
use proc_macro2::{Delimiter, Ident, Literal};

/// The most temporaries that wait at once, and the most that are folded into one expression.
const MOST_FOLDED: usize = 6;

#[derive(Default)]
pub struct Waiting {
    values: Vec<(LocalId, Tokens)>,
    /// How many have been added since the last statement.
    added: usize,
}

impl<'a> Eraser<'a> {
    pub(super) fn operand(&mut self, operand: &Operand) -> Tokens {
        let span = self.span;
        let compound = match operand {
            Operand::Local(local) => {
                let waiting = &mut self.body.waiting.values;
                return match waiting.iter().position(|(other, _)| other == local) {
                    Some(place) => waiting.remove(place).1,
                    None => self.local(*local).into(),
                };
            }
            Operand::Bool(value) => return Ident::new(if *value { "true" } else { "false" }, span).into(),
            Operand::Tuple(members) => {
                let members = self.operands(members);
                return group(Delimiter::Parenthesis, tokens!(#(#members,)*), span);
            }
            Operand::Int(value, width, _) => match known_width(width) {
                Some(width) => return self.integer(*value, width),
                None => {
                    let (ty, value) = (self.ty(width, Mode::Written), Literal::i128_suffixed(*value));
                    tokens_at!(span=> __ats::convert::<#ty>(#value))
                }
            },
            Operand::Extreme(is_max, width) => {
                let ty = self.ty(width, Mode::Written);
                if *is_max { tokens!(<#ty as __ats::Integer>::MAX) } else { tokens!(<#ty as __ats::Integer>::MIN) }
            }
            Operand::Constant(var) => self.ty(&Term::var(var), Mode::Written),
            Operand::Null => tokens!(__ats::NULL),
        };
        group(Delimiter::None, compound, span)
    }

    pub(super) fn operands(&mut self, operands: &[Operand]) -> Vec<Tokens> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    pub(super) fn integer(&mut self, value: i128, width: Width) -> Tokens {
        if !width.holds(value, 64) {
            return group(Delimiter::Parenthesis, self.bug(&format!("{value} is not a {}", width.name())), self.span);
        }
        self.assert_portable(value, width);
        let size = value.unsigned_abs();
        let mut literal = match (width.bits, width.signed) {
            (None, false) if size <= u32::MAX.into() => Literal::usize_suffixed(size as usize),
            (None, true) if size <= i32::MAX as u128 => Literal::isize_suffixed(size as isize),
            _ => format!("{size}{}", width.name()).parse().unwrap_or_else(|_| Literal::u128_unsuffixed(size)),
        };
        literal.set_span(self.span);
        if value < 0 { group(Delimiter::Parenthesis, tokens!(-#literal), self.span) } else { literal.into() }
    }

    /// The type of an operand, as far as it matters to erasure.
    pub(super) fn type_of(&self, operand: &Operand) -> Option<Term> {
        match operand {
            Operand::Local(local) => Some(self.program.locals[*local].ty.clone()),
            Operand::Int(_, width, _) | Operand::Extreme(_, width) => Some(Term::app(Head::Int, vec![width.clone()])),
            Operand::Constant(var) => {
                Some(Term::app(Head::Int, vec![Term::width(self.scope.find(var)?.generic?.width?)]))
            }
            Operand::Bool(_) => Some(Term::atom(Head::Bool)),
            Operand::Null => Some(Term::atom(Head::Ptr)),
            Operand::Tuple(members) => {
                Some(Term::app(Head::Tuple, members.iter().map(|member| self.type_of(member)).collect::<Option<_>>()?))
            }
        }
    }

    /// Whether the local is the checker's own, and is used exactly once.
    pub(super) fn is_temporary(&self, local: LocalId) -> bool {
        let declared = &self.program.locals[local];
        declared.name.is_none() && !declared.mutable && self.survey.uses[local] == 1
    }

    /// Holds back `let local = value`, if it can be written where it is used.
    pub(super) fn hold_back(&mut self, local: LocalId, value: &'a Expr) -> bool {
        let delimiter = match value {
            Expr::Use(_) | Expr::Select(..) | Expr::Offset { .. } | Expr::FieldAddress { .. } => Delimiter::None,
            Expr::Not(_) | Expr::Binary { checked: false, .. } | Expr::Cast { checked: false, .. } => {
                Delimiter::Parenthesis
            }
            _ => return false,
        };
        if self.body.waiting.added >= MOST_FOLDED
            || !self.is_temporary(local)
            || !is_scalar(&self.program.locals[local].ty)
        {
            return false;
        }
        let value = match value {
            Expr::Use(operand) => self.operand(operand),
            _ => group(delimiter, self.expr(value), self.span),
        };
        self.body.waiting.values.push((local, value));
        self.body.waiting.added += 1;
        true
    }

    /// Gives each temporary that is still waiting its `let`.
    pub(super) fn release(&mut self, tokens: &mut Tokens) {
        for (local, value) in std::mem::take(&mut self.body.waiting).values {
            let name = self.local(local);
            tokens.append(tokens_at!(self.span=> let #name = #value;));
        }
    }

    /// Writes code that may run after a local has changed, so that no waiting value may move into it.
    pub(super) fn later<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let waiting = std::mem::take(&mut self.body.waiting);
        let written = write(self);
        self.body.waiting = waiting;
        written
    }
}
