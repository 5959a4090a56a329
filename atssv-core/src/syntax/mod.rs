//! Tokens to the surface tree.
//!
//! The tokens are flattened once, and then read by recursive descent with no backtracking. This pass resolves
//! no name and knows no type. Later passes may recurse freely, because it refuses trees that are too deep.

pub mod ast;
pub mod source;

mod attribute;
mod control;
mod expected;
mod expr;
mod flatten;
mod format;
mod function;
mod item;
mod lexer;
mod literal;
mod loader;
mod parser;
mod path;
mod pattern;
mod quantifier;
mod raw;
mod recover;
mod statement;
mod statics;
#[cfg(test)]
mod tests;
mod token;

use crate::error::{Code, Error, error};
use item::Entry;
use parser::{Origin, Parser};
use source::Sources;
use std::rc::Rc;

/// Parses a block and the files that it loads. There is at most one error for each item.
pub fn parse(tokens: proc_macro2::token_stream::IntoIter) -> (ast::Block, Sources, Vec<Error>) {
    let sources = flatten::flatten(tokens);
    let unit = Parser::new(&sources.block, Origin::Block).unit();
    loader::load(unit, sources)
}

/// Parses the prelude, whose tree and positions suit every block that this thread goes on to parse.
pub fn parse_prelude(text: &'static str) -> (ast::Block, Vec<Error>) {
    let (tokens, fault) = lexer::lex(text, source::next_prelude_base());
    let mut unit = Parser::new(&tokens, Origin::Prelude).unit();
    source::keep_prelude(Rc::new(tokens));
    unit.errors.extend(fault);
    let mut items = Vec::new();
    for entry in unit.entries {
        match entry {
            Entry::Item(kind) => items.push(ast::Item { kind, loaded: false }),
            Entry::Load(_, pos) => unit.errors.push(error(Code::Load, pos, "the prelude cannot load files")),
        }
    }
    (ast::Block { no_abort: unit.no_abort, items }, unit.errors)
}
