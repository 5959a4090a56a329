//! A source of the corpus, with what it takes to run a mutant of it.

use crate::batch::workspace;
use crate::corpus::{Origin, Source, blocks, read_module};
use crate::tokens::{level, tokenise};
use std::ops::Range;

pub struct Subject {
    pub name: String,
    pub text: String,
    pub blocks: Vec<Range<usize>>,
    /// Follows the text, and gives it a `main`.
    pub driver: String,
    /// For the root of the crate.
    pub shared: String,
    pub may_leak: bool,
}

impl Subject {
    /// Nothing for a source with an assumption, since a mutant of an assumption may be false.
    pub fn new(Source { origin, name, text }: Source) -> Result<Option<Subject>, String> {
        let tokens = tokenise(&text).unwrap_or_default();
        let has = |word: &str| tokens.iter().any(|token| token.text == word);
        // The harness cannot be started again as a child, as a test of an abort would have it.
        if has("unsafe") || has("assert_aborts") {
            return Ok(None);
        }
        let mut shared = include_str!("../../drivers/shared.rs").to_owned();
        let driver = match origin {
            Origin::Program => String::new(),
            Origin::Library => {
                shared += &siblings(&text);
                let path = workspace().join(format!("judges/drivers/{name}.rs"));
                std::fs::read_to_string(&path).map_err(|error| format!("{} is needed: {error}", path.display()))?
            }
            Origin::Rules => {
                shared +=
                    &format!("mod support {{\n{}}}\n", read_module(&workspace().join("ui-tests/tests/support/mod.rs")));
                let is_test = |at: &usize| tokens[*at].text == "fn" && tokens[at.saturating_sub(2)].text == "test";
                let calls =
                    level(&tokens, 0).filter(is_test).map(|at| format!("crate::attempt({});", tokens[at + 1].text));
                format!("fn main() {{ {} }}", calls.collect::<String>())
            }
        };
        let may_leak = has("viewbox") || has("forget") || has("leak") && text.contains("leak(");
        let text = text.replace("#[test]", "");
        Ok(Some(Subject { name, blocks: blocks(&text), text, driver, shared, may_leak }))
    }
}

/// The modules of the library that `text` needs, unmutated.
fn siblings(text: &str) -> String {
    let (mut all, mut read, mut names) = (text.to_owned(), 0, Vec::new());
    while let Some(offset) = all[read..].find("crate::") {
        read += offset + "crate::".len();
        let name: String =
            all[read..].chars().take_while(|letter| letter.is_alphanumeric() || *letter == '_').collect();
        let path = workspace().join(format!("examples/src/{name}.rs"));
        if !names.contains(&name) && path.is_file() {
            all += &format!("mod {name} {{\n{}}}\n", read_module(&path));
            names.push(name);
        }
    }
    all.split_off(text.len())
}
