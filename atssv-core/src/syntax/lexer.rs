//! Rust's tokens from text, for loaded files and the prelude.
//!
//! The compiler's own lexer gives no lines or columns, and reports faults in ways a macro cannot catch. Every
//! name and literal that passes here can be made into a compiler token later. Doc comments are dropped,
//! since nothing read from text is exported.

use super::literal::{self, Number};
use super::source::Pos;
use super::token::{Builder, Tok, Tokens};
use crate::error::{Code, Error, error};

type Lexed = Result<(), String>;

/// After a fault the list holds only its end, which stands at the fault.
pub fn lex(text: &str, base: u32) -> (Tokens, Option<Error>) {
    let mut lexer =
        Lexer { text, bytes: text.as_bytes(), at: 0, counted: 0, place: (1, 1), builder: Builder::new(base) };
    let Err(message) = lexer.all() else {
        lexer.builder.tokens.places.push(lexer.place);
        return (lexer.builder.finish(), None);
    };
    let tokens = Tokens { places: vec![lexer.place], ..Builder::new(base).finish() };
    (tokens, Some(error(Code::Syntax, Pos { first: base, last: base }, message)))
}

struct Lexer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    /// The offset whose line and column `place` holds.
    counted: usize,
    place: (u32, u32),
    builder: Builder,
}

#[inline(always)]
#[rustfmt::skip]
fn is_mark(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*'..=b'/' | b':'..=b'@' | b'^' | b'|' | b'~')
}

impl Lexer<'_> {
    fn all(&mut self) -> Lexed {
        loop {
            while let b' ' | b'\t'..=b'\r' = self.byte(0) {
                self.at += 1;
            }
            self.count_lines();
            if self.at == self.bytes.len() {
                break;
            }
            self.token()?;
            let tokens = &mut self.builder.tokens;
            while tokens.places.len() < tokens.list.len() {
                tokens.places.push(self.place);
            }
        }
        let Some(&open) = self.builder.open.last() else { return Ok(()) };
        self.place = self.builder.tokens.places[open as usize];
        Err(format!("this `{}` is never closed", self.builder.tokens.text(open as usize)))
    }

    #[inline(always)]
    fn byte(&self, ahead: usize) -> u8 {
        if self.at + ahead < self.bytes.len() { self.bytes[self.at + ahead] } else { 0 }
    }

    fn count_lines(&mut self) {
        while self.counted < self.at {
            match self.bytes[self.counted] {
                b'\n' => self.place = (self.place.0 + 1, 1),
                0x80..=0xbf => {}
                _ => self.place.1 += 1,
            }
            self.counted += 1;
        }
    }

    fn token(&mut self) -> Lexed {
        let byte = self.byte(0);
        match byte {
            b'/' if self.byte(1) == b'/' => {
                self.at = self.text[self.at..].find('\n').map_or(self.bytes.len(), |length| self.at + length);
                return Ok(());
            }
            b'/' if self.byte(1) == b'*' => return self.block_comment(),
            b'0'..=b'9' => return self.number(),
            b'"' => return self.quoted(self.at, b'"'),
            b'\'' => return self.lifetime_or_char(),
            b'(' => self.builder.open(Tok::Paren, byte),
            b'[' => self.builder.open(Tok::Bracket, byte),
            b'{' => self.builder.open(Tok::Brace, byte),
            b')' | b']' | b'}' => self.close(byte)?,
            _ if is_mark(byte) => {
                let comment = self.byte(1) == b'/' && matches!(self.byte(2), b'/' | b'*');
                self.builder.mark(byte, is_mark(self.byte(1)) && !comment);
            }
            _ => return self.word(),
        }
        self.at += 1;
        Ok(())
    }

    fn close(&mut self, byte: u8) -> Lexed {
        let Some(&open) = self.builder.open.last() else {
            return Err(format!("this `{}` closes nothing", byte as char));
        };
        let tokens = &self.builder.tokens;
        let opener = tokens.list[open as usize].char;
        if !matches!((opener, byte), (b'(', b')') | (b'[', b']') | (b'{', b'}')) {
            let line = tokens.places[open as usize].0;
            return Err(format!("this `{}` does not match the `{}` on line {line}", byte as char, opener as char));
        }
        self.builder.close(byte);
        Ok(())
    }

    fn block_comment(&mut self) -> Lexed {
        let mut depth = 0;
        while self.at < self.bytes.len() {
            match (self.byte(0), self.byte(1)) {
                (b'/', b'*') => (depth, self.at) = (depth + 1, self.at + 2),
                (b'*', b'/') => (depth, self.at) = (depth - 1, self.at + 2),
                _ => self.at += 1,
            }
            if depth == 0 {
                return Ok(());
            }
        }
        Err("this comment is never closed".into())
    }

    fn skip_name(&mut self) {
        loop {
            match self.byte(0) {
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => self.at += 1,
                0x80.. => match self.text[self.at..].chars().next() {
                    Some(c) if literal::is_letter(c) => self.at += c.len_utf8(),
                    _ => return,
                },
                _ => return,
            }
        }
    }

    fn at_letter(&self, ahead: usize) -> bool {
        self.text[self.at + ahead..].starts_with(literal::is_letter)
    }

    fn word(&mut self) -> Lexed {
        let start = self.at;
        self.skip_name();
        if self.at == start {
            let c = self.text[start..].chars().next().unwrap_or_default();
            return Err(format!("the character {c:?} (U+{:04X}) can stand only in a comment or a string", c as u32));
        }
        match (&self.bytes[start..self.at], self.byte(0)) {
            (b"r", b'#') if self.at_letter(1) => {
                self.at += 1;
                self.skip_name();
                if let name @ ("_" | "self" | "Self" | "crate" | "super") = &self.text[start + 2..self.at] {
                    return Err(format!("`{name}` cannot be a raw name"));
                }
            }
            (b"r" | b"br" | b"cr", b'"' | b'#') => return self.raw_string(start),
            (b"b" | b"c", b'"') | (b"b", b'\'') => return self.quoted(start, self.byte(0)),
            (_, b'\'') if self.byte(1) != b'\\' && !self.at_letter(1) => {
                return Err("a name cannot hold a prime: write `x_` or `x1` for `x'`".into());
            }
            _ => {}
        }
        self.builder.word(&self.text[start..self.at]);
        Ok(())
    }

    fn number(&mut self) -> Lexed {
        let start = self.at;
        self.skip_name();
        // In `0..n` and `1.max(2)` the dot is not the number's.
        if self.byte(0) == b'.' && self.byte(1) != b'.' && !self.at_letter(1) {
            self.at += 1;
            self.skip_name();
        }
        let exponent = matches!(self.bytes[self.at - 1], b'e' | b'E') && self.bytes[start + 1] != b'x';
        if exponent && matches!(self.byte(0), b'+' | b'-') {
            self.at += 1;
            self.skip_name();
        }
        let text = &self.text[start..self.at];
        if let Some(Number::Malformed) = literal::number(text) {
            return Err(format!("`{text}` is not a number"));
        }
        self.builder.literal(text);
        Ok(())
    }

    fn lifetime_or_char(&mut self) -> Lexed {
        let start = self.at;
        if self.at_letter(1) {
            self.at += 1;
            self.skip_name();
            if self.byte(0) != b'\'' {
                self.builder.lifetime(&self.text[start + 1..self.at]);
                return Ok(());
            }
            self.at = start;
        } else if self.byte(1) == b'(' && self.byte(2) != b'\'' {
            return Err("a tuple has no apostrophe: write `(pf | x)` for `'(pf | x)`".into());
        }
        self.quoted(start, b'\'')
    }

    /// At the opening quote of a literal whose prefix begins at `start`.
    fn quoted(&mut self, start: usize, quote: u8) -> Lexed {
        self.at += 1;
        let inside = self.at;
        while self.byte(0) != quote {
            if self.at >= self.bytes.len() {
                return Err("this quote is never closed".into());
            }
            self.at += if self.byte(0) == b'\\' { 2 } else { 1 };
        }
        let body = &self.text[inside..self.at];
        self.at += 1;
        let Some(value) = literal::unescape(body, self.bytes[start] == b'b') else {
            return Err("this literal holds an escape or a character that Rust does not allow in it".into());
        };
        if quote == b'\'' && (value.chars().count() != 1 || body.contains(['\n', '\t'])) {
            return Err("a character literal holds exactly one character; a string needs double quotes".into());
        }
        self.end_literal(start, &value)
    }

    fn raw_string(&mut self, start: usize) -> Lexed {
        let hashes = self.bytes[self.at..].iter().take_while(|&&byte| byte == b'#').count();
        if hashes > 255 || self.byte(hashes) != b'"' {
            return Err("a raw string starts with `r`, at most 255 `#` marks and a quote".into());
        }
        let inside = self.at + hashes + 1;
        let Some((body, _)) = self.text[inside..].split_once(&format!("\"{}", "#".repeat(hashes))) else {
            return Err("this raw string is never closed".into());
        };
        if self.bytes[start] == b'b' && !body.is_ascii() {
            return Err("a byte string holds only ASCII".into());
        }
        self.at = inside + body.len() + 1 + hashes;
        self.end_literal(start, body)
    }

    fn end_literal(&mut self, start: usize, value: &str) -> Lexed {
        if self.bytes[start] == b'c' && value.contains('\0') {
            return Err("a C string cannot hold a zero byte".into());
        }
        self.builder.literal(&self.text[start..self.at]);
        Ok(())
    }
}
