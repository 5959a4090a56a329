//! Fifteen faults from RustSec advisories, each beside its mended form. `docs/advisories.md` has the outcomes.
//!
//! A function marked `#[refused(name)]` fails this build unless the checker refuses it with that error.
#![forbid(unsafe_code)]

mod bounds;
mod ownership;
mod references;
mod uninitialised;
mod user_code;

fn strings(words: &str) -> Vec<String> {
    words.split_whitespace().map(String::from).collect()
}
