//! From surface declarations to static terms: names are resolved, sorts checked and cells inferred.
//!
//! Knows nothing of expressions. The checker calls it for the statics inside bodies.

mod arrows;
mod bounds;
mod cells;
mod dataview;
mod indices;
mod items;
mod opaque;
mod order;
mod quantifiers;
mod record;
mod rust_types;
mod scope;
mod signature;
mod statics;

pub use items::{Declared, declare};
pub use quantifiers::Quantified;
pub use scope::{Builtin, Global, Scope, StaticName};
pub use signature::{Context, Signature};
pub use statics::as_view;

use crate::error::{Error, Result};
use crate::explain::explain;
use crate::logic::Attempt;
use crate::name::Name;
use crate::statics::decl::Generic;
use crate::statics::{Sort, Term, Var, next_id};
use crate::syntax::source::Pos;
use crate::views::Views;

/// What the name of a program variable stands for in a static term.
pub enum Subject {
    /// A value of this type: its index, its length or its fields.
    Value(Term),
    /// The struct that is held at this address.
    Place(Term),
    /// A slice that has been opened: its address and its length.
    Slice(Term, Term),
}

/// What a lifetime that is left out means.
#[derive(Clone)]
enum Elision {
    Forbidden,
    /// A new parameter.
    Fresh,
    Is(Term),
    Inferred,
}

pub struct Elaborator<'a> {
    pub scope: &'a mut Scope,
    pub views: &'a mut Views,
    subjects: &'a dyn Fn(Name) -> Option<Subject>,
    /// In an invariant, a program variable hides a static of the same name.
    pub subjects_first: bool,
    /// The parameters of the signature being read, with their types on entry and, if they change, on return.
    parameters: Vec<(Name, Term, Option<Term>)>,
    speaks_of_return: bool,
    /// Inside a `dataview`, `viewdef` or `typedef`.
    is_in_definition: bool,
    elision: Elision,
    /// Elided lifetimes and `impl Trait` parameters met so far.
    implicit: Vec<Generic>,
    /// Variables for the integer types of a primitive's counts.
    widths: Vec<Var>,
    /// The cell metas made so far.
    cells: Vec<Term>,
    /// Older metas belong to an enclosing function.
    first_id: u32,
    /// The dataviews being declared, whose cells are not yet settled.
    unsettled: Vec<u32>,
}

impl<'a> Elaborator<'a> {
    pub fn new(scope: &'a mut Scope, views: &'a mut Views, subjects: &'a dyn Fn(Name) -> Option<Subject>) -> Self {
        Elaborator {
            scope,
            views,
            subjects,
            subjects_first: false,
            parameters: Vec::new(),
            speaks_of_return: false,
            is_in_definition: false,
            elision: Elision::Inferred,
            implicit: Vec::new(),
            widths: Vec::new(),
            cells: Vec::new(),
            first_id: next_id(),
            unsettled: Vec::new(),
        }
    }

    fn new_cell(&mut self) -> Term {
        let cell = Term::unknown(Sort::Cell);
        self.cells.push(cell.clone());
        cell
    }

    fn at<T>(&self, pos: Pos, attempt: Attempt<T>) -> Result<T> {
        attempt.map_err(|failure| -> Error { explain(*failure, pos, self.views) })
    }
}
