//! `match` and `case`: on a proof, where nothing is tested, or on a value.

use super::coverage::unmatched;
use super::expr::Goal;
use super::names::locals_of;
use super::rust::may_be_coerced;
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse};
use crate::error::Code;
use crate::ir::{self, LocalId, Operand, Statement, Unwind};
use crate::name::Name;
use crate::statics::{Head, Known, Sort, Term};
use crate::syntax::ast::{Expr, Path, Pattern, PatternKind, Section};
use crate::syntax::source::Pos;
use crate::views::Proof;
use crate::whole::Happening;

/// A part of the subject that an arm binds, with the pattern that then takes it, if any.
struct Part<'a> {
    local: LocalId,
    ty: Term,
    pattern: Option<&'a Pattern>,
    /// Only rustc knows its type.
    is_foreign: bool,
}

impl Checker {
    pub(super) fn matching(
        &mut self,
        subject: &Expr,
        arms: &[(Pattern, Expr)],
        goal: Goal<'_>,
        pos: Pos,
    ) -> Step<Value> {
        let naming = self.naming.take();
        match (self.eval(subject, None)?, arms) {
            (value, [(pattern, body)]) if self.is_irrefutable(pattern) || matches!(value, Value::Proof(_)) => {
                let names = self.names.len();
                self.views.pos = subject.pos;
                let outcome = self.destructure(pattern, value, None).and_then(|()| self.pursue(body, goal));
                self.names.truncate(names);
                outcome
            }
            (Value::Proof(proof), _) => self.match_proof(&proof, arms, goal, subject.pos),
            (value, _) => {
                self.demand_running(subject.pos)?;
                let data = self.plain_data(value, subject.pos)?;
                self.naming = naming;
                self.match_value(data, arms, goal, subject.pos.to(pos.end()), subject.pos)
            }
        }
    }

    fn match_proof(&mut self, proof: &Proof, arms: &[(Pattern, Expr)], goal: Goal<'_>, pos: Pos) -> Step<Value> {
        self.views.pos = pos;
        let analysis = self.analyse(proof, pos)?;
        let mut unmatched: Vec<usize> = (0..analysis.cases.len()).collect();
        let mut live = Vec::new();
        for (pattern, body) in arms {
            let case = self.case_of(&analysis, pattern)?;
            let covered: Vec<usize> = unmatched.extract_if(.., |nth| case.is_none_or(|case| case.0 == *nth)).collect();
            if covered.is_empty() {
                return refuse(
                    Code::Unsupported,
                    pattern.pos,
                    "an earlier arm has this constructor; match on its fields inside that arm",
                );
            }
            let test = Term::any(covered.iter().map(|&nth| analysis.cases[nth].guard.clone()).collect());
            if self.in_proof || !self.views.logic.holds(&test.negated()) {
                live.push((pattern, body, case, test));
            }
        }
        unmatched.into_iter().try_for_each(|nth| self.rule_out(&analysis, nth, pos))?;
        let is_decided = live.len() == 1;
        let analyse = |checker: &mut Checker, goal: Goal<'_>| {
            let mut fork = checker.fork(goal);
            let mut code = Vec::new();
            for (pattern, body, case, test) in &live {
                code = checker.path(&mut fork, test, body.pos, |checker| {
                    match case {
                        Some((nth, fields)) => checker.enter_case(&analysis, *nth, fields)?,
                        None => {
                            let whole = checker.views.add(&analysis.view);
                            checker.destructure_proof(pattern, whole)?;
                        }
                    }
                    if checker.in_proof { checker.proof_branch(body, goal) } else { checker.pursue(body, goal) }
                })?;
            }
            let statement = (!checker.in_proof).then_some(Statement::Scope(code));
            checker.join(fork, statement, None, pos)
        };
        if is_decided { analyse(self, goal) } else { self.by_proof_cases(goal, pos, analyse) }
    }

    fn match_value(
        &mut self,
        mut subject: Data,
        arms: &[(Pattern, Expr)],
        goal: Goal<'_>,
        pos: Pos,
        at: Pos,
    ) -> Step<Value> {
        if let Some(ty) = arms.iter().find_map(|arm| self.type_matched_by(&arm.0)) {
            subject = self.presume(subject, &ty, at)?;
        }
        // Rust drops whatever its own patterns leave behind.
        let is_foreign = arms.iter().any(|arm| self.has_foreign_part(&arm.0, &subject.ty)) && subject.ty.needs_drop();
        if is_foreign {
            self.reason(at, |views| views.logic.plain_form(&subject.ty))?;
            subject.code = Operand::Local(self.in_local(subject.code, &subject.ty, at)?);
            locals_of(&subject.code).into_iter().for_each(|local| self.flow.doubt(local));
        } else {
            self.give_up(&subject.code, at)?;
        }
        let (mut fork, mut compiled) = (self.fork(goal), Vec::new());
        let (mut earlier, mut has_some) = (Vec::new(), false);
        for (pattern, body) in arms {
            let mut parts = Vec::new();
            let mut lowered = Ok(ir::Pattern::Wildcard);
            let own_test = self.test_of(pattern, &subject.ty);
            let test = Term::all(earlier.iter().cloned().chain(own_test.clone().map(|test| test.0)).collect());
            let code = self.path(&mut fork, &test, body.pos, |checker| {
                if !(matches!(pattern.kind, PatternKind::Wildcard) && (has_some || is_foreign)) {
                    lowered = checker.lower(pattern, &subject.ty, is_foreign, &mut parts);
                }
                // Even in an arm that is never taken the pattern is run, so a fault in it is not excused.
                if lowered.is_err() {
                    return Err(Stop::Diverged);
                }
                parts.iter().try_for_each(|part| checker.bind_part(part, pattern.pos))?;
                checker.pursue(body, goal)
            });
            let (mut lowered, code) = (lowered?, code?);
            if matches!(code[..], [Statement::Unreachable]) {
                // Its locals, and what was noted of its literals, were rolled back with its body.
                if !matches!(lowered, ir::Pattern::Wildcard) {
                    lowered = self.lower(pattern, &subject.ty, is_foreign, &mut Vec::new())?.without_bindings();
                }
            }
            earlier.extend(own_test.filter(|test| test.1).map(|test| test.0.negated()));
            has_some |= match &lowered {
                ir::Pattern::Known(name, inner) => {
                    name.text == "Some" && matches!(inner[..], [ir::Pattern::Bind(_) | ir::Pattern::Wildcard])
                }
                _ => false,
            };
            compiled.push((lowered, code));
        }
        if !arms.iter().any(|arm| self.is_irrefutable(&arm.0)) {
            compiled.extend(self.missing_arm(arms, &subject.ty, &earlier, at)?);
            if let Some(value) = unmatched(compiled.iter().map(|arm| &arm.0)) {
                return refuse(Code::Refutable, at, format!("`{value}` is not matched"));
            }
        }
        self.join(fork, Some(Statement::Match { value: subject.code, arms: compiled, is_foreign, pos: at }), None, pos)
    }

    /// Refuses a match that plainly misses a value; rustc judges the rest. If the facts rule the missing values out,
    /// gives the arm that rustc will ask for.
    fn missing_arm(
        &mut self,
        arms: &[(Pattern, Expr)],
        ty: &Term,
        unmatched: &[Term],
        pos: Pos,
    ) -> Step<Option<(ir::Pattern, ir::Block)>> {
        let variants = match ty.resolve().as_app() {
            Some((Head::Int | Head::Bool, _)) if self.views.logic.holds(&Term::all(unmatched.to_vec()).negated()) => {
                return Ok(Some((ir::Pattern::Wildcard, vec![Statement::Unreachable])));
            }
            Some((Head::Int | Head::Bool, _)) => {
                return refuse(Code::Refutable, pos, format!("some values of `{}` are not matched", ty.erased()));
            }
            Some((Head::Known(Known::Option), _)) => ["Some", "None"],
            Some((Head::Known(Known::Result), _)) => ["Ok", "Err"],
            _ => return Ok(None),
        };
        let is_matched = |name: &&str| {
            arms.iter()
                .any(|arm| matches!(&arm.0.kind, PatternKind::Constructor(path, _) if variant(path) == Some(name)))
        };
        match variants.iter().find(|name| !is_matched(name)) {
            Some(name) => refuse(Code::Refutable, pos, format!("`{name}` is not matched")),
            None => Ok(None),
        }
    }

    fn bind_part(&mut self, part: &Part<'_>, pos: Pos) -> Step<()> {
        let name = match part.pattern.map(|pattern| &pattern.kind) {
            Some(PatternKind::Bind { name, .. }) => name.name,
            _ => Name::new("value"),
        };
        let mut code = Operand::Local(part.local);
        if part.is_foreign {
            let unwind = if may_be_coerced(&part.ty) { self.call_out(pos)? } else { Unwind::Free };
            code = self.compute(ir::Expr::Rust(ir::Rust::Operand(code)), &part.ty, unwind, pos)?;
        }
        let value = self.open(&part.ty, code, name, pos)?;
        part.pattern.map_or(Ok(()), |pattern| self.destructure(pattern, value, None))
    }

    fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Bind { .. } | PatternKind::Record(..) => true,
            PatternKind::Tuple(members) => {
                members.iter().all(|member| member.0 == Section::Proof || self.is_irrefutable(&member.1))
            }
            PatternKind::Int { .. } | PatternKind::Bool(_) | PatternKind::Constructor(..) => false,
        }
    }

    /// The type that a pattern shows its subject to have.
    fn type_matched_by(&self, pattern: &Pattern) -> Option<Term> {
        let unknown = || Term::unknown(Sort::Plain { copy: false });
        match &pattern.kind {
            PatternKind::Bool(_) => Some(Term::atom(Head::Bool)),
            PatternKind::Tuple(members) => Some(Term::app(Head::Tuple, members.iter().map(|_| unknown()).collect())),
            PatternKind::Constructor(path, _) => match (variant(path), &path.segments[..]) {
                (Some("Some" | "None"), _) => Some(Term::app(Head::Known(Known::Option), vec![unknown()])),
                (Some(_), _) => Some(Term::app(Head::Known(Known::Result), vec![unknown(), unknown()])),
                (None, [.., owner, last])
                    if owner.name.name.text == "Ordering"
                        && matches!(last.name.name.text, "Less" | "Equal" | "Greater") =>
                {
                    self.scope.ordering.clone()
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn has_foreign_part(&self, pattern: &Pattern, ty: &Term) -> bool {
        match (&pattern.kind, ty.resolve().as_app()) {
            _ if self.is_irrefutable(pattern) => false,
            (PatternKind::Int { .. }, Some((Head::Int, _))) | (PatternKind::Bool(_), Some((Head::Bool, _))) => false,
            (PatternKind::Tuple(members), Some((Head::Tuple, parts))) => {
                members.iter().zip(parts).any(|(member, part)| self.has_foreign_part(&member.1, part))
            }
            (PatternKind::Constructor(path, inner), _) => match payload(path, ty) {
                Some(payload) => {
                    inner.iter().flatten().zip(payload).any(|(inner, ty)| self.has_foreign_part(inner, &ty))
                }
                None => true,
            },
            _ => true,
        }
    }

    /// What a match says of the subject's index, and whether that is all it takes to match.
    fn test_of(&self, pattern: &Pattern, ty: &Term) -> Option<(Term, bool)> {
        match (&pattern.kind, ty.resolve().as_app()) {
            (PatternKind::Int { value, negative }, Some((Head::Int, [_, index]))) => {
                Some((index.equals(&Term::int(signed(*value, *negative)?)), true))
            }
            (PatternKind::Bool(value), Some((Head::Bool, [index]))) => {
                Some((if *value { index.clone() } else { index.negated() }, true))
            }
            (PatternKind::Tuple(members), Some((Head::Tuple, parts))) => {
                let tested = members.iter().zip(parts).filter(|(member, _)| !self.is_irrefutable(&member.1));
                let tests: Vec<Option<(Term, bool)>> =
                    tested.map(|(member, part)| self.test_of(&member.1, part)).collect();
                let is_exact = tests.iter().all(|test| test.as_ref().is_some_and(|test| test.1));
                Some((Term::all(tests.into_iter().flatten().map(|test| test.0).collect()), is_exact))
            }
            _ => None,
        }
    }

    fn lower<'a>(
        &mut self,
        pattern: &'a Pattern,
        ty: &Term,
        is_foreign: bool,
        parts: &mut Vec<Part<'a>>,
    ) -> Step<ir::Pattern> {
        let (ty, pos) = (ty.resolve(), pattern.pos);
        let unknown = || Term::unknown(Sort::Plain { copy: false });
        let is_open = matches!(ty.as_app(), None | Some((Head::Ref(_) | Head::Rust { .. }, _)));
        let looks_inside = matches!(pattern.kind, PatternKind::Tuple(_) | PatternKind::Constructor(..));
        if is_open && looks_inside && ty.refinement().is_none() {
            // Rust's patterns see into it, so what is still open in it must stay plain.
            self.reason(pos, |views| views.logic.demand_plain(&ty))?;
        }
        if matches!(pattern.kind, PatternKind::Int { .. } | PatternKind::Bool(_)) {
            self.note_unrestricted(&ty, pos);
        }
        let mismatch = || refuse(Code::Mismatch, pos, format!("this pattern cannot match a `{ty}`"));
        match (&pattern.kind, ty.erased().as_app()) {
            (PatternKind::Wildcard, _) if is_foreign || (ty.is_copy() && !ty.needs_drop()) => Ok(ir::Pattern::Wildcard),
            _ if self.is_irrefutable(pattern) && !(is_foreign && matches!(pattern.kind, PatternKind::Tuple(_))) => {
                let local = self.new_local(None, &ty);
                let pattern = Some(pattern).filter(|pattern| !matches!(pattern.kind, PatternKind::Wildcard));
                parts.push(Part { local, is_foreign: ty.as_meta().is_some(), ty, pattern });
                Ok(ir::Pattern::Bind(local))
            }
            // A test would drop the views that come with the value.
            _ if ty.is_linear()
                && !(looks_inside && matches!(ty.as_app(), Some((Head::Tuple | Head::Known(_), _)))) =>
            {
                refuse(
                    Code::Leak,
                    pos,
                    format!("a `{ty}` may hold views, so it must be bound to a name before it is tested"),
                )
            }
            (PatternKind::Int { value, negative }, head) if is_open || matches!(head, Some((Head::Int, _))) => {
                let Some(value) = signed(*value, *negative) else {
                    return refuse(Code::Limit, pos, "this integer has more than 127 bits");
                };
                if let Some((Head::Int, [width])) = head {
                    self.record(pos, Happening::Literal(value, width.clone()));
                }
                Ok(ir::Pattern::Int(value))
            }
            (PatternKind::Bool(value), head) if is_open || matches!(head, Some((Head::Bool, _))) => {
                Ok(ir::Pattern::Bool(*value))
            }
            (PatternKind::Tuple(members), _) if members.iter().all(|member| member.0 == Section::Unmarked) => {
                let types = match ty.as_app() {
                    Some((Head::Tuple, types)) if types.len() == members.len() => types.to_vec(),
                    _ if is_open && ty.refinement().is_none() => members.iter().map(|_| unknown()).collect(),
                    _ => return mismatch(),
                };
                Ok(ir::Pattern::Tuple(
                    members
                        .iter()
                        .zip(&types)
                        .map(|(member, ty)| self.lower(&member.1, ty, is_foreign, parts))
                        .collect::<Step<_>>()?,
                ))
            }
            (PatternKind::Constructor(path, inner), _) => {
                let patterns = inner.as_deref().unwrap_or_default();
                let types = match payload(path, &ty) {
                    Some(types) if types.len() == patterns.len() => types,
                    None if is_open && ty.refinement().is_none() => patterns.iter().map(|_| unknown()).collect(),
                    _ => return mismatch(),
                };
                let lowered = patterns
                    .iter()
                    .zip(&types)
                    .map(|(inner, ty)| self.lower(inner, ty, is_foreign, parts))
                    .collect::<Step<Vec<_>>>()?;
                match variant(path) {
                    Some(_) => Ok(ir::Pattern::Known(path.segments[0].name.name, lowered)),
                    None => Ok(ir::Pattern::Rust(self.rust_path(path)?, inner.as_ref().map(|_| lowered))),
                }
            }
            _ => mismatch(),
        }
    }
}

pub fn signed(value: u128, negative: bool) -> Option<i128> {
    if negative { 0i128.checked_sub_unsigned(value) } else { i128::try_from(value).ok() }
}

fn variant(path: &Path) -> Option<&'static str> {
    let [only] = &path.segments[..] else { return None };
    Some(only.name.name.text).filter(|name| matches!(*name, "Some" | "None" | "Ok" | "Err"))
}

/// The types inside a variant of `Option` or `Result`.
fn payload(path: &Path, ty: &Term) -> Option<Vec<Term>> {
    match (variant(path)?, ty.resolve().as_app()?) {
        ("None", (Head::Known(Known::Option), _)) => Some(Vec::new()),
        ("Some", (Head::Known(Known::Option), [inner]))
        | ("Ok", (Head::Known(Known::Result), [inner, _]))
        | ("Err", (Head::Known(Known::Result), [_, inner])) => Some(vec![inner.clone()]),
        _ => None,
    }
}
