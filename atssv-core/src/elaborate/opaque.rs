//! Rust types that the checker knows only by their spelling. One spelling must be one type wherever it is written.

use super::bounds::split;
use super::{Elaborator, StaticName};
use crate::error::{Code, Result, error, fail};
use crate::name::Name;
use crate::statics::{Head, Piece, Sort, Term};
use crate::syntax::ast::{Raw, RawToken, angle_depths, is_mark};
use crate::syntax::source::Pos;

/// A Rust type being spelt out.
#[derive(Default)]
pub(super) struct Spelling {
    pub pieces: Vec<Piece>,
    args: Vec<Term>,
}

impl Spelling {
    pub fn punct(&mut self, text: &str, pos: Pos) {
        for (nth, char) in text.chars().enumerate() {
            self.pieces.push(Piece::Token(RawToken::Punct { char, joint: nth + 1 < text.len(), pos }));
        }
    }

    pub fn argument(&mut self, term: Term) {
        self.pieces.push(Piece::Argument);
        self.args.push(term);
    }

    pub fn finish(self) -> Term {
        let mut key = Piece::spell(&self.pieces, &mut std::iter::repeat("#".into()));
        // Two `$crate`s may be two crates, so each is a spelling of its own.
        for piece in &self.pieces {
            if let Piece::Token(RawToken::Ident(word)) = piece
                && word.name.text == "$crate"
            {
                key += &format!(" {}", word.pos.first);
            }
        }
        Term::app(Head::Rust { key: Name::new(&key), pieces: self.pieces.into(), copy: None }, self.args)
    }
}

impl Elaborator<'_> {
    /// A `dyn`, `fn` or qualified type, in which generic parameters become arguments. A `dyn` with no lifetime gets
    /// `default`, since Rust's own default depends on where the type stands.
    pub(super) fn opaque(&mut self, tokens: &Raw, default: Term, pos: Pos) -> Result<Term> {
        self.check_rust_names(tokens)?;
        refuse_vague(tokens, true)?;
        let mut spelling = Spelling::default();
        match &tokens[..] {
            [keyword @ RawToken::Ident(word), bounds @ ..] if word.name.text == "dyn" => {
                spelling.pieces.extend([Piece::Open('('), Piece::Token(keyword.clone())]);
                let (lifetimes, traits): (Vec<_>, Vec<_>) =
                    split(bounds, '+').into_iter().partition(|bound| matches!(bound, [RawToken::Lifetime(_)]));
                match lifetimes[..] {
                    [] => spelling.argument(default),
                    [[RawToken::Lifetime(name)]] => spelling.argument(self.lifetime(Some(*name), pos)?),
                    _ => return fail(Code::Lifetime, pos, "a `dyn` has at most one lifetime"),
                }
                for bound in traits {
                    spelling.punct("+", pos);
                    self.spell_tokens(bound, &mut spelling)?;
                }
                spelling.pieces.push(Piece::Close);
            }
            _ => self.spell_tokens(tokens, &mut spelling)?,
        }
        let ty = spelling.finish();
        if ty.refinement().is_some() {
            return Err(error(
                Code::NotPlain,
                pos,
                "a Rust type may only mention parameters declared as in Rust: `<T>`",
            ));
        }
        Ok(ty)
    }

    fn spell_tokens(&mut self, tokens: &[RawToken], spelling: &mut Spelling) -> Result<()> {
        for (nth, token) in tokens.iter().enumerate() {
            let is_member = nth > 0 && is_mark(tokens.get(nth - 1), ':');
            match token {
                RawToken::Group { open, inner, .. } => {
                    spelling.pieces.push(Piece::Open(*open));
                    self.spell_tokens(inner, spelling)?;
                    spelling.pieces.push(Piece::Close);
                }
                // The name of an associated type, as in `Iterator<Item = T>`.
                RawToken::Ident(_) if is_mark(tokens.get(nth + 1), '=') => {
                    spelling.pieces.push(Piece::Token(token.clone()));
                }
                RawToken::Ident(word) | RawToken::Lifetime(word) if !is_member => {
                    match self.scope.statics.get(word.name) {
                        Some(StaticName::Term(term))
                            if !term.sort().is_index() || word.name.text.starts_with(char::is_uppercase) =>
                        {
                            if matches!(term.sort(), Sort::Bool | Sort::Addr(_)) {
                                return fail(
                                    Code::Sort,
                                    word.pos,
                                    format!("a Rust type cannot mention `{}`", word.name),
                                );
                            }
                            spelling.argument(term.clone());
                        }
                        _ => {
                            self.scope.rust_names.push(*word);
                            spelling.pieces.push(Piece::Token(token.clone()));
                        }
                    }
                }
                RawToken::Ident(word) | RawToken::Lifetime(word) => {
                    self.scope.rust_names.extend(
                        matches!(self.scope.statics.get(word.name), Some(StaticName::Term(_))).then_some(*word),
                    );
                    spelling.pieces.push(Piece::Token(token.clone()));
                }
                _ => spelling.pieces.push(Piece::Token(token.clone())),
            }
        }
        Ok(())
    }
}

/// Refuses what rustc could read in two ways, depending on where it stands.
fn refuse_vague(tokens: &[RawToken], is_top: bool) -> Result<()> {
    for (nth, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..nth], &tokens[nth + 1..]);
        match token {
            RawToken::Group { inner, .. } => refuse_vague(inner, false)?,
            RawToken::Ident(word)
                if word.name.text == "_" && (!is_mark(after.first(), ':') || is_mark(after.get(1), ':')) =>
            {
                return fail(Code::CannotInfer, word.pos, "this Rust type must be written in full, with no `_`");
            }
            RawToken::Ident(word)
                if word.name.text == "dyn" && !(is_top && nth == 0) && !has_lifetime(before, after) =>
            {
                return fail(Code::Lifetime, word.pos, "this `dyn` needs its own lifetime, as in `+ 'static`");
            }
            RawToken::Punct { char: ';', pos, .. } if !is_constant(after) => {
                return fail(Code::Unsupported, *pos, "this length must be a literal or a name: use a named constant");
            }
            _ => {}
        }
    }
    Ok(())
}

fn is_constant(tokens: &[RawToken]) -> bool {
    let is_in_path = |token: &RawToken| matches!(token, RawToken::Ident(_) | RawToken::Punct { char: ':', .. });
    let is_two_words = |pair: &[RawToken]| matches!(pair, [RawToken::Ident(_), RawToken::Ident(_)]);
    matches!(tokens, [RawToken::Literal { .. }])
        || (tokens.iter().all(is_in_path) && !tokens.windows(2).any(is_two_words))
}

/// Whether a `dyn` between these tokens takes no lifetime from a reference around the whole type.
fn has_lifetime(before: &[RawToken], after: &[RawToken]) -> bool {
    let is_word = |token: &RawToken, text: &str| matches!(token, RawToken::Ident(word) if word.name.text == text);
    let mut earlier =
        before.iter().rev().skip_while(|token| is_word(token, "mut") || matches!(token, RawToken::Lifetime(_)));
    // After `::`, `as`, `dyn` or `+`, such a word could be an associated type or a trait.
    let is_in_box = match before {
        [outer @ .., RawToken::Ident(name), RawToken::Punct { char: '<', .. }] => {
            matches!(name.name.text, "Box" | "Rc" | "Arc")
                && !outer.last().is_some_and(|token| {
                    is_mark(Some(token), ':')
                        || is_word(token, "as")
                        || is_word(token, "dyn")
                        || is_mark(Some(token), '+')
                })
        }
        _ => false,
    };
    if is_in_box || is_mark(earlier.next(), '&') {
        return true;
    }
    let own = after.iter().zip(angle_depths(after)).enumerate().take_while(|(_, (token, depth))| {
        *depth > 0 || (*depth == 0 && !is_mark(Some(token), ',') && !is_word(token, "as") && !is_word(token, "dyn"))
    });
    own.into_iter().any(|(nth, (token, depth))| {
        let is_named = matches!(token, RawToken::Lifetime(name) if name.name.text != "'_");
        depth == 0 && is_named && (nth == 0 || is_mark(after.get(nth - 1), '+'))
    })
}

/// Whether a `::` follows a type, or angles with no `as` directly in them.
fn is_shorthand(pieces: &[Piece]) -> bool {
    let mark =
        |nth: usize| if let Some(Piece::Token(RawToken::Punct { char, .. })) = pieces.get(nth) { *char } else { ' ' };
    let mut have_trait: Vec<bool> = Vec::new();
    pieces.iter().enumerate().any(|(nth, piece)| {
        let is_bare = match piece {
            Piece::Argument | Piece::Close => true,
            Piece::Token(RawToken::Ident(word)) if word.name.text == "as" => {
                have_trait.last_mut().into_iter().for_each(|has_trait| *has_trait = true);
                false
            }
            _ if mark(nth) == '<' => {
                have_trait.push(false);
                false
            }
            _ => mark(nth) == '>' && (nth == 0 || mark(nth - 1) != '-') && have_trait.pop() != Some(true),
        };
        is_bare && mark(nth + 1) == ':' && mark(nth + 2) == ':'
    })
}

impl Term {
    /// Whether it has a part like `T::Item`, whose meaning depends on the bounds in scope.
    pub fn has_shorthand(&self) -> bool {
        self.has_head(|head| matches!(head, Head::Rust { pieces, .. } if is_shorthand(pieces)))
    }

    /// The arguments that stand in `fn(..)` or `Fn(..)`, where a lifetime left to rustc would mean "for all".
    pub fn function_arguments(&self) -> Vec<Term> {
        let mut found = Vec::new();
        self.visit(&mut |part| {
            if let Some((Head::Rust { pieces, key, .. }, args)) = part.as_app() {
                // A `dyn` is spelt in parentheses, with its own lifetime first.
                let skipped = usize::from(key.text.starts_with("(dyn"));
                if pieces[skipped..].iter().any(|piece| matches!(piece, Piece::Open('('))) {
                    found.extend_from_slice(&args[skipped..]);
                }
            }
        });
        found
    }
}
