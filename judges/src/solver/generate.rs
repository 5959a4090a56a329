//! Random problems, in families that stress different parts of the solver.

use atssv_core::solve::{Application, Formula, Linear, Unknown};

use super::{Case, Division, linear, non_negative, not, zero};
use crate::random::Random;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// What the checker asks: unit coefficients, machine ranges, joins of branches.
    Program,
    /// Nested connectives, divisions and applications.
    Logic,
    /// Conjunctions with coefficients up to 9, where rounding decides.
    Lattice,
    /// Coefficients up to the limits of `i128`.
    Huge,
}

pub const FAMILIES: [Family; 4] = [Family::Program, Family::Logic, Family::Lattice, Family::Huge];

pub fn unbounded(random: &mut Random, family: Family) -> Case {
    let count = 2 + random.below(if family == Family::Program { 9 } else { 3 });
    Generator::new(random, family, count).case()
}

/// A case whose facts keep the returned unknowns within `radius`, so that brute force decides it.
pub fn boxed(random: &mut Random, family: Family, radius: i128) -> (Case, Vec<Unknown>) {
    let count = 2 + random.below(2);
    let mut generator = Generator::new(random, family, count);
    let free = generator.unknowns.clone();
    generator.boxed = true;
    let mut case = generator.case();
    for &unknown in &free {
        for sign in [1, -1] {
            case.facts.insert(random.below(case.facts.len() + 1), non_negative(&[(unknown, sign)], radius));
        }
    }
    (case, free)
}

struct Generator<'a> {
    random: &'a mut Random,
    family: Family,
    unknowns: Vec<Unknown>,
    boxed: bool,
}

impl Generator<'_> {
    fn new(random: &mut Random, family: Family, count: usize) -> Generator<'_> {
        let mut generator = Generator { random, family, unknowns: Vec::new(), boxed: false };
        for _ in 0..count {
            let unknown = generator.fresh();
            generator.unknowns.push(unknown);
        }
        generator
    }

    fn case(&mut self) -> Case {
        let mut case = Case::new(Vec::new(), Formula::Const(false));
        if self.family == Family::Program && !self.boxed {
            case.facts = self.ranges();
        }
        if self.family != Family::Lattice {
            case.applications = self.applications();
        }
        while case.divisions.len() < 3 && self.random.one_in(if self.family == Family::Program { 6 } else { 3 }) {
            case.divisions.push(self.division());
        }
        for _ in 0..1 + self.random.below(self.unknowns.len() + 2) {
            match self.family {
                Family::Program => case.facts.push(self.program_fact()),
                Family::Logic => case.facts.push(self.formula(3)),
                Family::Lattice => case.facts.push(self.band()),
                Family::Huge => case.facts.push(self.formula(1)),
            }
        }
        case.goal = self.formula(if self.family == Family::Logic { 2 } else { 1 });
        case
    }

    fn fresh(&mut self) -> Unknown {
        loop {
            let small = self.random.below(24) as Unknown;
            let choices = [small, small << 27, Unknown::MAX - small, self.random.bits() as Unknown];
            let unknown = self.random.pick(&choices);
            if !self.unknowns.contains(&unknown) {
                return unknown;
            }
        }
    }

    fn ranges(&mut self) -> Vec<Formula> {
        let max = self.fresh();
        let mut facts =
            vec![non_negative(&[(max, 1)], -i128::from(i32::MAX)), non_negative(&[(max, -1)], i64::MAX.into())];
        for &x in &self.unknowns {
            match self.random.below(3) {
                0 => facts.extend([non_negative(&[(x, 1), (max, 1)], 1), non_negative(&[(x, -1), (max, 1)], 0)]),
                1 => facts.extend([non_negative(&[(x, 1)], 0), non_negative(&[(x, -1), (max, 2)], 1)]),
                _ => {}
            }
        }
        self.unknowns.push(max);
        facts
    }

    fn applications(&mut self) -> Vec<Application> {
        let count = if self.random.one_in(3) { 2 + self.random.below(3) } else { 0 };
        let arity = self.random.pick(&[0, 1, 1, 1, 2, 2]);
        let application = |_| Application {
            function: u64::from(self.random.one_in(5)),
            args: (0..arity + usize::from(self.random.one_in(12))).map(|_| self.term()).collect(),
            result: self.random.pick(&self.unknowns),
        };
        (0..count).map(application).collect()
    }

    fn division(&mut self) -> Division {
        let (dividend, divisor) = if self.family == Family::Huge && self.boxed {
            (Linear::unknown(self.random.pick(&self.unknowns)), self.factor())
        } else {
            (self.term(), self.random.pick(&[1, -1, 2, 2, 2, -2, 3, -3, 4, 7, 8, 256]))
        };
        let result = self.fresh();
        self.unknowns.push(result);
        Division { result, dividend, divisor }
    }

    fn program_fact(&mut self) -> Formula {
        if !self.random.one_in(4) {
            return self.atom();
        }
        let condition = self.atom();
        let x = Linear::unknown(self.random.pick(&self.unknowns));
        let arms = [condition.clone(), not(condition)].map(|condition| {
            let value = x.plus(-1, &self.term()).expect("coefficients are small");
            Formula::And(vec![condition, Formula::Zero(value)])
        });
        Formula::Or(arms.into())
    }

    /// Often a thin slab, which is likely to hold rational points but no integer ones.
    fn band(&mut self) -> Formula {
        if self.random.one_in(2) {
            return self.atom();
        }
        let term = self.term();
        let rest = Linear::constant(self.random.between(0, 8)).plus(-1, &term).expect("coefficients are small");
        Formula::And(vec![Formula::NonNegative(term), Formula::NonNegative(rest)])
    }

    fn formula(&mut self, depth: usize) -> Formula {
        if depth == 0 {
            return self.atom();
        }
        let width = self.random.pick(&[0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4]);
        match self.random.below(40) {
            0 => Formula::Const(self.random.one_in(2)),
            1..5 => not(self.formula(depth - 1)),
            5..12 => Formula::And((0..width).map(|_| self.formula(depth - 1)).collect()),
            12..21 => Formula::Or((0..width).map(|_| self.formula(depth - 1)).collect()),
            21..25 => Formula::Iff(Box::new([self.formula(depth - 1), self.formula(depth - 1)])),
            _ => self.atom(),
        }
    }

    fn atom(&mut self) -> Formula {
        let Linear { terms, constant } = self.term();
        match self.random.below(8) {
            0 | 1 => zero(&terms, constant),
            2 => not(zero(&terms, constant)),
            3 => not(non_negative(&terms, constant)),
            _ => non_negative(&terms, constant),
        }
    }

    fn term(&mut self) -> Linear {
        let count = self.random.pick(if self.family == Family::Lattice { &[2, 2, 3, 3, 4] } else { &[1, 1, 2, 2, 3] });
        let terms: Vec<_> = (0..count).map(|_| (self.random.pick(&self.unknowns), self.factor())).collect();
        let constant = match self.family {
            Family::Program => self.random.pick(&[0, 0, 0, 1, -1, -1, 2]),
            Family::Logic => self.random.between(-4, 4),
            Family::Lattice => self.random.between(-20, 20),
            Family::Huge => self.factor(),
        };
        linear(&terms, constant)
    }

    fn factor(&mut self) -> i128 {
        let sign = self.random.pick(&[1, -1]);
        sign * match self.family {
            Family::Program if self.random.one_in(12) => self.random.pick(&[2, 4, 8]),
            Family::Program => 1,
            Family::Logic => self.random.pick(&[1, 1, 1, 2, 3]),
            Family::Lattice => self.random.between(1, 9),
            Family::Huge => match self.random.below(40) {
                0 => return self.random.pick(&[i128::MIN, i128::MIN + 1, i128::MAX]),
                1..10 => (1 << self.random.pick(&[8, 16, 31, 32, 32, 63, 64, 126])) + self.random.between(-1, 1),
                10..13 => self.random.between(1, 1 << 40),
                _ => self.random.between(1, 3),
            },
        }
    }
}
