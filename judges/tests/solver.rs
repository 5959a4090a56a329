//! The solver against brute force, and at the limits that it promises to handle.

use atssv_core::solve::{Application, Formula, Linear, Model, Verdict};
use atssv_judges::random::Random;
use atssv_judges::solver::generate::{self, FAMILIES, Family};
use atssv_judges::solver::{BUDGET, Case, Division, linear, non_negative, not, shapes, zero};

/// The steps that the proof took.
#[track_caller]
fn prove(case: &Case) -> u64 {
    let mut budget = BUDGET;
    let verdict = case.decide(&mut budget);
    assert!(matches!(verdict, Verdict::Proved), "{verdict:?}");
    BUDGET - budget
}

/// The values of unknowns 0 to `N - 1` in the counterexample.
#[track_caller]
fn refute<const N: usize>(case: &Case) -> [i128; N] {
    let Verdict::Refuted(model) = case.decide(&mut { BUDGET }) else { panic!("not refuted") };
    assert!(case.is_counterexample(&|u| model.value(u)));
    std::array::from_fn(|u| model.value(u as u32))
}

#[test]
fn verdicts_agree_with_brute_force() {
    const RADIUS: i128 = 3;
    const COUNT: u64 = 2000;
    for family in FAMILIES {
        let (mut proved, mut refuted, mut guess) = (0, 0, Model::default());
        for index in 0..COUNT {
            let (case, free) = generate::boxed(&mut Random::new(0, index), family, RADIUS);
            let right = case.decide_both_ways(&mut guess, &mut { BUDGET }).iter().all(|verdict| match verdict {
                Verdict::Proved => {
                    proved += 1;
                    !case.has_counterexample_within(&free, RADIUS)
                }
                Verdict::Refuted(model) => {
                    refuted += 1;
                    case.is_counterexample(&|u| model.value(u))
                }
                Verdict::GaveUp => family == Family::Huge,
            });
            assert!(right, "{family:?} case {index}\n{}", case.smtlib());
        }
        assert!(proved > COUNT / 5 && refuted > COUNT / 5, "{family:?}: {proved} proved, {refuted} refuted");
    }
}

/// A box gives the solver narrow bands to enumerate. With no parallel sides it needs the whole of the Omega test.
#[test]
fn triangles_agree_with_brute_force() {
    const RADIUS: i128 = 4;
    const COUNT: u64 = 2000;
    let (mut empty, mut guess) = (0, Model::default());
    for index in 0..COUNT {
        let mut random = Random::new(1, index);
        // The corners are in thirds.
        let mut coordinate = || random.between(-3 * RADIUS, 3 * RADIUS);
        let corners = [(); 3].map(|()| (coordinate(), coordinate()));
        let side = |nth: usize| {
            let [from, to, opposite] = [0, 1, 2].map(|step| corners[(nth + step) % 3]);
            let (a, b) = (from.1 - to.1, to.0 - from.0);
            let inward = (a * (opposite.0 - from.0) + b * (opposite.1 - from.1)).signum();
            let terms = [(0, 3 * a * inward), (1, 3 * b * inward)];
            (inward != 0).then(|| non_negative(&terms, -inward * (a * from.0 + b * from.1)))
        };
        let Some(sides) = (0..3).map(side).collect() else { continue };
        let case = Case::new(sides, Formula::Const(false));
        let is_empty = !case.has_counterexample_within(&[0, 1], RADIUS);
        for verdict in case.decide_both_ways(&mut guess, &mut { BUDGET }) {
            assert_eq!(matches!(verdict, Verdict::Proved), is_empty, "triangle {index}\n{}", case.smtlib());
        }
        empty += u64::from(is_empty);
    }
    assert!(empty > COUNT / 50, "{empty} are empty");
}

#[test]
fn quotients_round_as_rust_does() {
    for dividend in -9..=9 {
        for divisor in (-4..=4).filter(|&divisor| divisor != 0) {
            let mut case = Case::new(vec![zero(&[(0, 1)], -dividend)], zero(&[(1, 1)], -(dividend / divisor)));
            case.divisions.push(Division { result: 1, dividend: Linear::unknown(0), divisor });
            prove(&case);
            case.goal = Formula::Const(false);
            assert_eq!(refute(&case), [dividend, dividend / divisor]);
        }
    }
}

#[test]
fn parity_is_decided_without_bounds() {
    prove(&Case::new(vec![zero(&[(0, 1), (1, -2)], 0)], not(zero(&[(0, 1), (2, -2)], -1))));
}

#[test]
fn a_region_with_only_rational_points_is_empty() {
    let facts = vec![
        non_negative(&[(0, 11), (1, 13)], -27),
        non_negative(&[(0, -11), (1, -13)], 45),
        non_negative(&[(0, 7), (1, -9)], 10),
        non_negative(&[(0, -7), (1, 9)], 4),
    ];
    prove(&Case::new(facts, Formula::Const(false)));
}

#[test]
fn equal_arguments_give_equal_results() {
    let mut case = Case::new(vec![zero(&[(0, 1), (1, -1)], 1)], zero(&[(2, 1), (3, -1)], 0));
    case.applications = vec![
        Application { function: 7, args: vec![linear(&[(0, 1)], 1)], result: 2 },
        Application { function: 7, args: vec![Linear::unknown(1)], result: 3 },
    ];
    prove(&case);
    case.applications[1].function = 8;
    refute::<0>(&case);
}

#[test]
fn counterexamples_are_small() {
    let (i, n) = (0, 1);
    let facts = vec![non_negative(&[(i, 1)], 0), non_negative(&[(n, 1), (i, -1)], 0)];
    assert_eq!(refute(&Case::new(facts, non_negative(&[(n, 1), (i, -1)], -1))), [0, 0]);
}

#[test]
fn an_abandoned_case_leaves_no_value_behind() {
    let dead_end = Formula::And(vec![zero(&[(0, 1)], -99), zero(&[(1, 1)], -5)]);
    let facts = vec![non_negative(&[(0, 1)], 0), Formula::Or(vec![dead_end, zero(&[(1, 1)], -1)])];
    assert_eq!(refute(&Case::new(facts, non_negative(&[(1, 1)], -2))), [0, 1]);
}

#[test]
fn irrelevant_disjunctions_cost_linear_time() {
    let (few, many) = (prove(&shapes::irrelevant_disjunctions(40)), prove(&shapes::irrelevant_disjunctions(400)));
    assert!(few < 1500 && many < 15 * few, "{few} and {many} steps");
}

#[test]
fn thousands_of_facts_fit_the_budget() {
    prove(&shapes::chain(5000));
    prove(&shapes::irrelevant_disjunctions(2500));
}

#[test]
fn deep_formulas_fit_a_small_stack() {
    let deep = (0..150).fold(zero(&[(0, 1)], -1), |inner, u| {
        Formula::Or(vec![Formula::And(vec![non_negative(&[(u + 1, 1)], -1), inner]), Formula::Const(false)])
    });
    let case = Case::new(vec![deep], non_negative(&[(0, 1)], -1));
    std::thread::Builder::new().stack_size(512 << 10).spawn(move || prove(&case)).unwrap().join().unwrap();
}

#[test]
fn a_spent_budget_gives_up() {
    prove(&shapes::pigeons(4));
    let mut budget = 10_000;
    assert!(matches!(shapes::pigeons(12).decide(&mut budget), Verdict::GaveUp));
    assert_eq!(budget, 0);
}

#[test]
fn overflow_gives_up() {
    let facts = vec![non_negative(&[(0, 1)], -i128::MAX), non_negative(&[(1, 1), (0, -2)], 0)];
    assert!(matches!(Case::new(facts, Formula::Const(false)).decide(&mut { BUDGET }), Verdict::GaveUp));
    assert_eq!(Linear::constant(i128::MAX).plus(1, &Linear::constant(1)), None);
}
