//! Source text in; a tree's shape or an error's reason out.

mod errors;
mod files;
mod limits;
mod shapes;

use super::ast::{Block, Fun, ItemKind};
use super::source::Sources;
use crate::error::{Code, Error};

fn parse(text: &str) -> (Block, Sources, Vec<Error>) {
    super::parse(text.parse::<proc_macro2::TokenStream>().expect("the text is made of Rust tokens").into_iter())
}

/// The tree of a valid block, on which the two lexers must agree.
#[track_caller]
fn accepted(text: &str) -> Block {
    let (block, _, errors) = parse(text);
    assert!(errors.is_empty(), "{text}\n{errors:?}");
    let (again, errors) = super::parse_prelude(text.to_string().leak());
    assert!(errors.is_empty(), "{text}\n{errors:?}");
    assert_eq!(shape(&block), shape(&again));
    block
}

/// The tree without its positions, so that redundant parentheses make no difference.
fn shape(tree: &impl std::fmt::Debug) -> String {
    let text = format!("{tree:?}");
    let mut parts = text.split("Pos { ");
    let first = parts.next().unwrap_or_default();
    parts.fold(first.to_string(), |all, part| all + part.split_once('}').map_or("", |(_, rest)| rest))
}

fn function(block: &Block, index: usize) -> &Fun {
    match &block.items[index].kind {
        ItemKind::Fun(fun) => fun,
        other => panic!("not a function: {other:?}"),
    }
}

/// The block has exactly one error. Returns the text that it underlines.
#[track_caller]
fn refused(text: &str, code: Code, reason: &str) -> String {
    let (_, sources, errors) = parse(text);
    let start: String = text.chars().take(200).collect();
    let [error] = errors.as_slice() else { panic!("{start}\n{errors:?}") };
    assert!(error.code == code && format!("{error:?}").contains(reason), "{start}\n{error:?}");
    sources.excerpt(error.pos)
}
