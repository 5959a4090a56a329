//! Runs one of the checker's judges, and prints its faults and figures.

use atssv_judges::batch::Mode;
use atssv_judges::report::Report;
use atssv_judges::{constraints, damage, limits, mutation, programs};
use std::process::ExitCode;

const USAGE: &str = "usage: judge JUDGE [--seed S] [--count N] [--mode check|plain|optimised|valgrind] [--only NAME]
  limits       deep, long and explosive blocks, in this process and through rustc
  programs     N generated programs, compiled and held to the interpreter
  interpreted  100 mutants of each of N generated programs: one that faults must be refused
  mutants      N mutants of the project's sources (of those named, with --only), compiled and run if accepted
  damage       N blocks with tokens spliced at random
  constraints  prints what the project's blocks ask of the solver, for solver-vs-z3 --replay
  seeds        writes the fuzzers' seeds to the current directory";

fn main() -> ExitCode {
    // Recording constraints runs the checker on the calling thread.
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(run).expect("a thread can be started");
    match thread.join() {
        Ok(Ok(None)) => ExitCode::SUCCESS,
        Ok(Ok(Some(report))) => {
            println!("{report}");
            ExitCode::from(u8::from(!report.faults.is_empty()))
        }
        Ok(Err(error)) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
        Err(_) => ExitCode::from(2),
    }
}

fn run() -> Result<Option<Report>, String> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (judge, options) = args.split_first().ok_or(USAGE)?;
    let (mut seed, mut count, mut mode, mut only) = (1, 100, Mode::Valgrind, "");
    for option in options.chunks(2) {
        match option {
            ["--seed", value] => seed = value.parse().map_err(|_| USAGE)?,
            ["--count", value] => count = value.parse().map_err(|_| USAGE)?,
            ["--mode", "check"] => mode = Mode::Check,
            ["--mode", "plain"] => mode = Mode::Plain,
            ["--mode", "optimised"] => mode = Mode::Optimised,
            ["--mode", "valgrind"] => mode = Mode::Valgrind,
            ["--only", name] => only = name,
            _ => return Err(USAGE.into()),
        }
    }
    match *judge {
        "limits" => Ok(Some(limits::judge_all(only))),
        "programs" => programs::compare(seed, count, mode).map(Some),
        "interpreted" => Ok(Some(programs::mutate(seed, count, 100))),
        "mutants" => mutation::judge(seed, count as usize, only, mode).map(Some),
        "damage" => Ok(Some(damage::judge(seed, count))),
        "constraints" => {
            print!("{}", constraints::record());
            Ok(None)
        }
        "seeds" => {
            let write = |(nth, block)| std::fs::write(format!("seed-{nth}"), block);
            damage::seeds().iter().enumerate().try_for_each(write).map_err(|error| error.to_string())?;
            Ok(None)
        }
        _ => Err(USAGE.into()),
    }
}
