//! Reads the running code of a block. Types, statics and whatever stands before a bar are skipped.

use super::{Stop, outside};
use crate::tokens::{Token, level, tokenise};

pub struct Program<'a> {
    pub(super) functions: Vec<Function<'a>>,
}

#[derive(Debug)]
pub struct Function<'a> {
    /// Empty for a `lam`.
    pub name: &'a str,
    pub parameters: Vec<Pattern<'a>>,
    pub body: Expr<'a>,
}

#[derive(Debug)]
pub enum Pattern<'a> {
    Name(&'a str),
    Tuple(Vec<Pattern<'a>>),
}

#[derive(Debug)]
pub enum Expr<'a> {
    Int(i64),
    Name(&'a str),
    Tuple(Vec<Expr<'a>>),
    Call(&'a str, Vec<Expr<'a>>),
    Lambda(Box<Function<'a>>),
    /// `p[i]`, and `*p` as `p[0]`.
    Cell(Box<[Expr<'a>; 2]>),
    /// `p->name`
    Field(Box<Expr<'a>>, &'a str),
    /// `&p[a..b]`
    Slice(Box<[Expr<'a>; 3]>),
    Bang(Box<Expr<'a>>),
    Cast(Box<Expr<'a>>, &'a str),
    Binary(&'a str, Box<[Expr<'a>; 2]>),
    /// With `+` for `+=`, and so on.
    Assign(Option<&'a str>, Box<[Expr<'a>; 2]>),
    Let(Pattern<'a>, Box<Expr<'a>>),
    Block(Vec<Expr<'a>>),
    If(Box<[Expr<'a>; 3]>),
    While(Box<[Expr<'a>; 2]>),
    For(&'a str, Box<[Expr<'a>; 3]>),
    Break,
    Continue,
    Return(Box<Expr<'a>>),
}

const UNIT: Expr = Expr::Tuple(Vec::new());
const PRECEDENCE: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<>", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

type Parsed<T> = Result<T, Stop>;

pub fn parse(block: &str) -> Parsed<Program<'_>> {
    let Some(tokens) = tokenise(block) else { return outside("text that Rust cannot lex") };
    let (mut parser, mut functions) = (Parser { tokens, at: 0 }, Vec::new());
    while parser.skip_to(&["fun"]) {
        functions.push(parser.function()?);
    }
    Ok(Program { functions })
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.get(self.at).map_or("", |token| token.text)
    }

    fn next(&mut self) -> &'a str {
        let text = self.peek();
        self.at += 1;
        text
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { outside(format!("`{}` in place of `{text}`", self.peek())) }
    }

    /// Moves to the first of `stops` at this level, or else to the level's end.
    fn skip_to(&mut self, stops: &[&str]) -> bool {
        while self.tokens.get(self.at).is_some_and(|token| !token.closes() && !stops.contains(&token.text)) {
            self.at = self.tokens[self.at].after;
        }
        stops.contains(&self.peek())
    }

    /// What follows the last bar in parentheses.
    fn values<T>(&mut self, member: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let bar = level(&self.tokens, self.at).filter(|&at| self.tokens[at].text == "|").last();
        self.at = bar.map_or(self.at, |bar| bar + 1);
        let mut members = Vec::new();
        while !self.eat(")") {
            members.push(member(self)?);
            if self.peek() != ")" {
                self.expect(",")?;
            }
        }
        Ok(members)
    }

    /// Whether arguments follow, perhaps after statics. A comma tells those from the body of an `if` or a loop.
    fn eat_statics(&mut self) -> bool {
        if self.peek() == "{" && self.tokens.get(self.at + 2).is_some_and(|token| token.text == ",") {
            self.at = self.tokens[self.at].after;
        }
        self.peek() == "("
    }

    fn function(&mut self) -> Parsed<Function<'a>> {
        let name = if self.next() == "fun" { self.next() } else { "" };
        self.skip_to(&["("]);
        let parameters = self.values(|parser| parser.typed_pattern(&[","]))?;
        self.skip_to(&["=", "=>"]);
        self.next();
        Ok(Function { name, parameters, body: self.expr()? })
    }

    fn typed_pattern(&mut self, stops: &[&str]) -> Parsed<Pattern<'a>> {
        let pattern = self.pattern()?;
        if self.eat(":") {
            self.skip_to(stops);
        }
        Ok(pattern)
    }

    fn pattern(&mut self) -> Parsed<Pattern<'a>> {
        if self.peek() != "(" {
            self.eat("mut");
            return Ok(Pattern::Name(self.next()));
        }
        let mut members = self.values(Self::pattern)?;
        Ok(if members.len() == 1 { members.remove(0) } else { Pattern::Tuple(members) })
    }

    fn statement(&mut self) -> Parsed<Expr<'a>> {
        match self.peek() {
            "prval" => {
                self.next();
                self.skip_to(&["val", "prval", "fun", "in", ";"]);
                Ok(UNIT)
            }
            "fun" => {
                let function = self.function()?;
                Ok(Expr::Let(Pattern::Name(function.name), Box::new(Expr::Lambda(Box::new(function)))))
            }
            "let" | "val" => {
                self.next();
                let pattern = self.typed_pattern(&["="])?;
                self.expect("=")?;
                Ok(Expr::Let(pattern, Box::new(self.expr()?)))
            }
            "if" | "while" | "for" | "{" => self.atom(),
            _ => self.expr(),
        }
    }

    fn braces(&mut self) -> Parsed<Expr<'a>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.eat("}") {
            statements.push(if self.eat(";") { UNIT } else { self.statement()? });
        }
        Ok(Expr::Block(statements))
    }

    fn loop_body(&mut self) -> Parsed<Expr<'a>> {
        self.skip_to(&["{"]);
        self.braces()
    }

    fn expr(&mut self) -> Parsed<Expr<'a>> {
        let place = self.binary(0)?;
        let operator = match self.peek() {
            "=" | ":=" => None,
            compound @ ("+=" | "-=") => Some(&compound[..1]),
            _ => return Ok(place),
        };
        self.next();
        Ok(Expr::Assign(operator, Box::new([place, self.expr()?])))
    }

    fn binary(&mut self, precedence: usize) -> Parsed<Expr<'a>> {
        let Some(operators) = PRECEDENCE.get(precedence) else {
            let mut operand = self.prefix()?;
            while self.eat("as") {
                operand = Expr::Cast(Box::new(operand), self.next());
            }
            return Ok(operand);
        };
        let mut left = self.binary(precedence + 1)?;
        while operators.contains(&self.peek()) {
            left = Expr::Binary(self.next(), Box::new([left, self.binary(precedence + 1)?]));
        }
        Ok(left)
    }

    fn prefix(&mut self) -> Parsed<Expr<'a>> {
        match self.next() {
            "-" => Ok(Expr::Binary("-", Box::new([Expr::Int(0), self.prefix()?]))),
            "*" => Ok(Expr::Cell(Box::new([self.prefix()?, Expr::Int(0)]))),
            "!" => Ok(Expr::Bang(Box::new(self.prefix()?))),
            "&" => {
                self.eat("mut");
                let (base, (), from, ()) = (self.atom()?, self.expect("[")?, self.expr()?, self.expect("..")?);
                let slice = Expr::Slice(Box::new([base, from, self.expr()?]));
                self.expect("]").map(|()| slice)
            }
            _ => {
                self.at -= 1;
                self.postfix()
            }
        }
    }

    fn postfix(&mut self) -> Parsed<Expr<'a>> {
        let mut base = self.atom()?;
        loop {
            base = if self.eat("[") {
                let index = self.expr()?;
                self.expect("]")?;
                Expr::Cell(Box::new([base, index]))
            } else if self.eat("->") {
                Expr::Field(Box::new(base), self.next())
            } else if self.eat(".") {
                let (method, mut arguments) = (self.next(), self.values(Self::expr)?);
                arguments.insert(0, base);
                Expr::Call(method, arguments)
            } else {
                return Ok(base);
            }
        }
    }

    fn atom(&mut self) -> Parsed<Expr<'a>> {
        match self.peek() {
            "(" => {
                let mut members = self.values(Self::expr)?;
                return Ok(if members.len() == 1 { members.remove(0) } else { Expr::Tuple(members) });
            }
            "{" => return self.braces(),
            "lam" | "llam" => return Ok(Expr::Lambda(Box::new(self.function()?))),
            _ => {}
        }
        let is_word = self.tokens.get(self.at).is_some_and(Token::is_word);
        Ok(match self.next() {
            "let" => {
                let mut statements = Vec::new();
                while !self.eat("in") {
                    statements.push(self.statement()?);
                }
                statements.push(self.expr()?);
                self.expect("end")?;
                Expr::Block(statements)
            }
            "if" => {
                let condition = self.expr()?;
                let branch = if self.eat("then") { Self::expr } else { Self::atom };
                Expr::If(Box::new([condition, branch(self)?, if self.eat("else") { branch(self)? } else { UNIT }]))
            }
            "while" => Expr::While(Box::new([self.expr()?, self.loop_body()?])),
            "for" => {
                let (counter, (), from, ()) = (self.next(), self.expect("in")?, self.expr()?, self.expect("..")?);
                Expr::For(counter, Box::new([from, self.expr()?, self.loop_body()?]))
            }
            "break" => Expr::Break,
            "continue" => Expr::Continue,
            "return" => Expr::Return(Box::new(self.expr()?)),
            name if is_word && self.eat_statics() => Expr::Call(name, self.values(Self::expr)?),
            name if is_word => Expr::Name(name),
            other => Expr::Int(other.parse().or_else(|_| outside(format!("`{other}` as an expression")))?),
        })
    }
}
