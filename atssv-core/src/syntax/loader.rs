//! Replaces each `staload` with the items of its file.

use super::ast::{Block, Item, ItemKind};
use super::item::{Entry, Unit};
use super::lexer::lex;
use super::parser::{Origin, Parser};
use super::source::{File, Pos, Sources};
use crate::error::{Code, Error, Result, error, fail};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

const MAX_BYTES: u64 = 4 << 20;
const MAX_NESTING: usize = 64;

pub fn load(unit: Unit, sources: Sources) -> (Block, Sources, Vec<Error>) {
    let no_abort = unit.no_abort;
    let mut loader = Loader { sources, items: Vec::new(), errors: Vec::new(), chain: Vec::new() };
    loader.splice(unit);
    (Block { no_abort, items: loader.items }, loader.sources, loader.errors)
}

struct Loader {
    sources: Sources,
    items: Vec<Item>,
    errors: Vec<Error>,
    /// The files that are being loaded, outermost first, each with its path as written.
    chain: Vec<(PathBuf, String)>,
}

impl Loader {
    fn splice(&mut self, unit: Unit) {
        self.errors.extend(unit.errors);
        for entry in unit.entries {
            match entry {
                Entry::Item(kind) => self.items.push(Item { kind, loaded: !self.chain.is_empty() }),
                Entry::Load(name, pos) => {
                    if let Err(error) = self.file(name, pos) {
                        self.errors.push(error);
                        self.items.push(Item { kind: ItemKind::Broken(Vec::new()), loaded: true });
                    }
                }
            }
        }
    }

    fn file(&mut self, name: String, pos: Pos) -> Result<()> {
        let wanted = self.directory(pos).join(&name);
        let path = wanted.canonicalize().map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => {
                refusal(&name, pos, "there is no such file").note(format!("looked for {}", wanted.display()))
            }
            _ => refusal(&name, pos, &cause.to_string()),
        })?;
        if let Some(start) = self.chain.iter().position(|(active, _)| *active == path) {
            let cycle: Vec<&str> = self.chain[start..].iter().map(|(_, name)| name.as_str()).collect();
            return Err(refusal(&name, pos, &format!("it loads itself: {} -> {name}", cycle.join(" -> "))));
        }
        if self.sources.paths.contains(&path) {
            return Ok(());
        }
        if self.chain.len() == MAX_NESTING {
            return fail(Code::Limit, pos, format!("cannot load `{name}`: files are nested over {MAX_NESTING} deep"));
        }
        let bytes = read(&path).map_err(|cause| refusal(&name, pos, &cause.to_string()))?;
        if bytes.len() as u64 > MAX_BYTES {
            return fail(Code::Limit, pos, format!("cannot load `{name}`: it is larger than {} MiB", MAX_BYTES >> 20));
        }
        let text = decode(&bytes).map_err(|cause| refusal(&name, pos, &cause))?;
        let (tokens, fault) = lex(&text, self.sources.next_base());
        let unit = Parser::new(&tokens, Origin::File).unit();
        let span = self.sources.span(pos.first);
        self.sources.files.push(File { name: name.clone(), tokens: Rc::new(tokens), span });
        self.sources.paths.push(path.clone());
        self.chain.push((path, name));
        self.splice(unit);
        self.chain.pop();
        fault.map_or(Ok(()), Err)
    }

    /// The directory of the file that holds the `staload` at `pos`.
    fn directory(&self, pos: Pos) -> PathBuf {
        let holder = match self.chain.last() {
            Some((path, _)) => Some(path.clone()),
            None => self.sources.span(pos.first).local_file(),
        };
        match holder.as_deref().and_then(Path::parent) {
            Some(directory) => directory.to_path_buf(),
            None => std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default(),
        }
    }
}

fn refusal(name: &str, pos: Pos, cause: &str) -> Error {
    error(Code::Load, pos, format!("cannot load `{name}`: {cause}"))
}

/// Reads at most one byte more than is allowed.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    // Asked before opening, because opening a pipe can wait for ever.
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        let cause = if metadata.is_dir() { "it is a directory" } else { "it is not a regular file" };
        return Err(std::io::Error::other(cause));
    }
    if path.to_str().is_none() {
        return Err(std::io::Error::other("its full path is not UTF-8, so rustc could not watch it for changes"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decode(bytes: &[u8]) -> std::result::Result<String, String> {
    let wide = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=0xff, 0, 0, 0, ..] | [0, 0, 0, 1..=0xff, ..] => {
            Some("UTF-32")
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=0xff, 0, ..] | [0, 1..=0xff, ..] => Some("UTF-16"),
        _ => None,
    };
    if let Some(encoding) = wide {
        return Err(format!("it is encoded as {encoding}; save it as UTF-8"));
    }
    let text = std::str::from_utf8(bytes).map_err(|fault| {
        let (valid, rest) = bytes.split_at(fault.valid_up_to());
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        format!("byte 0x{:02X} on line {line} is not valid UTF-8; save the file as UTF-8", rest[0])
    })?;
    // A lone carriage return ends a line too, or the first comment would swallow the file.
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
