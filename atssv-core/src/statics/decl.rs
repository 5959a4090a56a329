//! Declarations of views, types and functions, as the checker understands them.

use super::{Head, Kind, Shape, Sort, Subst, Term, Var, Width};
use crate::syntax::ast::{Ident, Raw};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub struct Dataview {
    pub id: u32,
    pub name: Ident,
    /// The prelude's `arrayView`, which inference splits and joins.
    pub is_array: bool,
    /// It has no constructors, but not because it is impossible.
    pub is_abstract: bool,
    /// The cell of an address is a term over the parameters, or a variable that its argument settles.
    pub params: Vec<Var>,
    /// Missing while the declaration is read, and if it has an error.
    pub body: OnceCell<DataviewBody>,
}

pub struct DataviewBody {
    pub constructors: Vec<Constructor>,
    /// For each parameter, whether a weaker argument gives a weaker view.
    pub covariant: Vec<bool>,
    /// Every cell and box inside, however deep, over the parameters.
    pub contents: Vec<Content>,
}

/// A type that a view keeps in memory.
#[derive(Clone)]
pub struct Content {
    pub ty: Term,
    /// The parameter whose cells hold it, if it is one.
    pub at: Option<usize>,
    /// It lies behind a box or an implication, so that nothing follows about threads or variance.
    pub hidden: bool,
    /// It only gives a cell its size.
    pub is_layout: bool,
}

/// One case of a dataview, over the dataview's parameters.
pub struct Constructor {
    pub name: Ident,
    pub vars: Vec<Var>,
    pub guards: Vec<Term>,
    pub fields: Vec<Term>,
    /// What each binder as written came to, for static arguments in braces.
    pub written: Vec<Term>,
}

/// Maps the parameters of a declaration to arguments, and the cells that they leave open to the arguments' cells.
pub fn bind(params: &[Var], args: &[Term]) -> Subst {
    let mut subst = Subst::of(params, args);
    for (param, arg) in params.iter().zip(args) {
        if let Sort::Addr(cell) = &param.sort
            && let Some(open) = cell.resolve().as_var()
            && matches!(open.sort, Sort::Cell)
            && subst.get(open).is_none()
        {
            subst.insert(open, arg.cell());
        }
    }
    subst
}

pub struct Alias {
    pub params: Vec<Var>,
    /// Cells that nothing in it settles: each use infers them afresh.
    pub cells: Vec<Var>,
    pub body: Term,
}

/// A generic parameter of the emitted Rust.
#[derive(Clone)]
pub struct Generic {
    /// Of sort `Lifetime`, `Int` (a constant), `Width`, or one of the sorts of types.
    pub var: Var,
    /// Missing for an elided lifetime and for `impl Trait`.
    pub name: Option<Ident>,
    pub bounds: Raw,
    /// The type of a constant.
    pub width: Option<Width>,
}

#[derive(Clone, Default)]
pub struct Generics {
    pub params: Vec<Generic>,
    /// `where` clauses.
    pub predicates: Vec<Raw>,
}

pub struct Struct {
    pub id: u32,
    pub name: Ident,
    pub loaded: bool,
    pub generics: Generics,
    /// The generic parameters again, as variables.
    pub params: Vec<Var>,
    pub fields: OnceCell<Fields>,
    pub invariant: OnceCell<Term>,
    /// Whether the block implements `Drop` for it.
    pub has_drop: std::cell::Cell<bool>,
    /// Types whose `PhantomData` gives the struct its auto traits, variance and drop check.
    pub markers: RefCell<Vec<Marker>>,
}

pub enum Marker {
    /// `T`
    Owns(Term),
    /// `&'a T` or `&'a mut T`
    Borrows { lifetime: Term, mutable: bool, ty: Term },
    /// `fn() -> T`: it takes its variance from `T`, and nothing else.
    Layout(Term),
    /// `*mut T`: invariant, and neither `Send` nor `Sync`.
    Hidden(Term),
}

pub struct Fields {
    pub list: Vec<Field>,
    /// A variable for each field of integer, boolean or pointer type: its value.
    pub indices: Vec<Var>,
    /// The places in `list` of the pointers that the invariant says outright are not null. rustc is told so too.
    pub never_null: Vec<usize>,
}

pub struct Field {
    pub name: Ident,
    /// Plain, over the struct's parameters. For inline cells, the type of one.
    pub ty: Term,
    pub role: Role,
}

pub enum Role {
    /// Its value is this index of the struct.
    Index(usize),
    /// `cells<T, N>`, which the invariant knows by this address.
    Inline { address: Var, count: Term },
    /// The invariant cannot speak of it.
    Other,
}

impl Struct {
    pub fn fields(&self) -> &[Field] {
        self.fields.get().map_or(&[], |fields| &fields.list)
    }

    pub fn indices(&self) -> &[Var] {
        self.fields.get().map_or(&[], |fields| &fields.indices)
    }

    pub fn is_never_null(&self, field: usize) -> bool {
        self.fields.get().is_some_and(|fields| fields.never_null.contains(&field))
    }

    /// Maps the parameters, and the indices if `args` has them.
    pub fn bind(&self, args: &[Term]) -> Subst {
        let mut subst = Subst::of(&self.params, args);
        self.indices().iter().zip(&args[self.params.len()..]).for_each(|(var, arg)| subst.insert(var, arg.clone()));
        subst
    }

    /// The type of a field, with its index if `args` has the struct's.
    pub fn field_type(&self, args: &[Term], field: usize) -> Term {
        let field = &self.fields()[field];
        let plain = Subst::of(&self.params, args).apply(&field.ty);
        match (&field.role, plain.as_app()) {
            (Role::Index(index), Some((head, rest))) if args.len() > self.params.len() => {
                Term::app(head.clone(), [rest, &args[self.params.len() + index..][..1]].concat())
            }
            _ => plain,
        }
    }
}

pub fn field_address(record: &Rc<Struct>, args: &[Term], address: &Term, field: usize) -> Term {
    let cell = record.field_type(&args[..record.params.len()], field).erased();
    Term::app(Head::Field(record.clone(), field), vec![address.clone(), cell])
}

/// The type of a function, with its quantifiers set out.
#[derive(Clone)]
pub struct Scheme {
    pub vars: Vec<Var>,
    pub guards: Vec<Term>,
    pub shape: Rc<Shape>,
    pub params: Vec<Term>,
    /// An `Outcome`, perhaps under an existential.
    pub outcome: Term,
}

impl Scheme {
    pub fn of(ty: &Term) -> Option<Scheme> {
        match &ty.resolve().kind {
            Kind::Forall(binder) => Scheme::of(&binder.body).map(|inner| Scheme {
                vars: [&binder.vars[..], &inner.vars].concat(),
                guards: [&binder.guards[..], &inner.guards].concat(),
                ..inner
            }),
            Kind::App(Head::Fun(shape), args) => args.split_last().map(|(outcome, params)| Scheme {
                vars: Vec::new(),
                guards: Vec::new(),
                shape: shape.clone(),
                params: params.to_vec(),
                outcome: outcome.clone(),
            }),
            _ => None,
        }
    }

    pub fn to_type(&self) -> Term {
        let args = self.params.iter().chain([&self.outcome]).cloned().collect();
        Term::forall(self.vars.clone(), self.guards.clone(), Term::app(Head::Fun(self.shape.clone()), args))
    }
}

/// The parts of an outcome, under its existential if it has one: what each parameter becomes, and the result.
pub fn outcome_parts(outcome: &Term) -> (&[Term], &Term) {
    match &outcome.kind {
        Kind::Exists(binder) => outcome_parts(&binder.body),
        Kind::App(Head::Outcome, parts) => (&parts[..parts.len() - 1], &parts[parts.len() - 1]),
        _ => (&[], outcome),
    }
}
