//! Whether rustc may refuse a program that the checker accepts: only for what a macro cannot see, on the user's
//! tokens, and in the user's words. An error that no rule here allows is a fault.

use crate::batch::Diagnostic;
use crate::corpus::blocks;
use crate::edits::items_at;
use crate::tokens::{Token, tokenise};
use std::collections::BTreeSet;

const NAMES: &str = "E0106 E0107 E0404 E0405 E0408 E0412 E0422 E0423 E0425 E0433 E0531 E0532 E0573 E0574 E0726 \
    E0747 E0782";
const TRAITS: &str = "E0046 E0049 E0050 E0053 E0119 E0185 E0186 E0191 E0195 E0220 E0223 E0276 E0407 E0437";
const TYPES: &str = "E0023 E0057 E0061 E0063 E0271 E0277 E0282 E0283 E0284 E0308 E0368 E0369 E0560 E0593 E0599 E0600 \
    E0608 E0609 E0610 E0614 E0615 E0616 E0618 E0624 E0631";
const BORROWS: &str = "E0381 E0382 E0499 E0502 E0503 E0505 E0506 E0507 E0515 E0521 E0594 E0596 E0597 E0621 E0716";

const SCALARS: &str = "bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize";
const OWN_TYPES: &str = "Int Bool int top";
/// What may stand before a parenthesis, or have a capital, and not be Rust's.
const BUILT_IN: &str = "Int Bool Self Some None Ok Err Option Result if then else in of let val prval while match case \
    return requires ensures invariant prove old lam llam int ptr block null isNull drop realloc moveCells swapCells";
const BUILT_IN_METHODS: &str = "len is_empty as_ptr as_mut_ptr";
const PRELUDE: &str = include_str!("../../../atssv-core/src/prelude.ats");

/// What it is that only rustc could see, or else the fault. `text` is the source that the error is about.
pub fn excuse(text: &str, error: &Diagnostic) -> Result<&'static str, &'static str> {
    let is_call = |byte: &usize| ["ats!", "atssv_rt::ats!"].iter().any(|call| text[*byte..].starts_with(call));
    let byte = error.byte(text).filter(|byte| !is_call(byte)).ok_or("rustc's error is on the whole block")?;
    if speaks_of_generated_name(text, error) {
        return Err("rustc's error speaks of a generated name");
    }
    let Some(block) = blocks(text).into_iter().find(|block| block.contains(&byte)) else {
        return Ok("Rust code that uses the block");
    };
    let tokens = tokenise(&text[block.clone()]).unwrap_or_default();
    let is_self_contained = || is_self_contained(&text[block.clone()], &tokens, byte - block.start);
    let (message, code) = (error.message(), error.code().unwrap_or(""));
    let (is_foreseeable, unseen) = match code {
        _ if has(NAMES, code) => (is_about_own_name(&tokens, error), "a name that may be Rust's"),
        _ if has(TRAITS, code) => (false, "the items of a trait"),
        _ if has(TYPES, code) => (has_only_own_types(error) && is_self_contained(), "the types of Rust's operations"),
        _ if has(BORROWS, code) => (is_self_contained(), "what Rust's operations borrow or move"),
        "" if message.starts_with("lifetime may not") => (is_self_contained(), "what Rust's operations borrow or move"),
        "E0004" => (!message.contains("::"), "the variants of a Rust enum"),
        // `top` has no size on any target.
        "E0080" => (
            !message.starts_with("evaluation panicked") || error.0.contains("::Top"),
            "the size or alignment of a type",
        ),
        _ => (true, ""),
    };
    if is_foreseeable { Err("the checker could have refused it") } else { Ok(unseen) }
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|member| member == word)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// Temporaries, and locals that are renamed, end in a number.
fn speaks_of_generated_name(text: &str, error: &Diagnostic) -> bool {
    let written: BTreeSet<&str> = words(text).collect();
    let is_numbered = |word: &str| {
        word.rsplit_once('_').is_some_and(|(stem, number)| {
            number.parse::<usize>().is_ok() && stem != "case" && (stem == "t" || written.contains(stem))
        })
    };
    let is_generated = |word: &str| word.starts_with("__ats") || word == "__private" || is_numbered(word);
    // Under a failed assertion rustc lists the runtime's function that made it.
    let shown = if error.code() == Some("E0080") { 1 } else { usize::MAX };
    error.lines().take(shown).flat_map(words).any(|word| is_generated(word) && !written.contains(word))
}

/// The names that follow one of these keywords.
fn declared<'a>(tokens: &'a [Token], keywords: &'a str) -> impl Iterator<Item = &'a str> {
    tokens.windows(2).filter(|pair| has(keywords, pair[0].text)).map(|pair| pair[1].text)
}

/// A module may have any name, and so may anything of Rust's that is not in the block's scope.
fn is_about_own_name(tokens: &[Token], error: &Diagnostic) -> bool {
    let prelude = tokenise(PRELUDE).unwrap_or_default();
    let is_own = |name: &str| {
        let mut statics = declared(tokens, "struct dataview absview").chain(declared(&prelude, "dataview"));
        has(OWN_TYPES, name) || statics.any(|own| own == name)
    };
    let (message, name) = (error.message(), quoted(error.message()).next().and_then(|path| words(path).last()));
    message.contains("found type parameter") || (name.is_some_and(is_own) && !message.contains("module or crate"))
}

/// Integers, booleans and pointers, with references, slices, arrays and tuples of them, have only Rust's own operators.
fn has_only_own_types(error: &Diagnostic) -> bool {
    let types = quoted(error.message()).chain(quoted(error.label())).filter(|quote| words(quote).next().is_some());
    let is_own = |word: &str| has(SCALARS, word) || has("integer mut Ptr", word) || word.parse::<u64>().is_ok();
    let is_slice = |ty: &str| ty.trim_start_matches('&').trim_start_matches("mut ").starts_with('[');
    let types: Vec<&str> = types.collect();
    !types.is_empty() && types.iter().all(|ty| is_slice(ty) || words(ty).all(is_own))
}

/// Whether the function around `byte` uses nothing of Rust's, so that the checker knows the type of all its parts.
fn is_self_contained(block: &str, tokens: &[Token], byte: usize) -> bool {
    let bytes: Vec<usize> = tokens.iter().map(|token| token.bytes.start).chain([byte]).collect();
    let items = items_at(block, &bytes);
    let prelude = tokenise(PRELUDE).unwrap_or_default();
    let keywords = "fun prfun struct dataview viewdef typedef viewtypedef";
    let own: BTreeSet<&str> = declared(tokens, keywords).chain(declared(&prelude, keywords)).collect();
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let is_rust = |at: usize| match (text(at.wrapping_sub(1)), text(at), text(at + 1)) {
        (_, "::", _) => true,
        (".", method, "(") => !has(BUILT_IN_METHODS, method),
        // Rust has operators for a reference to a number.
        ("&" | "mut", ty, _) if has(SCALARS, ty) || has(OWN_TYPES, ty) => true,
        (_, word, _) if own.contains(word) || has(BUILT_IN, word) || has(SCALARS, word) => false,
        (_, word, next) => {
            tokens[at].is_word() && (next == "(" || word.len() > 1 && word.starts_with(char::is_uppercase))
        }
    };
    !(0..tokens.len()).any(|at| items[at] == items[tokens.len()] && is_rust(at))
}
