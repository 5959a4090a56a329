//! Attributes. Only those that cannot change what an item means are let through.

use super::ast::{Attributes, Raw};
use super::parser::{Origin, Parser};
use super::token::Tok;
use crate::error::{Code, Result, fail};

impl Parser<'_> {
    /// The index that follows any attributes at `index`.
    pub fn past_attributes(&self, mut index: usize) -> usize {
        while self.tok_at(index).is(Tok::Pound) {
            let bracket = index + if self.tok_at(index + 1).is(Tok::Bang) { 2 } else { 1 };
            if !self.tok_at(bracket).is(Tok::Bracket) {
                break;
            }
            index = self.after(bracket);
        }
        index
    }

    /// Passes doc comments where nothing can carry them, and refuses other attributes.
    pub fn skip_docs(&mut self) -> Result<()> {
        while self.tok.is(Tok::Pound) {
            let start = self.at;
            self.bump();
            self.eat(Tok::Bang);
            if !self.tok.is(Tok::Bracket) {
                return Err(self.expected("`[`"));
            }
            let doc = self.is_word(self.at + 1, "doc");
            self.seek(self.after(self.at));
            if !doc {
                return fail(
                    Code::Unsupported,
                    self.since(start),
                    "only a doc comment can stand here, not an attribute",
                );
            }
        }
        Ok(())
    }

    /// Takes one `#![...]` at the top of a block, and says whether it is `#![no_abort]`.
    pub fn inner_attribute(&mut self) -> Result<bool> {
        let start = self.at;
        self.seek(self.after(start + 2));
        let no_abort = self.is_word(start + 3, "no_abort") && self.at == start + 5;
        if no_abort && self.origin == Origin::File {
            return fail(
                Code::Unsupported,
                self.since(start),
                "`#![no_abort]` belongs in the block that loads this file",
            );
        }
        if !no_abort && !self.is_word(start + 3, "doc") {
            return fail(Code::Unsupported, self.since(start), "the only attribute of a whole block is `#![no_abort]`");
        }
        Ok(no_abort)
    }

    pub fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        if !self.tok.is(Tok::Pound) {
            return Ok(attributes);
        }
        let mut keyword = self.past_attributes(self.at);
        while matches!(self.tok_at(keyword), Tok::Pub | Tok::Paren) {
            keyword = self.after(keyword);
        }
        while self.eat(Tok::Pound) {
            if self.tok.is(Tok::Bang) {
                return fail(Code::Syntax, self.here(), "`#![...]` and `//!` can stand only at the top of a block");
            }
            if !self.tok.is(Tok::Bracket) {
                return Err(self.expected("`[`"));
            }
            let outer = self.open();
            self.attribute(&mut attributes, self.tok_at(keyword).is(Tok::Struct))?;
            self.close(outer, "`]`")?;
        }
        Ok(attributes)
    }

    fn attribute(&mut self, attributes: &mut Attributes, on_struct: bool) -> Result<()> {
        if !self.tok.is_word() {
            return Err(self.expected("the name of an attribute"));
        }
        let name = self.tokens[self.at].name.text;
        match name {
            _ if self.peek(1).is(Tok::PathSep) => return self.unsupported(&refusal(name)),
            "no_abort" => attributes.no_abort = true,
            "auto" => attributes.auto = true,
            "borrowed" => attributes.borrowed = true,
            "refused" => return self.refused(attributes),
            "repr" if !on_struct => return self.unsupported("`repr` can stand only on a struct"),
            "repr" | "doc" | "inline" | "cold" | "must_use" | "track_caller" | "deprecated" | "allow" => {
                attributes.carried.push(self.carried(name == "repr")?);
                return Ok(());
            }
            _ => return self.unsupported(&refusal(name)),
        }
        self.bump();
        Ok(())
    }

    fn refused(&mut self, attributes: &mut Attributes) -> Result<()> {
        self.bump();
        self.expect(Tok::Paren, "the name of an error, as in `#[refused(used-twice)]`")?;
        let start = self.at;
        let mut name = self.member("the name of an error")?.name.text.to_string();
        while self.eat(Tok::Minus) {
            name.push('-');
            name.push_str(self.member("the rest of the error's name")?.name.text);
        }
        if attributes.refused.replace((name, self.since(start))).is_some() {
            return fail(Code::Syntax, self.since(start), "an item can have only one `#[refused(..)]`");
        }
        self.expect(Tok::Close, "`)`")
    }

    /// `name`, `name = "literal"` or `name(...)` with more of the same inside.
    fn carried(&mut self, repr: bool) -> Result<Raw> {
        let start = self.at;
        let end = self.tokens[start - 1].link as usize;
        self.bump();
        while self.at < end {
            match self.tok {
                Tok::Name if repr && !matches!(self.tokens[self.at].name.text, "C" | "align") => {
                    return self.unsupported("only `repr(C)` and `repr(align(..))` are supported");
                }
                Tok::Eq if self.peek(1).is(Tok::Literal) => {}
                Tok::Literal | Tok::Paren | Tok::Close | Tok::Comma | Tok::PathSep => {}
                tok if tok.is_word() => {}
                _ => return self.unsupported("an attribute can hold only names and literals, not code or macro calls"),
            }
            self.bump();
        }
        self.seek(start);
        let mut raw = Raw::new();
        while self.at < end {
            self.raw_token(&mut raw)?;
        }
        Ok(raw)
    }
}

fn refusal(name: &str) -> String {
    let advice = match name {
        "cfg" | "cfg_attr" => "it would change the block after it was checked, so put it on the whole `ats!` call",
        "derive" => "derived code is not checked, so write the `impl` in the block",
        "no_mangle" | "export_name" | "link_section" | "unsafe" => "put it on a Rust function that calls this one",
        _ => {
            "a block allows `doc`, `inline`, `cold`, `must_use`, `track_caller`, `deprecated`, `allow`, `repr`, \
              `no_abort`, `auto`, `borrowed` and `refused`"
        }
    };
    format!("the attribute `{name}` is not supported: {advice}")
}
