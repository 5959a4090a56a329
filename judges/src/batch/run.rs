//! Runs a compiled batch, and reads how each case ended.

use super::{Batch, Mode};
use std::process::{Command, Stdio};
use std::time::Duration;

#[derive(Clone, PartialEq, Debug)]
pub enum Ending {
    Finished,
    Panicked,
    Aborted,
    /// It ran out of time, stack, heap or room for its output.
    Exhausted,
    /// It finished without a panic, and with memory still allocated.
    Leaked,
    MemoryError(String),
}

pub struct Run {
    pub ending: Ending,
    pub output: String,
}

const VALGRIND: [&str; 7] = [
    "--quiet",
    "--error-exitcode=99",
    "--exit-on-first-error=yes",
    "--leak-check=no",
    "--vgdb=no",
    "--run-libc-freeres=no",
    "--log-file=valgrind.%p",
];

impl Batch {
    /// Runs compiled cases, each with its allowance of processor time. The runs are in the same order.
    pub fn run(&self, cases: &[(usize, Duration)], mode: Mode) -> Result<Vec<Run>, String> {
        if cases.is_empty() {
            return Ok(Vec::new());
        }
        let (scratch, program) = (&self.scratch, self.scratch.0.join("main"));
        let mut command = Command::new(if mode == Mode::Valgrind { "valgrind".as_ref() } else { program.as_os_str() });
        if mode == Mode::Valgrind {
            command.args(VALGRIND).arg(&program).arg("--exact-sizes");
        }
        command.args(cases.iter().map(|(case, time)| format!("{case}:{}", time.as_millis())));
        command.current_dir(&scratch.0).env("RUST_BACKTRACE", "0").stdin(Stdio::null());
        let output = command.output().map_err(|error| format!("cannot start {:?}: {error}", command.get_program()))?;
        let numbers: Vec<usize> =
            String::from_utf8_lossy(&output.stdout).split_whitespace().filter_map(|word| word.parse().ok()).collect();
        if !output.status.success() || numbers.len() != 3 * cases.len() {
            return Err(format!("the harness failed ({}): {}", output.status, String::from_utf8_lossy(&output.stderr)));
        }
        let read = |line: &[usize]| {
            let (case, pid, status) = (line[0], line[1], line[2]);
            let complaints = scratch.read(&format!("valgrind.{pid}")) + &scratch.read(&format!("case_{case}.err"));
            Run { ending: ending(status, &complaints), output: scratch.read(&format!("case_{case}.out")) }
        };
        Ok(numbers.chunks_exact(3).map(read).collect())
    }
}

/// The exit statuses are those of `harness/main.rs`.
fn ending(wait_status: usize, complaints: &str) -> Ending {
    const ABORT: usize = 6;
    const FILE_TOO_LARGE: usize = 25;
    const TIMER: usize = 27;
    let error =
        |what: &str| Ending::MemoryError(format!("{what}\n{}", complaints.chars().take(1500).collect::<String>()));
    match (wait_status & 0x7f, wait_status >> 8) {
        (0, 0) => Ending::Finished,
        (0, 91) => Ending::Panicked,
        (0, 92) => Ending::Leaked,
        (0, 93) => error("a block was freed with the wrong size"),
        (0, 94) => error("a precondition of an unsafe function was broken"),
        (0, 95) | (FILE_TOO_LARGE | TIMER, _) => Ending::Exhausted,
        (0, 99) => error("valgrind objects"),
        _ if ["can't grow stack", "overflowed its stack"].iter().any(|sign| complaints.contains(sign)) => {
            Ending::Exhausted
        }
        (ABORT, _) if complaints.contains("panicked") => Ending::Aborted,
        (signal, status) => error(&format!("it died with signal {signal}, status {status}")),
    }
}
