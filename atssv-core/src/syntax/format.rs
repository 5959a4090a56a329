//! The formatting macros, which are the only Rust macros that a body may call.

use super::ast::{ExprKind, Format, Ident, Path};
use super::expected::reserved;
use super::literal;
use super::parser::Parser;
use super::path::name_as_expr;
use super::source::Pos;
use super::token::{Tok, is_reserved};
use crate::error::{Code, Result, fail};
use crate::name::Name;
use std::collections::BTreeSet;

impl Parser<'_> {
    /// At the `!` after `path`.
    pub fn macro_call(&mut self, start: usize, path: &Path) -> Result<ExprKind> {
        self.bump();
        let name = path.segments[path.segments.len() - 1].name;
        let advice = match name.name.text {
            "panic" | "unreachable" | "assert" | "print" | "println" | "eprintln" | "format" | "write" => {
                if self.at == start + 2 {
                    return self.format(name);
                }
                "write its name alone, with no path"
            }
            "assert_eq" | "debug_assert_eq" => "write `assert!(a == b)`",
            "assert_ne" | "debug_assert_ne" => "write `assert!(a != b)`",
            "debug_assert" => "write `assert!`, whose fact holds in every build",
            "todo" | "unimplemented" => "write `panic!`, or `?` to see what is known here",
            "writeln" => "write `write!` with `\\n`",
            "matches" => "use `match`",
            _ => "its expansion cannot be checked, so call it in a function outside the block",
        };
        fail(
            Code::Unsupported,
            self.since(start),
            format!("the macro `{}!` is not supported here: {advice}", name.name),
        )
    }

    /// At the group of arguments.
    pub fn format(&mut self, name: Ident) -> Result<ExprKind> {
        let outer = self.open();
        let mut format = Box::new(Format { name, subject: None, template: None, args: Vec::new() });
        if matches!(name.name.text, "assert" | "write") {
            format.subject = Some(self.expr()?);
            if !self.tok.is(Tok::Close) {
                self.expect(Tok::Comma, "`,` or `)`")?;
            }
        }
        if !self.tok.is(Tok::Close) || matches!(name.name.text, "print" | "format" | "write") {
            self.template_and_arguments(&mut format)?;
        }
        self.close(outer, "`,` or `)`")?;
        Ok(ExprKind::Format(format))
    }

    fn template_and_arguments(&mut self, format: &mut Format) -> Result<()> {
        let pos = self.here();
        let value = if self.tok.is(Tok::Literal) { literal::string(self.literal_text()) } else { None };
        let Some(value) = value else { return Err(self.expected("a format string, such as `\"{}\"`")) };
        format.template = Some((self.literal_text().clone(), pos));
        self.bump();
        let mut named = BTreeSet::new();
        while self.eat(Tok::Comma) && !self.tok.is(Tok::Close) {
            let mut label = None;
            if self.tok.is_word() && self.peek(1).is(Tok::Eq) {
                let name = self.member("the name of an argument")?;
                self.bump();
                named.insert(name.name.text);
                label = Some(name);
            }
            format.args.push((label, self.expr()?));
        }
        let (unnamed, captured): (Vec<&str>, Vec<&str>) =
            captures(&value).into_iter().partition(|name| name.is_empty());
        if unnamed.len() > format.args.len() {
            return fail(Code::Arity, pos, "this format string has more `{}` than there are arguments");
        }
        for capture in captured {
            if named.insert(capture) {
                let name = captured_name(capture, pos)?;
                format.args.push((Some(name), name_as_expr(name)));
            }
        }
        Ok(())
    }
}

fn captured_name(text: &str, pos: Pos) -> Result<Ident> {
    if is_reserved(text) {
        return Err(reserved(text, pos));
    }
    let valid = text.chars().all(|c| literal::is_letter(c) || c.is_ascii_digit());
    if !valid || matches!(text, "_" | "Self" | "crate" | "super") {
        return fail(Code::Syntax, pos, format!("a format string cannot capture `{text}`: pass it as an argument"));
    }
    Ok(Ident { name: Name::new(text), pos })
}

/// The names that a template uses, as in `{x}` and `{:width$}`, and an empty one for each `{}`. One that was missed
/// would be used unchecked, so this reads the string's value, in which `\x7b` is a brace.
fn captures(template: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut rest = template;
    while let Some((_, after)) = rest.split_once('{') {
        if let Some(after) = after.strip_prefix('{') {
            rest = after;
            continue;
        }
        let (argument, after) = after.split_at(after.find([':', '}']).unwrap_or(after.len()));
        names.push(argument.trim());
        rest = after;
        let Some(mut spec) = after.strip_prefix(':') else { continue };
        // Any character can be the fill, even a brace.
        let mut chars = spec.chars();
        if chars.next().is_some() && matches!(chars.next(), Some('<' | '^' | '>')) {
            spec = chars.as_str();
        }
        (spec, rest) = spec.split_once('}').unwrap_or((spec, ""));
        for count in spec.split_inclusive('$').filter_map(|part| part.strip_suffix('$')) {
            let word = count.rsplit(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_').next();
            names.extend(
                word.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|word| !word.is_empty()),
            );
        }
    }
    names.retain(|name| !name.starts_with(|c: char| c.is_ascii_digit()));
    names
}
