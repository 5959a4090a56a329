//! The tokens of the expansion, kept as a tree of shared pieces until the whole of it is known.
//!
//! Splicing one of rustc's token streams into another is a call into rustc, which costs more than all the rest of
//! erasure. Here each token crosses over once.

mod stream;
mod template;

pub(crate) use template::{fill, tokens, tokens_at};

use proc_macro2::{Delimiter, Ident, Literal, Punct, Span, TokenTree};
use std::rc::Rc;

#[derive(Clone, Default)]
pub enum Tokens {
    #[default]
    Empty,
    Tree(TokenTree),
    List(Rc<Vec<Tokens>>),
    Template(Rc<Filled>),
}

/// Part of a template.
pub enum Piece {
    Word(&'static str),
    /// With its apostrophe.
    Lifetime(&'static str),
    Operator(&'static str),
    Open,
    Close(Delimiter),
    /// The next argument.
    Hole,
    /// Each member of the next argument, with this operator between.
    Separated(&'static str),
    /// Each member of the next argument, and a comma after it.
    Terminated,
}

pub struct Filled {
    pieces: &'static [Piece],
    /// Of the template's own tokens. Without one they have the call site's.
    span: Option<Span>,
    arguments: Box<[Tokens]>,
}

impl Tokens {
    pub fn filled(pieces: &'static [Piece], span: Option<Span>, arguments: Box<[Tokens]>) -> Tokens {
        Tokens::Template(Rc::new(Filled { pieces, span, arguments }))
    }

    pub fn list<T: ToTokens>(mut members: &[T]) -> Tokens {
        let mut list = Vec::with_capacity(members.len());
        while let [member, rest @ ..] = members {
            list.push(member.to_tokens());
            members = rest;
        }
        Tokens::List(Rc::new(list))
    }

    pub fn append(&mut self, more: impl Into<Tokens>) {
        match self {
            Tokens::Empty => *self = more.into(),
            Tokens::List(list) => Rc::make_mut(list).push(more.into()),
            Tokens::Tree(_) | Tokens::Template(_) => {
                *self = Tokens::List(Rc::new(vec![std::mem::take(self), more.into()]));
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Tokens::Empty => true,
            Tokens::Tree(_) => false,
            Tokens::List(list) => list.iter().all(Tokens::is_empty),
            Tokens::Template(filled) => {
                let is_hole = |piece: &Piece| matches!(piece, Piece::Hole | Piece::Separated(_) | Piece::Terminated);
                filled.pieces.iter().all(is_hole) && filled.arguments.iter().all(Tokens::is_empty)
            }
        }
    }
}

impl FromIterator<Tokens> for Tokens {
    fn from_iter<I: IntoIterator<Item = Tokens>>(members: I) -> Tokens {
        Tokens::List(Rc::new(members.into_iter().collect()))
    }
}

/// What can fill a hole.
pub trait ToTokens {
    fn to_tokens(&self) -> Tokens;
}

impl ToTokens for Tokens {
    #[inline(always)]
    fn to_tokens(&self) -> Tokens {
        self.clone()
    }
}

impl<T: ToTokens + ?Sized> ToTokens for &T {
    #[inline(always)]
    fn to_tokens(&self) -> Tokens {
        T::to_tokens(self)
    }
}

impl<T: ToTokens> ToTokens for Option<T> {
    fn to_tokens(&self) -> Tokens {
        if let Some(value) = self { value.to_tokens() } else { Tokens::Empty }
    }
}

/// As a string literal.
impl ToTokens for String {
    fn to_tokens(&self) -> Tokens {
        Literal::string(self).into()
    }
}

macro_rules! single_tokens {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Tokens {
            fn from(token: $kind) -> Tokens {
                Tokens::Tree(TokenTree::$kind(token))
            }
        }

        impl ToTokens for $kind {
            fn to_tokens(&self) -> Tokens {
                Tokens::Tree(TokenTree::$kind(self.clone()))
            }
        }
    )*};
}

single_tokens!(Ident, Literal, Punct);
