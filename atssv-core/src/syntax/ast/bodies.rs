//! Expressions, statements and patterns.

use super::{BinaryOp, Fun, Ident, Param, Path, Quantifier, Section, Segment, Static};
use crate::name::Name;
use crate::syntax::source::Pos;
use std::rc::Rc;

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub pos: Pos,
}

/// The members of a call's or a tuple's parentheses.
#[derive(Debug, Default)]
pub struct Arguments {
    /// How many bars there are: 0, 1 or 2.
    pub bars: u8,
    pub items: Vec<(Section, Expr)>,
}

/// Rust's precedence. A bare name applies to a following name or literal (`f x`, `isNull p`), tighter than any
/// operator. Directly inside parentheses `|` is the bar, so a bitwise or there is read as one.
#[derive(Debug)]
pub enum ExprKind {
    /// With its suffix, as in `1usize`.
    Int(u128, Option<Name>),
    Bool(bool),
    /// A string, character, byte or float, as written.
    Literal(Rc<str>),
    /// `_`: a proof left to inference.
    Infer,
    /// `?`: prints what is held and known.
    Hole,
    Path(Path),
    /// `f {statics} {statics} (args)`, or `f x`. The brace groups are run together.
    Call {
        callee: Box<Expr>,
        statics: Vec<Static>,
        args: Arguments,
    },
    /// `f {statics}` with no arguments.
    Instance(Ident, Vec<Static>),
    /// `x.name::<T>(args)`
    Method {
        receiver: Box<Expr>,
        method: Segment,
        args: Arguments,
    },
    /// `x.name` or `x.0`
    Field(Box<Expr>, Ident),
    /// `p->name`
    Arrow(Box<Expr>, Ident),
    /// `p[i]`
    Index(Box<Expr>, Box<Expr>),
    /// `p[a..b]`
    Range(Box<Expr>, Option<Box<Expr>>, Option<Box<Expr>>),
    /// `!x`: a read or a negation, by its type.
    Bang(Box<Expr>),
    /// `*x`
    Star(Box<Expr>),
    Negate(Box<Expr>),
    /// `&x` or `&mut x`
    Borrow {
        mutable: bool,
        place: Box<Expr>,
    },
    /// `&raw mut place`: a pointer to the place.
    Address(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `x as usize`
    Cast(Box<Expr>, Ident),
    /// `place := x`, `place = x`, or with an operator `place += x`.
    Assign {
        place: Box<Expr>,
        op: Option<BinaryOp>,
        value: Box<Expr>,
    },
    /// Any parenthesised list but a single unmarked member with no comma, which is that member.
    Tuple(Arguments),
    /// `(x: T)`
    Annotated(Box<Expr>, Static),
    /// `Name { field: x, shorthand }`
    Record(Path, Vec<(Ident, Expr)>),
    /// `let statements in result end`, `{ statements result }`, or `(a; b)`.
    Block(Vec<Statement>, Option<Box<Expr>>),
    /// `if c then a else b`, or `if c { a } else { b }`.
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// `sif b then x else y`
    StaticIf(Static, Box<Expr>, Box<Expr>),
    /// `case x of | p => a | q => b` (also `case+`), `match x { p => a, q => b }`, and `if let`.
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Return(Option<Box<Expr>>),
    /// `lam`, `llam` and Rust closures. `fix f (x: T): U => body` arrives as `let fun f ... in f end`.
    Lambda(Box<Lambda>),
    /// `panic!`, `unreachable!`, `assert!`, `print!`, `println!`, `eprintln!`, `format!` and `write!`,
    /// and `assert (c)` and `panic ("...")` without the `!`.
    Format(Box<Format>),
}

#[derive(Debug)]
pub struct Format {
    pub name: Ident,
    /// The condition of `assert!`, or the destination of `write!`.
    pub subject: Option<Expr>,
    /// The string literal as written.
    pub template: Option<(Rc<str>, Pos)>,
    /// A name that the template captures, as in `{i}`, arrives as the named argument `i = i`.
    pub args: Vec<(Option<Ident>, Expr)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum LambdaKind {
    /// `lam {binders} (params): result => body`, or `lam x => body`
    Shared,
    /// `llam`, written likewise
    Linear,
    /// `|params| body`, or `move |params| body`
    Rust { moves: bool },
}

#[derive(Debug)]
pub struct Lambda {
    pub kind: LambdaKind,
    pub quantifiers: Vec<Quantifier>,
    pub params: Vec<Param>,
    pub result: Option<Static>,
    pub body: Expr,
}

/// `while c invariant V { body }`, `loop invariant V { body }` or `for i in a..b invariant V { body }`.
/// `while let p = x { body }` arrives as `loop { match x { p => body, _ => break } }`.
#[derive(Debug)]
pub struct Loop {
    pub head: LoopHead,
    pub invariant: Option<Static>,
    pub body: Expr,
    /// Each name that the head or the body assigns as a whole, with the operator if it is `+=` or the like.
    /// `x = x + e` and `x = x - e` count as `+=` and `-=`.
    pub assigned: Vec<(Name, Option<BinaryOp>)>,
}

#[derive(Debug)]
pub enum LoopHead {
    Forever,
    While(Expr),
    Count { counter: Ident, from: Expr, to: Expr },
}

#[derive(Debug)]
pub enum Statement {
    /// `val p: T = x`, `prval p = x` or `var x = y`; in braces also `let p = x` and `let mut x = y`.
    Bind { proof: bool, pattern: Pattern, ty: Option<Static>, value: Expr },
    /// `fun` and `prfun`, joined by `and`.
    Funs(Vec<Rc<Fun>>),
    /// `x;`
    Expr(Expr),
    /// `stack p: T` or `stack p: [T; N]`
    Stack(Ident, Static),
    /// `unwind { clean-up }`
    Unwind(Rc<Expr>),
    /// `prove V`
    Prove(Static),
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub pos: Pos,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    /// A lone name that does not start with a capital, or one after `mut` or `var`.
    Bind {
        name: Ident,
        mutable: bool,
    },
    Int {
        value: u128,
        negative: bool,
    },
    Bool(bool),
    /// Any parenthesised list but a single unmarked member with no comma, which is that member.
    Tuple(Vec<(Section, Pattern)>),
    /// `Path (patterns)`; with `None` a path alone, such as `None`, `Ordering::Less` or `A`.
    Constructor(Path, Option<Vec<Pattern>>),
    /// `Name { field: pattern, shorthand }`
    Record(Path, Vec<(Ident, Pattern)>),
}
