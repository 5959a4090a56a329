//! Sorts, quantifiers, types, views and indices.

use super::{Ident, Param, Raw, Section};
use crate::syntax::source::Pos;
use std::rc::Rc;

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
