//! Patterns.

use super::ast::{Ident, Pattern, PatternKind};
use super::literal::is_capitalised;
use super::parser::{Parser, Stops};
use super::token::Tok;
use crate::error::Result;

impl Parser<'_> {
    pub fn pattern(&mut self) -> Result<Pattern> {
        self.descend()?;
        let pattern = self.pattern_atom()?;
        self.depth -= 1;
        match self.tok {
            Tok::Bar if !self.stops.bar => self.unsupported(OR_PATTERNS),
            Tok::At => self.unsupported("`name @ pattern` is not supported: bind the name, then match on it"),
            Tok::DotDot => self.unsupported("range patterns are not supported: compare with `if`"),
            _ => Ok(pattern),
        }
    }

    fn pattern_atom(&mut self) -> Result<Pattern> {
        let start = self.at;
        let kind = match self.tok {
            Tok::Underscore => {
                self.bump();
                PatternKind::Wildcard
            }
            Tok::Mut => {
                self.bump();
                PatternKind::Bind { name: self.name("a name")?, mutable: true }
            }
            Tok::Var if self.peek(1).is_name() => {
                self.bump();
                PatternKind::Bind { name: self.take_ident(), mutable: true }
            }
            Tok::True | Tok::False => PatternKind::Bool(self.boolean()),
            Tok::Literal | Tok::Minus => self.integer_pattern()?,
            Tok::Paren => {
                let mut list = self.sections(Stops::BARS, false, Self::pattern)?;
                match list.single() {
                    Some(inner) => return Ok(inner),
                    None => PatternKind::Tuple(list.items),
                }
            }
            Tok::Fragment => return self.enclosed(Self::pattern),
            Tok::Amp | Tok::AndAnd => {
                return self.unsupported("`&` patterns are not supported: bind a name, and use `*`");
            }
            Tok::Bracket => return self.unsupported("slice patterns are not supported: use subscripts"),
            Tok::DotDot => return self.unsupported("`..` is not supported in a pattern: write `_` for each member"),
            tok if tok.starts_path() => self.named_pattern()?,
            _ => return Err(self.expected_name("a pattern")),
        };
        Ok(Pattern { kind, pos: self.since(start) })
    }

    fn integer_pattern(&mut self) -> Result<PatternKind> {
        let negative = self.eat(Tok::Minus);
        if !self.tok.is(Tok::Literal) {
            return Err(self.expected("an integer"));
        }
        match self.integer()? {
            Some((value, _)) => Ok(PatternKind::Int { value, negative }),
            None => self.unsupported("the only literals in a pattern are integers and booleans: compare with `==`"),
        }
    }

    fn named_pattern(&mut self) -> Result<PatternKind> {
        let start = self.at;
        let next = self.peek(1);
        if (next.is(Tok::Name) || next.is(Tok::Mut)) && self.is_word(start, "ref") {
            return self.unsupported("`ref` patterns are not supported: match on a reference instead");
        }
        if !matches!(next, Tok::Paren | Tok::PathSep | Tok::Brace)
            && !self.tok.is(Tok::PathSep)
            && !is_capitalised(self.tokens[start].name.text)
        {
            return Ok(PatternKind::Bind { name: self.name("a pattern")?, mutable: false });
        }
        let path = self.path(false)?;
        Ok(match self.tok {
            Tok::Paren => PatternKind::Constructor(path, Some(self.commas(Self::pattern)?)),
            Tok::Brace => PatternKind::Record(path, self.commas(Self::field_pattern)?),
            _ => PatternKind::Constructor(path, None),
        })
    }

    fn field_pattern(&mut self) -> Result<(Ident, Pattern)> {
        let start = self.at;
        let mutable = self.peek(1).is_name() && self.eat(Tok::Mut);
        let (name, written) = if mutable { (self.take_ident(), false) } else { self.field_label()? };
        if written {
            return Ok((name, self.pattern()?));
        }
        Ok((name, Pattern { kind: PatternKind::Bind { name, mutable }, pos: self.since(start) }))
    }
}

const OR_PATTERNS: &str = "or-patterns are not supported: write an arm for each alternative";
