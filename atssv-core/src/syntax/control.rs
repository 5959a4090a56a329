//! Branches, loops and jumps, in both the ML and the Rust style.

use super::ast::*;
use super::expected::LABELS;
use super::expr::COMPARISON;
use super::function::distinct;
use super::parser::{Parser, Stops};
use super::source::Pos;
use super::token::Tok;
use crate::error::{Code, Result, fail};

impl Parser<'_> {
    /// An expression that starts with a keyword or a brace.
    pub fn control(&mut self) -> Result<ExprKind> {
        match self.tok {
            Tok::Brace => self.block(),
            Tok::Let => self.ml_let(),
            Tok::If if self.peek(1).is(Tok::Let) && !self.starts_ml_let(self.at + 1) => self.if_let(),
            Tok::If => self.conditional(),
            Tok::Sif => self.static_conditional(),
            Tok::Case if !matches!(self.peek(1), Tok::Close | Tok::Comma | Tok::Semi | Tok::Dot) => self.case(),
            Tok::Match => self.rust_match(),
            Tok::While | Tok::Loop | Tok::For => self.repetition(),
            Tok::Break | Tok::Continue => self.jump(),
            Tok::Return => {
                self.bump();
                Ok(ExprKind::Return(if self.starts_value() { Some(Box::new(self.expr()?)) } else { None }))
            }
            Tok::Unsafe if self.peek(1).is(Tok::Brace) => self.unsupported(
                "`unsafe` blocks are not supported, and pointers need none here; \
                 state an assumption with `unsafe praxi` or `unsafe extern \"C\" fun`",
            ),
            Tok::Bracket => {
                self.unsupported("array literals are not supported: use `stack p: [T; N]`, `alloc (n)` or a tuple")
            }
            _ => Err(self.expected_name("an expression")),
        }
    }

    #[rustfmt::skip]
    fn starts_value(&self) -> bool {
        use Tok::*;
        match self.tok {
            Brace => !self.stops.brace,
            Bar | OrOr => !self.stops.bar,
            Paren | Bracket | Bang | Star | Minus | Amp | AndAnd | Lt | PathSep | Underscore | Question | If | Sif
                | Case | Match | Let | Loop | Lam | Llam => true,
            _ => self.is_argument(self.at),
        }
    }

    fn jump(&mut self) -> Result<ExprKind> {
        let kind = if self.tok.is(Tok::Break) { ExprKind::Break } else { ExprKind::Continue };
        self.bump();
        if self.tok.is(Tok::Lifetime) {
            return self.unsupported(LABELS);
        }
        if matches!(kind, ExprKind::Break) && self.starts_value() {
            return self.unsupported("`break` cannot carry a value: assign it to a variable first, or use `return`");
        }
        Ok(kind)
    }

    /// Braces in a condition are static arguments only if `then` follows. The scan stops at the next `if`.
    fn condition_stops(&self) -> Stops {
        let mut index = self.at;
        loop {
            match self.tok_at(index) {
                Tok::Then => return Stops::NONE,
                Tok::If | Tok::Sif | Tok::While | Tok::Else | Tok::Semi | Tok::Close => return Stops::BRACE,
                Tok::Dot if self.tok_at(index + 1).is_word() => index += 2,
                _ => index = self.after(index),
            }
        }
    }

    fn conditional(&mut self) -> Result<ExprKind> {
        self.bump();
        let condition = Box::new(self.with(self.condition_stops(), Self::expr)?);
        let (yes, no) = self.branches()?;
        Ok(ExprKind::If(condition, yes, no))
    }

    fn static_conditional(&mut self) -> Result<ExprKind> {
        self.bump();
        let condition = self.with(self.condition_stops(), Self::term)?;
        match self.branches()? {
            (yes, Some(no)) => Ok(ExprKind::StaticIf(condition, yes, no)),
            (_, None) => Err(self.expected("`else`, which `sif` always needs")),
        }
    }

    /// `then a else b` or `{ a } else { b }`
    fn branches(&mut self) -> Result<(Box<Expr>, Option<Box<Expr>>)> {
        let ml = self.eat(Tok::Then);
        if !ml && !self.tok.is(Tok::Brace) {
            return Err(self.expected("`then` or `{`"));
        }
        let yes = Box::new(if ml { self.expr() } else { self.braced_body() }?);
        if !self.eat(Tok::Else) {
            return Ok((yes, None));
        }
        let no =
            if !ml && matches!(self.tok, Tok::Brace | Tok::If | Tok::Sif) { self.lone_atom() } else { self.expr() };
        Ok((yes, Some(Box::new(no?))))
    }

    pub fn braced_body(&mut self) -> Result<Expr> {
        if self.tok.is(Tok::Brace) { self.lone_atom() } else { Err(self.expected("`{`")) }
    }

    /// An atom that takes no operator after it.
    pub fn lone_atom(&mut self) -> Result<Expr> {
        self.descend()?;
        let atom = self.atom();
        self.depth -= 1;
        atom
    }

    /// `let pattern = scrutinee`
    fn let_condition(&mut self) -> Result<(Pattern, Box<Expr>)> {
        self.bump();
        let pattern = self.with(Stops::NONE, Self::pattern)?;
        self.expect(Tok::Eq, "`=`")?;
        let scrutinee = self.with(self.condition_stops(), |parser| parser.binary(COMPARISON))?;
        if matches!(self.tok, Tok::AndAnd | Tok::OrOr) {
            return self.unsupported("a `let` condition cannot be joined to another: nest an `if` in the body");
        }
        Ok((pattern, Box::new(scrutinee)))
    }

    fn if_let(&mut self) -> Result<ExprKind> {
        let keyword = self.here();
        self.bump();
        let (pattern, scrutinee) = self.let_condition()?;
        let (yes, no) = self.branches()?;
        let no = no.map_or_else(|| Expr { kind: ExprKind::Tuple(Arguments::default()), pos: keyword }, |no| *no);
        Ok(ExprKind::Match(scrutinee, vec![(pattern, *yes), (wildcard(keyword), no)]))
    }

    fn case(&mut self) -> Result<ExprKind> {
        self.bump();
        self.eat(Tok::Plus);
        let scrutinee = Box::new(self.with(Stops::NONE, Self::expr)?);
        self.expect(Tok::Of, "`of`, as in `case x of | pattern => value`")?;
        self.eat(Tok::Bar);
        let mut arms = Vec::new();
        loop {
            let pattern = self.arm_pattern()?;
            arms.push((pattern, self.with(Stops { bar: true, ..self.stops }, Self::expr)?));
            if !self.tok.is(Tok::Bar) || (self.stops.bar && !self.starts_arm(self.at + 1)) {
                return Ok(ExprKind::Match(scrutinee, arms));
            }
            self.bump();
        }
    }

    /// Tells another arm from the next section of an enclosing list.
    fn starts_arm(&self, mut index: usize) -> bool {
        loop {
            match self.tok_at(index) {
                Tok::FatArrow => return true,
                Tok::Underscore | Tok::Literal | Tok::Minus | Tok::True | Tok::False | Tok::Mut | Tok::Colon => {}
                tok if tok.opens() || tok.starts_path() => {}
                _ => return false,
            }
            index = self.after(index);
        }
    }

    fn arm_pattern(&mut self) -> Result<Pattern> {
        let pattern = self.with(Stops::NONE, Self::pattern)?;
        if self.tok.is(Tok::If) || self.is_word(self.at, "when") {
            return self.unsupported("match guards are not supported: test with `if` inside the arm");
        }
        self.expect(Tok::FatArrow, "`=>`")?;
        Ok(pattern)
    }

    fn rust_match(&mut self) -> Result<ExprKind> {
        self.bump();
        let scrutinee = Box::new(self.with(Stops::BRACE, Self::expr)?);
        if !self.tok.is(Tok::Brace) {
            return Err(self.expected("`{` and the arms"));
        }
        let outer = self.open();
        let mut arms = Vec::new();
        while !self.tok.is(Tok::Close) {
            self.skip_docs()?;
            self.eat(Tok::Bar);
            let pattern = self.arm_pattern()?;
            let block_like = self.starts_block_like();
            arms.push((pattern, self.statement_expr()?));
            if !self.eat(Tok::Comma) && !block_like {
                break;
            }
        }
        self.close(outer, "`,` or `}`")?;
        Ok(ExprKind::Match(scrutinee, arms))
    }

    fn repetition(&mut self) -> Result<ExprKind> {
        let (keyword, pos) = (self.tok, self.here());
        let first_assigned = self.assigned.len();
        self.bump();
        let start = self.at;
        let binds = keyword.is(Tok::While) && self.tok.is(Tok::Let) && !self.starts_ml_let(start);
        // The `match` that `while let` becomes is a level of its own.
        self.depth += binds as u32;
        let binding = if binds { Some(self.let_condition()?) } else { None };
        let head = match keyword {
            Tok::While if !binds => LoopHead::While(self.with(Stops::BRACE, Self::expr)?),
            Tok::For => self.with(Stops::BRACE, Self::count)?,
            _ => LoopHead::Forever,
        };
        let invariant = if self.eat(Tok::Invariant) { Some(self.with(Stops::BRACE, Self::term)?) } else { None };
        let mut body = self.braced_body()?;
        self.depth -= binds as u32;
        if let Some((pattern, scrutinee)) = binding {
            let arms = vec![(pattern, body), (wildcard(pos), Expr { kind: ExprKind::Break, pos })];
            body = Expr { kind: ExprKind::Match(scrutinee, arms), pos: self.since(start) };
        }
        let assigned = distinct(&self.assigned[first_assigned..], |(name, op)| {
            u64::from(name.id) << 8 | op.map_or(0xff, |op| op as u64)
        });
        Ok(ExprKind::Loop(Box::new(Loop { head, invariant, body, assigned })))
    }

    /// `i in a..b`
    fn count(&mut self) -> Result<LoopHead> {
        const ONLY_RANGES: &str =
            "`for` can only count, as in `for i in a..b`: use `while` or `while let` for the rest";
        if !(self.tok.is_name() || self.tok.is(Tok::Underscore)) {
            return self.unsupported(ONLY_RANGES);
        }
        let counter = self.take_ident();
        self.expect(Tok::In, "`in`")?;
        let from = self.expr()?;
        if !self.tok.is(Tok::DotDot) {
            return fail(Code::Unsupported, from.pos, ONLY_RANGES);
        }
        if matches!(self.peek(2), Tok::Brace | Tok::Invariant) {
            return self.unsupported(ONLY_RANGES);
        }
        self.range_dots()?;
        Ok(LoopHead::Count { counter, from, to: self.expr()? })
    }
}

fn wildcard(pos: Pos) -> Pattern {
    Pattern { kind: PatternKind::Wildcard, pos }
}
