//! Paths, and the braces of fields that can follow one in a term, an expression or a pattern.

use super::ast::{Expr, ExprKind, Ident, Path, Segment, Static, StaticKind};
use super::literal::is_capitalised;
use super::parser::{Parser, Stops};
use super::token::Tok;
use crate::error::{Code, Result, fail};

fn path_of(name: Ident) -> Path {
    Path { global: false, segments: vec![Segment { name, args: Vec::new() }] }
}

pub fn name_as_term(name: Ident) -> Static {
    Static { kind: StaticKind::Path(path_of(name)), pos: name.pos }
}

pub fn name_as_expr(name: Ident) -> Expr {
    Expr { kind: ExprKind::Path(path_of(name)), pos: name.pos }
}

impl Parser<'_> {
    /// In statics, generic arguments need no `::` before them.
    pub fn path(&mut self, in_statics: bool) -> Result<Path> {
        let mut path = match self.tok {
            Tok::Lt => self.bracketed_type()?,
            _ => Path { global: self.eat(Tok::PathSep), segments: Vec::with_capacity(1) },
        };
        loop {
            if !self.tok.is_word() {
                return Err(self.expected("a name"));
            }
            let name = self.take_ident();
            let mut args = self.turbofish()?;
            if in_statics
                && matches!(self.tok, Tok::Lt | Tok::Shl)
                && args.is_empty()
                && self.takes_generic_arguments(name, path.global || !path.segments.is_empty())
            {
                self.eat_char(b'<');
                args = self.angle_terms()?;
            }
            path.segments.push(Segment { name, args });
            if !self.eat(Tok::PathSep) {
                return Ok(path);
            }
        }
    }

    /// `<Type>::`, as macros write it before an associated item.
    fn bracketed_type(&mut self) -> Result<Path> {
        let start = self.at;
        self.bump();
        if let StaticKind::Path(path) = self.with(Stops::ANGLE, Self::term)?.kind
            && self.eat_char(b'>')
            && self.eat(Tok::PathSep)
        {
            return Ok(path);
        }
        let message = "this qualified path is not supported: write `Type::name` or `Trait::name`";
        fail(Code::Unsupported, self.since(start), message)
    }

    /// `::<T>`, if it is there.
    pub fn turbofish(&mut self) -> Result<Vec<Static>> {
        if !self.tok.is(Tok::PathSep) || self.tokens[self.at + 2].char != b'<' {
            return Ok(Vec::new());
        }
        self.seek(self.at + 3);
        self.angle_terms()
    }

    /// Whether braces at the cursor hold the fields of the struct that `path` names.
    pub fn at_record(&self, path: &Path) -> bool {
        if !self.tok.is(Tok::Brace) || self.stops.brace {
            return false;
        }
        let capitalised = path.segments.last().is_some_and(|last| is_capitalised(last.name.name.text));
        let first = self.past_attributes(self.at + 1);
        let applied = matches!(self.tok_at(self.after(self.at)), Tok::Paren | Tok::Brace);
        capitalised
            && match (self.tok_at(first), self.tok_at(first + 1)) {
                (Tok::DotDot, _) => true,
                (Tok::Close, _) => !applied,
                (word, Tok::Colon) => word.is_word(),
                (word, Tok::Comma | Tok::Close) => word.is_name() && !applied,
                _ => false,
            }
    }

    /// A field's name, and whether a colon followed it.
    pub fn field_label(&mut self) -> Result<(Ident, bool)> {
        self.skip_docs()?;
        if self.tok.is(Tok::DotDot) {
            return self.unsupported("`..` is not supported among a struct's fields: name every field");
        }
        if !self.peek(1).is(Tok::Colon) {
            return Ok((self.name("the name of a field")?, false));
        }
        let name = self.member("the name of a field")?;
        self.bump();
        Ok((name, true))
    }
}
