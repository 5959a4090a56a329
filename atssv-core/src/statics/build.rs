//! Constructors that keep terms in normal form, so that most equal terms are written alike.

use super::{Binder, Head, Kind, Sort, Term, Var, Width};
use std::cmp::Ordering;

const TOO_LARGE: &str = "an integer in a constraint needs more than 127 bits";

impl Term {
    pub fn int(value: i128) -> Term {
        Term::new(Kind::Sum(Vec::new(), value))
    }

    pub fn as_int(&self) -> Option<i128> {
        match &self.kind {
            Kind::Sum(parts, constant) if parts.is_empty() => Some(*constant),
            _ => None,
        }
    }

    pub fn truth(value: bool) -> Term {
        Term::atom(if value { Head::True } else { Head::False })
    }

    pub fn as_truth(&self) -> Option<bool> {
        match &self.kind {
            Kind::App(Head::True, _) => Some(true),
            Kind::App(Head::False, _) => Some(false),
            _ => None,
        }
    }

    pub fn atom(head: Head) -> Term {
        Term::new(Kind::App(head, Vec::new()))
    }

    pub fn unit() -> Term {
        Term::atom(Head::Tuple)
    }

    pub fn width(width: Width) -> Term {
        Term::atom(Head::Width(width))
    }

    pub fn usize(value: Term) -> Term {
        Term::app(Head::Int, vec![Term::width(Width::USIZE), value])
    }

    pub fn null() -> Term {
        Term::app(Head::Null, vec![Term::unknown(Sort::Cell)])
    }

    pub fn at(content: Term, address: Term) -> Term {
        Term::app(Head::At, vec![content, address])
    }

    /// The parts of a sum, a lone term counting as one.
    pub fn summands(&self) -> (Vec<(Term, i128)>, i128) {
        match &self.kind {
            Kind::Sum(parts, constant) => (parts.clone(), *constant),
            _ => (vec![(self.clone(), 1)], 0),
        }
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: i128, other: &Term) -> Term {
        let (mut parts, constant) = self.summands();
        let total = match &other.kind {
            Kind::Sum(others, offset) => others
                .iter()
                .try_for_each(|(term, times)| insert(&mut parts, term, times.checked_mul(factor)?))
                .and_then(|()| offset.checked_mul(factor)?.checked_add(constant)),
            _ => insert(&mut parts, other, factor).map(|()| constant),
        };
        match total {
            Some(constant) => Term::sum(parts, constant),
            None => Term::excess(TOO_LARGE),
        }
    }

    /// The parts must be distinct and in order.
    pub(super) fn sum(parts: Vec<(Term, i128)>, constant: i128) -> Term {
        match (parts.as_slice(), constant) {
            ([(only, 1)], 0) => only.clone(),
            _ => Term::new(Kind::Sum(parts, constant)),
        }
    }

    pub fn plus(&self, other: &Term) -> Term {
        self.plus_times(1, other)
    }

    pub fn minus(&self, other: &Term) -> Term {
        self.plus_times(-1, other)
    }

    pub fn offset(&self, by: i128) -> Term {
        let (parts, constant) = self.summands();
        constant.checked_add(by).map_or_else(|| Term::excess(TOO_LARGE), |constant| Term::sum(parts, constant))
    }

    pub fn le(&self, other: &Term) -> Term {
        Term::app(Head::Le, vec![self.clone(), other.clone()])
    }

    pub fn lt(&self, other: &Term) -> Term {
        Term::app(Head::Lt, vec![self.clone(), other.clone()])
    }

    pub fn equals(&self, other: &Term) -> Term {
        let head = if matches!(self.sort(), Sort::Bool) { Head::Iff } else { Head::Eq };
        Term::app(head, vec![self.clone(), other.clone()])
    }

    pub fn negated(&self) -> Term {
        Term::app(Head::Not, vec![self.clone()])
    }

    pub fn all(conditions: Vec<Term>) -> Term {
        Term::app(Head::And, conditions)
    }

    pub fn any(conditions: Vec<Term>) -> Term {
        Term::app(Head::Or, conditions)
    }

    pub fn in_range(width: &Term, value: &Term) -> Term {
        Term::app(Head::InRange, vec![width.clone(), value.clone()])
    }

    pub fn exists(vars: Vec<Var>, guards: Vec<Term>, body: Term) -> Term {
        if vars.is_empty() && guards.is_empty() { body } else { Term::new(Kind::Exists(Binder { vars, guards, body })) }
    }

    pub fn forall(vars: Vec<Var>, guards: Vec<Term>, body: Term) -> Term {
        if vars.is_empty() && guards.is_empty() { body } else { Term::new(Kind::Forall(Binder { vars, guards, body })) }
    }

    /// A comparison for an error to quote: `2 < 2` says more than `false`.
    pub fn as_written(head: Head, sides: Vec<Term>) -> Term {
        match Term::app(head.clone(), sides.clone()) {
            claim if claim.as_truth() == Some(false) => {
                Term::new(Kind::App(head, sides.iter().map(Term::solved).collect()))
            }
            claim => claim,
        }
    }

    pub fn app(head: Head, mut args: Vec<Term>) -> Term {
        let simpler = match (&head, args.as_slice()) {
            (Head::Mul, [a, b]) => match (a.as_int(), b.as_int()) {
                (Some(factor), _) => Some(Term::int(0).plus_times(factor, b)),
                (_, Some(factor)) => Some(Term::int(0).plus_times(factor, a)),
                _ => {
                    args.sort_by(Term::order);
                    None
                }
            },
            (Head::Div, [a, b]) => a.as_int().zip(b.as_int()).and_then(|(a, b)| a.checked_div(b)).map(Term::int),
            (Head::Rem, [a, b]) => a.as_int().zip(b.as_int()).and_then(|(a, b)| a.checked_rem(b)).map(Term::int),
            (Head::Choice, [test, yes, no]) => test.as_truth().map(|test| if test { yes } else { no }.clone()),
            (Head::Lt | Head::Le | Head::Eq, [a, b]) => a.constant_order(b).map(|order| {
                Term::truth(match head {
                    Head::Lt => order.is_lt(),
                    Head::Le => order.is_le(),
                    _ => order.is_eq(),
                })
            }),
            (Head::Iff | Head::SameNumber, [a, b]) if a.same(b) => Some(Term::truth(true)),
            (Head::IsNull, [a]) if matches!(a.kind, Kind::App(Head::Null, _)) => Some(Term::truth(true)),
            (Head::Not, [a]) => match &a.kind {
                Kind::App(Head::Not, inner) => Some(inner[0].clone()),
                _ => a.as_truth().map(|value| Term::truth(!value)),
            },
            (Head::And | Head::Or, _) => {
                let neutral = matches!(head, Head::And);
                args.retain(|arg| arg.as_truth() != Some(neutral));
                match &args[..] {
                    [] => Some(Term::truth(neutral)),
                    [only] => Some(only.clone()),
                    _ => args.iter().find(|arg| arg.as_truth().is_some()).cloned(),
                }
            }
            (Head::Union, _) => {
                args = union_members(args);
                match &args[..] {
                    [] => Some(Term::unit()),
                    [only] => Some(only.clone()),
                    _ => None,
                }
            }
            _ => None,
        };
        if let Some(simpler) = simpler { simpler } else { Term::new(Kind::App(head, args)) }
    }

    /// How two sums compare, if they differ only in their constants.
    pub fn constant_order(&self, other: &Term) -> Option<Ordering> {
        match (&self.kind, &other.kind) {
            (Kind::Sum(xs, c), Kind::Sum(ys, d)) => {
                let alike = xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.1 == y.1 && x.0.same(&y.0));
                alike.then(|| c.cmp(d))
            }
            (Kind::Sum(xs, c), _) => matches!(&xs[..], [(x, 1)] if x.same(other)).then(|| c.cmp(&0)),
            (_, Kind::Sum(..)) => other.constant_order(self).map(Ordering::reverse),
            _ => self.same(other).then_some(Ordering::Equal),
        }
    }
}

fn insert(parts: &mut Vec<(Term, i128)>, term: &Term, times: i128) -> Option<()> {
    // New variables come last, and most sums are short.
    let (sorted, mut place) = (parts.as_slice(), parts.len());
    let found = if place > 8 {
        sorted.binary_search_by(|part| part.0.order(term))
    } else {
        loop {
            match if place == 0 { Ordering::Less } else { sorted[place - 1].0.order(term) } {
                Ordering::Less => break Err(place),
                Ordering::Equal => break Ok(place - 1),
                Ordering::Greater => place -= 1,
            }
        }
    };
    match found {
        Ok(place) => {
            parts[place].1 = parts[place].1.checked_add(times)?;
            if parts[place].1 == 0 {
                parts.remove(place);
            }
        }
        Err(place) if times != 0 => parts.insert(place, (term.clone(), times)),
        Err(_) => {}
    }
    Some(())
}

/// Flattened, ordered and without repeats: none of that changes the layout of a `repr(C)` union.
fn union_members(members: Vec<Term>) -> Vec<Term> {
    let mut flat = Vec::new();
    for member in members {
        let member = member.erased();
        match &member.kind {
            Kind::App(Head::Union, inner) => flat.extend_from_slice(inner),
            Kind::App(Head::Top, _) => {}
            Kind::App(Head::Tuple, none) if none.is_empty() => {}
            _ => flat.push(member),
        }
    }
    flat.sort_by(Term::order);
    flat.dedup_by(|a, b| a.same(b));
    flat
}
