//! The surface tree: what was written, with no name resolved.
//!
//! It holds no compiler token, so the prelude's tree can outlive one expansion.

use super::source::Pos;
use crate::name::Name;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Name,
    pub pos: Pos,
}

/// Rust tokens that are passed on unparsed: bounds, `where` clauses, attributes, `dyn` and `fn` types.
/// Outside attributes they never hold braces or `!`, so they cannot hold code.
pub type Raw = Vec<RawToken>;

#[derive(Clone, Debug)]
pub enum RawToken {
    Ident(Ident),
    Lifetime(Ident),
    Punct {
        char: char,
        joint: bool,
        pos: Pos,
    },
    Literal {
        text: Rc<str>,
        pos: Pos,
    },
    /// `open` is `(`, `[` or `{`.
    Group {
        open: char,
        inner: Raw,
        pos: Pos,
    },
}

#[derive(Debug, Default)]
pub struct Block {
    /// `#![no_abort]` stands at the top.
    pub no_abort: bool,
    /// With each `staload "file"` replaced by that file's items, once.
    pub items: Vec<Item>,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// It came from a loaded file, so nothing of it is exported.
    pub loaded: bool,
}

#[derive(Debug)]
pub enum ItemKind {
    /// `dataview a ... and b ...`
    Dataviews(Vec<Dataview>),
    Alias(Alias),
    Struct(Struct),
    Impl(Impl),
    /// Functions joined by `and` are separate items: any function may call any other.
    Fun(Rc<Fun>),
    /// An item with a syntax error. Uses of its names are not reported again.
    Broken(Vec<Ident>),
}

#[derive(Debug, Default)]
pub struct Attributes {
    /// The inside of each `#[...]` that carries over: `doc`, `inline`, `cold`, `must_use`, `track_caller`,
    /// `deprecated`, `allow`, and on a struct `repr(C)` and `repr(align(..))`.
    pub carried: Vec<Raw>,
    /// `#[no_abort]`
    pub no_abort: bool,
    /// `#[auto]`: inference may apply this lemma.
    pub auto: bool,
    /// `#[borrowed]`: this lemma also holds of borrowed views.
    pub borrowed: bool,
    /// `#[refused(name)]`, where the name may hold hyphens.
    pub refused: Option<(String, Pos)>,
}

/// `dataview name (sort, ...) = | ... | ...`. A parameter may be written `name: sort`; the list may be missing.
#[derive(Debug)]
pub struct Dataview {
    pub name: Ident,
    pub params: Vec<Sort>,
    pub constructors: Vec<Constructor>,
    /// `absview name (sort, ...)`: only assumptions say what it is.
    pub is_abstract: bool,
}

/// `| {binders} Name (indices) of (fields)`. `of V` is one field.
#[derive(Debug)]
pub struct Constructor {
    pub quantifiers: Vec<Quantifier>,
    pub name: Ident,
    pub indices: Vec<Static>,
    pub fields: Vec<Static>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum AliasKind {
    /// `viewdef`
    View,
    /// `typedef`
    Type,
    /// `viewtypedef`
    ViewType,
}

/// `viewdef name (a: sort, ...) = body`
#[derive(Debug)]
pub struct Alias {
    pub kind: AliasKind,
    pub name: Ident,
    pub params: Vec<Binder>,
    pub body: Static,
}

/// `pub struct Name<T> { field: type, ... } invariant view`
#[derive(Debug)]
pub struct Struct {
    pub attributes: Attributes,
    /// Empty, or `pub` with its restriction.
    pub visibility: Raw,
    pub name: Ident,
    pub generics: Generics,
    pub fields: Vec<(Ident, Static)>,
    pub invariant: Option<Static>,
}

/// `impl<T> Trait for Type where ... { type Item = T; fun ... }`
#[derive(Debug)]
pub struct Impl {
    pub pos: Pos,
    pub attributes: Attributes,
    pub generics: Generics,
    pub trait_path: Option<Raw>,
    pub target: Static,
    pub types: Vec<(Ident, Static)>,
    pub funs: Vec<Rc<Fun>>,
}

/// `<'a, T: Bound, const N: usize>`, and a `where` clause.
#[derive(Clone, Debug, Default)]
pub struct Generics {
    pub params: Vec<Generic>,
    /// What follows `where`.
    pub predicates: Raw,
}

#[derive(Clone, Debug)]
pub struct Generic {
    pub name: Ident,
    pub kind: GenericKind,
    /// What follows the colon, for a lifetime or a type.
    pub bounds: Raw,
}

#[derive(Clone, Debug)]
pub enum GenericKind {
    Lifetime,
    Type,
    /// With its integer type.
    Const(Ident),
}

#[derive(Clone, Copy, Debug)]
pub enum FunKind {
    /// `fun`
    Program,
    /// `prfun`
    Proof,
    /// `unsafe praxi`, with the place of `unsafe`. No body.
    Axiom(Pos),
    /// `unsafe extern "C" fun`, with the place of `unsafe`. No body.
    Foreign(Pos),
    /// `primitive fun` or `primitive prfun`, in the prelude only. No body.
    Primitive { proof: bool },
}

/// `pub fun name<generics> {binders} .<metric>. (params): result where ... requires (a, b) ensures (c) = body`
#[derive(Debug)]
pub struct Fun {
    pub attributes: Attributes,
    pub visibility: Raw,
    pub kind: FunKind,
    pub name: Ident,
    pub generics: Generics,
    pub quantifiers: Vec<Quantifier>,
    pub metric: Option<Vec<Static>>,
    pub params: Vec<Param>,
    pub result: Option<Static>,
    pub requires: Vec<Static>,
    pub ensures: Vec<Static>,
    pub body: Option<Expr>,
    /// The names that the body writes as `!x`, `*x`, `x->f`, `x.as_ptr()` or `x.as_mut_ptr()`.
    pub dereferenced: Vec<Name>,
}

/// Where a member of a parenthesised list stands: `(invariant | proof | value)` or `(proof | value)`.
/// An empty middle may be written `| |` or `||`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Section {
    Invariant,
    Proof,
    Value,
    /// The list has no bar.
    Unmarked,
}

/// `name: type`, `mut name: type`, `_: view`, a bare view before a bar, or `name: &mut V >> W`.
/// `self`, `mut self`, `&self`, `&'a self` and `&mut self` arrive as `self: Self`, `self: &Self` and so on.
#[derive(Debug)]
pub struct Param {
    pub pos: Pos,
    pub section: Section,
    pub name: Option<Ident>,
    pub mutable: bool,
    /// Missing only in `lam`, `llam` and Rust closures.
    pub ty: Option<Static>,
    pub after: Option<Static>,
}

/// `int`, `nat`, `addr`, `addr<T>`, ...
#[derive(Clone, Debug)]
pub struct Sort {
    pub name: Ident,
    pub cell: Option<Box<Static>>,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Ident,
    pub sort: Sort,
}

/// The inside of `{a: type, m, n: int | n >= 0, m < n}`, or of `{n > 0}`. `;` may stand for `,`.
#[derive(Clone, Debug)]
pub struct Quantifier {
    pub binders: Vec<Binder>,
    pub guards: Vec<Static>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Eq,
    /// `<>` or `!=`
    Ne,
    Lt,
    Le,
    /// `>`, or infix `igt`
    Gt,
    Ge,
    And,
    Or,
}

/// `a::b::<T>::c`. In statics the `::` before `<` may be left out.
#[derive(Clone, Debug)]
pub struct Path {
    /// It starts with `::`.
    pub global: bool,
    pub segments: Vec<Segment>,
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Ident,
    pub args: Vec<Static>,
}

/// A static term of any sort: index, proposition, type or view.
#[derive(Clone, Debug)]
pub struct Static {
    pub kind: StaticKind,
    pub pos: Pos,
}

/// From loosest to tightest: quantifiers and `if` (reaching as far right as they can), `->` and `-o` (to the
/// right), `@`, `||`, `&&`, comparisons, `+ -`, `* / %`, prefix `! - &`, application, `.field`.
#[derive(Clone, Debug)]
pub enum StaticKind {
    /// `_`
    Infer,
    Int(u128),
    Bool(bool),
    Lifetime(Ident),
    Path(Path),
    /// `name (a, b)`, or `name a` with an atom.
    Apply(Ident, Vec<Static>),
    /// `x.field`, or `x.len()` (the parentheses are dropped).
    Field(Box<Static>, Ident),
    Negate(Box<Static>),
    /// `!x`: a box or a negation, by its sort.
    Bang(Box<Static>),
    Binary(BinaryOp, Box<Static>, Box<Static>),
    /// `if b then x else y`
    If(Box<[Static; 3]>),
    /// `T @ l`
    At(Box<Static>, Box<Static>),
    /// Any parenthesised list but a single unmarked member with no comma, which is that member.
    Tuple(Vec<(Section, Static)>),
    /// `params -> result` or, if linear, `params -o result`. `((a, b)) -> c` has one parameter, a tuple.
    /// Parameters have a name only if they are written `name: type`.
    Arrow {
        params: Rc<[Param]>,
        result: Box<Static>,
        linear: bool,
    },
    /// `{...} body`
    Forall(Quantifier, Box<Static>),
    /// `[...] body`: a bracket that a term follows.
    Exists(Quantifier, Box<Static>),
    /// `&'a mut x`: a reference or a borrowed view, by its sort.
    Reference {
        lifetime: Option<Ident>,
        mutable: bool,
        target: Box<Static>,
    },
    /// `[T]`
    Slice(Box<Static>),
    /// `[T; N]`
    Array(Box<Static>, Box<Static>),
    /// `Node<T> { next: l, len }`: a struct whose fields have these static values.
    Record(Path, Vec<(Ident, Static)>),
    /// `impl Bounds`
    Impl(Raw),
    /// `dyn ...`, `fn(..) -> ..` or `<T as Trait>::Name`, whole.
    Opaque(Raw),
}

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
