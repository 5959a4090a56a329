//! Rust types that are known only by their spelling, written so that each means one thing wherever it stands.

use super::Eraser;
use super::pieces::{delimiter, group, starts_path};
use super::types::Mode;
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Piece, Term};
use crate::syntax::ast::{self, RawToken, is_mark};
use proc_macro2::{Ident, Punct, Spacing, Span};

pub fn is_dyn(piece: &Piece) -> bool {
    matches!(piece, Piece::Token(RawToken::Ident(word)) if word.name.text == "dyn")
}

impl Eraser<'_> {
    pub(super) fn spelled(&mut self, pieces: &[Piece], args: &[Term], mode: Mode) -> Tokens {
        let has_arguments = pieces.iter().any(|piece| matches!(piece, Piece::Open('(')));
        let mode = if mode == Mode::Loose && has_arguments { Mode::LooseArguments } else { mode };
        let token = |index: usize| if let Some(Piece::Token(token)) = pieces.get(index) { Some(token) } else { None };
        let (mut tokens, mut open_groups, mut args) = (Tokens::Empty, Vec::new(), args.iter());
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Token(RawToken::Ident(word)) => {
                    let before = [2, 1].map(|back| token(index.checked_sub(back)?));
                    if let Some(error) = self.captured(word.name).filter(|_| starts_path(before, token(index + 1))) {
                        return error;
                    }
                    tokens.append(self.type_word(*word, mode));
                }
                // A leading `::` means another root in the 2015 edition, so every one is read in the runtime's.
                Piece::Token(RawToken::Punct { char: ':', joint, pos }) => {
                    let mut mark = Punct::new(':', if *joint { Spacing::Joint } else { Spacing::Alone });
                    mark.set_span(Span::call_site().located_at(self.sources.span(pos.first)));
                    tokens.append(mark);
                }
                Piece::Token(other) => self.append_raw(other, &mut tokens),
                Piece::Open(open) => open_groups.push((*open, std::mem::take(&mut tokens))),
                Piece::Close => {
                    let Some((open, outer)) = open_groups.pop() else { continue };
                    let inner = std::mem::replace(&mut tokens, outer);
                    tokens.append(group(delimiter(open), inner, self.here()));
                }
                Piece::Argument => {
                    let Some(arg) = args.next() else { return self.bug("a Rust type lacks an argument") };
                    let arg = self.ty(arg, mode);
                    let qualifies = is_mark(token(index + 1), ':') && is_mark(token(index + 2), ':');
                    tokens.append(if qualifies { tokens_at!(self.here()=> <#arg>) } else { arg });
                }
            }
        }
        let is_sum = pieces.first().is_some_and(is_dyn) && (0..pieces.len()).any(|index| is_mark(token(index), '+'));
        if is_sum { tokens_at!(self.here()=> (#tokens)) } else { tokens }
    }

    fn type_word(&mut self, word: ast::Ident, mode: Mode) -> Ident {
        let mut ident = self.sources.ident(word);
        let in_our_edition = |ident: &Ident| Span::call_site().located_at(ident.span());
        if !word.name.text.starts_with('$') {
            if mode == Mode::Stored || word.name.text == "dyn" {
                ident.set_span(in_our_edition(&ident));
            }
        } else if mode == Mode::Stored && !self.is_outside {
            // `$crate` has its meaning from its span, so it takes an alias to change its edition.
            let alias = Ident::new(&format!("__ats_crate{}", self.crate_aliases), in_our_edition(&ident));
            self.crate_aliases += 1;
            self.assertions.append(tokens!(use #ident as #alias;));
            return alias;
        }
        ident
    }
}
