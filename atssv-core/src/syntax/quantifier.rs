//! Static variables, their sorts and their guards.

use super::ast::{Binder, Quantifier, Sort};
use super::parser::{Parser, Stops};
use super::token::Tok;
use crate::error::Result;

impl Parser<'_> {
    /// Any number of `{...}`.
    pub fn quantifiers(&mut self) -> Result<Vec<Quantifier>> {
        let mut quantifiers = Vec::new();
        while self.tok.is(Tok::Brace) {
            quantifiers.push(self.quantifier()?);
        }
        Ok(quantifiers)
    }

    /// The group at the cursor, in braces or brackets.
    pub fn quantifier(&mut self) -> Result<Quantifier> {
        let outer = self.open();
        let binders = self.binders()?;
        let separated = binders.is_empty() || matches!(self.tok_at(self.at - 1), Tok::Comma | Tok::Semi);
        let mut guards = Vec::new();
        if self.eat(Tok::Bar) || separated {
            while !self.tok.is(Tok::Close) {
                guards.push(self.term()?);
                if !self.eat(Tok::Comma) && !self.eat(Tok::Semi) {
                    break;
                }
            }
        }
        self.close(outer, "`,` or the end of the quantifier, as in `{m: int, n: int | m < n}`")?;
        Ok(Quantifier { binders, guards })
    }

    /// Whether `a: ` or `a, b: ` stands at `index`.
    pub fn starts_binders(&self, mut index: usize) -> bool {
        while self.tok_at(index).is_word() && self.tok_at(index + 1).is(Tok::Comma) {
            index += 2;
        }
        self.tok_at(index).is_word() && self.tok_at(index + 1).is(Tok::Colon)
    }

    /// `a: type, m, n: int`
    pub fn binders(&mut self) -> Result<Vec<Binder>> {
        let mut binders = Vec::new();
        while self.starts_binders(self.at) {
            let mut names = vec![self.name("the name of a static variable")?];
            while self.eat(Tok::Comma) {
                names.push(self.name("the name of a static variable")?);
            }
            self.bump();
            let sort = self.sort()?;
            for name in names {
                binders.push(Binder { name, sort: sort.clone() });
            }
            if !self.eat(Tok::Comma) && !self.eat(Tok::Semi) {
                break;
            }
        }
        Ok(binders)
    }

    pub fn sort(&mut self) -> Result<Sort> {
        let name = self.name("a sort, such as `int`, `nat`, `addr`, `bool`, `type` or `view`")?;
        if !matches!(self.tok, Tok::Lt | Tok::Shl) {
            return Ok(Sort { name, cell: None });
        }
        self.eat_char(b'<');
        let cell = self.with(Stops::ANGLE, Self::term)?;
        if !self.eat_char(b'>') {
            return Err(self.expected("`>`"));
        }
        Ok(Sort { name, cell: Some(Box::new(cell)) })
    }
}
