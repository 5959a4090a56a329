//! Static terms: indices, propositions, types and views share one grammar.

use super::ast::*;
use super::literal::is_capitalised;
use super::parser::{Parser, Stops};
use super::path::name_as_term;
use super::source::Pos;
use super::token::Tok;
use crate::error::{Code, Result, fail};

const AT: u8 = 1;
const COMPARISON: u8 = 4;

/// Lower-case names that take arguments in angle brackets.
const GENERIC_WORDS: [&str; 3] = ["ptr", "addr", "cells"];

impl Parser<'_> {
    pub fn term(&mut self) -> Result<Static> {
        let start = self.at;
        let outer = self.begin_chain();
        let params = if self.tok.is(Tok::Paren) && self.is_arrow(self.after(start)) {
            self.descend()?;
            let params = self.params(Self::typed_param)?;
            self.depth -= 1;
            params
        } else {
            let left = self.static_binary(AT)?;
            if !self.is_arrow(self.at) {
                self.end_chain(outer);
                return Ok(left);
            }
            let section = Section::Unmarked;
            vec![Param { pos: left.pos, section, name: None, mutable: false, ty: Some(left), after: None }]
        };
        self.extend_chain()?;
        let linear = self.tok.is(Tok::Minus);
        self.seek(self.at + 2);
        self.descend()?;
        let result = Box::new(self.term()?);
        self.depth -= 1;
        self.end_chain(outer);
        Ok(Static { kind: StaticKind::Arrow { params: params.into(), result, linear }, pos: self.since(start) })
    }

    /// `(a, b)` as two terms, or any one term.
    pub fn terms(&mut self) -> Result<Vec<Static>> {
        let next = self.after(self.at);
        let continues = self.static_operator(next).is_some() || self.is_arrow(next) || self.tok_at(next).is(Tok::Dot);
        if self.tok.is(Tok::Paren) && !continues { self.commas(Self::term) } else { Ok(vec![self.term()?]) }
    }

    #[inline(always)]
    fn is_arrow(&self, index: usize) -> bool {
        match self.tok_at(index) {
            Tok::Arrow => true,
            Tok::Minus => self.is_word(index + 1, "o") && self.starts_term(index + 2),
            _ => false,
        }
    }

    /// Whether a term starts at `index`, with a token that could not continue the one before it.
    pub fn starts_term(&self, index: usize) -> bool {
        match self.tok_at(index) {
            Tok::Paren | Tok::Bracket | Tok::Bang | Tok::Amp | Tok::If | Tok::Underscore | Tok::Dyn => true,
            Tok::PathSep | Tok::Reserved => true,
            Tok::Brace => !self.stops.brace,
            _ => self.is_argument(index),
        }
    }

    /// The precedence of the operator at `index`. `@` has no `BinaryOp`.
    fn static_operator(&self, index: usize) -> Option<(u8, Option<BinaryOp>)> {
        let (level, op) = match self.tok_at(index) {
            Tok::At => return Some((AT, None)),
            Tok::OrOr if !self.stops.double_bar => (2, BinaryOp::Or),
            Tok::AndAnd => (3, BinaryOp::And),
            Tok::EqEq => (COMPARISON, BinaryOp::Eq),
            Tok::Ne => (COMPARISON, BinaryOp::Ne),
            Tok::Lt => (COMPARISON, BinaryOp::Lt),
            Tok::Le => (COMPARISON, BinaryOp::Le),
            Tok::Gt | Tok::Igt if !self.stops.angle => (COMPARISON, BinaryOp::Gt),
            Tok::Ge if !self.stops.angle => (COMPARISON, BinaryOp::Ge),
            Tok::Plus => (5, BinaryOp::Add),
            Tok::Minus if !self.is_arrow(index) => (5, BinaryOp::Sub),
            Tok::Star => (6, BinaryOp::Mul),
            Tok::Slash => (6, BinaryOp::Div),
            Tok::Percent => (6, BinaryOp::Rem),
            _ => return None,
        };
        Some((level, Some(op)))
    }

    fn static_binary(&mut self, loosest: u8) -> Result<Static> {
        let start = self.at;
        let outer = self.begin_chain();
        let mut left = self.static_prefix()?;
        while let Some((level, op)) = self.static_operator(self.at) {
            if level < loosest {
                break;
            }
            let (chains, middle) = (self.comparison_chains, self.at);
            let right = self.static_operand(level)?;
            left = match op {
                Some(op) if level == COMPARISON => self.comparisons(start, left, op, right, (chains, middle))?,
                Some(op) => binary(op, left, right, self.since(start)),
                None => cell_view(left, right, self.tok_at(start).is(Tok::Paren), self.since(start)),
            };
        }
        self.end_chain(outer);
        Ok(left)
    }

    /// Takes an operator and what follows it.
    fn static_operand(&mut self, level: u8) -> Result<Static> {
        self.extend_chain()?;
        self.bump();
        self.depth += 1;
        let right = self.static_binary(level + 1);
        self.depth -= 1;
        right
    }

    /// Reads `a <= b < c` as `a <= b && b < c`. `before` is the count of chains and the cursor at the operator.
    fn comparisons(
        &mut self,
        start: usize,
        left: Static,
        op: BinaryOp,
        right: Static,
        before: (u32, usize),
    ) -> Result<Static> {
        let (mut chains, mut operator) = before;
        let mut shared = self.shared_operand(&right, chains)?;
        let mut whole = binary(op, left, right, self.since(start));
        while let (Some(middle), Some((_, Some(op)))) = (shared, self.static_operator(self.at)) {
            self.comparison_chains += 1;
            let middle_start = operator + self.tokens[operator].width as usize;
            (chains, operator) = (self.comparison_chains, self.at);
            let right = self.static_operand(COMPARISON)?;
            shared = self.shared_operand(&right, chains)?;
            let link = binary(op, middle, right, self.since(middle_start));
            whole = binary(BinaryOp::And, whole, link, self.since(start));
        }
        Ok(whole)
    }

    /// A copy of `operand`, if another comparison follows it.
    fn shared_operand(&self, operand: &Static, chains: u32) -> Result<Option<Static>> {
        match self.static_operator(self.at) {
            // Copies of copies would double the tree at each level.
            Some((COMPARISON, _)) if self.comparison_chains != chains => {
                fail(Code::Limit, operand.pos, "the middle of a chain of comparisons cannot hold another chain")
            }
            Some((COMPARISON, _)) => Ok(Some(operand.clone())),
            _ => Ok(None),
        }
    }

    fn static_prefix(&mut self) -> Result<Static> {
        let start = self.at;
        self.descend()?;
        let kind = match self.tok {
            Tok::Bang | Tok::Minus => {
                let make = if self.tok.is(Tok::Bang) { StaticKind::Bang } else { StaticKind::Negate };
                self.bump();
                make(Box::new(self.static_prefix()?))
            }
            Tok::Amp | Tok::AndAnd => {
                self.eat_char(b'&');
                let lifetime = if self.tok.is(Tok::Lifetime) { Some(self.take_ident()) } else { None };
                let mutable = self.eat(Tok::Mut);
                StaticKind::Reference { lifetime, mutable, target: Box::new(self.static_prefix()?) }
            }
            Tok::Brace if !self.stops.brace => StaticKind::Forall(self.quantifier()?, Box::new(self.term()?)),
            Tok::Bracket => self.bracketed()?,
            Tok::If => self.conditional_term()?,
            _ => {
                let term = self.static_fields();
                self.depth -= 1;
                return term;
            }
        };
        self.depth -= 1;
        Ok(Static { kind, pos: self.since(start) })
    }

    fn conditional_term(&mut self) -> Result<StaticKind> {
        self.bump();
        let condition = self.with(Stops::BRACE, Self::term)?;
        self.expect(Tok::Then, "`then`: in a type or a proposition, write `if b then x else y`")?;
        let yes = self.term()?;
        self.expect(Tok::Else, "`else`")?;
        Ok(StaticKind::If(Box::new([condition, yes, self.term()?])))
    }

    fn bracketed(&mut self) -> Result<StaticKind> {
        if self.starts_term(self.after(self.at)) || self.starts_binders(self.at + 1) {
            return Ok(StaticKind::Exists(self.quantifier()?, Box::new(self.term()?)));
        }
        let outer = self.open();
        let element = Box::new(self.term()?);
        let kind = match self.eat(Tok::Semi) {
            true => StaticKind::Array(element, Box::new(self.term()?)),
            false => StaticKind::Slice(element),
        };
        self.close(outer, "`]`")?;
        Ok(kind)
    }

    fn static_fields(&mut self) -> Result<Static> {
        let start = self.at;
        let outer = self.begin_chain();
        let mut term = self.static_atom()?;
        while self.eat(Tok::Dot) {
            self.extend_chain()?;
            let field = self.field()?;
            if self.tok.is(Tok::Paren) {
                self.bump();
                self.expect(Tok::Close, "`)`: a method in a type or a proposition takes no arguments")?;
            }
            term = Static { kind: StaticKind::Field(Box::new(term), field), pos: self.since(start) };
        }
        self.end_chain(outer);
        Ok(term)
    }

    fn static_atom(&mut self) -> Result<Static> {
        let start = self.at;
        let kind = match self.tok {
            tok if tok.starts_path() => self.named_term()?,
            Tok::Literal => match self.integer()? {
                Some((value, _)) => StaticKind::Int(value),
                None => return self.unsupported("the only literals in a type or a proposition are integers"),
            },
            Tok::Paren => {
                let mut list = self.sections(Stops::BAR, false, Self::term)?;
                match list.single() {
                    Some(inner) => return Ok(inner),
                    None => StaticKind::Tuple(list.items),
                }
            }
            Tok::Fragment => return self.enclosed(Self::term),
            Tok::True | Tok::False => StaticKind::Bool(self.boolean()),
            Tok::Underscore => {
                self.bump();
                StaticKind::Infer
            }
            Tok::Lifetime => StaticKind::Lifetime(self.take_ident()),
            Tok::Lt if self.peek(3).is(Tok::PathSep) && self.peek(2).is(Tok::Gt) => StaticKind::Path(self.path(true)?),
            _ => self.rust_type()?,
        };
        Ok(Static { kind, pos: self.since(start) })
    }

    fn rust_type(&mut self) -> Result<StaticKind> {
        match self.tok {
            Tok::Impl => {
                self.bump();
                let bounds = self.bounds()?;
                if bounds.is_empty() { Err(self.expected("a trait")) } else { Ok(StaticKind::Impl(bounds)) }
            }
            Tok::Dyn | Tok::Fn | Tok::For | Tok::Unsafe | Tok::Extern if self.continues_bounds() => {
                Ok(StaticKind::Opaque(self.bounds()?))
            }
            Tok::Lt | Tok::Shl => Ok(StaticKind::Opaque(self.projection()?)),
            Tok::Star if matches!(self.peek(1), Tok::Const | Tok::Mut) => {
                self.unsupported("a block has no raw pointer types: write `ptr l`, where `l` is an address")
            }
            _ => Err(self.expected_name("a type, a view or a static term")),
        }
    }

    fn named_term(&mut self) -> Result<StaticKind> {
        let start = self.at;
        let path = self.path(true)?;
        if self.tok.is(Tok::Bang) && self.peek(1).opens() {
            return self.unsupported("a type cannot be a macro call: use an alias from outside the block");
        }
        if self.at_record(&path) {
            return Ok(StaticKind::Record(path, self.commas(Self::static_field)?));
        }
        if self.at > start + 1 {
            return Ok(StaticKind::Path(path));
        }
        let args = if self.tok.is(Tok::Paren) {
            let list = self.sections(Stops::BAR, false, Self::term)?;
            match list.bars {
                0 => list.items.into_iter().map(|(_, arg)| arg).collect(),
                _ => vec![Static { kind: StaticKind::Tuple(list.items), pos: self.since(start + 1) }],
            }
        } else if self.tok.is(Tok::Underscore) || self.is_argument(self.at) {
            vec![self.static_prefix()?]
        } else {
            return Ok(StaticKind::Path(path));
        };
        Ok(StaticKind::Apply(self.ident_at(start), args))
    }

    fn static_field(&mut self) -> Result<(Ident, Static)> {
        let (name, written) = self.field_label()?;
        Ok((name, if written { self.term()? } else { name_as_term(name) }))
    }

    /// Whether a `<` at the cursor opens generic arguments, rather than comparing.
    pub fn at_generic_arguments(&self) -> bool {
        let token = &self.tokens[self.at];
        if token.char != b'<' || token.link == 0 {
            return false;
        }
        let close = token.link as usize;
        if self.tok_at(close).is(Tok::Ge) {
            // `Vec<T>= x`, but `N < n, m >= 0`.
            return !self.tokens[self.at..close].iter().any(|token| matches!(token.tok, Tok::Comma | Tok::AndAnd));
        }
        match self.tok_at(close + 1) {
            Tok::Paren => false,
            Tok::Minus => self.is_arrow(close + 1),
            _ => !self.is_argument(close + 1),
        }
    }

    pub fn takes_generic_arguments(&self, name: Ident, qualified: bool) -> bool {
        self.at_generic_arguments()
            && (qualified || is_capitalised(name.name.text) || GENERIC_WORDS.contains(&name.name.text))
    }

    /// From after a `<` to after its `>`.
    pub fn angle_terms(&mut self) -> Result<Vec<Static>> {
        let mut terms = Vec::new();
        while !self.eat_char(b'>') {
            let next = self.after(self.at);
            terms.push(if self.tok.is(Tok::Brace) && matches!(self.tokens[next].char, b',' | b'>') {
                self.enclosed(Self::term)?
            } else {
                self.with(Stops::ANGLE, Self::term)?
            });
            if !self.eat(Tok::Comma) && self.tokens[self.at].char != b'>' {
                return Err(self.expected("`,` or `>`"));
            }
        }
        Ok(terms)
    }
}

fn binary(op: BinaryOp, left: Static, right: Static, pos: Pos) -> Static {
    Static { kind: StaticKind::Binary(op, Box::new(left), Box::new(right)), pos }
}

/// `&T @ l` borrows the view and `!T @ l` boxes it; a cell that holds a reference is `(&'a T) @ l`.
fn cell_view(content: Static, address: Static, is_bracketed: bool, pos: Pos) -> Static {
    let inner = |content: Box<Static>, address: Static| {
        let pos = content.pos.to(pos);
        Box::new(Static { kind: StaticKind::At(content, Box::new(address)), pos })
    };
    let kind = match content.kind {
        StaticKind::Bang(content) if !is_bracketed => StaticKind::Bang(inner(content, address)),
        StaticKind::Reference { lifetime, mutable, target } if !is_bracketed => {
            StaticKind::Reference { lifetime, mutable, target: inner(target, address) }
        }
        kind => StaticKind::At(Box::new(Static { kind, pos: content.pos }), Box::new(address)),
    };
    Static { kind, pos }
}
