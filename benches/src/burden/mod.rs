//! Counts the lines of proof and of code in `atssv-examples`. `docs/proof-burden.md` states the rules.

mod lines;

pub use lines::{Kind, classify};

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// How many lines there are of each [`Kind`].
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Count([usize; 5]);

impl Count {
    pub fn of(self, kind: Kind) -> usize {
        self.0[kind as usize]
    }

    /// Lines of proof for each line of checked code.
    pub fn burden(self) -> f64 {
        self.of(Kind::Proof) as f64 / self.of(Kind::Code) as f64
    }

    /// The same, with view declarations and contracts taken as proof.
    pub fn whole_burden(self) -> f64 {
        (self.of(Kind::Proof) + self.of(Kind::View) + self.of(Kind::Contract)) as f64 / self.of(Kind::Code) as f64
    }
}

/// A count for each module of the library that holds checked code, and last one for all of the library.
pub fn count_library() -> io::Result<Vec<(String, Count)>> {
    let root = library();
    let mut rows: Vec<(String, Count)> = Vec::new();
    let mut total = Count::default();
    for path in sources(&root)? {
        let module = path.strip_prefix(&root).ok().and_then(|path| Path::new(path.iter().next()?).file_stem());
        let module = format!("`{}`", module.unwrap_or_default().to_string_lossy());
        let row = rows.iter().position(|row| row.0 == module).unwrap_or_else(|| {
            rows.push((module, Count::default()));
            rows.len() - 1
        });
        for kind in classify_file(&path)?.1.into_iter().flatten() {
            rows[row].1.0[kind as usize] += 1;
            total.0[kind as usize] += 1;
        }
    }
    rows.retain(|row| row.1.of(Kind::Code) > 0);
    rows.push(("whole library".to_owned(), total));
    Ok(rows)
}

/// The text of a file, and the kind of each of its lines.
pub fn classify_file(path: &Path) -> io::Result<(String, Vec<Option<Kind>>)> {
    let failure = |error: &dyn std::fmt::Display| io::Error::other(format!("{}: {error}", path.display()));
    let text = fs::read_to_string(path).map_err(|error| failure(&error))?;
    let kinds = classify(&text).map_err(|error| failure(&error))?;
    Ok((text, kinds))
}

pub fn table(rows: &[(String, Count)]) -> String {
    let mut table = String::from(
        "| module | code | proof | proof / code | views | contracts | all three / code | plain Rust |\n\
         | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n",
    );
    for (name, count) in rows {
        let [plain, code, contracts, views, proof] = count.0;
        let (burden, whole) = (count.burden(), count.whole_burden());
        _ = writeln!(
            table,
            "| {name} | {code} | {proof} | {burden:.2} | {views} | {contracts} | {whole:.2} | {plain} |"
        );
    }
    table
}

fn library() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/src")
}

fn sources(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(sources(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "ats") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
