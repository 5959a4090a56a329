//! Where each token came from. Every other pass knows a place only as a pair of token numbers.

use super::ast;
use super::token::{Tok, Tokens};
use crate::name::Name;
use proc_macro2::{Ident, Span};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

/// The prelude's tokens are numbered from here, so that its tree suits every block.
const PRELUDE: u32 = 1 << 31;
const EXCERPT_WIDTH: usize = 60;

thread_local! {
    static PRELUDES: RefCell<Vec<Rc<Tokens>>> = const { RefCell::new(Vec::new()) };
}

/// Token numbers, inclusive. A group's two delimiters have a number each.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Pos {
    pub first: u32,
    pub last: u32,
}

impl Pos {
    /// From the start of this to the end of `other`.
    #[inline(always)]
    pub fn to(self, other: Pos) -> Pos {
        Pos { first: self.first, last: other.last }
    }

    /// The last token alone.
    pub fn end(self) -> Pos {
        Pos { first: self.last, last: self.last }
    }

    pub fn in_prelude(self) -> bool {
        self.first >= PRELUDE
    }
}

/// The tokens of one block, followed by those of each file that it loads.
#[derive(Default)]
pub struct Sources {
    pub(super) block: Rc<Tokens>,
    /// One for each token of the block.
    pub(super) spans: Vec<Span>,
    /// `$crate` cannot be made again from its text.
    pub(super) dollar_crates: Vec<(u32, Ident)>,
    pub(super) files: Vec<File>,
    pub(super) paths: Vec<PathBuf>,
}

pub(super) struct File {
    /// The path as the `staload` wrote it.
    pub name: String,
    pub tokens: Rc<Tokens>,
    /// The path literal in the block that led here.
    pub span: Span,
}

impl Sources {
    /// The user's span. For a loaded file it is that of the block's `staload` path; for the prelude, the call site.
    pub fn span(&self, token: u32) -> Span {
        match self.spans.get(token as usize) {
            Some(span) => *span,
            None => self.file(token).map_or_else(Span::call_site, |file| file.span),
        }
    }

    /// The identifier with its span, raw if it was written so. A lifetime loses its apostrophe.
    /// A tuple index is no identifier, and comes back as `_0`.
    pub fn ident(&self, ident: ast::Ident) -> Ident {
        let number = ident.pos.first;
        let span = self.span(number);
        let text = ident.name.text;
        match text.as_bytes() {
            [b'$', ..] => match self.dollar_crates.binary_search_by_key(&number, |entry| entry.0) {
                Ok(index) => self.dollar_crates[index].1.clone(),
                Err(_) => Ident::new("crate", span),
            },
            [b'\'', ..] => Ident::new(&text[1..], span),
            [b'0'..=b'9', ..] => Ident::new(&format!("_{text}"), span),
            _ if self.is_raw(ident) => Ident::new_raw(text, span),
            _ => Ident::new(text, span),
        }
    }

    /// Whether the block, or a file that it loads, has this word or lifetime.
    pub fn mentions(&self, text: &str) -> bool {
        // Almost no such name has ever been read, which spares the search.
        Name::find(text).is_some_and(|name| {
            let mut all = std::iter::once(&self.block).chain(self.files.iter().map(|file| &file.tokens));
            all.any(|tokens| tokens.list.iter().any(|token| token.name == name))
        })
    }

    /// `views.ats:3:14`, for a loaded file's tokens only.
    pub fn loaded_location(&self, pos: Pos) -> Option<String> {
        let file = self.file(pos.first)?;
        let (line, column) = file.tokens.places[(pos.first - file.tokens.base) as usize];
        Some(format!("{}:{line}:{column}", file.name))
    }

    /// `line 12, column 5`, `views.ats:3:14` or `the prelude`.
    pub fn location(&self, pos: Pos) -> String {
        if pos.in_prelude() {
            return "the prelude".into();
        }
        self.loaded_location(pos).unwrap_or_else(|| {
            let start = self.span(pos.first).start();
            format!("line {}, column {}", start.line, start.column + 1)
        })
    }

    /// The tokens on one line, spaced as they were written, and cut short if there are many.
    pub fn excerpt(&self, pos: Pos) -> String {
        self.text(pos, EXCERPT_WIDTH)
    }

    pub fn text(&self, pos: Pos, width: usize) -> String {
        let mut text = String::new();
        let Some(tokens) = self.tokens(pos.first) else { return text };
        let first = (pos.first - tokens.base) as usize;
        let last = (pos.last.saturating_sub(tokens.base) as usize).min(tokens.list.len() - 1);
        for index in first..=last {
            if index > first && !self.touches_previous(&tokens, index) {
                text.push(' ');
            }
            for c in tokens.text(index).chars() {
                text.push(if c.is_whitespace() { ' ' } else { c });
            }
            if let Some((cut, _)) = text.char_indices().nth(width) {
                return format!("{} ...", text[..cut].trim_end());
            }
        }
        text
    }

    /// Absolute paths. The expansion includes them, so that editing one rebuilds the crate.
    pub fn loaded_files(&self) -> &[PathBuf] {
        &self.paths
    }

    /// The number for the first token of the next file.
    pub(super) fn next_base(&self) -> u32 {
        self.files.last().map_or(&self.block, |file| &file.tokens).limit()
    }

    fn file(&self, token: u32) -> Option<&File> {
        self.files.iter().find(|file| file.tokens.holds(token))
    }

    fn tokens(&self, token: u32) -> Option<Rc<Tokens>> {
        if token >= PRELUDE {
            PRELUDES.with_borrow(|all| all.iter().find(|tokens| tokens.holds(token)).cloned())
        } else if self.block.holds(token) {
            Some(self.block.clone())
        } else {
            self.file(token).map(|file| file.tokens.clone())
        }
    }

    fn is_raw(&self, ident: ast::Ident) -> bool {
        let Some(tokens) = self.tokens(ident.pos.first) else { return false };
        let token = &tokens.list[(ident.pos.first - tokens.base) as usize];
        token.raw && token.name == ident.name
    }

    fn touches_previous(&self, tokens: &Tokens, index: usize) -> bool {
        let (before, token) = (&tokens.list[index - 1], &tokens.list[index]);
        if before.joint
            || matches!(before.tok, Tok::Paren | Tok::Bracket | Tok::Fragment | Tok::Dot)
            || matches!(token.char, b')' | b']' | b',' | b';' | b'.')
        {
            return true;
        }
        if let Some(&(line, column)) = tokens.places.get(index - 1) {
            return tokens.places[index] == (line, column + tokens.text(index - 1).chars().count() as u32);
        }
        let (left, right) = (self.spans[index - 1], self.spans[index]);
        // Generated tokens can share one empty span, which says nothing of spacing.
        let end = left.end();
        end == right.start() && left.start() != end
    }
}

pub(super) fn next_prelude_base() -> u32 {
    PRELUDES.with_borrow(|all| all.last().map_or(PRELUDE, |tokens| tokens.limit()))
}

pub(super) fn keep_prelude(tokens: Rc<Tokens>) {
    PRELUDES.with_borrow_mut(|all| all.push(tokens));
}
