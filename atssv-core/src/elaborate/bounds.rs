//! Bounds and other Rust that is passed on unparsed: what the block's own names cannot mean there.

use super::{Elaborator, StaticName};
use crate::error::{Code, Result, error, fail};
use crate::statics::Sort;
use crate::syntax::ast::{Ident, RawToken, angle_depths, is_mark};

impl Elaborator<'_> {
    /// `A + B<C>`, or the trait of an `impl`.
    pub(super) fn check_bounds(&self, bounds: &[RawToken]) -> Result<()> {
        for bound in split(bounds, '+') {
            if let [RawToken::Ident(name), rest @ ..] = bound
                && !is_mark(rest.first(), ':')
                && self.is_rust_type(*name)
            {
                return fail(Code::Sort, name.pos, format!("`{}` is a type, and a trait is needed here", name.name));
            }
        }
        self.check_rust_names(bounds)
    }

    /// `A: B, C: D`
    pub(super) fn check_predicates(&self, predicates: &[RawToken]) -> Result<()> {
        split(predicates, ',').into_iter().try_for_each(|clause| {
            let is_colon = |at: usize| is_mark(clause.get(at), ':');
            let depths = angle_depths(clause);
            let is_alone = |&at: &usize| depths[at] == 0 && is_colon(at) && !is_colon(at - 1) && !is_colon(at + 1);
            let Some(colon) = (1..clause.len()).find(is_alone) else { return Ok(()) };
            self.check_rust_names(&clause[..colon]).and_then(|()| self.check_bounds(&clause[colon + 1..]))
        })
    }

    fn is_rust_type(&self, name: Ident) -> bool {
        match self.scope.statics.get(name.name) {
            Some(StaticName::Term(term)) => matches!(term.sort(), Sort::Plain { .. }),
            meaning => matches!(meaning, Some(StaticName::Struct(_))),
        }
    }

    pub(super) fn check_rust_names(&self, tokens: &[RawToken]) -> Result<()> {
        for (at, token) in tokens.iter().enumerate() {
            let is_path = |at: usize| is_mark(tokens.get(at), ':') && is_mark(tokens.get(at + 1), ':');
            let is_alone = !is_path(at + 1) && (at < 2 || !is_path(at - 2)) && !is_mark(tokens.get(at + 1), '=');
            match token {
                RawToken::Group { inner, .. } => self.check_rust_names(inner)?,
                RawToken::Ident(name) if is_alone => self.check_rust_name(*name, &tokens[at + 1..])?,
                _ => {}
            }
        }
        Ok(())
    }

    fn check_rust_name(&self, name: Ident, after: &[RawToken]) -> Result<()> {
        match self.scope.statics.get(name.name) {
            Some(StaticName::Struct(record)) => {
                let wanted = record.params.iter().filter(|param| !matches!(param.sort, Sort::Lifetime)).count();
                let end = angle_depths(after).iter().position(|&depth| depth <= 0).unwrap_or(after.len());
                let args = split(after.get(1..end).unwrap_or_default(), ',');
                if args.iter().filter(|arg| !matches!(arg, [RawToken::Lifetime(_)])).count() == wanted {
                    return Ok(());
                }
                fail(
                    Code::Arity,
                    name.pos,
                    format!("`{}` takes {wanted} generic arguments besides lifetimes", name.name),
                )
            }
            Some(StaticName::Dataview(_)) => not_rust(name),
            None if is_own_word(name) && !is_mark(after.first(), ':') => not_rust(name),
            _ => Ok(()),
        }
    }
}

/// The block's words for types that Rust spells otherwise, or not at all.
pub(super) fn is_own_word(name: Ident) -> bool {
    matches!(name.name.text, "Int" | "Bool" | "int" | "top")
}

fn not_rust(name: Ident) -> Result<()> {
    let message = format!("this is read by Rust, where `{}` means nothing", name.name);
    Err(error(Code::NotPlain, name.pos, message).note("write a Rust type, such as `isize` or `bool`"))
}

/// The parts between the marks that are in no angle brackets.
pub(super) fn split(tokens: &[RawToken], mark: char) -> Vec<&[RawToken]> {
    let mut depths = angle_depths(tokens).into_iter();
    let parts = tokens.split(|token| depths.next() <= Some(0) && is_mark(Some(token), mark));
    parts.filter(|part| !part.is_empty()).collect()
}
