//! Sequences: `{ ... }`, `let ... in ... end` and `(a; b)`. They are flat, so their length has no limit.

use super::ast::{ExprKind, Pattern, PatternKind, Statement};
use super::expected::keyword_advice;
use super::parser::{Parser, Stops};
use super::recover::FN;
use super::token::Tok;
use crate::error::{Code, Result, fail};
use std::rc::Rc;

impl Parser<'_> {
    pub fn block(&mut self) -> Result<ExprKind> {
        let outer = self.open();
        let block = self.sequence(Vec::new(), Tok::Brace)?;
        self.close(outer, "`}`")?;
        Ok(block)
    }

    /// Whether the `let` at `index` runs to an `in`, unlike Rust's.
    pub fn starts_ml_let(&self, index: usize) -> bool {
        let first = self.past_attributes(index + 1);
        match self.tok_at(first) {
            Tok::Val | Tok::Prval | Tok::Var => !matches!(self.tok_at(first + 1), Tok::Eq | Tok::Colon),
            Tok::Fun | Tok::Prfun | Tok::In => true,
            _ => self.starts_directive(first),
        }
    }

    /// Whether `stack`, `unwind` or `prove` starts a statement at `index`, rather than naming a variable.
    pub fn starts_directive(&self, index: usize) -> bool {
        let next = self.tok_at(index + 1);
        match self.tok_at(index) {
            Tok::Stack => next.is_name() && self.tok_at(index + 2).is(Tok::Colon),
            Tok::Unwind => next.is(Tok::Brace) && !self.stops.brace,
            Tok::Prove => match next {
                Tok::Name | Tok::Stack | Tok::SelfValue | Tok::Root | Tok::Literal | Tok::True | Tok::False => true,
                Tok::Paren | Tok::Bracket | Tok::Fragment | Tok::Bang | Tok::Underscore | Tok::If => true,
                Tok::Brace => !self.stops.brace,
                _ => false,
            },
            _ => false,
        }
    }

    pub fn ml_let(&mut self) -> Result<ExprKind> {
        let keyword = self.here();
        let ml = self.starts_ml_let(self.at);
        self.bump();
        if !ml {
            let error = self.expected("`val`, `prval`, `var`, `fun` or `prfun` after `let`");
            return Err(error.note("write `let val x = 1 in x end`, or put Rust's `let x = 1;` in braces"));
        }
        let outer = std::mem::replace(&mut self.stops, Stops::NONE);
        let mut statements = Vec::new();
        while !self.eat(Tok::In) {
            if !self.eat(Tok::Semi) && !self.declaration(&mut statements, false)? {
                return Err(self.expected("`in`, or another declaration").note_at(keyword, "the `let` is here"));
            }
        }
        let block = self.sequence(statements, Tok::In)?;
        self.stops = outer;
        if !self.eat(Tok::End) {
            return Err(self.expected("`end`").note_at(keyword, "the `let` that it would close is here"));
        }
        Ok(block)
    }

    /// Reads up to whatever closes `opener`, which is a brace, a parenthesis or `in`.
    pub fn sequence(&mut self, mut statements: Vec<Statement>, opener: Tok) -> Result<ExprKind> {
        let in_braces = opener.is(Tok::Brace);
        loop {
            while self.eat(Tok::Semi) {}
            let count = statements.len();
            if self.declaration(&mut statements, in_braces)? {
                let closed = matches!(statements[count], Statement::Funs(_) | Statement::Unwind(_));
                if !closed && !self.ends_sequence(opener) && !self.starts_declaration() {
                    self.expect(Tok::Semi, "`;`")?;
                }
                continue;
            }
            if self.ends_sequence(opener) {
                return Ok(ExprKind::Block(statements, None));
            }
            let is_loop = matches!(self.tok, Tok::While | Tok::Loop | Tok::For);
            let closed = is_loop || (in_braces && self.starts_block_like());
            let expr = if closed { self.statement_expr() } else { self.expr() }?;
            if !self.tok.is(Tok::Semi) && (self.ends_sequence(opener) || !closed) {
                if !opener.is(Tok::In) && !self.tok.is(Tok::Close) {
                    return Err(self.expected(if in_braces { "`;` or `}`" } else { "`;` or `)`" }));
                }
                return Ok(ExprKind::Block(statements, Some(Box::new(expr))));
            }
            statements.push(Statement::Expr(expr));
        }
    }

    fn ends_sequence(&self, opener: Tok) -> bool {
        self.tok.is(Tok::Close) || (opener.is(Tok::In) && self.tok.is(Tok::End))
    }

    fn starts_declaration(&self) -> bool {
        matches!(self.tok, Tok::Val | Tok::Prval | Tok::Var | Tok::Fun | Tok::Prfun | Tok::Pound)
            || self.starts_directive(self.at)
    }

    /// Adds any statement but an expression, and says whether there was one.
    fn declaration(&mut self, statements: &mut Vec<Statement>, in_braces: bool) -> Result<bool> {
        if self.tok.is(Tok::Pound)
            && (self.peek(1).is(Tok::Bang)
                || !matches!(self.tok_at(self.past_attributes(self.at)), Tok::Fun | Tok::Prfun))
        {
            self.skip_docs()?;
        }
        let statement = match self.tok {
            Tok::Val | Tok::Prval | Tok::Var => self.binding(),
            Tok::Let if !self.starts_ml_let(self.at) => self.binding(),
            Tok::Fun | Tok::Prfun | Tok::Pound => {
                self.local_functions(if in_braces { Self::statement_expr } else { Self::expr }).map(Statement::Funs)
            }
            Tok::Stack | Tok::Unwind | Tok::Prove if self.starts_directive(self.at) => self.directive(),
            Tok::Fn => fail(Code::Syntax, self.here(), FN),
            _ => return Ok(false),
        }?;
        statements.push(statement);
        Ok(true)
    }

    fn binding(&mut self) -> Result<Statement> {
        let keyword = self.tok;
        let word = self.take_ident();
        if !keyword.is(Tok::Let) && matches!(self.tok, Tok::Eq | Tok::OpEq | Tok::Dot | Tok::Close | Tok::Semi) {
            return Err(self.expected("a pattern").note(keyword_advice(word.name)));
        }
        let mut pattern = if keyword.is(Tok::Var) && !self.tok.is(Tok::Paren) {
            let name = self.name("the name of a variable")?;
            Pattern { kind: PatternKind::Bind { name, mutable: true }, pos: name.pos }
        } else {
            self.with(Stops::NONE, Self::pattern)?
        };
        if keyword.is(Tok::Var) {
            make_mutable(&mut pattern);
        }
        let ty = if self.eat(Tok::Colon) { Some(self.term()?) } else { None };
        if self.tok.is(Tok::Semi) {
            return self
                .unsupported("a variable needs a value from the start; `stack p: T` gives uninitialised memory");
        }
        self.expect(Tok::Eq, "`=`")?;
        let value = self.expr()?;
        if self.tok.is(Tok::Else) && keyword.is(Tok::Let) {
            return self.unsupported("`let ... else` is not supported: use `match`");
        }
        Ok(Statement::Bind { proof: keyword.is(Tok::Prval), pattern, ty, value })
    }

    fn directive(&mut self) -> Result<Statement> {
        let keyword = self.tok;
        self.bump();
        Ok(match keyword {
            Tok::Stack => {
                let name = self.take_ident();
                self.bump();
                Statement::Stack(name, self.term()?)
            }
            Tok::Unwind => Statement::Unwind(Rc::new(self.braced_body()?)),
            _ => Statement::Prove(self.term()?),
        })
    }
}

/// `var (a, b) = x` makes both mutable.
fn make_mutable(pattern: &mut Pattern) {
    match &mut pattern.kind {
        PatternKind::Bind { mutable, .. } => *mutable = true,
        PatternKind::Tuple(members) => members.iter_mut().for_each(|(_, member)| make_mutable(member)),
        _ => {}
    }
}
