//! Judges the solver. The meaning of a problem is restated here, without the solver's arithmetic.

pub mod generate;
pub mod shapes;
pub mod z3;

use atssv_core::solve::{self, Application, Formula, Linear, Model, Problem, Unknown, Verdict};
use num_bigint::BigInt;

pub const BUDGET: u64 = 1_000_000;

/// A problem whose divisions are kept apart, so that `solve::quotient` is judged too.
#[derive(Debug)]
pub struct Case {
    pub facts: Vec<Formula>,
    pub divisions: Vec<Division>,
    pub applications: Vec<Application>,
    pub goal: Formula,
}

#[derive(Debug)]
pub struct Division {
    pub result: Unknown,
    pub dividend: Linear,
    pub divisor: i128,
}

type Values<'a> = &'a dyn Fn(Unknown) -> i128;

impl Case {
    pub fn new(facts: Vec<Formula>, goal: Formula) -> Case {
        Case { facts, divisions: Vec::new(), applications: Vec::new(), goal }
    }

    pub fn decide(&self, budget: &mut u64) -> Verdict {
        self.put_to(|problem| solve::decide(problem, budget))
    }

    /// The verdicts of a search for a small model and of one that starts from `guess`, which becomes the first's model.
    pub fn decide_both_ways(&self, guess: &mut Model, budget: &mut u64) -> [Verdict; 2] {
        let near = self.put_to(|problem| solve::decide_near(problem, guess, &mut { *budget }));
        let small = self.decide(budget);
        if let Verdict::Refuted(model) = &small {
            guess.clone_from(model);
        }
        [small, near]
    }

    fn put_to(&self, solver: impl FnOnce(&Problem<'_>) -> Verdict) -> Verdict {
        let divisions = self.divisions.iter().map(|d| solve::quotient(d.result, &d.dividend, d.divisor));
        let Some(divisions) = divisions.collect::<Option<Vec<_>>>() else { return Verdict::GaveUp };
        self.with_facts(&divisions, solver)
    }

    /// Passes on the problem that has these further facts in place of the divisions.
    fn with_facts<T>(&self, more: &[Formula], reader: impl FnOnce(&Problem<'_>) -> T) -> T {
        let facts: Vec<_> = self.facts.iter().chain(more).collect();
        let applications: Vec<_> = self.applications.iter().collect();
        reader(&Problem { facts: &facts, applications: &applications, goal: &self.goal })
    }

    pub fn is_counterexample(&self, values: Values<'_>) -> bool {
        let args = |call: &Application| call.args.iter().map(|arg| evaluate(arg, values)).collect::<Vec<_>>();
        let congruent = |a: &Application, b: &Application| {
            a.function != b.function || values(a.result) == values(b.result) || args(a) != args(b)
        };
        !truth(&self.goal, values)
            && self.facts.iter().all(|fact| truth(fact, values))
            && self.divisions.iter().all(|d| evaluate(&d.dividend, values) / d.divisor == values(d.result).into())
            && self.applications.iter().all(|a| self.applications.iter().all(|b| congruent(a, b)))
    }

    /// Tries every value up to `radius` in size for the unknowns that are not quotients.
    pub fn has_counterexample_within(&self, free: &[Unknown], radius: i128) -> bool {
        let side = 2 * radius + 1;
        (0..side.pow(free.len() as u32)).any(|point| {
            let mut values: Vec<_> =
                free.iter().zip(0..).map(|(&u, place)| (u, point / side.pow(place) % side - radius)).collect();
            for division in &self.divisions {
                let quotient = evaluate(&division.dividend, &|u| look_up(&values, u)) / division.divisor;
                values.push((division.result, quotient.try_into().expect("boxed cases have small quotients")));
            }
            self.is_counterexample(&|u| look_up(&values, u))
        })
    }

    /// Divisions are stated with SMT-LIB's own `div`.
    pub fn smtlib(&self) -> String {
        let number = |n: i128| if n < 0 { format!("(- {})", n.unsigned_abs()) } else { n.to_string() };
        let mut mentions = vec![Formula::Const(true)];
        let mut definitions = String::new();
        for Division { result, dividend, divisor } in &self.divisions {
            mentions.extend([Formula::Zero(Linear::unknown(*result)), Formula::Zero(dividend.clone())]);
            let terms: String = dividend.terms.iter().map(|&(u, k)| format!(" (* {} x{u})", number(k))).collect();
            let (n, d) = (format!("(+ 0 {}{terms})", number(dividend.constant)), number(*divisor));
            definitions += &format!("(assert (= x{result} (ite (>= {n} 0) (div {n} {d}) (- (div (- {n}) {d})))))\n");
        }
        // A tautology gets the divisions' unknowns declared.
        self.with_facts(&[Formula::Or(mentions)], solve::smtlib).replace("(check-sat)", &(definitions + "(check-sat)"))
    }
}

fn look_up(values: &[(Unknown, i128)], unknown: Unknown) -> i128 {
    values.iter().find(|entry| entry.0 == unknown).expect("every unknown has a value").1
}

fn evaluate(linear: &Linear, values: Values<'_>) -> BigInt {
    linear.terms.iter().fold(linear.constant.into(), |sum: BigInt, &(u, factor)| sum + BigInt::from(factor) * values(u))
}

fn truth(formula: &Formula, values: Values<'_>) -> bool {
    match formula {
        Formula::Const(truth) => *truth,
        Formula::NonNegative(linear) => evaluate(linear, values) >= BigInt::ZERO,
        Formula::Zero(linear) => evaluate(linear, values) == BigInt::ZERO,
        Formula::Not(inner) => !truth(inner, values),
        Formula::And(parts) => parts.iter().all(|part| truth(part, values)),
        Formula::Or(parts) => parts.iter().any(|part| truth(part, values)),
        Formula::Iff(sides) => truth(&sides[0], values) == truth(&sides[1], values),
    }
}

/// Sums the terms, which may come in any order.
pub fn linear(terms: &[(Unknown, i128)], constant: i128) -> Linear {
    let add = |sum: Linear, &(u, factor): &(Unknown, i128)| sum.plus(factor, &Linear::unknown(u)).unwrap_or(sum);
    terms.iter().fold(Linear::constant(constant), add)
}

/// `terms + constant >= 0`.
pub fn non_negative(terms: &[(Unknown, i128)], constant: i128) -> Formula {
    Formula::NonNegative(linear(terms, constant))
}

/// `terms + constant == 0`.
pub fn zero(terms: &[(Unknown, i128)], constant: i128) -> Formula {
    Formula::Zero(linear(terms, constant))
}

pub fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}
