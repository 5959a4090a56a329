//! The views that are held at a point of the program.
//!
//! `heap` is the linear bookkeeping, and `rules` has every way to change the shape of what is held; each rule
//! proves its own side conditions. The other modules only choose which rules to try, so a fault in them can
//! refuse a good program but cannot conjure a view. Knows nothing of expressions.

mod align;
mod arrays;
mod cases;
mod heap;
mod join;
mod lemmas;
mod locate;
mod rules;
mod take;

pub use heap::{Fate, Handle, Held, Mode, Proof, Snapshot, Views};
pub use join::{Branch, Merger};
pub use lemmas::{Lemma, LemmaUse};
pub use locate::has_invariant;
pub use rules::{Case, base, cases_of, root};
pub use take::{Want, key};
