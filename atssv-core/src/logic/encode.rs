//! Translates propositions for the solver.
//!
//! An address is a position on a line of its allocation's own, with `null` at zero, and identity is equality of
//! positions. Its number, which is what a run-time test sees, is an uninterpreted function of that position.

use crate::name::Name;
use crate::solve::{Application, Formula, Linear, Unknown, mix, quotient};
use crate::statics::{Head, Kind, Sort, Term, Width};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Stands for a term that the solver sees as a number.
pub struct Symbol {
    pub term: Term,
    pub definition: Option<Rc<Definition>>,
    /// The positions of the facts that mention it.
    pub facts: Vec<u32>,
    /// The last query that reached it.
    pub visited: u32,
    /// So many facts mention it that it does not make them relevant.
    pub is_hub: bool,
}

pub struct Definition {
    pub axiom: Formula,
    /// With the cell that tells this function from its namesakes: `null + 1` is not one place for all strides.
    application: Option<(Application, Option<Term>)>,
    /// The application as the solver last saw it, and what the cell then resolved to.
    posed: RefCell<Option<(Rc<Application>, Option<Term>)>>,
    pub unknowns: Vec<Unknown>,
}

#[derive(PartialEq)]
enum Meaning {
    /// A head's rank, its arguments, and a class of cells.
    Applied(u64, Vec<Linear>, Option<u32>),
    Choice(Formula, Linear, Linear),
}

#[derive(Default)]
pub struct Symbols {
    pub list: Vec<Symbol>,
    /// For each variable's or meta's id, one more than its unknown.
    by_id: Vec<u32>,
    /// By a hash of what defines them, so that a term that is met again gets the same unknown.
    defined: BTreeMap<u64, Vec<(Meaning, Unknown)>>,
    cells: Vec<Term>,
    functions: BTreeMap<(u64, u32), u64>,
    /// `isize::MAX`, which nearly every integer is compared with.
    pointer_maximum: Option<Linear>,
}

fn at_least(a: &Linear, b: &Linear, margin: i128) -> Option<Formula> {
    let mut difference = a.plus(-1, b)?;
    difference.constant = difference.constant.checked_sub(margin)?;
    Some(Formula::NonNegative(difference))
}

fn equal(a: &Linear, b: &Linear) -> Option<Formula> {
    Some(Formula::Zero(a.plus(-1, b)?))
}

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

fn implies(conditions: Vec<Formula>, consequences: Vec<Formula>) -> Formula {
    Formula::Or(vec![not(Formula::And(conditions)), Formula::And(consequences)])
}

impl Symbols {
    /// `None` if a number overflows, or the term is no proposition. Its metas must have been replaced.
    pub fn formula(&mut self, claim: &Term) -> Option<Formula> {
        let Kind::App(head, args) = &claim.kind else {
            return Some(Formula::NonNegative(self.add(Linear::constant(-1), 1, claim)?));
        };
        let args = args.as_slice();
        match head {
            Head::True => Some(Formula::Const(true)),
            Head::False => Some(Formula::Const(false)),
            Head::Lt | Head::Le => {
                let least = Linear::constant(if let Head::Lt = head { -1 } else { 0 });
                let excess = self.add(least, 1, &args[1])?;
                Some(Formula::NonNegative(self.add(excess, -1, &args[0])?))
            }
            Head::Eq => {
                let left = self.add(Linear::constant(0), 1, &args[0])?;
                Some(Formula::Zero(self.add(left, -1, &args[1])?))
            }
            Head::Iff => Some(Formula::Iff(Box::new([self.formula(&args[0])?, self.formula(&args[1])?]))),
            Head::SameNumber => equal(&self.number(&args[0])?, &self.number(&args[1])?),
            Head::IsNull => Some(Formula::Zero(self.number(&args[0])?)),
            Head::Block => {
                let arguments = vec![self.linear(&args[0])?, self.linear(&args[1])?];
                let holds = self.apply(head, claim, arguments, Some(&args[0]), |_, _| Some(Formula::Const(true)))?;
                at_least(&holds, &Linear::constant(0), 1)
            }
            Head::InRange => self.in_range(&args[0], &args[1]),
            Head::Not => Some(not(self.formula(&args[0])?)),
            Head::And | Head::Or => {
                let (mut parts, mut args) = (Vec::with_capacity(args.len()), args);
                while let [arg, rest @ ..] = args {
                    parts.push(self.formula(arg)?);
                    args = rest;
                }
                Some(if matches!(head, Head::And) { Formula::And(parts) } else { Formula::Or(parts) })
            }
            _ => None,
        }
    }

    pub fn linear(&mut self, term: &Term) -> Option<Linear> {
        match &term.kind {
            Kind::Var(var) => Some(Linear::unknown(self.variable(var.id, term))),
            Kind::Meta(meta) => Some(Linear::unknown(self.variable(meta.id, term))),
            Kind::Sum(..) => self.add(Linear::constant(0), 1, term),
            Kind::App(Head::Null, _) => Some(Linear::constant(0)),
            Kind::App(Head::Max, args) => self.maximum(&args[0]),
            Kind::App(head @ Head::Field(..), args) => {
                let base = self.linear(&args[0])?;
                self.apply(head, term, vec![base], Some(&args[0]), |_, _| Some(Formula::Const(true)))
            }
            Kind::App(head @ (Head::Mul | Head::Div | Head::Rem), args) => self.arithmetic(head, term, args),
            Kind::App(Head::Choice, args) => {
                let (test, yes, no) = (self.formula(&args[0])?, self.linear(&args[1])?, self.linear(&args[2])?);
                let digest = mix(mix(test.digest(), yes.digest()), no.digest());
                self.shared(digest, Meaning::Choice(test, yes, no), |symbols, meaning, result| {
                    let (Meaning::Choice(test, yes, no), result) = (meaning, Linear::unknown(result)) else {
                        return None;
                    };
                    let case = |test: Formula, value: &Linear| Some(Formula::And(vec![test, equal(&result, value)?]));
                    let cases = vec![case(test.clone(), yes)?, case(not(test.clone()), no)?];
                    symbols.define(term, Formula::Or(cases), None);
                    Some(())
                })
            }
            _ => None,
        }
    }

    /// `sum + factor * term`
    fn add(&mut self, mut sum: Linear, factor: i128, term: &Term) -> Option<Linear> {
        match &term.kind {
            Kind::Var(var) => sum.plus_unknown(factor, self.variable(var.id, term)),
            Kind::Sum(parts, constant) => {
                sum.constant = sum.constant.checked_add(constant.checked_mul(factor)?)?;
                let mut parts = parts.as_slice();
                while let [(part, times), rest @ ..] = parts {
                    sum = self.add(sum, times.checked_mul(factor)?, part)?;
                    parts = rest;
                }
                Some(sum)
            }
            _ => sum.plus(factor, &self.linear(term)?),
        }
    }

    fn variable(&mut self, id: u32, term: &Term) -> Unknown {
        let id = id as usize;
        if id >= self.by_id.len() {
            let mut grown = vec![0; id * 2 + 1024];
            grown[..self.by_id.len()].copy_from_slice(&self.by_id);
            self.by_id = grown;
        }
        if let known @ 1.. = self.by_id.as_slice()[id] {
            return known - 1;
        }
        self.list.push(Symbol { term: term.clone(), definition: None, facts: Vec::new(), visited: 0, is_hub: false });
        self.by_id[id] = self.list.len() as u32;
        self.list.len() as u32 - 1
    }

    fn define(&mut self, term: &Term, axiom: Formula, application: Option<(Application, Option<Term>)>) {
        let mut unknowns = Vec::new();
        axiom.unknowns(&mut unknowns);
        for argument in application.iter().flat_map(|(application, _)| &application.args) {
            unknowns.extend(argument.terms.iter().map(|part| part.0));
        }
        let definition = Some(Rc::new(Definition { axiom, application, posed: RefCell::new(None), unknowns }));
        self.list.push(Symbol { term: term.clone(), definition, facts: Vec::new(), visited: 0, is_hub: false });
    }

    /// The one unknown for `head` at these arguments.
    fn apply(
        &mut self,
        head: &Head,
        term: &Term,
        args: Vec<Linear>,
        address: Option<&Term>,
        axiom: impl FnOnce(Unknown, &[Linear]) -> Option<Formula>,
    ) -> Option<Linear> {
        let null = address.filter(|address| address.has_head(|head| matches!(head, Head::Null)));
        let (function, class) = (head.rank(), null.map(|address| self.cell_class(&address.cell())));
        let digest = args.iter().fold(mix(0, function), |digest, arg| mix(digest, arg.digest()));
        self.shared(digest, Meaning::Applied(function, args, class), |symbols, meaning, result| {
            let Meaning::Applied(_, args, _) = meaning else { return None };
            let cell = address.map(|address| if let Sort::Addr(cell) = address.sort() { cell } else { Term::unit() });
            symbols.define(
                term,
                axiom(result, args)?,
                Some((Application { function, args: args.clone(), result }, cell)),
            );
            Some(())
        })
    }

    /// The unknown with this meaning. If there is none, `define` must add the next one.
    fn shared(
        &mut self,
        digest: u64,
        meaning: Meaning,
        define: impl FnOnce(&mut Symbols, &Meaning, Unknown) -> Option<()>,
    ) -> Option<Linear> {
        if let Some((_, known)) = self.defined.get(&digest).and_then(|all| all.iter().find(|it| it.0 == meaning)) {
            return Some(Linear::unknown(*known));
        }
        let result = self.list.len() as Unknown;
        define(self, &meaning, result)?;
        self.defined.entry(digest).or_default().push((meaning, result));
        Some(Linear::unknown(result))
    }

    /// With one function for each head and each class of cells, as they now stand.
    pub fn application(&mut self, definition: &Definition) -> Option<Rc<Application>> {
        let Some((application, cell)) = &definition.application else { return None };
        let cell = cell.as_ref().map(Term::resolve);
        let mut posed = definition.posed.borrow_mut();
        let last = match (&*posed, &cell) {
            (Some((last, None)), _) => return Some(last.clone()),
            (Some((last, Some(was))), Some(cell)) if cell.is_unchanged_from(was) => return Some(last.clone()),
            (posed, _) => posed.as_ref().map(|posed| &posed.0),
        };
        let class = cell.as_ref().map_or(0, |cell| self.cell_class(cell));
        let next = self.functions.len() as u64;
        let function = *self.functions.entry((application.function, class)).or_insert(next);
        let application = match last {
            Some(last) if last.function == function => last.clone(),
            _ => Rc::new(Application { function, ..application.clone() }),
        };
        *posed = Some((application.clone(), cell));
        Some(application)
    }

    /// Equal for cells that are known to be one. Addresses in others may share a position by way of `null`.
    fn cell_class(&mut self, cell: &Term) -> u32 {
        let cell = cell.erased();
        match &cell.kind {
            Kind::Meta(meta) => meta.id * 2,
            Kind::Var(var) => var.id * 2,
            _ => {
                let place = self.cells.iter().position(|known| known.same(&cell)).unwrap_or(self.cells.len());
                if place == self.cells.len() {
                    self.cells.push(cell);
                }
                place as u32 * 2 + 1
            }
        }
    }

    fn number(&mut self, address: &Term) -> Option<Linear> {
        let position = self.linear(address)?;
        let term = Term::app(Head::IsNull, vec![address.clone()]);
        self.apply(&Head::IsNull, &term, vec![position], Some(address), |number, args| {
            Some(implies(vec![Formula::Zero(args[0].clone())], vec![Formula::Zero(Linear::unknown(number))]))
        })
    }

    fn arithmetic(&mut self, head: &Head, term: &Term, args: &[Term]) -> Option<Linear> {
        let (a, b) = (self.linear(&args[0])?, self.linear(&args[1])?);
        if let (Head::Div | Head::Rem, Some(divisor)) = (head, args[1].as_int().filter(|divisor| *divisor != 0)) {
            let shown = Term::app(Head::Div, args.to_vec());
            let result = self.apply(&Head::Div, &shown, vec![a.clone(), b], None, |result, args| {
                quotient(result, &args[0], divisor)
            })?;
            return if matches!(head, Head::Div) { Some(result) } else { a.plus(divisor.checked_neg()?, &result) };
        }
        self.apply(head, term, vec![a, b], None, |result, args| {
            let (a, b, result, zero) = (&args[0], &args[1], Linear::unknown(result), Linear::constant(0));
            let positive = vec![at_least(a, &zero, 0)?, at_least(b, &zero, i128::from(!matches!(head, Head::Mul)))?];
            let mut bounds = vec![at_least(&result, &zero, 0)?];
            match head {
                Head::Mul => {
                    bounds.push(implies(vec![at_least(a, &zero, 1)?], vec![at_least(&result, b, 0)?]));
                    bounds.push(implies(vec![at_least(b, &zero, 1)?], vec![at_least(&result, a, 0)?]));
                }
                Head::Div => bounds.push(at_least(a, &result, 0)?),
                _ => bounds.extend([at_least(a, &result, 0)?, at_least(b, &result, 1)?]),
            }
            Some(implies(positive, bounds))
        })
    }

    /// `isize::MAX` is only known to lie between those of 32 and 64 bits, and `i128::MAX` only to be large.
    fn maximum(&mut self, width: &Term) -> Option<Linear> {
        let Kind::App(Head::Width(width), _) = &width.kind else { return None };
        let signed = match width.bits {
            Some(bits) if bits < 128 => Linear::constant((1 << (bits - 1)) - 1),
            None if self.pointer_maximum.is_some() => self.pointer_maximum.clone()?,
            bits => {
                let signed = Term::width(Width { signed: true, bits });
                let term = Term::app(Head::Max, vec![signed]);
                let which = vec![Linear::constant(bits.unwrap_or(0).into())];
                let known = self.apply(&Head::Max, &term, which, None, |max, _| {
                    let max = Linear::unknown(max);
                    let above = |bits: u32| at_least(&max, &Linear::constant(1 << bits), -1);
                    match bits {
                        None => Some(Formula::And(vec![above(31)?, at_least(&Linear::constant(1 << 63), &max, 1)?])),
                        Some(_) => above(96),
                    }
                })?;
                self.list[known.terms[0].0 as usize].is_hub = true;
                if bits.is_none() {
                    self.pointer_maximum = Some(known.clone());
                }
                known
            }
        };
        if width.signed { Some(signed) } else { Linear::constant(1).plus(2, &signed) }
    }

    fn in_range(&mut self, width: &Term, value: &Term) -> Option<Formula> {
        let Kind::App(Head::Width(known), _) = &width.kind else {
            // Nothing follows from it, and nothing proves it.
            return self.formula(&Term::fresh(Name::new("_"), Sort::Bool));
        };
        let (value, max) = (self.linear(value)?, self.maximum(width)?);
        let min = if known.signed { Linear::constant(-1).plus(-1, &max)? } else { Linear::constant(0) };
        Some(Formula::And(vec![at_least(&value, &min, 0)?, at_least(&max, &value, 0)?]))
    }
}
