//! The compiler's token trees to one flat list, without recursion.

use super::source::Sources;
use super::token::{Builder, Tok, Token};
use proc_macro2::token_stream::IntoIter;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use std::fmt::Write;
use std::rc::Rc;

pub fn flatten(mut trees: IntoIter) -> Sources {
    let mut sources = Sources::default();
    let mut builder = Builder::new(0);
    let mut text = String::new();
    // The rest of each enclosing stream, and the delimiter to add before going back to it.
    let mut outer = Vec::new();
    let mut apostrophe = false;
    loop {
        let span = match trees.next() {
            Some(TokenTree::Ident(ident)) => {
                text.clear();
                let _ = write!(text, "{ident}");
                let span = ident.span();
                if apostrophe {
                    apostrophe = false;
                    builder.lifetime(&text);
                } else {
                    if let [b'$', ..] = text.as_bytes() {
                        sources.dollar_crates.push((sources.spans.len() as u32, ident));
                    }
                    builder.word(&text);
                }
                span
            }
            Some(TokenTree::Punct(punct)) => {
                let char = punct.as_char() as u8;
                apostrophe = char == b'\'';
                if apostrophe {
                    continue;
                }
                builder.mark(char, matches!(punct.spacing(), Spacing::Joint));
                punct.span()
            }
            Some(TokenTree::Literal(literal)) => {
                text.clear();
                let _ = write!(text, "{literal}");
                builder.literal(&text);
                sources.spans.resize(builder.tokens.list.len(), literal.span());
                continue;
            }
            Some(TokenTree::Group(group)) => {
                let inner = group.stream();
                let (tok, open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => (Tok::Paren, b'(', b')'),
                    Delimiter::Bracket => (Tok::Bracket, b'[', b']'),
                    Delimiter::Brace => (Tok::Brace, b'{', b'}'),
                    Delimiter::None if is_unit(&builder.tokens.list, &inner) => (Tok::Fragment, b'(', b')'),
                    Delimiter::None => {
                        separate(&mut builder);
                        outer.push((std::mem::replace(&mut trees, inner.into_iter()), None));
                        continue;
                    }
                };
                builder.open(tok, open);
                outer.push((std::mem::replace(&mut trees, inner.into_iter()), Some((close, group.span_close()))));
                group.span_open()
            }
            None => {
                let Some((rest, close)) = outer.pop() else { break };
                trees = rest;
                let Some((char, span)) = close else {
                    separate(&mut builder);
                    continue;
                };
                builder.close(char);
                span
            }
        };
        sources.spans.push(span);
    }
    // An error at the end of the input is shown on the last token.
    sources.spans.push(sources.spans.last().copied().unwrap_or_else(Span::call_site));
    sources.block = Rc::new(builder.finish());
    sources
}

/// No operator reaches across the edge of a fragment.
fn separate(builder: &mut Builder) {
    if let Some(last) = builder.tokens.list.last_mut() {
        last.joint = false;
    }
}

/// Whether a `macro_rules!` fragment is an expression, type or pattern that its neighbours could pull apart.
fn is_unit(before: &[Token], fragment: &TokenStream) -> bool {
    if let [.., Token { char: b'#', .. }, Token { char: b'[', .. }]
    | [.., Token { char: b'#', .. }, Token { char: b'!', .. }, Token { char: b'[', .. }] = before
    {
        return false;
    }
    let trees: Vec<TokenTree> = fragment.clone().into_iter().collect();
    let in_path = |tree: &TokenTree| match tree {
        TokenTree::Ident(_) => true,
        TokenTree::Punct(punct) => punct.as_char() == ':',
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    };
    let two_words = |pair: &[TokenTree]| matches!(pair, [TokenTree::Ident(_), TokenTree::Ident(_)]);
    match trees.as_slice() {
        [] | [_] => false,
        [TokenTree::Punct(first), ..] if matches!(first.as_char(), '\'' | '#') => false,
        [TokenTree::Ident(first), ..] if first == "pub" || first == "let" || first == "struct" => false,
        _ => !trees.iter().all(in_path) || trees.windows(2).any(two_words),
    }
}
