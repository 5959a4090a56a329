//! The surface tree: what was written, with no name resolved.
//!
//! It holds no compiler token, so the prelude's tree can outlive one expansion.

mod bodies;
mod items;
mod statics;

pub use bodies::{
    Arguments, Expr, ExprKind, Format, Lambda, LambdaKind, Loop, LoopHead, Pattern, PatternKind, Statement,
};
pub use items::{
    Alias, AliasKind, Attributes, Block, Constructor, Dataview, Fun, FunKind, Generic, GenericKind, Generics, Impl,
    Item, ItemKind, Param, Section, Struct,
};
pub use statics::{BinaryOp, Binder, Path, Quantifier, Segment, Sort, Static, StaticKind};

use super::source::Pos;
use crate::name::Name;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Name,
    pub pos: Pos,
}

/// Rust tokens that are passed on unparsed: bounds, `where` clauses, attributes, `dyn` and `fn` types.
/// Outside attributes they never hold braces or `!`, so they cannot hold code.
pub type Raw = Vec<RawToken>;

#[derive(Clone, Debug)]
pub enum RawToken {
    Ident(Ident),
    Lifetime(Ident),
    Punct {
        char: char,
        joint: bool,
        pos: Pos,
    },
    Literal {
        text: Rc<str>,
        pos: Pos,
    },
    /// `open` is `(`, `[` or `{`.
    Group {
        open: char,
        inner: Raw,
        pos: Pos,
    },
}

pub fn is_mark(token: Option<&RawToken>, mark: char) -> bool {
    matches!(token, Some(RawToken::Punct { char, .. }) if *char == mark)
}

/// How many `<` are open after each token. The `>` of `->` closes none.
pub fn angle_depths(tokens: &[RawToken]) -> Vec<i32> {
    let (mut depth, mut previous) = (0, ' ');
    let depths = tokens.iter().map(|token| {
        let mark = if let RawToken::Punct { char, .. } = token { *char } else { ' ' };
        depth += i32::from(mark == '<') - i32::from(mark == '>' && previous != '-');
        previous = mark;
        depth
    });
    depths.collect()
}
