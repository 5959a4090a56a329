//! Source text as a flat list of tokens that know their place, for the mutator and the interpreter.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::ops::Range;

const OPERATORS: [&str; 21] = [
    "==", "!=", "<>", "<=", ">=", "&&", "||", "->", "=>", "::", ":=", "+=", "-=", "*=", "/=", "%=", "^=", "..", "<<",
    ".<", ">.",
];

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub bytes: Range<usize>,
    /// The index of the next token at this level: for an opening bracket, the one after its partner.
    pub after: usize,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || first == '_') && !self.text.ends_with(['"', '\''])
    }

    pub fn opens(&self) -> bool {
        matches!(self.text, "(" | "[" | "{")
    }

    pub fn closes(&self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }
}

/// Leaves out comments, doc comments too. Returns nothing for text that Rust cannot lex.
pub fn tokenise(text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    flatten(text, text.parse().ok()?, &mut tokens);
    proc_macro2::extra::invalidate_current_thread_spans();
    Some(tokens)
}

fn flatten<'a>(text: &'a str, stream: TokenStream, tokens: &mut Vec<Token<'a>>) {
    let push = |tokens: &mut Vec<Token<'a>>, bytes: Range<usize>| {
        tokens.push(Token { text: &text[bytes.clone()], bytes, after: tokens.len() + 1 });
    };
    for tree in stream {
        let bytes = tree.span().byte_range();
        if text[bytes.clone()].starts_with("//") || text[bytes.clone()].starts_with("/*") {
            continue;
        }
        match (tree, tokens.last()) {
            (TokenTree::Group(group), _) if group.delimiter() != Delimiter::None => {
                let open = tokens.len();
                push(tokens, bytes.start..bytes.start + 1);
                flatten(text, group.stream(), tokens);
                push(tokens, bytes.end - 1..bytes.end);
                tokens[open].after = tokens.len();
            }
            (_, Some(last)) if last.text == "'" || OPERATORS.contains(&&text[last.bytes.start..bytes.end]) => {
                let start = last.bytes.start;
                tokens.pop();
                push(tokens, start..bytes.end);
            }
            _ => push(tokens, bytes),
        }
    }
}

/// The tokens at one level, from `start` to the bracket that closes it.
pub fn level<'t>(tokens: &'t [Token], start: usize) -> impl Iterator<Item = usize> + 't {
    std::iter::successors(Some(start), |&at| Some(tokens.get(at)?.after))
        .take_while(|&at| tokens.get(at).is_some_and(|token| !token.closes()))
}
