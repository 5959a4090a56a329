//! Writes a problem as SMT-LIB, so that another solver can judge our verdict.

use super::{Formula, Linear, Problem};

/// SMT-LIB text of "facts, congruence and not goal": declarations and assertions, one a line,
/// then `(check-sat)`. The answer is `unsat` exactly when the goal follows.
pub fn smtlib(problem: &Problem<'_>) -> String {
    let mut unknowns = Vec::new();
    let mut functions = Vec::new();
    let mut assertions = Vec::new();
    for fact in problem.facts {
        fact.unknowns(&mut unknowns);
        assertions.push(formula(fact));
    }
    problem.goal.unknowns(&mut unknowns);
    for application in problem.applications {
        let args = &application.args;
        unknowns.push(application.result);
        unknowns.extend(args.iter().flat_map(|arg| &arg.terms).map(|term| term.0));
        functions.push((application.function, args.len()));
        let name = format!("f{}_{}", application.function, args.len());
        let call = if args.is_empty() { name } else { apply(&name, args.iter().map(linear)) };
        assertions.push(format!("(= x{} {call})", application.result));
    }
    assertions.push(format!("(not {})", formula(problem.goal)));
    unknowns.sort_unstable();
    unknowns.dedup();
    functions.sort_unstable();
    functions.dedup();

    let mut text = String::new();
    for unknown in unknowns {
        text += &format!("(declare-const x{unknown} Int)\n");
    }
    for (function, arity) in functions {
        let sorts = vec!["Int"; arity].join(" ");
        text += &format!("(declare-fun f{function}_{arity} ({sorts}) Int)\n");
    }
    for assertion in assertions {
        text += &format!("(assert {assertion})\n");
    }
    text + "(check-sat)\n"
}

fn formula(f: &Formula) -> String {
    match f {
        Formula::Const(truth) => truth.to_string(),
        Formula::NonNegative(term) => format!("(>= {} 0)", linear(term)),
        Formula::Zero(term) => format!("(= {} 0)", linear(term)),
        Formula::Not(inner) => format!("(not {})", formula(inner)),
        // The unit keeps an empty or single list well formed.
        Formula::And(parts) => apply("and true", parts.iter().map(formula)),
        Formula::Or(parts) => apply("or false", parts.iter().map(formula)),
        Formula::Iff(sides) => apply("=", sides.iter().map(formula)),
    }
}

fn linear(term: &Linear) -> String {
    let constant = number(term.constant);
    if term.terms.is_empty() {
        return constant;
    }
    let products = term.terms.iter().map(|&(x, factor)| format!("(* {} x{x})", number(factor)));
    apply("+", products.chain([constant]))
}

fn number(n: i128) -> String {
    if n < 0 { format!("(- {})", n.unsigned_abs()) } else { n.to_string() }
}

fn apply(head: &str, args: impl Iterator<Item = String>) -> String {
    args.fold(format!("({head}"), |text, arg| text + " " + &arg) + ")"
}
