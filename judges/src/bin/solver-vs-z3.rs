//! Judges the solver's verdicts with z3, on generated problems or on recorded ones.

use std::error::Error;
use std::process::ExitCode;

use atssv_core::solve::{Model, Verdict};
use atssv_judges::random::Random;
use atssv_judges::solver::BUDGET;
use atssv_judges::solver::generate::{self, FAMILIES};
use atssv_judges::solver::z3::{Answer, Z3};

const USAGE: &str = "usage: solver-vs-z3 [--seed S] [--count N]
       solver-vs-z3 --replay FILE
FILE holds SMT-LIB problems, each after a line `; proved`, `; refuted` or `; gave-up`.";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

/// Returns the number of wrong verdicts.
fn run() -> Result<u64> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let (mut seed, mut count) = (1, 10_000);
    for option in args.chunks(2) {
        match option {
            [name, value] if name == "--seed" => seed = value.parse().map_err(|_| USAGE)?,
            [name, value] if name == "--count" => count = value.parse().map_err(|_| USAGE)?,
            [name, path] if name == "--replay" && args.len() == 2 => return replay(path),
            _ => return Err(USAGE.into()),
        }
    }
    generated(seed, count)
}

fn generated(seed: u64, count: u64) -> Result<u64> {
    let mut z3 = Z3::start()?;
    let mut tallies = FAMILIES.map(|_| [Tally::default(), Tally::default()]);
    let (mut digest, mut guess) = (0_u64, Model::default());
    for index in 0..count {
        let family = (index % FAMILIES.len() as u64) as usize;
        let mut random = Random::new(seed, index);
        let case = generate::unbounded(&mut random, FAMILIES[family]);
        let mut budget = BUDGET;
        let verdicts = case.decide_both_ways(&mut guess, &mut budget);
        // A model is its own evidence. z3 sees a sample of those too, which tests the SMT-LIB text.
        let is_asked = verdicts.iter().any(|verdict| matches!(verdict, Verdict::Proved)) || random.one_in(16);
        let answer = if is_asked { z3.check(&case.smtlib())? } else { Answer::Unknown };
        for (verdict, tally) in verdicts.iter().zip(&mut tallies[family]) {
            let (claim, is_evident) = match verdict {
                Verdict::Proved => (Claim::Proved, true),
                Verdict::Refuted(model) => (Claim::Refuted, case.is_counterexample(&|unknown| model.value(unknown))),
                Verdict::GaveUp => (Claim::GaveUp, true),
            };
            let right = tally.agrees(claim, answer) && is_evident;
            tally.record(claim, right);
            if !right {
                println!("; WRONG: seed {seed}, case {index}\n{}\n{}", claim.label(), case.smtlib());
            }
            digest = Random::new(digest, budget << 2 | claim as u64).bits();
        }
    }
    for (family, [small, near]) in FAMILIES.iter().zip(&tallies) {
        small.print(&format!("{family:?}"));
        near.print("  guided");
    }
    println!("digest of verdicts and step counts: {digest:016x}");
    Ok(tallies.iter().flatten().map(|tally| tally.wrong).sum())
}

fn replay(path: &str) -> Result<u64> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let mut problems: Vec<(usize, Claim, String)> = Vec::new();
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        if let Some(claim) = [Claim::Proved, Claim::Refuted, Claim::GaveUp].into_iter().find(|c| c.label() == line) {
            problems.push((number, claim, String::new()));
        } else if let Some((_, _, problem)) = problems.last_mut() {
            problem.extend([line, "\n"]);
        } else if !line.is_empty() && !line.starts_with(';') {
            return Err(format!("{path}:{number}: a problem with no verdict before it").into());
        }
    }
    if problems.is_empty() {
        return Err(format!("{path} holds no problems").into());
    }
    let mut z3 = Z3::start()?;
    let (mut tally, mut missed) = (Tally::default(), 0);
    for (number, claim, problem) in problems {
        let answer = z3.check(&problem).map_err(|error| format!("{path}:{number}: {error}"))?;
        let right = tally.agrees(claim, answer);
        tally.record(claim, right);
        missed += u64::from(claim == Claim::GaveUp && answer == Answer::Unsat);
        if !right || claim == Claim::GaveUp {
            println!("{path}:{number}: {}{claim:?}, and z3 says {answer:?}", if right { "" } else { "WRONG: " });
        }
    }
    tally.print("Replay");
    println!("given up, and true by z3: {missed}");
    Ok(tally.wrong)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Claim {
    Proved,
    Refuted,
    GaveUp,
}

impl Claim {
    fn label(self) -> &'static str {
        match self {
            Claim::Proved => "; proved",
            Claim::Refuted => "; refuted",
            Claim::GaveUp => "; gave-up",
        }
    }
}

#[derive(Default)]
struct Tally {
    claims: [u64; 3],
    unconfirmed_proofs: u64,
    wrong: u64,
}

impl Tally {
    fn agrees(&mut self, claim: Claim, answer: Answer) -> bool {
        self.unconfirmed_proofs += u64::from(claim == Claim::Proved && answer == Answer::Unknown);
        !matches!((claim, answer), (Claim::Proved, Answer::Sat) | (Claim::Refuted, Answer::Unsat))
    }

    fn record(&mut self, claim: Claim, right: bool) {
        self.claims[claim as usize] += 1;
        self.wrong += u64::from(!right);
    }

    fn print(&self, name: &str) {
        let Tally { claims: [proved, refuted, gave_up], unconfirmed_proofs, wrong } = *self;
        let rate = 100.0 * gave_up as f64 / (proved + refuted + gave_up).max(1) as f64;
        println!(
            "{name:8} proved {proved} (z3 undecided on {unconfirmed_proofs}), refuted {refuted}, \
             gave up {gave_up} ({rate:.3}%), wrong {wrong}"
        );
    }
}
