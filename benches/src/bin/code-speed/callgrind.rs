//! Runs this program again under callgrind, and reads the instructions of each measured call.

use crate::meter::{MEASURED, UNCOUNTED};
use std::io::{Error, Result};
use std::process::Command;
use std::{env, fs};

/// The first argument of the child, which only runs each workload once.
pub const CHILD: &str = "--under-callgrind";

/// One count for each of the child's `calls`, in order. The profiles stay beside the program, numbered from 1.
pub fn count_instructions(filters: &[String], calls: usize) -> Result<Vec<u64>> {
    let program = env::current_exe()?;
    let folder = program.with_file_name("callgrind");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir(&folder)?;
    let status = Command::new("valgrind")
        .current_dir(&folder)
        .args(["--quiet", "--tool=callgrind", "--dump-instr=yes", "--callgrind-out-file=profile"])
        .args([format!("--zero-before={MEASURED}"), format!("--dump-after={MEASURED}")])
        .args([&format!("--toggle-collect={UNCOUNTED}"), "--collect-atstart=yes"])
        .arg(program)
        .arg(CHILD)
        .args(filters)
        .status()
        .map_err(|error| Error::other(format!("cannot run valgrind: {error}")))?;
    if !status.success() {
        return Err(Error::other(format!("valgrind failed: {status}")));
    }
    (1..=calls).map(|call| total(&fs::read_to_string(folder.join(format!("profile.{call}")))?)).collect()
}

fn total(profile: &str) -> Result<u64> {
    let total = profile.lines().find_map(|line| line.strip_prefix("totals: ")?.trim().parse().ok());
    total.filter(|&total| total > 0).ok_or_else(|| Error::other("a profile counts no instructions"))
}
