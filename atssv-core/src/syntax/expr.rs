//! Expressions: operators, calls and atoms.

use super::ast::*;
use super::parser::{Parser, Stops};
use super::path::name_as_expr;
use super::token::Tok;
use crate::error::{Code, Result, fail};
use crate::name::Name;

const ASSIGNMENT: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
pub const COMPARISON: u8 = 4;
const CAST: u8 = 11;

impl Parser<'_> {
    pub fn expr(&mut self) -> Result<Expr> {
        self.binary(ASSIGNMENT)
    }

    /// An expression whose operators are all at least as tight as `loosest`.
    pub fn binary(&mut self, loosest: u8) -> Result<Expr> {
        let start = self.at;
        let outer = self.begin_chain();
        let mut expr = self.prefix()?;
        if self.operator().0 >= loosest {
            expr = self.operators(start, expr, loosest)?;
        }
        self.end_chain(outer);
        Ok(expr)
    }

    /// In braces, an expression that starts with a block ends with it, unless what follows could start nothing.
    pub fn statement_expr(&mut self) -> Result<Expr> {
        if !self.starts_block_like() {
            return self.expr();
        }
        let start = self.at;
        let outer = self.begin_chain();
        self.descend()?;
        let mut expr = self.atom()?;
        let continues = match self.tok {
            Tok::Minus | Tok::Star | Tok::Amp | Tok::AndAnd | Tok::Bar | Tok::OrOr | Tok::Lt => false,
            Tok::Dot | Tok::Arrow => true,
            _ => self.operator().0 != 0,
        };
        if continues {
            expr = self.suffixes(start, expr)?;
            expr = self.operators(start, expr, ASSIGNMENT)?;
        }
        self.depth -= 1;
        self.end_chain(outer);
        Ok(expr)
    }

    pub fn starts_block_like(&self) -> bool {
        matches!(self.tok, Tok::Brace | Tok::If | Tok::Sif | Tok::Match | Tok::While | Tok::Loop | Tok::For | Tok::Let)
    }

    /// The precedence of the operator at the cursor, or zero.
    fn operator(&self) -> (u8, Option<BinaryOp>) {
        let (level, op) = match self.tok {
            Tok::Eq | Tok::ColonEq => return (ASSIGNMENT, None),
            Tok::OpEq => (ASSIGNMENT, compound(self.tokens[self.at].char)),
            Tok::OrOr => (OR, BinaryOp::Or),
            Tok::AndAnd => (AND, BinaryOp::And),
            Tok::EqEq => (COMPARISON, BinaryOp::Eq),
            Tok::Ne => (COMPARISON, BinaryOp::Ne),
            Tok::Lt => (COMPARISON, BinaryOp::Lt),
            Tok::Le => (COMPARISON, BinaryOp::Le),
            Tok::Gt | Tok::Igt => (COMPARISON, BinaryOp::Gt),
            Tok::Ge => (COMPARISON, BinaryOp::Ge),
            Tok::Bar if !self.stops.bar => (5, BinaryOp::BitOr),
            Tok::Caret => (6, BinaryOp::BitXor),
            Tok::Amp => (7, BinaryOp::BitAnd),
            Tok::Shl => (8, BinaryOp::Shl),
            Tok::Shr => (8, BinaryOp::Shr),
            Tok::Plus => (9, BinaryOp::Add),
            Tok::Minus => (9, BinaryOp::Sub),
            Tok::Star => (10, BinaryOp::Mul),
            Tok::Slash => (10, BinaryOp::Div),
            Tok::Percent => (10, BinaryOp::Rem),
            Tok::As => return (CAST, None),
            _ => return (0, None),
        };
        (level, Some(op))
    }

    fn operators(&mut self, start: usize, mut left: Expr, loosest: u8) -> Result<Expr> {
        let mut previous = 0;
        loop {
            let (level, op) = self.operator();
            if level < loosest {
                return Ok(left);
            }
            if level == COMPARISON && previous == COMPARISON {
                let message = "comparisons cannot be chained here: write `a < b && b < c`, or `f::<T>` for generics";
                return fail(Code::Syntax, self.here(), message);
            }
            previous = level;
            self.extend_chain()?;
            self.bump();
            self.descend()?;
            let kind = match op {
                _ if level == ASSIGNMENT => self.assignment(left, op)?,
                Some(op) => ExprKind::Binary(op, Box::new(left), Box::new(self.binary(level + 1)?)),
                None => ExprKind::Cast(Box::new(left), self.cast_type()?),
            };
            self.depth -= 1;
            left = Expr { kind, pos: self.since(start) };
        }
    }

    fn cast_type(&mut self) -> Result<Ident> {
        if !self.tok.is(Tok::Name) || self.peek(1).is(Tok::PathSep) {
            return self.unsupported("`as` converts only to a number type, named by one word such as `usize`");
        }
        Ok(self.take_ident())
    }

    fn assignment(&mut self, place: Expr, op: Option<BinaryOp>) -> Result<ExprKind> {
        let value = self.expr()?;
        if let Some(name) = variable(&place) {
            let step = match (&value.kind, op) {
                (ExprKind::Binary(step @ (BinaryOp::Add | BinaryOp::Sub), left, _), None)
                    if variable(left) == Some(name) =>
                {
                    Some(*step)
                }
                _ => op,
            };
            self.assigned.push((name, step));
        }
        Ok(ExprKind::Assign { place: Box::new(place), op, value: Box::new(value) })
    }

    fn note_dereference(&mut self, pointer: &Expr) {
        if let Some(name) = variable(pointer) {
            self.dereferenced.push(name);
        }
    }

    fn prefix(&mut self) -> Result<Expr> {
        let start = self.at;
        self.descend()?;
        let expr = if matches!(self.tok, Tok::Bang | Tok::Star | Tok::Minus | Tok::Amp | Tok::AndAnd) {
            Expr { kind: self.prefixed()?, pos: self.since(start) }
        } else {
            let outer = self.begin_chain();
            let mut expr = self.atom()?;
            if matches!(self.tok, Tok::Paren | Tok::Bracket | Tok::Dot | Tok::Arrow | Tok::Question) {
                expr = self.suffixes(start, expr)?;
            }
            self.end_chain(outer);
            expr
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn prefixed(&mut self) -> Result<ExprKind> {
        let operator = self.tok;
        self.seek(self.at + 1);
        if matches!(operator, Tok::Amp | Tok::AndAnd) {
            if matches!(self.peek(1), Tok::Mut | Tok::Const) && self.is_word(self.at, "raw") {
                self.bump();
                self.expect(Tok::Mut, "`mut`: a pointer to a place is written `&raw mut place`")?;
                return Ok(ExprKind::Address(Box::new(self.prefix()?)));
            }
            let (mutable, noted) = (self.eat(Tok::Mut), self.dereferenced.len());
            let place = Box::new(self.prefix()?);
            // `&*name` needs no view, and what it points to may have no size that Rust knows.
            if matches!(&place.kind, ExprKind::Star(pointer) if variable(pointer).is_some()) {
                self.dereferenced.truncate(noted);
            }
            return Ok(ExprKind::Borrow { mutable, place });
        }
        let operand = Box::new(self.prefix()?);
        if operator.is(Tok::Minus) {
            return Ok(ExprKind::Negate(operand));
        }
        self.note_dereference(&operand);
        Ok(if operator.is(Tok::Bang) { ExprKind::Bang(operand) } else { ExprKind::Star(operand) })
    }

    fn suffixes(&mut self, start: usize, mut expr: Expr) -> Result<Expr> {
        while matches!(self.tok, Tok::Paren | Tok::Bracket | Tok::Dot | Tok::Arrow | Tok::Question) {
            self.extend_chain()?;
            let base = Box::new(expr);
            let kind = match self.tok {
                Tok::Paren => ExprKind::Call { callee: base, statics: Vec::new(), args: self.arguments()? },
                Tok::Bracket => self.subscript(base)?,
                Tok::Dot => self.selection(base)?,
                Tok::Arrow => {
                    self.bump();
                    self.note_dereference(&base);
                    ExprKind::Arrow(base, self.field()?)
                }
                _ => return self.unsupported("the `?` operator is not supported: use `match`, and `return` the error"),
            };
            expr = Expr { kind, pos: self.since(start) };
        }
        Ok(expr)
    }

    fn subscript(&mut self, base: Box<Expr>) -> Result<ExprKind> {
        let outer = self.open();
        let from = if self.tok.is(Tok::DotDot) { None } else { Some(Box::new(self.expr()?)) };
        let kind = match from {
            Some(index) if !self.tok.is(Tok::DotDot) => ExprKind::Index(base, index),
            _ => {
                self.range_dots()?;
                ExprKind::Range(base, from, if self.tok.is(Tok::Close) { None } else { Some(Box::new(self.expr()?)) })
            }
        };
        self.close(outer, "`]`")?;
        Ok(kind)
    }

    /// Takes the `..` at the cursor.
    pub fn range_dots(&mut self) -> Result<()> {
        if self.tokens[self.at + 1].joint && self.tokens[self.at + 2].char == b'=' {
            return self.unsupported("`..=` is not supported: write `a..b + 1`");
        }
        self.bump();
        Ok(())
    }

    fn selection(&mut self, receiver: Box<Expr>) -> Result<ExprKind> {
        self.bump();
        let numbered = self.tok.is(Tok::Literal);
        let name = self.field()?;
        if numbered || !matches!(self.tok, Tok::Paren | Tok::PathSep) {
            return Ok(ExprKind::Field(receiver, name));
        }
        let method = Segment { name, args: self.turbofish()? };
        if !self.tok.is(Tok::Paren) {
            return Err(self.expected("`(` and the method's arguments"));
        }
        if matches!(name.name.text, "as_ptr" | "as_mut_ptr") {
            self.note_dereference(&receiver);
        }
        Ok(ExprKind::Method { receiver, method, args: self.arguments()? })
    }

    fn arguments(&mut self) -> Result<Arguments> {
        let list = self.sections(Stops::BAR, true, Self::list_member)?;
        Ok(Arguments { bars: list.bars, items: list.items })
    }

    /// `x`, `x: T`, or `a; b` if nothing else is in the parentheses.
    fn list_member(&mut self) -> Result<Expr> {
        let start = self.at;
        let expr = self.expr()?;
        let kind = match self.tok {
            Tok::Colon => {
                self.extend_chain()?;
                self.bump();
                ExprKind::Annotated(Box::new(expr), self.term()?)
            }
            Tok::Semi if self.tok_at(start - 1).is(Tok::Paren) => {
                self.extend_chain()?;
                self.sequence(vec![Statement::Expr(expr)], Tok::Paren)?
            }
            _ => return Ok(expr),
        };
        Ok(Expr { kind, pos: self.since(start) })
    }

    pub fn atom(&mut self) -> Result<Expr> {
        let start = self.at;
        let kind = match self.tok {
            Tok::Move if matches!(self.peek(1), Tok::Bar | Tok::OrOr) => self.closure(),
            Tok::Fix if self.peek(1).is_name() && matches!(self.peek(2), Tok::Paren | Tok::Brace | Tok::Dot) => {
                self.fix()
            }
            tok if tok.starts_path() => self.named(),
            Tok::Lt if self.tokens[start].link != 0 => self.named(),
            Tok::Literal => self.literal(),
            Tok::Paren => return self.parenthesised(),
            Tok::Fragment => return self.enclosed(Self::expr),
            Tok::True | Tok::False => Ok(ExprKind::Bool(self.boolean())),
            Tok::Underscore | Tok::Question => {
                let kind = if self.tok.is(Tok::Question) { ExprKind::Hole } else { ExprKind::Infer };
                self.bump();
                Ok(kind)
            }
            Tok::Lam | Tok::Llam => self.lambda(),
            Tok::Bar | Tok::OrOr => self.closure(),
            _ => self.control(),
        }?;
        Ok(Expr { kind, pos: self.since(start) })
    }

    fn literal(&mut self) -> Result<ExprKind> {
        if let Some((value, suffix)) = self.integer()? {
            return Ok(ExprKind::Int(value, suffix));
        }
        let text = self.literal_text().clone();
        self.bump();
        Ok(ExprKind::Literal(text))
    }

    fn parenthesised(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut list = self.sections(Stops::BAR, true, Self::list_member)?;
        Ok(match list.single() {
            Some(inner) => inner,
            None => {
                Expr { kind: ExprKind::Tuple(Arguments { bars: list.bars, items: list.items }), pos: self.since(start) }
            }
        })
    }

    /// A path, with whatever only a path can take: fields, static arguments, a bare argument or a macro's `!`.
    fn named(&mut self) -> Result<ExprKind> {
        let start = self.at;
        if self.peek(1).is(Tok::Paren) && matches!(self.tokens[start].name.text, "assert" | "panic") {
            let name = self.take_ident();
            return self.format(name);
        }
        let path = self.path(false)?;
        let bare = self.at == start + 1;
        if self.tok.is(Tok::Bang) && self.peek(1).opens() {
            return self.macro_call(start, &path);
        }
        let braced = self.tok.is(Tok::Brace) && !self.stops.brace;
        if !(braced || bare && self.is_argument(self.at)) {
            return Ok(ExprKind::Path(path));
        }
        if self.at_record(&path) {
            return Ok(ExprKind::Record(path, self.commas(Self::field_value)?));
        }
        let callee = Box::new(Expr { kind: ExprKind::Path(path), pos: self.since(start) });
        let mut statics = Vec::new();
        while braced && self.tok.is(Tok::Brace) {
            statics.append(&mut self.commas(Self::term)?);
        }
        let args = if self.tok.is(Tok::Paren) {
            self.arguments()?
        } else if !bare {
            return Err(self.expected("`(` and the arguments"));
        } else if self.is_argument(self.at) {
            Arguments { bars: 0, items: vec![(Section::Unmarked, self.prefix()?)] }
        } else {
            return Ok(ExprKind::Instance(self.ident_at(start), statics));
        };
        Ok(ExprKind::Call { callee, statics, args })
    }

    fn field_value(&mut self) -> Result<(Ident, Expr)> {
        let (name, written) = self.field_label()?;
        Ok((name, if written { self.expr()? } else { name_as_expr(name) }))
    }
}

fn compound(first: u8) -> BinaryOp {
    match first {
        b'+' => BinaryOp::Add,
        b'-' => BinaryOp::Sub,
        b'*' => BinaryOp::Mul,
        b'/' => BinaryOp::Div,
        b'%' => BinaryOp::Rem,
        b'^' => BinaryOp::BitXor,
        b'&' => BinaryOp::BitAnd,
        b'|' => BinaryOp::BitOr,
        b'<' => BinaryOp::Shl,
        _ => BinaryOp::Shr,
    }
}

fn variable(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        ExprKind::Path(Path { global: false, segments }) if segments.len() == 1 => Some(segments[0].name.name),
        _ => None,
    }
}
