//! Generated programs, held to the reference interpreter.

mod generate;
mod heap;

use crate::batch::{Batch, Ending, Mode, printed};
use crate::checker::Checker;
use crate::edits::{apply, edits};
use crate::interpreter::{Stop, parse};
use crate::random::Random;
use crate::report::Report;
use std::time::Duration;

pub use generate::{BOUNDARY, Style};

const BATCH: usize = 50;
const SHARED: &str = "fn unbox(boxed: Box<isize>) -> isize { *boxed }";

/// Two lengths and two numbers. The last rows overflow.
const INPUTS: [[i64; 4]; 10] = [
    [0, 0, 0, 0],
    [1, 0, 1, -1],
    [0, 1, -3, 2],
    [1, 1, 2, 2],
    [2, 3, 7, -5],
    [4, 2, -11, 13],
    [-1, 2, 5, 1],
    [3, 5, 39_999, 101],
    [2, 1, i64::MAX, 3],
    [1, 2, -1, i64::MIN],
];

pub fn program(seed: u64, case: u64) -> String {
    generate::generate(Random::new(seed, case), if case.is_multiple_of(2) { Style::Explicit } else { Style::Inferred })
}

/// Each program must be accepted, and once compiled must print what the interpreter computes.
pub fn compare(seed: u64, count: u64, mode: Mode) -> Result<Report, String> {
    let (mut report, cases) = (Report::default(), (0..count).collect::<Vec<u64>>());
    for batch in cases.chunks(BATCH) {
        let blocks: Vec<String> = batch.iter().map(|&case| program(seed, case)).collect();
        let compiled = Batch::compile(SHARED, &blocks.iter().map(|block| module(block)).collect::<Vec<_>>(), mode)?;
        let is_run = |nth: &usize| mode != Mode::Check && !compiled.refused.contains_key(nth);
        let timed: Vec<_> = (0..batch.len()).filter(is_run).map(|nth| (nth, Duration::from_secs(2))).collect();
        let mut runs = compiled.run(&timed, mode)?.into_iter();
        for (nth, (case, block)) in batch.iter().zip(&blocks).enumerate() {
            report.count("programs");
            let run = if is_run(&nth) { runs.next() } else { None };
            let fault = match (compiled.refused.get(&nth), run, transcript(block, &mut report)) {
                (Some(errors), ..) => printed(errors),
                (.., Err(stop)) => format!("the interpreter stops: {stop:?}"),
                (_, Some(run), _) if run.ending != Ending::Finished => format!("{:?}", run.ending),
                (_, Some(run), Ok(expected)) if run.output != expected => {
                    format!("it prints {:?}\ninstead of {expected:?}", run.output)
                }
                _ => continue,
            };
            report.faults.push(format!("seed {seed}, program {case}: {fault}\n{block}"));
        }
    }
    Ok(report)
}

fn module(block: &str) -> String {
    format!(
        "atssv_rt::ats! {{{BOUNDARY}{block}}}
        fn main() {{
            for [m, n, x, y] in {INPUTS:?} {{
                let result = std::panic::catch_unwind(|| run(m, n, x, y));
                println!(\"{{:?}}\", result.ok());
            }}
        }}"
    )
}

/// What [`module`] should print.
fn transcript(block: &str, report: &mut Report) -> Result<String, Stop> {
    let (program, mut text) = (parse(block)?, String::new());
    for input in INPUTS {
        let behaviour = program.run("run", &input);
        let result = if behaviour.result == Err(Stop::Panic) { None } else { Some(behaviour.result?) };
        report.count(if result.is_some() { "runs that return" } else { "runs that panic" });
        text.extend(behaviour.notes.iter().map(|note| format!("{note}\n")));
        text += &format!("{result:?}\n");
    }
    Ok(text)
}

/// No mutant on which the interpreter faults may be accepted. The interpreter is the faster, so it goes first.
pub fn mutate(seed: u64, programs: u64, each: usize) -> Report {
    let (mut report, mut checker) = (Report::default(), Checker::default());
    for case in 0..programs {
        let block = program(seed, case);
        // Or its mutants would be refused for nothing.
        let verdict = checker.check(&format!("{BOUNDARY}{block}")).map(|verdict| verdict.errors);
        if verdict != Ok(Vec::new()) {
            report.faults.push(format!("seed {seed}, program {case} is not accepted: {verdict:?}\n{block}"));
            continue;
        }
        for edit in
            edits(&block, std::slice::from_ref(&(0..block.len())), &mut Random::new(!seed, case)).iter().take(each)
        {
            let mutant = apply(&block, &[edit]);
            report.count("mutants");
            let why = match first_stop(&mutant) {
                Some(Stop::Fault(why)) => why,
                Some(_) => {
                    report.count("mutants outside the interpreter's language");
                    continue;
                }
                None => {
                    report.count("mutants that run with no fault");
                    continue;
                }
            };
            let complaint = match checker.check(&format!("{BOUNDARY}{mutant}")) {
                Ok(verdict) if verdict.is_accepted() && is_refused_by_rustc(&mutant) => {
                    report.count("mutants that fault, and are refused by rustc");
                    continue;
                }
                Ok(verdict) if verdict.is_accepted() => format!("it is accepted, but {why}"),
                Ok(_) => {
                    report.count("mutants that fault, and are refused");
                    continue;
                }
                Err(fault) => fault,
            };
            report.faults.push(format!("seed {seed}, program {case}: {complaint}\n{}", edit.describe(&block)));
        }
    }
    report
}

/// The checker leaves it to rustc to judge an operator or a subscript on a type that it does not own.
fn is_refused_by_rustc(block: &str) -> bool {
    Batch::compile(SHARED, &[module(block)], Mode::Plain).is_ok_and(|batch| !batch.refused.is_empty())
}

/// A fault, or a gap in the interpreter, on any input.
fn first_stop(block: &str) -> Option<Stop> {
    let program = match parse(block) {
        Ok(program) => program,
        Err(stop) => return Some(stop),
    };
    let mut stops = INPUTS.iter().filter_map(|input| program.run("run", input).result.err());
    stops.find(|stop| matches!(stop, Stop::Fault(_) | Stop::Outside(_)))
}
