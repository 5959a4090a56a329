//! Tokens to the surface tree.

pub mod ast;
pub mod source;
mod token;

pub fn parse(_: proc_macro2::TokenStream) -> (ast::Block, source::Sources, Vec<crate::error::Error>) {
    Default::default()
}

pub fn parse_prelude(_: &'static str) -> (ast::Block, Vec<crate::error::Error>) {
    Default::default()
}
