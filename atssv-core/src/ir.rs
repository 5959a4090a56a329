//! Checked programs with their proofs gone: what the checker hands to erasure.
//!
//! Every intermediate value has a local, so that no token of the user's needs to stand inside `unsafe`.
//! Types are static terms; erasure ignores their indices and views.

use crate::name::Name;
use crate::statics::decl::{Generics, Struct};
use crate::statics::{Term, Var};
use crate::syntax::ast::{BinaryOp, Ident, Raw};
use crate::syntax::source::Pos;
use std::rc::Rc;

#[derive(Default)]
pub struct Program {
    pub structs: Vec<StructItem>,
    pub impls: Vec<Impl>,
    /// Indexed by `FunId`. Proofs, primitives and functions marked `#[refused]` are `None`.
    pub functions: Vec<Option<Function>>,
    /// Indexed by `LocalId`.
    pub locals: Vec<Local>,
    /// The user's own `unsafe` keywords, which the expansion repeats so that `forbid(unsafe_code)` sees them.
    pub assumptions: Vec<Pos>,
    /// Rust types that a `typedef` says are `Copy`.
    pub copy_claims: Vec<(Generics, Term, Pos)>,
}

pub type FunId = usize;
pub type LocalId = usize;
pub type Label = usize;

pub struct StructItem {
    pub def: Rc<Struct>,
    pub visibility: Raw,
    pub attributes: Vec<Raw>,
    /// For the docs.
    pub invariant: Option<Pos>,
}

pub struct Impl {
    pub attributes: Vec<Raw>,
    pub generics: Generics,
    pub target: Term,
    pub implements: Implements,
    pub types: Vec<(Ident, Term)>,
    /// Those with an `export`.
    pub functions: Vec<FunId>,
}

pub enum Implements {
    Nothing,
    /// `core::ops::Drop`, whatever the name means outside.
    Drop,
    Trait(Raw),
}

pub struct Local {
    pub name: Option<Ident>,
    pub ty: Term,
    pub mutable: bool,
}

pub struct Function {
    pub name: Ident,
    pub attributes: Vec<Raw>,
    /// The function that this one is nested in, whose generics, cells and locals it may use.
    pub parent: Option<FunId>,
    /// What `Self` means, for a function in an `impl`.
    pub self_type: Option<Term>,
    /// Those of its `impl` come first.
    pub generics: Generics,
    /// One entry for each cell that a call supplies: the variable, if the function is generic in that cell.
    pub cells: Vec<Option<Var>>,
    pub params: Vec<LocalId>,
    pub result: Term,
    pub body: Body,
    /// Rust types that pass through raw pointers here. rustc must refuse any that hides an elided lifetime.
    pub stored: Vec<Term>,
    pub may_panic: bool,
    pub may_abort: bool,
    pub export: Option<Export>,
}

pub enum Body {
    Checked(Block),
    /// A C function of the same name.
    Foreign,
    /// It has an error, so only its signature is emitted.
    Refused,
}

/// The safe face of a function.
pub struct Export {
    pub visibility: Raw,
    /// How many of the function's generics, and of its `where` clauses, belong to its `impl`.
    pub inherited: (usize, usize),
    /// The cells to call the function with.
    pub cells: Vec<Term>,
    /// Where the value of each variable in `tests` is found. Const generics stand for themselves.
    pub sources: Vec<(Var, Source)>,
    /// Propositions over integers and booleans to test on entry, each with its text.
    pub tests: Vec<(Term, String)>,
    /// For the docs: where it is said what holds on return.
    pub promises: Vec<Pos>,
    /// For the docs: the first few places that may panic.
    pub panics: Vec<Pos>,
}

/// Each names a parameter by its position. A slice or a struct may be behind a reference.
pub enum Source {
    Value(usize),
    Length(usize),
    Field(usize, Rc<Struct>, usize),
}

pub type Block = Vec<Statement>;

pub enum Statement {
    /// With no local, the value is dropped at once.
    Let {
        local: Option<LocalId>,
        value: Expr,
        unwind: Unwind,
        pos: Pos,
    },
    /// `let (a, b) = tuple;`
    Split(Vec<LocalId>, Operand),
    /// Takes a struct of this exact type apart into all its fields, without running its `Drop`.
    Unseal {
        ty: Term,
        fields: Vec<LocalId>,
        value: Operand,
    },
    /// `let x;`, for the value of a scope or of branches.
    Declare(LocalId),
    Assign {
        place: Place,
        value: Operand,
        unwind: Unwind,
        pos: Pos,
    },
    /// Uninitialised cells until the end of the enclosing block, and a pointer to them.
    Stack {
        pointer: LocalId,
        cell: Term,
        count: Term,
    },
    /// Locals declared inside are dropped at its end.
    Scope(Block),
    If(Operand, Block, Block),
    /// Rust checks that the arms are exhaustive.
    Match {
        value: Operand,
        arms: Vec<(Pattern, Block)>,
        /// Rust's patterns move only what they bind, and the rest is dropped with its scope.
        is_foreign: bool,
        pos: Pos,
    },
    Loop(Label, Block),
    Break(Label),
    Continue(Label),
    /// `is_last` is false if a local with a destructor, or a stack cell, outlives the operand's computation.
    Return {
        value: Operand,
        is_last: bool,
    },
    /// The facts here contradict each other. It aborts.
    Unreachable,
}

/// What happens if the statement panics. Ignored on a call of a function that cannot.
pub enum Unwind {
    Free,
    Abort,
    /// Runs this block, which uses only `Copy` locals from outside, and goes on unwinding.
    CleanUp(Block),
}

#[derive(Clone)]
pub enum Operand {
    Local(LocalId),
    /// With its width. It fits when pointers have 64 bits; rustc must check it for smaller ones.
    Int(i128, Term, Pos),
    /// `MAX` (true) or `MIN` of a width.
    Extreme(bool, Term),
    /// A const generic.
    Constant(Var),
    Bool(bool),
    Null,
    Tuple(Vec<Operand>),
}

pub enum Pattern {
    /// Only for a value that needs no drop.
    Wildcard,
    Bind(LocalId),
    Int(i128),
    Bool(bool),
    Tuple(Vec<Pattern>),
    /// `Some`, `None`, `Ok` or `Err`: always the ones in `core`.
    Known(Name, Vec<Pattern>),
    Rust(RustPath, Option<Vec<Pattern>>),
}

impl Pattern {
    pub fn without_bindings(&self) -> Pattern {
        let all = |parts: &Vec<Pattern>| parts.iter().map(Pattern::without_bindings).collect();
        match self {
            Pattern::Wildcard | Pattern::Bind(_) => Pattern::Wildcard,
            Pattern::Int(value) => Pattern::Int(*value),
            Pattern::Bool(value) => Pattern::Bool(*value),
            Pattern::Tuple(parts) => Pattern::Tuple(all(parts)),
            Pattern::Known(name, parts) => Pattern::Known(*name, all(parts)),
            Pattern::Rust(path, parts) => Pattern::Rust(path.clone(), parts.as_ref().map(all)),
        }
    }
}

/// A generic argument: a type, a lifetime or a constant.
#[derive(Clone)]
pub enum GenericArg {
    /// It is part of a view, so that rustc must not choose any of it. The checker has seen that it can be written.
    Exact(Term),
    /// Lifetimes, and whatever is unknown, are left to rustc.
    Loose(Term),
}

/// Types written here are exact.
pub enum Expr {
    Use(Operand),
    /// Safe Rust. The local must be given its type, loosely, so that rustc checks what the checker believes.
    Rust(Rust),
    Call {
        function: FunId,
        generics: Vec<GenericArg>,
        cells: Vec<Term>,
        args: Vec<Rust>,
    },
    /// An unsafe function of the runtime, by its name in the prelude.
    Primitive {
        name: Name,
        generics: Vec<Term>,
        args: Vec<Operand>,
    },
    /// Calls a function value.
    Apply(Operand, Vec<Rust>),
    /// A function value. The body ends in `Return`, and captures by move.
    Lambda {
        params: Vec<LocalId>,
        result: Term,
        body: Block,
        linear: bool,
        /// The locals before this one are from outside.
        first_local: LocalId,
        /// Those of them that it owns, whether or not it mentions them.
        taken: Vec<LocalId>,
    },
    /// If `checked`, it panics on overflow and on division by zero; otherwise neither can happen.
    /// Shifts are checked for their amount only. Comparisons and bit operations are never checked.
    /// Of integers, of booleans, or of pointers (comparisons of their numbers).
    Binary {
        op: BinaryOp,
        left: Operand,
        right: Operand,
        checked: bool,
    },
    Not(Operand),
    /// `Ord::min` (false) or `Ord::max` (true) of integers.
    Select(bool, Operand, Operand),
    /// `checked_add`, `checked_sub` or `checked_mul`.
    Attempt(BinaryOp, Operand, Operand),
    /// To a width, from an integer or a boolean. If `checked`, it panics when the value does not fit.
    Cast {
        value: Operand,
        to: Term,
        checked: bool,
    },
    /// `pointer + by` cells, or minus. If `in_bounds`, both ends lie in one live allocation or `by` is zero.
    Offset {
        pointer: Operand,
        by: Operand,
        backward: bool,
        cell: Term,
        in_bounds: bool,
    },
    /// `left - right` in cells, within one array. Cells of size zero are a compile-time error.
    Distance {
        left: Operand,
        right: Operand,
        cell: Term,
    },
    /// The address of a field of the struct type `record`. If `in_bounds`, the struct is live.
    FieldAddress {
        pointer: Operand,
        record: Term,
        field: usize,
        in_bounds: bool,
    },
    Read {
        pointer: Operand,
        ty: Term,
    },
    /// That `ty` fits `cell` is a compile-time assertion.
    Write {
        pointer: Operand,
        cell: Term,
        ty: Term,
        value: Operand,
    },
    /// The pointer inside a reference to a value or a slice, which is not used again.
    Open {
        reference: Operand,
        mutable: bool,
    },
    /// The length of a slice, through a reference to it.
    Length(Place),
    /// Builds a struct of this type. Inline cells are `None`.
    Seal {
        ty: Term,
        fields: Vec<Option<Operand>>,
    },
}

/// Safe Rust, but for the loans inside.
pub enum Rust {
    Operand(Operand),
    Literal(Rc<str>, Pos),
    Path(RustPath),
    /// A place as a value, or as the receiver of a method.
    Place(Place),
    Borrow {
        mutable: bool,
        place: Place,
    },
    Call(Box<Rust>, Vec<Rust>, Pos),
    Method {
        receiver: Box<Rust>,
        name: Ident,
        generics: Vec<Term>,
        args: Vec<Rust>,
        pos: Pos,
    },
    /// `Some`, `None`, `Ok` or `Err`: always the ones in `core`.
    Known(Name, Vec<Rust>),
    /// An operator of a type that the checker does not understand.
    Binary(BinaryOp, Box<[Rust; 2]>, Pos),
    /// `-` or `!`, likewise.
    Unary(char, Box<Rust>, Pos),
    Record(RustPath, Vec<(Ident, Rust)>),
    /// The body ends in `Return`. A parameter's type is written loosely, if anything is known of it.
    Closure {
        moves: bool,
        params: Vec<LocalId>,
        result: Term,
        body: Block,
    },
    /// `core::mem::drop`
    Drop(Operand),
    /// `panic!`, `unreachable!` or `write!` of `core`; `format!` of `alloc`; `print!`, `println!` or
    /// `eprintln!` of `std`. Never a macro of the user's.
    Format {
        name: Ident,
        subject: Option<Box<Rust>>,
        template: Option<(Rc<str>, Pos)>,
        args: Vec<(Option<Ident>, Rust)>,
    },
}

#[derive(Clone)]
pub struct RustPath {
    /// `<T>::rest`, where the first segment named a type that the checker knows. Written loosely.
    pub qualifier: Option<Term>,
    pub global: bool,
    /// Generic arguments are written loosely.
    pub segments: Vec<(Ident, Vec<Term>)>,
}

#[derive(Clone)]
pub enum Place {
    Local(LocalId),
    /// Memory that a view holds, through a reference made for it: a `ty`, or a slice of `length` of them.
    /// With no lifetime, the reference must not outlive the statement, and rustc must see to that.
    Loan {
        pointer: Operand,
        ty: Term,
        length: Option<Operand>,
        mutable: bool,
        lifetime: Option<Term>,
        /// The pointer is aligned and not null even if the slice is empty.
        is_placed: bool,
        pos: Pos,
    },
    Deref(Box<Place>),
    /// `*&place`: the same place, which cannot be changed or moved this way.
    Shared(Box<Place>),
    /// A field of a Rust type, or of a tuple.
    Field(Box<Place>, Ident),
    /// A field of a struct of the block. The base is the struct itself, not a reference to it.
    Sealed {
        base: Box<Place>,
        record: Rc<Struct>,
        field: usize,
        mutable: bool,
    },
    /// Rust's own indexing.
    Index(Box<Place>, Operand),
    /// Rust's own slicing.
    Range(Box<Place>, Option<Operand>, Option<Operand>),
}
