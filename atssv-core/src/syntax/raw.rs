//! Rust that is passed on unparsed: bounds, `where` clauses, visibility and opaque types.
//!
//! None of it may hold a block or a macro call, because the checker would never see that code.

use super::ast::{Generic, GenericKind, Generics, Raw, RawToken, angle_depths};
use super::parser::Parser;
use super::source::Pos;
use super::token::Tok;
use crate::error::{Code, Result, fail};

impl Parser<'_> {
    /// `<'a, T: Bound, const N: usize>`, if it is there.
    pub fn generics(&mut self) -> Result<Generics> {
        let mut generics = Generics::default();
        if !self.eat_char(b'<') {
            return Ok(generics);
        }
        while !self.eat_char(b'>') {
            generics.params.push(self.generic()?);
            if self.tok.is(Tok::Eq) {
                return self.unsupported("a generic parameter cannot have a default: write the argument at each use");
            }
            if !self.eat(Tok::Comma) && self.tokens[self.at].char != b'>' {
                return Err(self.expected("`,` or `>`"));
            }
        }
        Ok(generics)
    }

    fn generic(&mut self) -> Result<Generic> {
        self.skip_docs()?;
        if self.eat(Tok::Const) {
            let name = self.name("the name of a constant")?;
            self.expect(Tok::Colon, "`:` and the constant's type")?;
            return Ok(Generic { name, kind: GenericKind::Const(self.name("an integer type")?), bounds: Raw::new() });
        }
        let (name, kind) = match self.tok {
            Tok::Lifetime => (self.take_ident(), GenericKind::Lifetime),
            _ => (self.name("a generic parameter")?, GenericKind::Type),
        };
        let bounds = if self.eat(Tok::Colon) { self.bounds()? } else { Raw::new() };
        Ok(Generic { name, kind, bounds })
    }

    /// What follows `where`, if it is there.
    pub fn predicates(&mut self) -> Result<Raw> {
        let mut raw = Raw::new();
        if self.eat(Tok::Where) {
            self.extend_bounds(&mut raw)?;
            while self.tok.is(Tok::Comma) {
                self.raw_token(&mut raw)?;
                self.extend_bounds(&mut raw)?;
            }
        }
        Ok(finished(raw))
    }

    pub fn visibility(&mut self) -> Result<Raw> {
        let mut raw = Raw::new();
        if self.tok.is(Tok::Pub) {
            self.raw_token(&mut raw)?;
            if self.tok.is(Tok::Paren) {
                if !matches!(self.peek(1), Tok::Root | Tok::SelfValue | Tok::In) {
                    self.bump();
                    return Err(self.expected("`crate`, `super`, `self` or `in`"));
                }
                self.raw_token(&mut raw)?;
            }
        }
        Ok(raw)
    }

    /// Bounds, a trait's path, or a `dyn` or `fn` type.
    pub fn bounds(&mut self) -> Result<Raw> {
        let mut raw = Raw::new();
        self.extend_bounds(&mut raw)?;
        Ok(finished(raw))
    }

    /// `<T as Trait>::Name`
    pub fn projection(&mut self) -> Result<Raw> {
        let mut raw = Raw::new();
        self.raw_angles(&mut raw)?;
        if !self.tok.is(Tok::PathSep) {
            return Err(self.expected("`::` and the name of an associated item"));
        }
        while self.tok.is(Tok::PathSep) && self.peek(2).is_word() {
            self.raw_tokens(3, &mut raw)?;
            if self.at_generic_arguments() {
                self.raw_angles(&mut raw)?;
            }
        }
        Ok(finished(raw))
    }

    fn extend_bounds(&mut self, raw: &mut Raw) -> Result<()> {
        loop {
            match self.tok {
                _ if self.tokens[self.at].char == b'<' => self.raw_angles(raw)?,
                Tok::PathSep if self.peek(2).is_word() => self.raw_tokens(3, raw)?,
                Tok::Arrow if self.peek(2).is(Tok::Impl) => self.raw_tokens(3, raw)?,
                Tok::Arrow | Tok::PathSep => self.raw_tokens(2, raw)?,
                _ if self.continues_bounds() => self.raw_token(raw)?,
                _ => return Ok(()),
            }
        }
    }

    #[rustfmt::skip]
    pub fn continues_bounds(&self) -> bool {
        use Tok::*;
        match self.tok {
            For => self.peek(1).is(Lt),
            Name | Fn | Const | Extern | Unsafe => !self.starts_item(self.at),
            // `!` and reserved names are taken only to be refused.
            Root | SelfValue | Lifetime | Literal | Underscore | Paren | Bracket | Fragment | Dyn | Mut | Plus | Star
                | Amp | AndAnd | Colon | Question | Bang | Reserved => true,
            _ => false,
        }
    }

    /// From a `<` to its `>`.
    fn raw_angles(&mut self, raw: &mut Raw) -> Result<()> {
        let mut open = 0;
        loop {
            match self.tokens[self.at].char {
                _ if self.tok.is(Tok::Arrow) => self.raw_token(raw)?,
                _ if matches!(self.tok, Tok::Close | Tok::Semi | Tok::Fun) => return Err(self.expected("`>`")),
                b'<' => open += 1,
                b'>' => open -= 1,
                _ => {}
            }
            self.raw_token(raw)?;
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn raw_tokens(&mut self, count: usize, raw: &mut Raw) -> Result<()> {
        (0..count).try_for_each(|_| self.raw_token(raw))
    }

    /// Takes one token or group.
    pub fn raw_token(&mut self, raw: &mut Raw) -> Result<()> {
        let (token, pos) = (self.tokens[self.at], self.pos_at(self.at));
        raw.push(match (self.tok, token.char) {
            (Tok::Paren | Tok::Bracket | Tok::Fragment, _) => return self.raw_group(raw),
            (Tok::Brace, _) => {
                return self.unsupported("a bound or Rust type cannot hold braces: use a named constant");
            }
            (_, b'!') => {
                return self.unsupported("a bound or Rust type cannot hold `!`: use an alias from outside the block");
            }
            (Tok::Reserved | Tok::Close | Tok::Pound | Tok::OtherMark, _) => {
                return Err(self.expected("part of a type or a bound"));
            }
            // Types are compared by their words, which do not say whether they were raw.
            _ if token.raw => {
                return self
                    .unsupported("a bound or Rust type cannot hold a raw name: use an alias from outside the block");
            }
            (Tok::Lifetime, _) => RawToken::Lifetime(self.ident_at(self.at)),
            (Tok::Literal, _) => RawToken::Literal { text: self.literal_text().clone(), pos },
            (_, 0) => RawToken::Ident(self.ident_at(self.at)),
            (_, char) => RawToken::Punct { char: char as char, joint: token.joint, pos },
        });
        self.seek(self.at + 1);
        Ok(())
    }

    fn raw_group(&mut self, raw: &mut Raw) -> Result<()> {
        let (start, token) = (self.at, self.tokens[self.at]);
        self.descend()?;
        self.bump();
        let mut inner = Raw::new();
        // A fragment gets parentheses only for an operator's sake: a trait's path may not have them.
        let mut delimited = !token.tok.is(Tok::Fragment);
        while !self.tok.is(Tok::Close) {
            delimited |= matches!(
                self.tok,
                Tok::Plus | Tok::Minus | Tok::Star | Tok::Slash | Tok::Percent | Tok::Caret | Tok::Bar | Tok::Shl
            );
            self.raw_token(&mut inner)?;
        }
        self.bump();
        self.depth -= 1;
        // After a `;` comes the length of an array.
        if token.tok.is(Tok::Paren)
            && !raw.iter().any(|token| matches!(token, RawToken::Punct { char: ';', .. }))
            && let Some(pos) = arithmetic(&inner)
        {
            return fail(Code::Syntax, pos, "expected a type, found arithmetic");
        }
        if delimited || !has_balanced_angles(&inner) {
            raw.push(RawToken::Group { open: token.char as char, inner, pos: self.since(start) });
        } else {
            raw.append(&mut inner);
        }
        Ok(())
    }
}

/// Where a name has a number added or taken away.
fn arithmetic(tokens: &[RawToken]) -> Option<Pos> {
    tokens.windows(3).find_map(|three| match three {
        [RawToken::Ident(_), RawToken::Punct { char: '+' | '-', pos, .. }, RawToken::Literal { .. }] => Some(*pos),
        _ => None,
    })
}

/// The last mark must not join whatever is emitted after it.
fn finished(mut raw: Raw) -> Raw {
    if let Some(RawToken::Punct { joint, .. }) = raw.last_mut() {
        *joint = false;
    }
    raw
}

/// Unless it has, a fragment could close the brackets that the expansion puts around a type.
fn has_balanced_angles(tokens: &[RawToken]) -> bool {
    let depths = angle_depths(tokens);
    depths.iter().all(|&depth| depth >= 0) && depths.last().is_none_or(|&depth| depth == 0)
}
