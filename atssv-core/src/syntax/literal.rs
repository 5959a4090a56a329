//! What the text of a literal or a name means, and whether Rust would accept it.

pub enum Number<'a> {
    /// With its suffix, which may be empty.
    Int(u128, &'a str),
    TooLarge,
    Float,
    Malformed,
}

/// `None` if the literal is no number.
pub fn number(text: &str) -> Option<Number<'_>> {
    let bytes = text.as_bytes();
    let (radix, mut at) = match bytes {
        [b'0', b'x', ..] => (16, 2),
        [b'0', b'o', ..] => (8, 2),
        [b'0', b'b', ..] => (2, 2),
        [b'0'..=b'9', ..] => (10, 0),
        _ => return None,
    };
    let (mut value, mut digits, mut overflow) = (0u128, 0, false);
    while at < bytes.len() {
        if bytes[at] != b'_' {
            let Some(digit) = (bytes[at] as char).to_digit(radix) else { break };
            let (shifted, first) = value.overflowing_mul(radix as u128);
            let (sum, second) = shifted.overflowing_add(digit as u128);
            (value, digits, overflow) = (sum, digits + 1, overflow || first || second);
        }
        at += 1;
    }
    let suffix = &text[at..];
    let integer =
        at == bytes.len() || matches!(suffix.strip_prefix(['i', 'u']), Some("8" | "16" | "32" | "64" | "128" | "size"));
    Some(match integer {
        true if digits == 0 => Number::Malformed,
        true if overflow => Number::TooLarge,
        true => Number::Int(value, suffix),
        false if radix == 10 && ends_float(suffix) => Number::Float,
        false => Number::Malformed,
    })
}

/// Whether `rest` makes a float of the digits before it.
fn ends_float(rest: &str) -> bool {
    fn after_digits(text: &str) -> Option<&str> {
        let any = text.starts_with(|c: char| c.is_ascii_digit());
        any.then(|| text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_'))
    }
    let mut rest = match rest.strip_prefix('.') {
        Some("") => return true,
        Some(fraction) => after_digits(fraction),
        None => Some(rest),
    };
    if let Some(exponent) = rest.and_then(|rest| rest.strip_prefix(['e', 'E'])) {
        rest = after_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent).trim_start_matches('_'));
    }
    matches!(rest, Some("" | "f32" | "f64"))
}

/// The value of a plain or raw string literal.
pub fn string(text: &str) -> Option<String> {
    match text.strip_prefix('r') {
        Some(raw) => Some(raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?.to_string()),
        None => unescape(text.strip_prefix('"')?.strip_suffix('"')?, false),
    }
}

/// The value of what stands between quotes. In a byte literal each character stands for a byte.
pub fn unescape(text: &str, bytes: bool) -> Option<String> {
    let hex = |digits: &str| {
        let valid = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| valid).and_then(char::from_u32)
    };
    let mut value = String::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        rest = escape.get(1..)?;
        value.push(match escape.as_bytes()[0] {
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'0' => '\0',
            same @ (b'\\' | b'\'' | b'"') => same as char,
            b'x' => {
                let (digits, after) = rest.split_at_checked(2)?;
                rest = after;
                hex(digits).filter(|c| bytes || c.is_ascii())?
            }
            b'u' if !bytes && !rest.starts_with("{_") => {
                let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
                rest = after;
                hex(&digits.replace('_', ""))?
            }
            b'\n' | b'\r' => {
                rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
                continue;
            }
            _ => return None,
        });
    }
    value.push_str(rest);
    (!bytes || text.is_ascii()).then_some(value)
}

/// Letters that Rust accepts anywhere in a name and never normalises, so that the checker and rustc agree
/// on which names are the same: Latin, Greek, Cyrillic, kana, Han and Hangul.
#[rustfmt::skip]
pub fn is_letter(c: char) -> bool {
    matches!(
        c,
        'a'..='z' | 'A'..='Z' | '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{24f}'
            | '\u{391}'..='\u{3a1}' | '\u{3a3}'..='\u{3ce}' | '\u{400}'..='\u{481}' | '\u{3041}'..='\u{3096}'
            | '\u{30a1}'..='\u{30fa}' | '\u{4e00}'..='\u{9fa5}' | '\u{ac00}'..='\u{d7a3}'
    )
}

pub fn is_capitalised(name: &str) -> bool {
    match name.as_bytes() {
        [b'A'..=b'Z', ..] => true,
        [0x80..=0xff, ..] => name.starts_with(char::is_uppercase),
        _ => false,
    }
}
