//! An exported function's guards, tested at run time over the mathematical integers.
//!
//! Arithmetic is in `i128` and panics if it overflows, so a test never passes by wrapping.

use super::Eraser;
use super::exports::Exported;
use super::types::{Mode, known_width};
use crate::ir::Source;
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Kind, Sort, Term, Var, Width};
use proc_macro2::Literal;

impl Eraser<'_> {
    pub(super) fn entry_tests(&mut self, exported: &Exported) -> Tokens {
        let mut tests = Tokens::Empty;
        for (test, text) in &exported.export.tests {
            let test = self.evaluate(&test.solved(), exported);
            let message = format!("`{}` requires {text}", exported.function.name.name);
            tests.append(tokens_at!(self.span=> if !#test { __ats::refuse(#message) }));
        }
        tests
    }

    /// A `bool` or an `i128`, which can stand beside any operator.
    fn evaluate(&mut self, term: &Term, exported: &Exported) -> Tokens {
        let span = self.span;
        match &term.kind {
            Kind::Var(var) => {
                let (value, _) = self.source(var, exported);
                if matches!(var.sort, Sort::Bool) {
                    value
                } else {
                    tokens_at!(span=> __ats::convert::<__ats::i128>(#value))
                }
            }
            Kind::Sum(parts, constant) => {
                let mut total = (*constant != 0).then(|| wide(*constant));
                for (part, times) in parts {
                    let (part, factor) = (self.evaluate(part, exported), wide(*times));
                    let part = if *times == 1 { part } else { tokens_at!(span=> __ats::mul(#factor, #part)) };
                    total = Some(match total {
                        Some(total) => tokens_at!(span=> __ats::add(#total, #part)),
                        None => part,
                    });
                }
                total.unwrap_or_else(|| wide(0))
            }
            Kind::App(head, args) => self.evaluate_application(head, args, exported),
            Kind::Meta(_) | Kind::Exists(_) | Kind::Forall(_) => self.bug(&format!("`{term}` cannot be tested")),
        }
    }

    fn evaluate_application(&mut self, head: &Head, args: &[Term], exported: &Exported) -> Tokens {
        let span = self.span;
        let values = match (head, args) {
            (Head::Max, [width]) => {
                let ty = self.ty(width, Mode::Written);
                return tokens_at!(span=> __ats::convert::<__ats::i128>(<#ty as __ats::Integer>::MAX));
            }
            (Head::InRange, [width, value]) => {
                let ty = self.ty(width, Mode::Written);
                let value = match value.as_var() {
                    Some(var) => self.source(var, exported).0,
                    None => self.evaluate(value, exported),
                };
                return tokens!(__ats::fits::<#ty>(#value));
            }
            (Head::Lt | Head::Le | Head::Eq, [left, right]) => self.at_one_width(left, right, exported),
            _ => None,
        };
        let values = values.unwrap_or_else(|| args.iter().map(|arg| self.evaluate(arg, exported)).collect());
        match (head, &values[..]) {
            (Head::True, []) => tokens!(true),
            (Head::False, []) => tokens!(false),
            (Head::Mul, [a, b]) => tokens_at!(span=> __ats::mul(#a, #b)),
            (Head::Div, [a, b]) => tokens_at!(span=> __ats::div(#a, #b)),
            (Head::Rem, [a, b]) => tokens_at!(span=> __ats::rem(#a, #b)),
            (Head::Choice, [test, yes, no]) => tokens!((if #test { #yes } else { #no })),
            (Head::Lt, [a, b]) => tokens!((#a < #b)),
            (Head::Le, [a, b]) => tokens!((#a <= #b)),
            (Head::Eq | Head::Iff, [a, b]) => tokens!((#a == #b)),
            (Head::Not, [a]) => tokens!((!#a)),
            (Head::And, [_, ..]) => tokens!((#(#values)&&*)),
            (Head::Or, [_, ..]) => tokens!((#(#values)||*)),
            _ => self.bug("a guard cannot be tested"),
        }
    }

    /// Both sides of a comparison in their own type, if they have the same one and need no arithmetic.
    fn at_one_width(&mut self, left: &Term, right: &Term, exported: &Exported) -> Option<Vec<Tokens>> {
        let width = self.source(left.as_var().or(right.as_var())?, exported).1?;
        let mut side = |term: &Term| match (&term.kind, term.as_int()) {
            (Kind::Var(var), _) => Some(self.source(var, exported)).filter(|it| it.1 == Some(width)).map(|it| it.0),
            (Kind::App(Head::Max, of), _) if of.first().and_then(known_width) == Some(width) => {
                let ty = self.width(width);
                Some(tokens!(<#ty as __ats::Integer>::MAX))
            }
            (_, Some(value)) if width.holds(value, 32) => Some(self.integer(value, width)),
            _ => None,
        };
        Some(vec![side(left)?, side(right)?])
    }

    /// The value of a variable in its own type, and its width if it is an integer of a known one.
    fn source(&mut self, var: &Var, exported: &Exported) -> (Tokens, Option<Width>) {
        let source = exported.export.sources.iter().find(|(other, _)| other.id == var.id);
        let found = match source.map(|(_, source)| source) {
            Some(Source::Value(position)) => exported.params.get(*position).map(|name| {
                (tokens!(#name), known_width(&self.program.locals[exported.function.params[*position]].ty))
            }),
            Some(Source::Length(position)) => {
                exported.params.get(*position).map(|name| (tokens!(__ats::Length::length(&#name)), Some(Width::USIZE)))
            }
            Some(Source::Field(position, def, field)) => exported.params.get(*position).map(|name| {
                let width = def.fields().get(*field).and_then(|field| known_width(&field.ty));
                (self.sealed_field(&tokens!(#name), def, *field, false), width)
            }),
            None => self.scope.find(var).and_then(|param| Some((param.spelling()?, param.generic?.width))),
        };
        found.unwrap_or_else(|| (self.bug(&format!("`{}` has no value to test", var.name)), None))
    }
}

fn wide(value: i128) -> Tokens {
    let literal = Literal::i128_suffixed(value);
    tokens!(#literal)
}
