//! The project's own accepted programs: the library, the example programs and the tests of the typing rules.

use crate::batch::workspace;
use crate::tokens::tokenise;
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Library,
    Program,
    Rules,
}

pub struct Source {
    pub origin: Origin,
    /// The file's name, less its extension.
    pub name: String,
    /// With the file's modules written inline.
    pub text: String,
}

/// Every source that has a block. One that loads a file is left out, since it would be read from elsewhere.
pub fn corpus() -> Vec<Source> {
    let folders = [
        (Origin::Library, "examples/src"),
        (Origin::Program, "examples/examples"),
        (Origin::Rules, "ui-tests/tests/rules"),
    ];
    let mut sources = Vec::new();
    for (origin, folder) in folders {
        let entries = std::fs::read_dir(workspace().join(folder)).expect("the judges run in the repository");
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "rs")) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if name != "lib" && name != "main" {
                sources.push(Source { origin, name, text: read_module(path) });
            }
        }
    }
    sources.retain(|source| !blocks(&source.text).is_empty() && !source.text.contains("staload"));
    sources
}

pub fn read_module(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let inline =
        |line: &str| match line.trim_start_matches("pub ").strip_prefix("mod ").and_then(|rest| rest.strip_suffix(';'))
        {
            Some(name) => {
                let inner = read_module(&path.with_extension("").join(name).with_extension("rs"));
                format!("{} {{\n{inner}}}\n", line.trim_end_matches(';'))
            }
            None => format!("{line}\n"),
        };
    text.lines().map(inline).collect()
}

/// The inside of each `ats! { .. }`, unless it is the body of a `macro_rules!`.
pub fn blocks(text: &str) -> Vec<Range<usize>> {
    let tokens = tokenise(text).unwrap_or_default();
    let calls = tokens.windows(3).filter(|three| [three[0].text, three[1].text, three[2].text] == ["ats", "!", "{"]);
    let insides = calls.map(|three| three[2].bytes.end..tokens[three[2].after - 1].bytes.start);
    insides.filter(|inside| !text[inside.clone()].contains('$')).collect()
}

/// The text of every block of every source.
pub fn all_blocks() -> Vec<String> {
    let texts = |source: &Source| {
        blocks(&source.text).into_iter().map(|inside| source.text[inside].to_owned()).collect::<Vec<_>>()
    };
    corpus().iter().flat_map(texts).collect()
}
