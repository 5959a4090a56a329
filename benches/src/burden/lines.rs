//! Gives each line of a source file a kind, from its tokens alone. A doubtful line gets the heavier kind.

use proc_macro2::{Delimiter, LexError, Span, TokenStream, TokenTree};
use std::collections::HashSet;

/// A line has the last of the kinds that its tokens have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Kind {
    /// Rust outside any block.
    Plain,
    Code,
    /// Statics, views and guards in the signature of a `fun`.
    Contract,
    View,
    Proof,
}

const PRELUDE: &str = include_str!("../../../atssv-core/src/prelude.ats");
const VIEW_ITEMS: [&str; 5] = ["dataview", "absview", "viewdef", "viewtypedef", "typedef"];
const OTHER_ITEMS: [&str; 9] = ["fun", "prfun", "praxi", "struct", "impl", "type", "staload", "pub", "unsafe"];
const INDEXED_TYPES: [&str; 15] =
    ["ptr", "bool", "int", "isize", "usize", "i8", "i16", "i32", "i64", "i128", "u8", "u16", "u32", "u64", "u128"];

/// The kind of each line. One that holds only comments and attributes has none.
pub fn classify(text: &str) -> Result<Vec<Option<Kind>>, LexError> {
    let tokens = without_attributes(text.parse()?);
    let mut lines = Lines { kinds: vec![None; text.lines().count()], lemmas: HashSet::new(), funs: HashSet::new() };
    lines.learn_names(&without_attributes(PRELUDE.parse()?));
    lines.learn_names(&tokens);
    // A file for `staload` is a block with nothing around it.
    if tokens.iter().any(|token| is_one_of(token, &VIEW_ITEMS) || is_one_of(token, &["fun", "prfun"])) {
        lines.items(&tokens);
    } else {
        lines.rust(&tokens);
    }
    Ok(lines.kinds)
}

struct Lines {
    kinds: Vec<Option<Kind>>,
    /// Proof functions, and the constructors of views.
    lemmas: HashSet<String>,
    funs: HashSet<String>,
}

impl Lines {
    fn learn_names(&mut self, tokens: &[TokenTree]) {
        let mut in_dataview = false;
        for pair in tokens.windows(2) {
            if starts_item(&pair[0]) {
                in_dataview = is(&pair[0], "dataview");
            }
            let names_constructor = in_dataview && (is(&pair[0], "|") || is_group(&pair[0], Delimiter::Brace));
            if matches!(pair[1], TokenTree::Ident(_)) {
                if names_constructor || is_one_of(&pair[0], &["prfun", "praxi"]) {
                    self.lemmas.insert(pair[1].to_string());
                } else if is(&pair[0], "fun") {
                    self.funs.insert(pair[1].to_string());
                }
            }
            self.learn_names(&inside(&pair[1]));
        }
    }

    fn rust(&mut self, tokens: &[TokenTree]) {
        for (at, token) in tokens.iter().enumerate() {
            self.mark_ends(token, Kind::Plain);
            match &tokens[..at] {
                [.., name, bang] if is(name, "ats") && is(bang, "!") => self.items(&inside(token)),
                _ => self.rust(&inside(token)),
            }
        }
    }

    fn items(&mut self, tokens: &[TokenTree]) {
        // The `impl` of `x: impl Trait` is inside parentheses, so every keyword at this level starts an item.
        for item in tokens.chunk_by(|_, next| !starts_item(next)) {
            let until = |word| item.iter().position(|token| is(token, word)).unwrap_or(item.len());
            match item {
                [first, ..] if is_one_of(first, &VIEW_ITEMS) => self.mark(item, Kind::View),
                [first, ..] if is_one_of(first, &["prfun", "praxi"]) => self.mark(item, Kind::Proof),
                [first, ..] if is(first, "struct") => {
                    self.mark(item, Kind::Code);
                    self.mark(&item[until("invariant")..], Kind::View);
                }
                [first, header @ .., body] if is(first, "impl") => {
                    self.mark(header, Kind::Code);
                    self.mark_ends(body, Kind::Code);
                    self.items(&inside(body));
                }
                [first, ..] if is(first, "fun") => {
                    let (signature, body) = item.split_at(body_start(item));
                    self.mark(item, Kind::Code);
                    self.signature(signature);
                    self.body(body, false);
                }
                _ => self.mark(item, Kind::Code),
            }
        }
    }

    fn signature(&mut self, tokens: &[TokenTree]) {
        if let Some(bar) = tokens.iter().rposition(|token| is(token, "|")) {
            self.mark(&tokens[..=bar], Kind::Contract);
        }
        for (at, token) in tokens.iter().enumerate() {
            let next = tokens.get(at + 1);
            let has_index = next.is_some_and(|next| match next {
                TokenTree::Ident(_) => !is_one_of(next, &["where", "requires", "ensures"]),
                _ => is_group(next, Delimiter::Parenthesis),
            });
            let is_quantifier = is_group(token, Delimiter::Bracket) && inside(token).iter().any(|token| is(token, ":"));
            let is_view = is(token, "@") || (has_index && at > 0 && is(&tokens[at - 1], ":") && is_lower_case(token));
            if is_one_of(token, &["requires", "ensures"]) || is_quantifier || is_view {
                // An index or a view reaches to the end of its parameter, and the others to the end of the signature.
                let rest = &tokens[at..];
                self.mark(rest.split(|token| is_view && is(token, ",")).next().unwrap_or(rest), Kind::Contract);
            } else if is_group(token, Delimiter::Brace) || (has_index && is_one_of(token, &INDEXED_TYPES)) {
                self.mark(&tokens[at..=at], Kind::Contract);
            } else {
                self.signature(&inside(token));
            }
        }
    }

    fn body(&mut self, tokens: &[TokenTree], in_parentheses: bool) {
        // A closure's first bar follows nothing or a comma; the bar after a proof argument follows the proof.
        let bar = tokens.iter().position(|token| is(token, "|")).filter(|_| in_parentheses);
        if let Some(bar) = bar.filter(|&bar| bar > 0 && !is_one_of(&tokens[bar - 1], &[",", "move"])) {
            let is_or = tokens.get(bar + 1).is_some_and(|next| is(next, "|"))
                && matches!(&tokens[bar], TokenTree::Punct(punct) if punct.spacing() == proc_macro2::Spacing::Joint);
            if !is_or {
                self.mark(&tokens[..=bar], Kind::Proof);
            }
        }
        for (at, token) in tokens.iter().enumerate() {
            let rest = &tokens[at..];
            let takes_statics = rest.get(1).is_some_and(|next| is_group(next, Delimiter::Brace));
            let name = if matches!(token, TokenTree::Ident(_)) { token.to_string() } else { String::new() };
            let length = if name == "invariant" {
                invariant_length(rest)
            } else if is_one_of(token, &["prval", "prove", "prfun", "sif"]) {
                let ends = |token: &TokenTree| is_one_of(token, &[";", "val", "var", "fun", "in"]);
                rest.iter().position(ends).unwrap_or(rest.len())
            } else if self.lemmas.contains(&name) {
                1 + rest[1..].iter().take_while(|token| matches!(token, TokenTree::Group(_))).count()
            } else if self.funs.contains(&name) && takes_statics {
                2 * usize::from(rest.get(2).is_some_and(|next| is_group(next, Delimiter::Parenthesis)))
            } else {
                0
            };
            self.mark(&rest[..length], Kind::Proof);
            self.body(&inside(token), is_group(token, Delimiter::Parenthesis));
        }
    }

    fn mark(&mut self, tokens: &[TokenTree], kind: Kind) {
        for token in tokens {
            self.mark_ends(token, kind);
            self.mark(&inside(token), kind);
        }
    }

    fn mark_ends(&mut self, token: &TokenTree, kind: Kind) {
        let span: Span = token.span();
        for line in [span.start().line, span.end().line] {
            self.kinds[line - 1] = self.kinds[line - 1].max(Some(kind));
        }
    }
}

/// The place of the `=` that ends a signature. One in `<Item = T>` does not.
fn body_start(item: &[TokenTree]) -> usize {
    let mut depth = 0;
    for (at, token) in item.iter().enumerate() {
        if is(token, "<") {
            depth += 1;
        } else if is(token, ">") && !is(&item[at - 1], "-") {
            depth -= 1;
        } else if is(token, "=") && depth == 0 {
            return at;
        }
    }
    item.len()
}

/// It ends at the loop's body: braces that are neither a guard at its start nor a record before `@`.
fn invariant_length(tokens: &[TokenTree]) -> usize {
    let is_body = |&at: &usize| {
        is_group(&tokens[at], Delimiter::Brace)
            && !is_group(&tokens[at - 1], Delimiter::Bracket)
            && !tokens.get(at + 1).is_some_and(|next| is(next, "@"))
    };
    (2..tokens.len()).find(is_body).unwrap_or(tokens.len())
}

/// Doc comments arrive as attributes, so they go too.
fn without_attributes(stream: TokenStream) -> Vec<TokenTree> {
    let mut tokens = Vec::new();
    for token in stream {
        let prefix = match tokens.as_slice() {
            [.., hash] if is(hash, "#") => 1,
            [.., hash, bang] if is(hash, "#") && is(bang, "!") => 2,
            _ => 0,
        };
        if prefix > 0 && is_group(&token, Delimiter::Bracket) {
            tokens.truncate(tokens.len() - prefix);
        } else {
            tokens.push(token);
        }
    }
    tokens
}

fn inside(token: &TokenTree) -> Vec<TokenTree> {
    if let TokenTree::Group(group) = token { without_attributes(group.stream()) } else { Vec::new() }
}

fn starts_item(token: &TokenTree) -> bool {
    is_one_of(token, &VIEW_ITEMS) || is_one_of(token, &OTHER_ITEMS)
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(name) => name == text,
        TokenTree::Punct(punct) => text.chars().eq([punct.as_char()]),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

fn is_one_of(token: &TokenTree, texts: &[&str]) -> bool {
    texts.iter().any(|text| is(token, text))
}

fn is_lower_case(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(name) if name.to_string().starts_with(char::is_lowercase) && name != "impl")
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}
