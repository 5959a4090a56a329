//! Reads the Markdown pages, and mends what they quote.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub struct Page {
    pub path: PathBuf,
    pub text: String,
}

/// A fenced block of code.
pub struct Fence<'a> {
    /// What follows the opening backticks.
    pub info: &'a str,
    pub body: &'a str,
    pub line: usize,
    range: Range<usize>,
}

pub fn docs() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Page {
    pub fn read(path: impl AsRef<Path>) -> Page {
        let path = docs().join(path);
        Page { text: fs::read_to_string(&path).unwrap(), path }
    }

    /// The README and every page beside this package's manifest.
    pub fn all() -> Vec<Page> {
        let paths = fs::read_dir(docs()).unwrap().map(|entry| entry.unwrap().path());
        let pages = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
        pages.chain(["../README.md".into()]).map(Page::read).collect()
    }

    pub fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    pub fn fences(&self) -> Vec<Fence<'_>> {
        let (mut fences, mut open, mut offset) = (Vec::new(), None, 0);
        for (index, text) in self.text.split_inclusive('\n').enumerate() {
            if let Some(rest) = text.strip_prefix("```") {
                match open.take() {
                    None => open = Some((rest.trim(), index + 1, offset + text.len())),
                    Some((info, line, start)) => {
                        fences.push(Fence { info, body: &self.text[start..offset], line, range: start..offset });
                    }
                }
            }
            offset += text.len();
        }
        fences
    }

    /// Says how each quotation differs from the real text. Under `TRYBUILD=overwrite` it mends the page instead.
    pub fn hold_to(&self, quotations: &[(&Fence<'_>, String)]) -> Vec<String> {
        let stale: Vec<_> = quotations.iter().filter(|(fence, real)| fence.body != real).collect();
        if stale.is_empty() || std::env::var_os("TRYBUILD").is_none_or(|mode| mode != "overwrite") {
            let fault = |fence: &Fence<'_>, real| {
                format!("{}:{}: TRYBUILD=overwrite would change this to\n{real}", self.name(), fence.line)
            };
            return stale.iter().map(|(fence, real)| fault(fence, real)).collect();
        }
        let mut text = self.text.clone();
        for (fence, real) in stale.iter().rev() {
            text.replace_range(fence.range.clone(), real);
        }
        fs::write(&self.path, text).unwrap();
        Vec::new()
    }
}
