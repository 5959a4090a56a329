//! The checker behind `atssv_rt::ats!`. Nothing here is a public interface: it may change in any release.
#![forbid(unsafe_code)]

mod check;
mod elaborate;
mod erase;
mod error;
mod explain;
mod graph;
mod ir;
mod logic;
mod name;
mod output;
mod prelude;
mod report;
#[doc(hidden)]
pub mod solve;
mod statics;
mod syntax;
mod table;
mod views;
mod whole;

#[doc(hidden)]
pub use logic::record_constraints;

use output::{Tokens, tokens};
use proc_macro2::token_stream::IntoIter;
use proc_macro2::{TokenStream, TokenTree};

/// What came of a block.
#[doc(hidden)]
pub struct Expansion {
    /// Without the errors. A function that has one keeps its signature.
    pub code: TokenStream,
    /// Each as its text, and as tokens that make rustc print it.
    pub errors: Vec<(String, TokenStream)>,
}

/// Checks and erases a block. `runtime` is the path of `atssv-rt`.
#[doc(hidden)]
pub fn compile(runtime: &TokenStream, block: TokenStream) -> Expansion {
    compile_trees(&Vec::from_iter(runtime.clone()), block.into_iter())
}

fn compile_trees(runtime: &[TokenTree], block: IntoIter) -> Expansion {
    let (block, sources, mut errors) = syntax::parse(block);
    let mut checked = whole::check_block(&block, prelude::environment(), true);
    prelude::add_claims(&mut checked.program, &sources);
    errors.extend(checked.errors);
    if errors.iter().any(|error| !error.echo) {
        errors.retain(|error| !error.echo);
    }
    errors.sort_by_key(|error| error.pos.first);
    errors.dedup_by(|a, b| a.pos == b.pos && a.message == b.message);
    let errors =
        errors.iter().map(|error| (report::render(error, &sources), report::report(error, &sources).to_stream()));
    let code = erase::erase(&checked.program, &sources, runtime).to_stream();
    Expansion { errors: errors.collect(), code }
}

/// Expands the runtime's `$crate`, followed by the tokens of a block.
#[doc(hidden)]
pub fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let runtime = input.next();
    let Expansion { code, errors } = compile_trees(runtime.as_slice(), input);
    if errors.is_empty() {
        return code;
    }
    // Macros that wait for an import are expanded last first.
    let errors: Tokens = errors.into_iter().rev().map(|error| error.1.into()).collect();
    let (runtime, code) = (runtime.map(Tokens::Tree), Tokens::from(code));
    // Through the runtime, because `::core` could be a crate of the user's that swallows them.
    tokens!(const _: () = { use #runtime::__private as __ats; #errors }; #code).to_stream()
}
