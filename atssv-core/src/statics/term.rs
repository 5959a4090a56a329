//! The one representation of static terms.

use super::Width;
use super::decl::{Dataview, Struct};
use crate::name::Name;
use crate::syntax::ast::RawToken;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const MAX_SIZE: u32 = 20_000;
const MAX_DEPTH: u32 = 200;

thread_local! {
    static LAST_ID: Cell<u32> = const { Cell::new(0) };
    static EXCESS: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Ids only grow, so they also say which of two variables is older.
pub fn next_id() -> u32 {
    LAST_ID.with(|last| {
        last.set(last.get() + 1);
        last.get()
    })
}

/// The limit that a term has passed since the last call. Whatever was being checked must then be refused.
pub fn take_excess() -> Option<&'static str> {
    EXCESS.take()
}

/// Likewise, leaving it for `take_excess` to find.
pub fn excess() -> Option<&'static str> {
    EXCESS.get()
}

#[derive(Clone)]
pub enum Sort {
    Int,
    Bool,
    /// With the type of the cells that it counts in.
    Addr(Term),
    Type,
    ViewType,
    /// A type with no index and no view in it: all that Rust code may be trusted with.
    Plain {
        copy: bool,
    },
    View,
    Lifetime,
    /// The erased type of a cell.
    Cell,
    Width,
}

pub struct Variable {
    pub id: u32,
    pub name: Name,
    pub sort: Sort,
}

pub type Var = Rc<Variable>;

pub struct Unknown {
    pub id: u32,
    pub name: Name,
    pub sort: Sort,
    /// Its value may only mention variables older than this. Set once anything has been concluded from it.
    pub horizon: Cell<u32>,
    pub value: RefCell<Option<Term>>,
}

/// A term yet to be inferred.
pub type Meta = Rc<Unknown>;

/// Types of `core` and `alloc` that the checker understands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Known {
    Option,
    Result,
    Vec,
    Box,
    MaybeUninit,
    Str,
    Char,
    F32,
    F64,
}

/// Part of the spelling of a Rust type.
#[derive(Clone)]
pub enum Piece {
    /// Never a group.
    Token(RawToken),
    Open(char),
    Close,
    /// The next argument of the term: a type, a lifetime or a constant.
    Argument,
}

/// How a parameter is passed.
#[derive(Clone, Copy, PartialEq, Eq, Debug, PartialOrd, Ord)]
pub enum Pass {
    Value,
    /// A proof that is consumed.
    Owned,
    /// `&V`: a proof that is only read.
    Shared,
    /// `&mut V`, or an invariant: given back on return, and on unwinding too.
    Lent,
    /// `&mut V >> W`: `W` is given back on return.
    Changed,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub passes: Vec<Pass>,
    pub linear: bool,
}

/// The comments give the arguments. One marked `?` is missing in the plain form of a type.
#[derive(Clone)]
pub enum Head {
    Mul,
    Div,
    Rem,
    /// condition, then, else
    Choice,
    /// width
    Max,
    /// cell
    Null,
    /// address, cell of the field
    Field(Rc<Struct>, usize),

    True,
    False,
    Lt,
    Le,
    /// Of integers, or the identity of addresses: provenance included.
    Eq,
    Iff,
    /// Two addresses have the same number, which is all that a run-time test shows.
    SameNumber,
    IsNull,
    /// address, length
    Block,
    /// width, integer
    InRange,
    Not,
    And,
    Or,

    Width(Width),
    /// `'static`
    Forever,
    /// A lifetime that only rustc knows.
    Local,

    /// width, value?
    Int,
    /// value?
    Bool,
    /// address?
    Ptr,
    Top,
    Tuple,
    /// view, type
    With,
    /// lifetime, target. True if mutable.
    Ref(bool),
    /// element, length?
    Slice,
    /// element, length
    Array,
    /// generic arguments, then indices?
    Struct(Rc<Struct>),
    Known(Known),
    /// Any other Rust type. `key` is its spelling; `copy` is a claim that rustc is made to check, which holds if the
    /// arguments in those places are `Copy`.
    Rust {
        key: Name,
        pieces: Rc<[Piece]>,
        copy: Option<Rc<Vec<usize>>>,
    },
    /// A cell that holds any of the arguments.
    Union,
    /// The parameters, then an `Outcome`, perhaps under an existential.
    Fun(Rc<Shape>),
    /// What each parameter is after the call (unit if that says nothing), then the result.
    Outcome,

    /// type, address
    At,
    Tensor,
    Data(Rc<Dataview>),
    Boxed,
    /// lifetime, view. True if exclusive.
    Borrowed(bool),
    /// `V -o W`
    Wand,
}

#[derive(Clone)]
pub struct Binder {
    pub vars: Vec<Var>,
    pub guards: Vec<Term>,
    pub body: Term,
}

pub enum Kind {
    Var(Var),
    Meta(Meta),
    /// Multiples of distinct terms that are not sums, in order, plus a constant. Integers and addresses.
    Sum(Vec<(Term, i128)>, i128),
    App(Head, Vec<Term>),
    Exists(Binder),
    Forall(Binder),
}

pub struct Node {
    pub kind: Kind,
    /// A meta occurs in it, solved or not. The cells of variables do not count.
    pub has_meta: bool,
    /// No variable and no meta occurs in it.
    pub is_ground: bool,
    /// The `bit` of each variable in it. Under a binder, whose variables' cells may mention others, all of them.
    pub(super) variables: u64,
    pub size: u32,
    pub depth: u32,
}

#[derive(Clone)]
pub struct Term(pub(super) Rc<Node>);

impl std::ops::Deref for Term {
    type Target = Node;

    #[inline(always)]
    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Variable {
    #[inline(always)]
    pub(super) fn bit(&self) -> u64 {
        1 << (self.id % 64)
    }
}

/// What a node's children add up to.
struct Summary {
    has_meta: bool,
    variables: u64,
    size: u32,
    depth: u32,
}

impl Summary {
    fn include(&mut self, mut children: &[Term]) {
        while let [child, rest @ ..] = children {
            let child: &Node = child;
            self.has_meta |= child.has_meta;
            self.variables |= child.variables;
            if self.size <= MAX_SIZE {
                self.size += child.size;
            }
            if child.depth >= self.depth {
                self.depth = child.depth + 1;
            }
            children = rest;
        }
    }
}

impl Term {
    pub(super) fn new(kind: Kind) -> Term {
        let mut node = Summary { has_meta: false, variables: 0, size: 1, depth: 1 };
        match &kind {
            Kind::Var(var) => node.variables = var.bit(),
            Kind::Meta(_) => node.has_meta = true,
            Kind::Sum(parts, _) => {
                let mut parts = parts.as_slice();
                while let [(part, _), rest @ ..] = parts {
                    node.include(std::slice::from_ref(part));
                    parts = rest;
                }
            }
            Kind::App(_, args) => node.include(args.as_slice()),
            Kind::Exists(binder) | Kind::Forall(binder) => {
                node.include(&binder.guards);
                node.include(std::slice::from_ref(&binder.body));
                node.variables = u64::MAX;
            }
        }
        if node.size > MAX_SIZE {
            return Term::excess("a type or view has more than 20,000 parts once its definitions are expanded");
        }
        if node.depth > MAX_DEPTH {
            return Term::excess("a type or view is more than 200 deep once its definitions are expanded");
        }
        let Summary { has_meta, variables, size, depth } = node;
        Term(Rc::new(Node { kind, has_meta, is_ground: !has_meta && variables == 0, variables, size, depth }))
    }

    /// Stands in for a term past a limit, until `take_excess` stops the work.
    pub(super) fn excess(limit: &'static str) -> Term {
        EXCESS.set(Some(limit));
        Term::fresh(Name::new("_"), Sort::Int)
    }

    pub fn var(var: &Var) -> Term {
        Term::new(Kind::Var(var.clone()))
    }

    pub fn new_var(name: Name, sort: Sort) -> Var {
        Rc::new(Variable { id: next_id(), name, sort })
    }

    pub fn fresh(name: Name, sort: Sort) -> Term {
        Term::new(Kind::Var(Term::new_var(name, sort)))
    }

    pub fn meta(name: Name, sort: Sort) -> Term {
        let id = next_id();
        Term::new(Kind::Meta(Rc::new(Unknown {
            id,
            name,
            sort,
            horizon: Cell::new(u32::MAX),
            value: RefCell::new(None),
        })))
    }

    pub fn of_meta(meta: &Meta) -> Term {
        Term::new(Kind::Meta(meta.clone()))
    }

    pub fn unknown(sort: Sort) -> Term {
        Term::meta(Name::new("_"), sort)
    }

    /// Follows solved metas at the top only.
    pub fn resolve(&self) -> Term {
        let Kind::Meta(meta) = &self.kind else { return self.clone() };
        let Some(mut term) = meta.value.borrow().clone() else { return self.clone() };
        loop {
            let Kind::Meta(meta) = &term.kind else { return term };
            let Some(value) = meta.value.borrow().clone() else { return term.clone() };
            term = value;
        }
    }

    pub fn as_app(&self) -> Option<(&Head, &[Term])> {
        if let Kind::App(head, args) = &self.kind { Some((head, args)) } else { None }
    }
}
