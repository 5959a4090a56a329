//! Static terms: indices, propositions, types and views, and the declarations that they name.
//!
//! Knows nothing of expressions, of what is held, or of how a proposition is proved.

mod build;
pub mod decl;
mod order;
mod print;
mod query;
mod subst;
mod term;
mod width;

pub use print::with_distinct_names;
pub use subst::Subst;
pub use term::{Binder, Head, Kind, Known, Meta, Pass, Piece, Shape, Sort, Term, Var, excess, next_id, take_excess};
pub use width::Width;
