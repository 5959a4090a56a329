//! Errors as rustc shows them.

use crate::error::Diagnostic;
use crate::syntax::source::Sources;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use std::fmt::Write;

/// An invocation of `compile_error!` that underlines the error's tokens. `__ats` must be in scope.
pub fn report(error: &Diagnostic, sources: &Sources) -> TokenStream {
    let (text, first) = (render(error, sources), sources.span(error.pos.first));
    // rustc underlines from the invocation's first token to its last, which stands in for the unstable `Span::join`.
    let body = quote_spanned!(sources.span(error.pos.last)=> { #text });
    quote_spanned!(first=> __ats::compile_error! #body)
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
