//! Prints the table of `docs/proof-burden.md`. Given files, it prints them with the kind of each line instead.

use atssv_benches::burden;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    match run(&Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from))) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("proof-burden: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(files: &[PathBuf]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if files.is_empty() {
        return write!(out, "{}", burden::table(&burden::count_library()?));
    }
    for file in files {
        let (text, kinds) = burden::classify_file(file)?;
        for (line, kind) in text.lines().zip(kinds) {
            writeln!(out, "{:9}{line}", kind.map_or(String::new(), |kind| format!("{kind:?}")))?;
        }
    }
    Ok(())
}
