//! Most mutants are refused, and that shows without checking the functions that they leave alone.

use crate::checker::{Checker, Verdict};
use crate::edits::Edit;
use crate::tokens::{Token, level, tokenise};
use std::collections::BTreeMap;
use std::ops::Range;

const ITEMS: &str = "# pub fun prfun and struct impl type dataview absview viewdef typedef viewtypedef";
/// A hole brings these about, in its own function or in those that call it.
const OF_HOLES: [&str; 5] = ["hole", "not-refused", "may-abort", "clean-up", "cell"];

/// Checks a mutant with a hole for the body of every other function.
pub struct Screen<'a> {
    text: &'a str,
    block: Range<usize>,
    functions: Vec<Function>,
    /// For each function, whether it passes as it is written, with holes for the others.
    passes: BTreeMap<Option<usize>, bool>,
}

struct Function {
    whole: Range<usize>,
    body: Range<usize>,
}

impl<'a> Screen<'a> {
    pub fn new(text: &'a str, block: Range<usize>) -> Screen<'a> {
        let tokens = tokenise(text).unwrap_or_default();
        let first = tokens.partition_point(|token| token.bytes.start < block.start);
        Screen { text, block, functions: functions(text, &tokens, first), passes: BTreeMap::new() }
    }

    /// The verdict, if it is a refusal that the holes have no part in.
    pub fn refusal(&mut self, edit: &Edit, checker: &mut Checker) -> Option<Verdict> {
        let kept = self.functions.iter().position(|function| function.whole.contains(&edit.bytes.start));
        if !self.passes.contains_key(&kept) {
            let passes = checker.check(&self.with_holes(kept, None)).is_ok_and(|verdict| !is_refusal(&verdict));
            self.passes.insert(kept, passes);
        }
        let verdict = self.passes[&kept].then(|| checker.check(&self.with_holes(kept, Some(edit))))?;
        verdict.ok().filter(is_refusal)
    }

    fn with_holes(&self, kept: Option<usize>, edit: Option<&Edit>) -> String {
        let others = self.functions.iter().enumerate().filter(|(nth, _)| Some(*nth) != kept);
        let mut changes: Vec<(&Range<usize>, &str)> = others.map(|(_, function)| (&function.body, "?")).collect();
        if let Some(Edit { bytes, replacement, .. }) = edit {
            changes.retain(|(body, _)| body.end <= bytes.start || bytes.end <= body.start);
            changes.push((bytes, replacement));
        }
        changes.sort_by_key(|change| change.0.start);
        let (mut block, mut from) = (String::new(), self.block.start);
        for (bytes, new) in changes {
            block.extend([&self.text[from..bytes.start], new]);
            from = bytes.end;
        }
        block + &self.text[from..self.block.end]
    }
}

fn is_refusal(verdict: &Verdict) -> bool {
    verdict.errors.iter().any(|error| !OF_HOLES.iter().any(|name| error.starts_with(&format!("[{name}]"))))
}

/// Those of the level that starts at `first`, and of its `impl`s. Indentation tells an item from a local function.
fn functions(text: &str, tokens: &[Token], first: usize) -> Vec<Function> {
    let indentation = |at: usize| {
        let before = text[..tokens[at].bytes.start].rsplit('\n').next().unwrap_or("");
        before.trim().is_empty().then_some(before.len())
    };
    let is_item =
        |at: usize| indentation(at) == indentation(first) && ITEMS.split(' ').any(|word| word == tokens[at].text);
    let all: Vec<usize> = level(tokens, first).collect();
    let mut found = Vec::new();
    for item in all.chunk_by(|_, &next| !is_item(next)) {
        let last = item[item.len() - 1];
        let words = || item.iter().map(|&at| tokens[at].text);
        if words().next() == Some("impl") && tokens[last].opens() {
            found.extend(functions(text, tokens, last + 1));
        } else if words().take(4).any(|word| matches!(word, "fun" | "prfun")) {
            let mut angles = 0;
            let equals = words().position(|word| {
                angles = (angles + i32::from(word == "<") - i32::from(word == ">")).max(0);
                angles == 0 && word == "="
            });
            let Some(&start) = equals.and_then(|equals| item.get(equals + 1)) else { continue };
            let end = tokens[tokens[last].after - 1].bytes.end;
            found.push(Function { whole: tokens[item[0]].bytes.start..end, body: tokens[start].bytes.start..end });
        }
    }
    found
}
