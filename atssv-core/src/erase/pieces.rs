//! Small pieces of output: `unsafe` blocks, errors, attributes, and the user's own tokens.

use super::Eraser;
use crate::error::Code;

use crate::output::{Piece, ToTokens, Tokens, tokens, tokens_at};
use crate::syntax::ast::{self, Raw, RawToken, is_mark};
use crate::syntax::source::{Pos, Sources};
use proc_macro2::{Delimiter, Ident, Literal, Punct, Spacing, Span};

const QUOTATION_WIDTH: usize = 400;

/// An `unsafe` block that `forbid(unsafe_code)` lets pass. `code` may hold only the runtime's paths, types,
/// locals and literals: any other token of the user's would gain its powers.
pub fn trusted(code: Tokens) -> Tokens {
    tokens!(unsafe { #code })
}

/// Likewise, but rustc's errors about its value point at `span`.
pub fn trusted_at(span: Span, code: Tokens) -> Tokens {
    tokens_at!(Span::mixed_site().located_at(span)=> unsafe { #code })
}

pub fn allow_in_bodies() -> Tokens {
    let common = allow_in_signatures();
    tokens! {
        #common
        #[allow(
            arithmetic_overflow, clashing_extern_declarations, dropping_copy_types, dropping_references,
            improper_ctypes, late_bound_lifetime_arguments, let_underscore_drop, non_local_definitions,
            redundant_lifetimes, single_use_lifetimes, trivial_numeric_casts, type_alias_bounds,
            unconditional_panic, unconditional_recursion, unused_comparisons, unused_lifetimes, unused_results
        )]
    }
}

pub fn allow_in_signatures() -> Tokens {
    tokens! {
        #[allow(
            deprecated, nonstandard_style, private_bounds, private_interfaces, unused, unused_qualifications,
            clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
    }
}

pub fn group(delimiter: Delimiter, inner: Tokens, span: Span) -> Tokens {
    let pieces: &[Piece] = match delimiter {
        Delimiter::Parenthesis => &[Piece::Open, Piece::Hole, Piece::Close(Delimiter::Parenthesis)],
        Delimiter::Bracket => &[Piece::Open, Piece::Hole, Piece::Close(Delimiter::Bracket)],
        Delimiter::Brace => &[Piece::Open, Piece::Hole, Piece::Close(Delimiter::Brace)],
        Delimiter::None => &[Piece::Open, Piece::Hole, Piece::Close(Delimiter::None)],
    };
    Tokens::filled(pieces, Some(span), Box::new([inner]))
}

/// `name: value,` for each pair.
pub fn labelled(names: &[impl ToTokens], values: &[Tokens], span: Span) -> Tokens {
    names.iter().zip(values).map(|(name, value)| tokens_at!(span=> #name: #value,)).collect()
}

pub fn delimiter(open: char) -> Delimiter {
    match open {
        '(' => Delimiter::Parenthesis,
        '[' => Delimiter::Bracket,
        _ => Delimiter::Brace,
    }
}

pub fn lifetime(name: Ident) -> Tokens {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(name.span());
    tokens!(#apostrophe #name)
}

/// A name of the user's, made raw if Rust reserves it.
pub fn word(sources: &Sources, name: ast::Ident) -> Ident {
    let ident = sources.ident(name);
    if is_keyword(name.name.text) { Ident::new_raw(name.name.text, ident.span()) } else { ident }
}

#[rustfmt::skip]
fn is_keyword(text: &str) -> bool {
    text.len() > 1 && matches!(
        text,
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const" | "continue" | "do" | "dyn"
            | "else" | "enum" | "extern" | "false" | "final" | "fn" | "for" | "gen" | "if" | "impl" | "in" | "let"
            | "loop" | "macro" | "match" | "mod" | "move" | "mut" | "override" | "priv" | "pub" | "ref" | "return"
            | "static" | "struct" | "trait" | "true" | "try" | "type" | "typeof" | "unsafe" | "unsized" | "use"
            | "virtual" | "where" | "while" | "yield"
    )
}

/// Whether Rust refuses the name for a variable, a field or a function, even when it is raw.
pub fn is_reserved(text: &str) -> bool {
    matches!(text, "_" | "self" | "Self" | "super" | "crate")
}

/// Whether a word between these tokens is looked up in scope: not `a::word`, and not `Trait<word = T>`.
pub fn starts_path(before: [Option<&RawToken>; 2], after: Option<&RawToken>) -> bool {
    !(is_mark(after, '=') || (is_mark(before[0], ':') && is_mark(before[1], ':')))
}

/// `doc`, `inline` and so on.
pub fn attribute_name(attribute: &Raw) -> &'static str {
    if let Some(RawToken::Ident(name)) = attribute.first() { name.name.text } else { "" }
}

/// A section to append to an item's docs.
pub fn doc_section(title: &str, lines: &[String]) -> Tokens {
    if lines.is_empty() {
        return Tokens::Empty;
    }
    let (blank, text) = (String::new(), format!("\n # {title}\n\n {}", lines.join("\n ")));
    tokens!(#[doc = #blank] #[doc = #text])
}

impl Eraser<'_> {
    /// Stands where a type or an expression cannot be written, and fails the build.
    pub(super) fn refusal(&self, code: Code, message: &str) -> Tokens {
        let text = format!("[{}] {message}", code.name());
        // Through the runtime, because `::core` could be a crate of the user's.
        let hidden = if self.is_outside { self.hidden() } else { tokens_at!(self.span=> __ats) };
        tokens_at!(self.span=> #hidden::compile_error! { #text })
    }

    /// The user's own words, for the docs.
    pub(super) fn quotation(&self, pos: Pos) -> String {
        format!("`{}`", self.sources.text(pos, QUOTATION_WIDTH))
    }

    pub(super) fn bug(&self, what: &str) -> Tokens {
        self.refusal(Code::Internal, &format!("{what}; this is a bug in atssv"))
    }

    pub(super) fn attributes(&self, attributes: &[Raw], wanted: impl Fn(&str) -> bool) -> Tokens {
        let kept = attributes.iter().filter(|raw| wanted(attribute_name(raw))).map(|raw| self.verbatim(raw));
        kept.map(|attribute| tokens!(#[#attribute])).collect()
    }

    pub(super) fn verbatim(&self, raw: &[RawToken]) -> Tokens {
        let mut tokens = Tokens::Empty;
        raw.iter().for_each(|token| self.append_raw(token, &mut tokens));
        tokens
    }

    pub(super) fn append_raw(&self, token: &RawToken, tokens: &mut Tokens) {
        match token {
            RawToken::Ident(name) => tokens.append(self.sources.ident(*name)),
            RawToken::Lifetime(name) => tokens.append(lifetime(self.sources.ident(*name))),
            RawToken::Punct { char, joint, pos } => {
                let mut mark = Punct::new(*char, if *joint { Spacing::Joint } else { Spacing::Alone });
                mark.set_span(self.sources.span(pos.first));
                tokens.append(mark);
            }
            RawToken::Literal { text, pos } => tokens.append(self.literal(text, self.sources.span(pos.first))),
            RawToken::Group { open, inner, pos } => {
                tokens.append(group(delimiter(*open), self.verbatim(inner), self.sources.span(pos.first)));
            }
        }
    }

    pub(super) fn literal(&self, text: &str, span: Span) -> Tokens {
        let Ok(mut literal) = text.parse::<Literal>() else {
            return self.refusal(Code::Syntax, &format!("{text} is not a Rust literal"));
        };
        literal.set_span(span);
        literal.into()
    }
}
