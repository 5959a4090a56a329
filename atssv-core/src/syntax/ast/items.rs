//! Declarations.

use super::{Binder, Expr, Ident, Quantifier, Raw, Sort, Static};
use crate::name::Name;
use crate::syntax::source::Pos;
use std::rc::Rc;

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
