//! Errors as rustc shows them.

use crate::error::Diagnostic;
use crate::output::{Tokens, tokens_at};
use crate::syntax::source::Sources;
use std::fmt::Write;

/// An invocation of `compile_error!` that underlines the error's tokens. `__ats` must be in scope.
pub fn report(error: &Diagnostic, sources: &Sources) -> Tokens {
    let (text, first) = (render(error, sources), sources.span(error.pos.first));
    // rustc underlines from the invocation's first token to its last, which stands in for the unstable `Span::join`.
    let body = tokens_at!(sources.span(error.pos.last)=> { #text });
    tokens_at!(first=> __ats::compile_error! #body)
}

/// `[name] message`, and a line for each note.
pub fn render(error: &Diagnostic, sources: &Sources) -> String {
    let mut text = format!("[{}] {}", error.code.name(), error.message);
    if let Some(location) = sources.loaded_location(error.pos) {
        let _ = write!(text, " ({location})");
    }
    for note in &error.notes {
        let _ = write!(text, "\n note: {}", note.text);
        let _ = match note.pos {
            Some(pos) if pos.in_prelude() => write!(text, ": `{}`", sources.excerpt(pos)),
            Some(pos) => write!(text, " ({}): `{}`", sources.location(pos), sources.excerpt(pos)),
            None => Ok(()),
        };
    }
    text
}
