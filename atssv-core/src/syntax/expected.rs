//! The errors for a token that no rule takes.

use super::parser::{Origin, Parser};
use super::source::Pos;
use super::token::Tok;
use crate::error::{Code, Error, Result, error, fail};
use crate::name::Name;

impl Parser<'_> {
    pub fn unsupported<T>(&self, message: &str) -> Result<T> {
        fail(Code::Unsupported, self.here(), message)
    }

    /// Says what was due, or gives advice if the token starts a Rust form that a block lacks.
    pub fn expected(&self, what: &str) -> Error {
        let token = &self.tokens[self.at];
        let advice = match self.tok {
            Tok::Reserved => return reserved(token.name.text, self.here()),
            Tok::DotDot => Some("a range can stand only in `for i in a..b` and `p[a..b]`"),
            Tok::Lifetime if self.peek(1).is(Tok::Colon) => Some(LABELS),
            _ => None,
        };
        if let Some(advice) = advice {
            return error(Code::Unsupported, self.here(), advice);
        }
        let found = if self.at + 1 == self.tokens.len() {
            if self.origin == Origin::Block { "the end of the block" } else { "the end of the file" }.to_string()
        } else if self.tok.is(Tok::Pound) && self.is_word(self.at + 2, "doc") {
            "a doc comment".to_string()
        } else {
            let text: String = (self.at..self.at + token.width as usize).map(|index| self.source.text(index)).collect();
            format!("`{}`", text.chars().take(40).collect::<String>())
        };
        error(Code::Syntax, self.here(), format!("expected {what}, found {found}"))
    }

    /// The same where a name would do, so that a keyword may have been meant as one.
    pub fn expected_name(&self, what: &str) -> Error {
        let error = self.expected(what);
        let used_as_name =
            matches!(self.peek(1), Tok::Colon | Tok::Eq | Tok::Comma | Tok::Close | Tok::Semi | Tok::Dot);
        if used_as_name && self.tok.is_word() && !matches!(self.tok, Tok::SelfValue | Tok::Root) {
            return error.note(keyword_advice(self.tokens[self.at].name));
        }
        error
    }
}

pub const LABELS: &str = "loop labels are not supported: move the inner loop into a function, or test a flag";

pub fn keyword_advice(word: Name) -> String {
    format!("`{word}` is a keyword in a block: choose another name, or write `r#{word}`")
}

pub fn reserved(name: &str, pos: Pos) -> Error {
    error(Code::Syntax, pos, format!("`{name}` is reserved: names that start with `__ats` belong to generated code"))
}
