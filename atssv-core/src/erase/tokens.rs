//! Small pieces of output: `unsafe` blocks, errors, attributes, and the user's own tokens.

use super::Eraser;
use crate::error::Code;

use crate::syntax::ast::{self, Raw, RawToken};
use crate::syntax::source::{Pos, Sources};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{TokenStreamExt, quote, quote_spanned};

const QUOTATION_WIDTH: usize = 400;

/// An `unsafe` block that `forbid(unsafe_code)` lets pass. `code` may hold only the runtime's paths, types,
/// locals and literals: any other token of the user's would gain its powers.
pub fn trusted(code: TokenStream) -> TokenStream {
    quote!(unsafe { #code })
}

/// Likewise, but rustc's errors about its value point at `span`.
pub fn trusted_at(span: Span, code: TokenStream) -> TokenStream {
    quote_spanned!(Span::mixed_site().located_at(span)=> unsafe { #code })
}

pub fn allow_in_bodies() -> TokenStream {
    let common = allow_in_signatures();
    quote! {
        #common
        #[allow(
            arithmetic_overflow, clashing_extern_declarations, dropping_copy_types, dropping_references,
            improper_ctypes, late_bound_lifetime_arguments, let_underscore_drop, non_local_definitions,
            redundant_lifetimes, single_use_lifetimes, trivial_numeric_casts, type_alias_bounds,
            unconditional_panic, unconditional_recursion, unused_comparisons, unused_lifetimes, unused_results
        )]
    }
}

pub fn allow_in_signatures() -> TokenStream {
    quote! {
        #[allow(
            deprecated, nonstandard_style, private_bounds, private_interfaces, unused, unused_qualifications,
            clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
    }
}

pub fn group(delimiter: Delimiter, inner: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inner);
    group.set_span(span);
    group.into()
}

pub fn delimiter(open: char) -> Delimiter {
    match open {
        '(' => Delimiter::Parenthesis,
        '[' => Delimiter::Bracket,
        _ => Delimiter::Brace,
    }
}

pub fn lifetime(name: Ident) -> TokenStream {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(name.span());
    quote!(#apostrophe #name)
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

pub fn is_mark(token: Option<&RawToken>, mark: char) -> bool {
    matches!(token, Some(RawToken::Punct { char, .. }) if *char == mark)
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
pub fn doc_section(title: &str, lines: &[String]) -> TokenStream {
    if lines.is_empty() {
        return TokenStream::new();
    }
    let text = format!("\n # {title}\n\n {}", lines.join("\n "));
    quote!(#[doc = ""] #[doc = #text])
}

impl Eraser<'_> {
    /// Stands where a type or an expression cannot be written, and fails the build.
    pub(super) fn refusal(&self, code: Code, message: &str) -> TokenStream {
        let text = format!("[{}] {message}", code.name());
        // Through the runtime, because `::core` could be a crate of the user's.
        let hidden = if self.is_outside { self.hidden() } else { quote_spanned!(self.span=> __ats) };
        quote_spanned!(self.span=> #hidden::compile_error! { #text })
    }

    /// The user's own words, for the docs.
    pub(super) fn quotation(&self, pos: Pos) -> String {
        format!("`{}`", self.sources.text(pos, QUOTATION_WIDTH))
    }

    pub(super) fn bug(&self, what: &str) -> TokenStream {
        self.refusal(Code::Internal, &format!("{what}; this is a bug in atssv"))
    }

    pub(super) fn attributes(&self, attributes: &[Raw], wanted: impl Fn(&str) -> bool) -> TokenStream {
        let kept = attributes.iter().filter(|raw| wanted(attribute_name(raw))).map(|raw| self.verbatim(raw));
        quote!(#(#[#kept])*)
    }

    pub(super) fn verbatim(&self, raw: &[RawToken]) -> TokenStream {
        let mut tokens = TokenStream::new();
        raw.iter().for_each(|token| self.append_raw(token, &mut tokens));
        tokens
    }

    pub(super) fn append_raw(&self, token: &RawToken, tokens: &mut TokenStream) {
        match token {
            RawToken::Ident(name) => tokens.append(self.sources.ident(*name)),
            RawToken::Lifetime(name) => tokens.extend(lifetime(self.sources.ident(*name))),
            RawToken::Punct { char, joint, pos } => {
                let mut mark = Punct::new(*char, if *joint { Spacing::Joint } else { Spacing::Alone });
                mark.set_span(self.sources.span(pos.first));
                tokens.append(mark);
            }
            RawToken::Literal { text, pos } => tokens.extend(self.literal(text, self.sources.span(pos.first))),
            RawToken::Group { open, inner, pos } => {
                tokens.append(group(delimiter(*open), self.verbatim(inner), self.sources.span(pos.first)));
            }
        }
    }

    pub(super) fn literal(&self, text: &str, span: Span) -> TokenStream {
        let Ok(mut literal) = text.parse::<Literal>() else {
            return self.refusal(Code::Syntax, &format!("{text} is not a Rust literal"));
        };
        literal.set_span(span);
        TokenTree::from(literal).into()
    }
}
