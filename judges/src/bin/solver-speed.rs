//! Times the solver. Run it without `--release`, which is how rustc runs the macro.

use std::time::Instant;

use atssv_core::solve::Verdict;
use atssv_judges::random::Random;
use atssv_judges::solver::generate::{self, Family};
use atssv_judges::solver::{BUDGET, Case, shapes};

fn main() {
    println!("{:32} {:>10} {:>10} {:>10} {:>8}", "", "median us", "mean us", "mean steps", "us/step");
    for family in [Family::Program, Family::Logic, Family::Lattice] {
        let cases = (0..4000).map(|index| generate::unbounded(&mut Random::new(1, index), family));
        report(&format!("{family:?}"), cases.filter(|case| case.divisions.is_empty()));
    }
    for count in [40, 400, 4000] {
        report(&format!("{count} irrelevant disjunctions"), [shapes::irrelevant_disjunctions(count)]);
    }
    report("chain of 5000", [shapes::chain(5000)]);
    report("12 pigeons", [shapes::pigeons(12)]);
}

fn report(name: &str, cases: impl IntoIterator<Item = Case>) {
    let (mut times, mut steps, mut gave_up) = (Vec::new(), 0, 0);
    for case in cases {
        // The best of three runs, as other processes only ever add time.
        let mut best = f64::MAX;
        for run in 0..3 {
            let (mut budget, start) = (BUDGET, Instant::now());
            let verdict = case.decide(&mut budget);
            best = best.min(start.elapsed().as_secs_f64() * 1e6);
            if run == 0 {
                steps += BUDGET - budget;
                gave_up += u32::from(matches!(verdict, Verdict::GaveUp));
            }
        }
        times.push(best);
    }
    times.sort_by(f64::total_cmp);
    let (total, count) = (times.iter().sum::<f64>(), times.len() as f64);
    let (median, mean, mean_steps) = (times[times.len() / 2], total / count, steps as f64 / count);
    println!("{name:32} {median:10.1} {mean:10.1} {mean_steps:10.0} {:8.2}  gave up {gave_up}", mean / mean_steps);
}
