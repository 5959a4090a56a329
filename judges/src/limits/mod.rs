//! Blocks that are too deep, too long or explosive. Each must get its verdict, or `[limit]`, promptly.

mod large;
mod nested;

use crate::batch::{Scratch, rustc_arguments};
use crate::checker::Checker;
use crate::report::Report;
use std::process::Command;
use std::time::Duration;

pub use large::large;
pub use nested::{FORMS, Form};

/// For the unoptimised checker, which is the one that users run.
pub const PROMPTLY: Duration = Duration::from_secs(2);

/// These meet rustc's own bounds: its recursion limit for types, and its exponential check of a `match`.
const BEYOND_RUSTC: [&str; 2] = ["struct", "forty columns of patterns"];

#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Accepted,
    /// It is right, but may cost too much.
    AcceptedOrLimit,
    /// With an error of one of these names.
    Refused(&'static [&'static str]),
}

impl Expected {
    fn is_met_by(self, errors: &[String]) -> bool {
        let is_named = |error: &String, name: &str| error.starts_with(&format!("[{name}]"));
        match self {
            Expected::Accepted => errors.is_empty(),
            Expected::AcceptedOrLimit => errors.iter().all(|error| is_named(error, "limit")),
            Expected::Refused(names) => errors.iter().any(|error| names.iter().any(|name| is_named(error, name))),
        }
    }
}

pub struct Strain {
    pub name: &'static str,
    pub block: String,
    pub expected: Expected,
}

/// Every strain whose name contains `only`, in this process and through rustc. Prints a line for each.
pub fn judge_all(only: &str) -> Report {
    let (mut report, mut checker) = (Report::default(), Checker::default());
    let deepest: Vec<Strain> = FORMS.iter().map(|form| form.deepest(&mut checker)).collect();
    for strain in deepest.iter().chain(&large()).filter(|strain| strain.name.contains(only)) {
        let is_form = deepest.iter().any(|form| form.name == strain.name);
        report.count(if is_form { "recursive forms" } else { "long or explosive blocks" });
        let through_rustc = || if BEYOND_RUSTC.contains(&strain.name) { Ok(()) } else { strain.through_rustc() };
        match strain.judge(&mut checker).and_then(|line| through_rustc().map(|()| line)) {
            Ok(line) => println!("{line}"),
            Err(fault) => report.faults.push(fault),
        }
    }
    report
}

impl Strain {
    /// With 4 GiB of address space and 10 seconds of processor time, rustc must give the same kind of answer.
    pub fn through_rustc(&self) -> Result<(), String> {
        let scratch = Scratch::default();
        scratch.write("strain.rs", &format!("#![forbid(unsafe_code)]\natssv_rt::ats! {{ {} }}", self.block));
        let mut rustc = Command::new("sh");
        rustc.args(["-c", "ulimit -v 4194304 && ulimit -t 10 && exec rustc \"$@\"", "rustc"]).args(rustc_arguments());
        rustc.args(["--crate-type=lib", "--emit=metadata", "--error-format=short", "strain.rs"]);
        let output = rustc.current_dir(&scratch.0).output().map_err(|error| format!("cannot start rustc: {error}"))?;
        let printed = String::from_utf8_lossy(&output.stderr);
        let errors =
            printed.lines().filter_map(|line| Some(line.split_once(": error")?.1.trim_start_matches(": ").to_owned()));
        if matches!(output.status.code(), Some(0 | 1)) && self.expected.is_met_by(&errors.collect::<Vec<_>>()) {
            return Ok(());
        }
        Err(format!(
            "{}: rustc ends with {}: {}",
            self.name,
            output.status,
            printed.chars().take(400).collect::<String>()
        ))
    }

    /// Returns a line for the report.
    pub fn judge(&self, checker: &mut Checker) -> Result<String, String> {
        let verdict = checker.check(&self.block).map_err(|fault| format!("{}: {fault}", self.name))?;
        let is_right = self.expected.is_met_by(&verdict.errors);
        let said: String = verdict
            .errors
            .first()
            .map_or("accepted", String::as_str)
            .chars()
            .take_while(|letter| *letter != '\n')
            .take(160)
            .collect();
        let line = format!("{}: {:.2?}, {said}", self.name, verdict.time);
        match (is_right, verdict.time <= PROMPTLY) {
            (true, true) => Ok(line),
            (true, false) => Err(format!("{line} (too slow)")),
            (false, _) => Err(format!("{line} (expected {:?})", self.expected)),
        }
    }
}

impl Form {
    /// At the greatest depth that the parser lets through.
    pub fn deepest(&self, checker: &mut Checker) -> Strain {
        let is_too_deep = |error: &String| error.starts_with("[limit]") && error.contains("128 levels");
        let mut fits = |depth: &usize| {
            !checker.check(&self.at_depth(*depth)).is_ok_and(|verdict| verdict.errors.iter().any(is_too_deep))
        };
        let depth = (1..=128).rev().find(&mut fits).expect("one level is allowed");
        Strain { name: self.name, block: self.at_depth(depth), expected: Expected::AcceptedOrLimit }
    }

    pub fn far_too_deep(&self) -> Strain {
        Strain { name: self.name, block: self.at_depth(1_000), expected: Expected::Refused(&["limit"]) }
    }

    /// Deeper than real programs go.
    pub fn moderate(&self) -> Strain {
        Strain { name: self.name, block: self.at_depth(8), expected: Expected::Accepted }
    }
}
