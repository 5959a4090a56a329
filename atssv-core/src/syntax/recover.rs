//! Where items start, and how to go on after an error in one.

use super::ast::Ident;
use super::parser::{Parser, Stops};
use super::token::Tok;
use crate::error::{Code, Error, error};

impl Parser<'_> {
    /// Whether an item starts at `index`, be it one of Rust's that a block cannot hold.
    pub fn starts_item(&self, index: usize) -> bool {
        let next = self.tok_at(index + 1);
        match self.tok_at(index) {
            Tok::Name => {
                next.is(Tok::Name)
                    && matches!(
                        self.tokens[index].name.text,
                        "type" | "use" | "enum" | "trait" | "mod" | "static" | "union"
                    )
            }
            Tok::Fun | Tok::Prfun | Tok::Pub | Tok::Pound | Tok::Struct | Tok::Impl | Tok::Staload => true,
            Tok::Dataview | Tok::Viewdef | Tok::Typedef | Tok::Viewtypedef => true,
            Tok::And | Tok::Praxi | Tok::Fn => next.is_name(),
            Tok::Primitive => matches!(next, Tok::Fun | Tok::Prfun),
            Tok::Const => matches!(next, Tok::Fn | Tok::Fun) || self.tok_at(index + 2).is(Tok::Colon),
            Tok::Extern | Tok::Unsafe => {
                let keyword = self.keyword_of(index);
                match self.tok_at(keyword) {
                    Tok::Fn => self.tok_at(keyword + 1).is_name(),
                    Tok::Brace => keyword > index + 1,
                    _ => true,
                }
            }
            _ => false,
        }
    }

    /// The index of the word that says what kind of item starts at `start`.
    pub fn keyword_of(&self, start: usize) -> usize {
        let mut index = self.past_attributes(start);
        if self.tok_at(index).is(Tok::Pub) {
            index = if self.tok_at(index + 1).is(Tok::Paren) { self.after(index + 1) } else { index + 1 };
        }
        for modifier in [Tok::Primitive, Tok::Const, Tok::Unsafe, Tok::Extern, Tok::Literal] {
            let constant = modifier.is(Tok::Const) && self.tok_at(index + 1).is(Tok::Name);
            if self.tok_at(index).is(modifier) && !constant {
                index += 1;
            }
        }
        index
    }

    /// Reports the error, moves past the item at `start`, and returns the names that it would have declared.
    pub fn recover(&mut self, start: usize, error: Error) -> Vec<Ident> {
        self.errors.push(error);
        (self.depth, self.deepest, self.stops) = (0, 0, Stops::NONE);
        let keyword = self.keyword_of(start);
        let end = self.end_of_item(keyword);
        self.seek(end);
        self.declared_names(keyword, end)
    }

    fn end_of_item(&self, keyword: usize) -> usize {
        if self.tok_at(keyword).is(Tok::Close) {
            return keyword;
        }
        let dataview = self.tok_at(keyword).is(Tok::Dataview);
        // A local function stands between `let` and `in`. Counting `end` too allows for a missing `in`.
        let (mut lets, mut ins, mut ends) = (0, 0, 0);
        let mut index = self.after(keyword);
        loop {
            let before = &self.tokens[index - 1];
            let word = self.past_attributes(index);
            let starts = match self.tok_at(word) {
                Tok::Close => return word,
                _ if matches!(before.tok, Tok::Dot | Tok::Colon) => false,
                Tok::Let if self.starts_ml_let(word) => {
                    lets += 1;
                    false
                }
                Tok::In if word < 2 || !self.tok_at(word - 2).is(Tok::For) => {
                    ins += 1;
                    false
                }
                Tok::End => {
                    ends += 1;
                    false
                }
                Tok::And if dataview => false,
                Tok::Fun | Tok::Prfun | Tok::And | Tok::Fn => lets <= ins.max(ends),
                Tok::Impl => {
                    !matches!(before.tok, Tok::Amp | Tok::Mut | Tok::Lt | Tok::Comma) && !self.after_arrow(index)
                }
                _ => true,
            };
            if starts && word >= self.at && self.starts_item(word) {
                return index;
            }
            index = self.after(word);
        }
    }

    fn after_arrow(&self, index: usize) -> bool {
        index >= 2 && self.tok_at(index - 2).is(Tok::Arrow)
    }

    fn declared_names(&self, keyword: usize, end: usize) -> Vec<Ident> {
        let kind = self.tok_at(keyword);
        let mut names = Vec::new();
        let mut declare = |index: usize| {
            if index < end && self.tok_at(index).is_name() {
                names.push(self.ident_at(index));
            }
        };
        if kind.is_word() && !kind.is(Tok::Impl) {
            declare(keyword + 1);
        }
        let mut index = keyword;
        while index < end {
            match (kind, self.tok_at(index)) {
                (Tok::Dataview, Tok::And | Tok::Bar | Tok::Eq) => {
                    let mut name = self.past_attributes(index + 1);
                    while self.tok_at(name).is(Tok::Brace) {
                        name = self.after(name);
                    }
                    declare(name);
                }
                (Tok::Impl | Tok::Brace, Tok::Brace) => {
                    let mut member = index + 1;
                    while !self.tok_at(member).is(Tok::Close) {
                        if matches!(self.tok_at(member), Tok::Fun | Tok::Prfun | Tok::Fn) {
                            declare(member + 1);
                        }
                        member = self.after(member);
                    }
                }
                _ => {}
            }
            index = self.after(index);
        }
        names
    }

    /// Says what to write in place of whatever stands where an item is due.
    pub fn not_an_item(&self) -> Error {
        let (code, message) = match self.tok {
            Tok::Fn => (Code::Syntax, FN),
            Tok::Praxi => (Code::Syntax, "an axiom is trusted without proof, so it must be written `unsafe praxi`"),
            Tok::Extern => (
                Code::Syntax,
                "a foreign function's contract is trusted, so it must be written `unsafe extern \"C\" fun`",
            ),
            Tok::Unsafe => (Code::Unsupported, "`unsafe` can stand only before `praxi` and `extern \"C\" fun`"),
            Tok::Primitive => (Code::Unsupported, "only the prelude has primitives: assume a fact with `unsafe praxi`"),
            Tok::And => (Code::Syntax, "`and` can follow only a `fun`, a `prfun` or a `dataview`"),
            Tok::Const if self.peek(1).is(Tok::Fun) => (Code::Unsupported, "a function of a block cannot be `const`"),
            Tok::Const => (Code::Unsupported, "a block has no `const` items: declare this outside it"),
            Tok::Name if self.peek(1).is(Tok::Bang) => {
                (Code::Unsupported, "a macro's expansion cannot be checked: call `ats!` from inside the macro instead")
            }
            Tok::Name => match self.tokens[self.at].name.text {
                "type" => (Code::Syntax, "write `typedef`, not `type`: `typedef name (a: type) = ...`"),
                "use" | "enum" | "trait" | "mod" | "static" | "union" => {
                    (Code::Unsupported, "a block cannot hold this kind of item: move it outside the block")
                }
                _ => return self.expected(ITEMS),
            },
            _ => return self.expected(ITEMS),
        };
        error(code, self.here(), message)
    }
}

pub const FN: &str = "write `fun`, not `fn`: `fun name (x: T): U = body`";
const ITEMS: &str = "an item such as `fun`, `prfun`, `struct`, `impl`, `dataview`, `viewdef` or `typedef`";
