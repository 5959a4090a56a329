//! The cursor over the tokens, the depth limit, and the forms that every part of the grammar uses.

use super::ast::{BinaryOp, Ident, Section};
use super::literal::{self, Number};
use super::source::Pos;
use super::token::{Tok, Token, Tokens};
use crate::error::{Code, Error, Result, error, fail};
use crate::name::Name;
use std::rc::Rc;

/// The greatest depth of a tree. Later passes recurse on the compiler's stack.
const MAX_DEPTH: u32 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Block,
    File,
    Prelude,
}

/// The tokens that belong to an enclosing construct. Any delimiter lifts these.
#[derive(Clone, Copy)]
pub struct Stops {
    /// A brace opens the body of an `if`, `match`, loop or `impl`.
    pub brace: bool,
    /// `|` separates sections or arms.
    pub bar: bool,
    /// `||` is two bars, as it is after a parameter's type.
    pub double_bar: bool,
    /// `>` closes generic arguments or a metric.
    pub angle: bool,
}

impl Stops {
    pub const NONE: Stops = Stops { brace: false, bar: false, double_bar: false, angle: false };
    pub const BRACE: Stops = Stops { brace: true, ..Stops::NONE };
    pub const BAR: Stops = Stops { bar: true, ..Stops::NONE };
    pub const BARS: Stops = Stops { double_bar: true, ..Stops::BAR };
    pub const ANGLE: Stops = Stops { angle: true, ..Stops::NONE };
}

/// A parenthesised list that bars may divide.
pub struct List<T> {
    pub items: Vec<(Section, T)>,
    pub bars: u8,
    /// One member, no bar and no comma: the parentheses only group.
    pub grouping: bool,
}

pub struct Parser<'a> {
    pub source: &'a Tokens,
    pub tokens: &'a [Token],
    pub origin: Origin,
    pub at: usize,
    /// The class of the token at `at`.
    pub tok: Tok,
    pub stops: Stops,
    /// The depth of the node that is being read.
    pub depth: u32,
    /// The depth of the deepest node in the chain that is being read.
    pub deepest: u32,
    /// How many chained comparisons have been read.
    pub comparison_chains: u32,
    /// What the current item has dereferenced and assigned so far.
    pub dereferenced: Vec<Name>,
    pub assigned: Vec<(Name, Option<BinaryOp>)>,
    pub errors: Vec<Error>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Tokens, origin: Origin) -> Parser<'a> {
        Parser {
            source,
            tokens: &source.list,
            origin,
            at: 0,
            tok: source.list[0].tok,
            stops: Stops::NONE,
            depth: 0,
            deepest: 0,
            comparison_chains: 0,
            dereferenced: Vec::new(),
            assigned: Vec::new(),
            errors: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn tok_at(&self, index: usize) -> Tok {
        if index < self.tokens.len() { self.tokens[index].tok } else { Tok::Close }
    }

    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> Tok {
        self.tok_at(self.at + ahead)
    }

    /// Whether the token at `index` is this word, which is no keyword.
    pub fn is_word(&self, index: usize, text: &str) -> bool {
        self.tok_at(index).is(Tok::Name) && self.tokens[index].name.text == text
    }

    /// The index that follows the token, or the whole group, at `index`.
    #[inline(always)]
    pub fn after(&self, index: usize) -> usize {
        if self.tok_at(index).opens() { self.tokens[index].link as usize + 1 } else { index + 1 }
    }

    #[inline(always)]
    pub fn seek(&mut self, index: usize) {
        self.at = index;
        self.tok = self.tokens[index].tok;
    }

    /// Passes one token, or one whole operator.
    pub fn bump(&mut self) {
        self.seek(self.at + self.tokens[self.at].width as usize);
    }

    #[inline(always)]
    pub fn eat(&mut self, tok: Tok) -> bool {
        let found = self.tok.is(tok);
        if found {
            self.bump();
        }
        found
    }

    /// Takes one character, even from a longer operator.
    pub fn eat_char(&mut self, char: u8) -> bool {
        let found = self.tokens[self.at].char == char;
        if found {
            self.seek(self.at + 1);
        }
        found
    }

    pub fn expect(&mut self, tok: Tok, what: &str) -> Result<()> {
        if self.eat(tok) { Ok(()) } else { Err(self.expected(what)) }
    }

    #[inline(always)]
    pub fn pos_at(&self, index: usize) -> Pos {
        let number = self.source.base + index as u32;
        Pos { first: number, last: number }
    }

    /// The current token or operator.
    pub fn here(&self) -> Pos {
        self.pos_at(self.at).to(self.pos_at(self.at + self.tokens[self.at].width as usize - 1))
    }

    /// From `start` to the last token that was taken.
    #[inline(always)]
    pub fn since(&self, start: usize) -> Pos {
        Pos { first: self.source.base + start as u32, last: self.source.base + self.at as u32 - 1 }
    }

    pub fn ident_at(&self, index: usize) -> Ident {
        Ident { name: self.tokens[index].name, pos: self.pos_at(index) }
    }

    /// Takes the current word or lifetime.
    pub fn take_ident(&mut self) -> Ident {
        self.seek(self.at + 1);
        self.ident_at(self.at - 1)
    }

    /// A name that is being declared.
    pub fn name(&mut self, what: &str) -> Result<Ident> {
        if self.tok.is_name() { Ok(self.take_ident()) } else { Err(self.expected_name(what)) }
    }

    /// The name of a field or a method, which may be a keyword.
    pub fn member(&mut self, what: &str) -> Result<Ident> {
        if self.tok.is_word() && !matches!(self.tok, Tok::SelfValue | Tok::Root) {
            Ok(self.take_ident())
        } else {
            Err(self.expected(what))
        }
    }

    /// A member's name or a tuple's index.
    pub fn field(&mut self) -> Result<Ident> {
        if !self.tok.is(Tok::Literal) {
            return self.member("the name of a field");
        }
        let text = self.literal_text();
        match text.parse::<u32>() {
            Ok(index) if index.to_string() == **text => Ok(Ident { name: Name::new(text), ..self.take_ident() }),
            _ => Err(self.expected("the name or number of a field")),
        }
    }

    /// The text of the current token, which is a literal.
    pub fn literal_text(&self) -> &'a Rc<str> {
        &self.source.literals[self.tokens[self.at].link as usize]
    }

    /// Takes `true` or `false`.
    pub fn boolean(&mut self) -> bool {
        self.bump();
        self.tok_at(self.at - 1).is(Tok::True)
    }

    /// Takes the current literal if it is an integer.
    pub fn integer(&mut self) -> Result<Option<(u128, Option<Name>)>> {
        let text = self.literal_text();
        match literal::number(text) {
            Some(Number::Int(value, suffix)) => {
                self.bump();
                Ok(Some((value, if suffix.is_empty() { None } else { Some(Name::new(suffix)) })))
            }
            Some(Number::TooLarge) => fail(Code::Limit, self.here(), "this integer does not fit in 128 bits"),
            Some(Number::Malformed) => fail(Code::Syntax, self.here(), format!("`{text}` is not a number")),
            Some(Number::Float) | None => Ok(None),
        }
    }

    /// Whether the token at `index` is an argument of a name just before it, as in `f x`.
    pub fn is_argument(&self, index: usize) -> bool {
        match self.tok_at(index) {
            Tok::Literal | Tok::True | Tok::False | Tok::Fragment | Tok::SelfValue | Tok::Root => true,
            Tok::Name | Tok::Primitive | Tok::Praxi => !self.starts_item(index),
            Tok::Stack | Tok::Unwind | Tok::Prove => !self.starts_directive(index),
            Tok::Fix | Tok::Move => true,
            _ => false,
        }
    }

    /// Steps down to a child node. After an error, recovery resets the depth.
    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > self.deepest {
            self.deepest = self.depth;
        }
        if self.depth > MAX_DEPTH { Err(self.too_deep()) } else { Ok(()) }
    }

    /// Starts a chain that nests to the left, such as `a + b + c`. Its depth is known only as it grows.
    #[inline(always)]
    pub fn begin_chain(&mut self) -> u32 {
        let outer = self.deepest;
        self.deepest = self.depth;
        outer
    }

    /// Makes the chain so far the child of a new node.
    pub fn extend_chain(&mut self) -> Result<()> {
        self.deepest += 1;
        if self.deepest > MAX_DEPTH { Err(self.too_deep()) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn end_chain(&mut self, outer: u32) {
        if outer > self.deepest {
            self.deepest = outer;
        }
    }

    fn too_deep(&self) -> Error {
        error(Code::Limit, self.here(), format!("this is nested more than {MAX_DEPTH} levels deep"))
            .note("each bracket, operator, method call and `else if` is a level: give some parts names of their own")
    }

    /// Reads something under other stops.
    pub fn with<T>(&mut self, stops: Stops, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.stops;
        self.stops = stops;
        let result = read(self);
        self.stops = outer;
        result
    }

    /// Enters the group at the cursor, and returns what `close` must restore.
    pub fn open(&mut self) -> Stops {
        let outer = self.stops;
        self.stops = Stops::NONE;
        self.seek(self.at + 1);
        outer
    }

    pub fn close(&mut self, outer: Stops, what: &str) -> Result<()> {
        self.stops = outer;
        self.expect(Tok::Close, what)
    }

    /// A group that holds one thing.
    pub fn enclosed<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.open();
        let inner = read(self)?;
        self.close(outer, "the closing bracket")?;
        Ok(inner)
    }

    /// A group whose members are separated by commas.
    pub fn commas<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let outer = self.open();
        let mut items = Vec::new();
        while !self.tok.is(Tok::Close) {
            items.push(read(self)?);
            if !self.eat(Tok::Comma) {
                break;
            }
        }
        self.close(outer, "`,` or the closing bracket")?;
        Ok(items)
    }

    /// `(a, b | c | d)`. With `closures`, a bar where a member is due may start a Rust closure.
    pub fn sections<T>(&mut self, stops: Stops, closures: bool, read: fn(&mut Self) -> Result<T>) -> Result<List<T>> {
        let outer = self.open();
        self.stops = stops;
        let mut list = List { items: Vec::new(), bars: 0, grouping: true };
        let mut member_due = true;
        while !self.tok.is(Tok::Close) {
            if matches!(self.tok, Tok::Bar | Tok::OrOr) && !(closures && member_due && self.starts_closure()) {
                if list.bars == 2 {
                    return fail(
                        Code::Syntax,
                        self.here(),
                        "a list has at most two bars: `(invariant | proof | value)`",
                    );
                }
                for (section, _) in &mut list.items {
                    *section = if matches!(section, Section::Proof) { Section::Invariant } else { Section::Proof };
                }
                self.seek(self.at + 1);
                (list.bars, list.grouping, member_due) = (list.bars + 1, false, true);
            } else if member_due {
                list.items.push((if list.bars == 0 { Section::Unmarked } else { Section::Value }, read(self)?));
                member_due = self.eat(Tok::Comma);
                list.grouping &= !member_due;
            } else {
                break;
            }
        }
        self.close(outer, "`,`, `|` or `)`")?;
        list.grouping &= !list.items.is_empty();
        Ok(list)
    }
}

impl<T> List<T> {
    /// The member, if the parentheses only group it.
    pub fn single(&mut self) -> Option<T> {
        if self.grouping { self.items.pop().map(|(_, item)| item) } else { None }
    }
}
