//! The flat token list that the parser reads, whether it came from the compiler or from text.

use crate::name::Name;
use std::rc::Rc;

/// What a token is. A punctuation mark is classed by the longest operator that starts at it,
/// but stays one token a character, so that the parser can split `>>` and `&&`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[rustfmt::skip]
pub enum Tok {
    /// An identifier that is no keyword, or only a contextual one.
    Name,
    Lifetime, Literal, Underscore,
    Paren, Bracket, Brace,
    /// Opens a `macro_rules!` fragment that must be read as a unit.
    Fragment,
    /// Closes a group, or ends the input.
    Close,
    /// A name or lifetime that generated code might use. No rule accepts it.
    Reserved,

    // Keywords everywhere.
    As, Break, Case, Const, Continue, Dataview, Dyn, Else, End, Extern, False, Fn, For, Fun, If, Impl, In, Lam,
    Let, Llam, Loop, Match, Mut, Prfun, Prval, Pub, Return, Sif, Staload, Struct, Then, True, Typedef, Unsafe, Val,
    Var, Viewdef, Viewtypedef, Where, While,

    /// `self`
    SelfValue,
    /// `Self`, `crate`, `$crate` or `super`, which only paths may hold.
    Root,

    // Names, except where one of them starts or continues its construct.
    And, Ensures, Fix, Igt, Invariant, Move, Of, Praxi, Primitive, Prove, Requires, Stack, Unwind,

    Plus, Minus, Star, Slash, Percent, Caret, Amp, Bar, Shl, Shr, AndAnd, OrOr, Bang,
    EqEq, Ne, Lt, Le, Gt, Ge, Eq, ColonEq,
    /// `+=` and the like.
    OpEq,
    Arrow, FatArrow, At, Dot, DotDot, Comma, Semi, Colon, PathSep, Pound, Question, OtherMark,
}

impl Tok {
    #[inline(always)]
    pub fn is(self, other: Tok) -> bool {
        self as u8 == other as u8
    }

    /// Can be declared. `end` can, because it never closes a `let` where a name is due.
    #[inline(always)]
    pub fn is_name(self) -> bool {
        matches!(self, Tok::Name | Tok::End) || (self as u8 >= Tok::And as u8 && self as u8 <= Tok::Unwind as u8)
    }

    #[inline(always)]
    pub fn starts_path(self) -> bool {
        self.is_name() || matches!(self, Tok::SelfValue | Tok::Root | Tok::PathSep)
    }

    /// A name or any keyword.
    #[inline(always)]
    pub fn is_word(self) -> bool {
        self.is(Tok::Name) || (self as u8 >= Tok::As as u8 && self as u8 <= Tok::Unwind as u8)
    }

    #[inline(always)]
    pub fn opens(self) -> bool {
        matches!(self, Tok::Paren | Tok::Bracket | Tok::Brace | Tok::Fragment)
    }
}

#[rustfmt::skip]
const KEYWORDS: &[(&str, Tok)] = &[
    ("_", Tok::Underscore), ("as", Tok::As), ("break", Tok::Break), ("case", Tok::Case), ("const", Tok::Const),
    ("continue", Tok::Continue), ("dataview", Tok::Dataview), ("absview", Tok::Dataview), ("dyn", Tok::Dyn),
    ("else", Tok::Else),
    ("end", Tok::End), ("extern", Tok::Extern), ("false", Tok::False), ("fn", Tok::Fn), ("for", Tok::For),
    ("fun", Tok::Fun), ("if", Tok::If), ("impl", Tok::Impl), ("in", Tok::In), ("lam", Tok::Lam), ("let", Tok::Let),
    ("llam", Tok::Llam), ("loop", Tok::Loop), ("match", Tok::Match), ("mut", Tok::Mut), ("prfun", Tok::Prfun),
    ("prval", Tok::Prval), ("pub", Tok::Pub), ("return", Tok::Return), ("sif", Tok::Sif), ("staload", Tok::Staload),
    ("struct", Tok::Struct), ("then", Tok::Then), ("true", Tok::True), ("typedef", Tok::Typedef),
    ("unsafe", Tok::Unsafe), ("val", Tok::Val), ("var", Tok::Var), ("viewdef", Tok::Viewdef),
    ("viewtypedef", Tok::Viewtypedef), ("where", Tok::Where), ("while", Tok::While), ("and", Tok::And),
    ("ensures", Tok::Ensures), ("fix", Tok::Fix), ("igt", Tok::Igt), ("invariant", Tok::Invariant),
    ("move", Tok::Move), ("of", Tok::Of), ("praxi", Tok::Praxi), ("primitive", Tok::Primitive),
    ("prove", Tok::Prove), ("requires", Tok::Requires), ("stack", Tok::Stack), ("unwind", Tok::Unwind),
    ("self", Tok::SelfValue), ("Self", Tok::Root), ("crate", Tok::Root), ("$crate", Tok::Root), ("super", Tok::Root),
];

#[derive(Clone, Copy)]
pub struct Token {
    pub tok: Tok,
    /// The mark or delimiter, and otherwise zero. A fragment has the characters of parentheses.
    pub char: u8,
    /// How many tokens the operator that starts here takes.
    pub width: u8,
    /// Another mark follows with no space.
    pub joint: bool,
    /// Written with `r#`.
    pub raw: bool,
    /// A delimiter's partner, a literal's place in `Tokens::literals`, or the `>` that could close a `<` (else zero).
    pub link: u32,
    /// The text of a word or a lifetime.
    pub name: Name,
}

/// One block or file. Its delimiters are balanced, and it ends with a `Close` that has no partner.
#[derive(Default)]
pub struct Tokens {
    /// The number of the first token.
    pub base: u32,
    pub list: Vec<Token>,
    pub literals: Vec<Rc<str>>,
    /// Each token's line and column, if it was read from text.
    pub places: Vec<(u32, u32)>,
}

impl Tokens {
    /// The first number past these tokens.
    pub fn limit(&self) -> u32 {
        self.base + self.list.len() as u32
    }

    pub fn holds(&self, number: u32) -> bool {
        number >= self.base && number < self.limit()
    }

    pub fn text(&self, index: usize) -> String {
        let token = &self.list[index];
        match token.tok {
            Tok::Literal => self.literals[token.link as usize].to_string(),
            _ if token.char != 0 => char::from(token.char).to_string(),
            _ if token.raw => format!("r#{}", token.name),
            _ => token.name.text.to_string(),
        }
    }
}

/// Collects tokens in order, pairing delimiters and classing words and operators.
pub struct Builder {
    pub tokens: Tokens,
    /// The groups that are still open, innermost last.
    pub open: Vec<u32>,
    /// By name number.
    keywords: Vec<Tok>,
    blank: Token,
}

impl Builder {
    pub fn new(base: u32) -> Builder {
        let mut keywords = Vec::new();
        for &(text, tok) in KEYWORDS {
            let id = Name::new(text).id as usize;
            keywords.resize(keywords.len().max(id + 1), Tok::Name);
            keywords[id] = tok;
        }
        let name = Name::new("");
        let blank = Token { tok: Tok::Close, char: 0, width: 1, joint: false, raw: false, link: 0, name };
        Builder { tokens: Tokens { base, ..Tokens::default() }, open: Vec::new(), keywords, blank }
    }

    /// `r#x` and `x` are one name to rustc, so they must be one name to the checker.
    pub fn word(&mut self, text: &str) {
        let raw = matches!(text.as_bytes(), [b'r', b'#', ..]);
        let name = Name::new(if raw { &text[2..] } else { text });
        let keywords = self.keywords.as_slice();
        let tok = if is_reserved(name.text) {
            Tok::Reserved
        } else if !raw && (name.id as usize) < keywords.len() {
            keywords[name.id as usize]
        } else {
            Tok::Name
        };
        self.tokens.list.push(Token { tok, raw, name, ..self.blank });
    }

    /// `text` has no apostrophe.
    pub fn lifetime(&mut self, text: &str) {
        let name = Name::new(&format!("'{}", text.trim_start_matches("r#")));
        let tok = if is_reserved(&name.text[1..]) { Tok::Reserved } else { Tok::Lifetime };
        self.tokens.list.push(Token { tok, name, ..self.blank });
    }

    /// Adds several tokens for the `0.1` of `x.0.1`, and for a negative number that another macro made.
    pub fn literal(&mut self, text: &str) {
        if let [b'-', ..] = text.as_bytes() {
            self.mark(b'-', false);
            return self.whole_literal(text[1..].trim_start());
        }
        let after_dot = match self.tokens.list.as_slice() {
            [.., Token { char: b'.', joint: true, .. }, _] => false,
            list => matches!(list, [.., Token { char: b'.', .. }]),
        };
        if after_dot
            && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
            && let Some((first, second)) = text.split_once('.')
        {
            self.whole_literal(first);
            self.mark(b'.', false);
            if !second.is_empty() {
                self.whole_literal(second);
            }
        } else {
            self.whole_literal(text);
        }
    }

    fn whole_literal(&mut self, text: &str) {
        self.tokens.list.push(Token { tok: Tok::Literal, link: self.tokens.literals.len() as u32, ..self.blank });
        self.tokens.literals.push(text.into());
    }

    pub fn mark(&mut self, char: u8, joint: bool) {
        self.tokens.list.push(Token { tok: Tok::OtherMark, char, joint, ..self.blank });
    }

    pub fn open(&mut self, tok: Tok, char: u8) {
        self.open.push(self.tokens.list.len() as u32);
        self.tokens.list.push(Token { tok, char, ..self.blank });
    }

    pub fn close(&mut self, char: u8) {
        let Some(link) = self.open.pop() else { return };
        self.tokens.list[link as usize].link = self.tokens.list.len() as u32;
        self.tokens.list.push(Token { char, link, ..self.blank });
    }

    pub fn finish(mut self) -> Tokens {
        self.tokens.list.push(self.blank);
        let list = self.tokens.list.as_mut_slice();
        // Backwards, so that each mark sees the settled `joint` of those after it.
        let mut index = list.len() - 1;
        while index > 0 {
            index -= 1;
            if !list[index].tok.is(Tok::OtherMark) {
                continue;
            }
            let next = list[index + 1];
            let joint = list[index].joint && next.tok as u8 >= Tok::Plus as u8;
            let second = if joint { next.char } else { 0 };
            let third = if joint && next.joint { list[index + 2].char } else { 0 };
            let token = &mut list[index];
            token.joint = joint;
            (token.tok, token.width) = operator(token.char, second, third);
        }
        pair_angles(list);
        self.tokens
    }
}

pub fn is_reserved(name: &str) -> bool {
    matches!(name.as_bytes(), [b'_', b'_', b'a', b't', b's', ..])
}

/// Links each `<` to the `>` that would close it if it opened generic arguments. One pass for all of them
/// keeps a long list of comparisons linear.
fn pair_angles(list: &mut [Token]) {
    // Unclosed `<` marks, between the openers of the groups that hold them.
    let mut pending: Vec<usize> = Vec::new();
    let mut index = 0;
    while index < list.len() {
        let Token { tok, char, .. } = list[index];
        match tok {
            Tok::Name | Tok::Literal | Tok::Comma | Tok::Colon => {}
            Tok::Arrow | Tok::Ne => index += 1,
            Tok::Dot if list[index + 1].tok.is_word() => index += 1,
            Tok::PathSep if list[index + 2].tok.is_word() => index += 2,
            Tok::Paren | Tok::Bracket | Tok::Brace | Tok::Fragment | Tok::Lt | Tok::Shl => pending.push(index),
            _ if char == b'>' => {
                if let Some(open) = pending.pop_if(|open| list[*open].char == b'<') {
                    list[open].link = index as u32;
                }
            }
            _ if never_in_angles(tok) => {
                while matches!(pending.as_slice(), [.., open] if list[*open].char == b'<') {
                    pending.pop();
                }
                if tok.is(Tok::Close) {
                    pending.pop();
                }
            }
            _ => {}
        }
        index += 1;
    }
}

#[rustfmt::skip]
fn never_in_angles(tok: Tok) -> bool {
    use Tok::*;
    matches!(
        tok,
        Close | Semi | Bar | OrOr | EqEq | Le | FatArrow | Pound | If | Then | Else | Let | In | Val | Prval | Var
            | Case | Match | Fun | Prfun | Pub | Struct | Dataview | Viewdef | Typedef | Viewtypedef | Where
    )
}

fn operator(first: u8, second: u8, third: u8) -> (Tok, u8) {
    match (first, second, third) {
        (b'<', b'<', b'=') | (b'>', b'>', b'=') => (Tok::OpEq, 3),
        (b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|', b'=', _) => (Tok::OpEq, 2),
        (b'<', b'<', _) => (Tok::Shl, 2),
        (b'>', b'>', _) => (Tok::Shr, 2),
        (b'&', b'&', _) => (Tok::AndAnd, 2),
        (b'|', b'|', _) => (Tok::OrOr, 2),
        (b'=', b'=', _) => (Tok::EqEq, 2),
        (b'!', b'=', _) | (b'<', b'>', _) => (Tok::Ne, 2),
        (b'<', b'=', _) => (Tok::Le, 2),
        (b'>', b'=', _) => (Tok::Ge, 2),
        (b':', b'=', _) => (Tok::ColonEq, 2),
        (b':', b':', _) => (Tok::PathSep, 2),
        (b'-', b'>', _) => (Tok::Arrow, 2),
        (b'=', b'>', _) => (Tok::FatArrow, 2),
        (b'.', b'.', _) => (Tok::DotDot, 2),
        (b'+', ..) => (Tok::Plus, 1),
        (b'-', ..) => (Tok::Minus, 1),
        (b'*', ..) => (Tok::Star, 1),
        (b'/', ..) => (Tok::Slash, 1),
        (b'%', ..) => (Tok::Percent, 1),
        (b'^', ..) => (Tok::Caret, 1),
        (b'&', ..) => (Tok::Amp, 1),
        (b'|', ..) => (Tok::Bar, 1),
        (b'!', ..) => (Tok::Bang, 1),
        (b'<', ..) => (Tok::Lt, 1),
        (b'>', ..) => (Tok::Gt, 1),
        (b'=', ..) => (Tok::Eq, 1),
        (b'@', ..) => (Tok::At, 1),
        (b'.', ..) => (Tok::Dot, 1),
        (b',', ..) => (Tok::Comma, 1),
        (b';', ..) => (Tok::Semi, 1),
        (b':', ..) => (Tok::Colon, 1),
        (b'#', ..) => (Tok::Pound, 1),
        (b'?', ..) => (Tok::Question, 1),
        _ => (Tok::OtherMark, 1),
    }
}
