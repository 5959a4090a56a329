//! Patterns that cannot fail: binding names, and taking tuples, structs and proofs apart.

use super::names::Meaning;
use super::value::{Data, Value};
use super::{Checker, Step, refuse, refuse_noting};
use crate::elaborate::Global;
use crate::error::{Code, echo};
use crate::ir::{Expr, Operand, Statement, Unwind};
use crate::statics::{Head, Kind, Sort, Term};
use crate::syntax::ast::{Ident, Pattern, PatternKind, Section};
use crate::views::Proof;

impl Checker {
    /// `declared` is the type that the binding was annotated with.
    pub(super) fn destructure(&mut self, pattern: &Pattern, value: Value, declared: Option<&Term>) -> Step<()> {
        let pos = pattern.pos;
        match (&pattern.kind, value) {
            (_, Value::Proof(proof)) => self.destructure_proof(pattern, proof),
            (_, value) if self.in_proof => {
                let proof = self.proof_of(value, self.views.pos)?;
                self.destructure_proof(pattern, proof)
            }
            (PatternKind::Wildcard, value) => self.discard(&value, pos),
            (PatternKind::Bind { name, mutable: true }, value) => self.bind_variable(*name, value, declared),
            (PatternKind::Bind { name, .. }, value) => self.bind_value(*name, value),
            (PatternKind::Constructor(path, None), value)
                if path.segments.len() == 1 && self.is_plain_name(path.segments[0].name) =>
            {
                self.bind_value(path.segments[0].name, value)
            }
            (PatternKind::Tuple(members), value) if members.iter().any(|member| member.0 != Section::Unmarked) => {
                self.destructure_pair(pattern, members, value)
            }
            (PatternKind::Tuple(members), value) => {
                self.destructure_tuple(&members.iter().map(|member| &member.1).collect::<Vec<_>>(), value, pattern)
            }
            (PatternKind::Record(path, fields), value) => self.destructure_record(path, fields, value, pos),
            (PatternKind::Constructor(path, _), value)
                if matches!(self.scope.globals.get(path.segments[0].name.name), Some(Global::Constructor(..))) =>
            {
                refuse(
                    Code::Mismatch,
                    pos,
                    format!("this pattern is for a proof, but the value has type `{}`", value.ty()),
                )
            }
            (PatternKind::Constructor(..) | PatternKind::Int { .. } | PatternKind::Bool(_), _) => {
                refuse_noting(Code::Refutable, pos, "this pattern may not match", "use `match` or `if let`")
            }
        }
    }

    /// A capitalised name that is no constructor, as the paper uses for arrays.
    fn is_plain_name(&self, name: Ident) -> bool {
        name.name.text != "None" && !matches!(self.scope.globals.get(name.name), Some(Global::Constructor(..)))
    }

    pub(super) fn bind_value(&mut self, name: Ident, value: Value) -> Step<()> {
        let named = self.name_parts(name, value)?;
        self.bind(name, Meaning::Value(named));
        Ok(())
    }

    fn name_parts(&mut self, name: Ident, value: Value) -> Step<Value> {
        Ok(match value {
            Value::Data(Data { ty, code }) => {
                self.give_up(&code, name.pos)?;
                let local = self.new_local(Some(name), &ty);
                self.emit(
                    Statement::Let { local: Some(local), value: Expr::Use(code), unwind: Unwind::Free, pos: name.pos },
                    name.pos,
                )?;
                self.own(&Operand::Local(local), &ty);
                Value::data(ty, Operand::Local(local))
            }
            Value::Tuple(parts) => {
                Value::Tuple(parts.into_iter().map(|part| self.name_parts(name, part)).collect::<Step<_>>()?)
            }
            Value::With { proofs, value, whole } => {
                Value::With { proofs, value: Box::new(self.name_parts(name, *value)?), whole }
            }
            proof @ Value::Proof(_) => proof,
        })
    }

    pub(super) fn bind_variable(&mut self, name: Ident, value: Value, declared: Option<&Term>) -> Step<()> {
        let Data { ty, code } = self.plain_data(value, name.pos)?;
        // An index follows the variable from one assignment to the next. Any other refinement must be declared.
        let general = match declared {
            Some(declared) if !declared.has_head(|head| matches!(head, Head::With)) => declared.clone(),
            _ if matches!(ty.resolve().kind, Kind::App(Head::Ptr, _)) => ty.erased(),
            _ => ty.widened(),
        };
        self.give_up(&code, name.pos)?;
        let local = self.new_local(Some(name), &general);
        self.locals[local].mutable = true;
        self.emit(
            Statement::Let { local: Some(local), value: Expr::Use(code), unwind: Unwind::Free, pos: name.pos },
            name.pos,
        )?;
        self.own(&Operand::Local(local), &ty);
        self.follow(local, &ty);
        self.bind(name, Meaning::Variable(local));
        Ok(())
    }

    fn destructure_tuple(&mut self, members: &[&Pattern], value: Value, whole: &Pattern) -> Step<()> {
        let value = match value.bare() {
            Value::Data(data) => {
                let unknown = members.iter().map(|_| Term::unknown(Sort::Plain { copy: false })).collect();
                let data = self.presume(data, &Term::app(Head::Tuple, unknown), whole.pos)?;
                match data.ty.resolve().as_app() {
                    Some((Head::Tuple, parts)) => self.split(parts, data.code, whole.pos)?,
                    _ => Value::Data(data),
                }
            }
            other => other,
        };
        match value {
            Value::Tuple(parts) if parts.len() == members.len() => {
                members.iter().zip(parts).try_for_each(|(member, part)| self.destructure(member, part, None))
            }
            other => refuse(
                Code::Mismatch,
                whole.pos,
                format!("this pattern has {} parts, but the value has type `{}`", members.len(), other.ty()),
            ),
        }
    }

    fn destructure_pair(&mut self, pattern: &Pattern, members: &[(Section, Pattern)], value: Value) -> Step<()> {
        let section = |is_value: bool| {
            members.iter().filter(|m| (m.0 == Section::Value) == is_value).map(|m| &m.1).collect::<Vec<&Pattern>>()
        };
        let (names, values) = (section(false), section(true));
        let (proofs, value) = match value {
            Value::With { proofs, value, .. } => (proofs, *value),
            value if names.is_empty() => (Vec::new(), value),
            value => {
                return refuse(
                    Code::Mismatch,
                    pattern.pos,
                    format!("this pattern asks for proofs, but the value has type `{}`", value.ty()),
                );
            }
        };
        self.destructure_proofs(&names, Proof::Many(proofs), pattern)?;
        match &values[..] {
            [only] => self.destructure(only, value, None),
            several => self.destructure_tuple(several, value, pattern),
        }
    }

    fn destructure_proofs(&mut self, members: &[&Pattern], proof: Proof, whole: &Pattern) -> Step<()> {
        match proof {
            Proof::Many(parts) if parts.len() == members.len() => {
                members.iter().zip(parts).try_for_each(|(member, part)| self.destructure_proof(member, part))
            }
            _ if members.len() == 1 => self.destructure_proof(members[0], proof),
            Proof::Many(mut parts) if parts.len() == 1 => self.destructure_proofs(members, parts.remove(0), whole),
            Proof::One(_) if matches!(proof.view().kind, Kind::Forall(_)) => {
                let view = self.eliminate(&proof, &[], whole.pos)?;
                let parts = self.views.add(&view);
                self.destructure_proofs(members, parts, whole)
            }
            _ => refuse(
                Code::Mismatch,
                whole.pos,
                format!("this pattern has {} parts, but the proof is of `{}`", members.len(), proof.view()),
            ),
        }
    }

    pub(super) fn destructure_proof(&mut self, pattern: &Pattern, proof: Proof) -> Step<()> {
        let name = match &pattern.kind {
            // Its view stays held, for inference to use or for the exit to refuse.
            PatternKind::Wildcard => return self.reason(self.views.pos, |views| views.reissue(&proof)).map(drop),
            PatternKind::Bind { name, mutable: false } => *name,
            PatternKind::Constructor(path, None)
                if path.segments.len() == 1 && self.is_plain_name(path.segments[0].name) =>
            {
                path.segments[0].name
            }
            PatternKind::Tuple(members) if members.iter().all(|member| member.0 == Section::Unmarked) => {
                return self.destructure_proofs(
                    &members.iter().map(|member| &member.1).collect::<Vec<_>>(),
                    proof,
                    pattern,
                );
            }
            PatternKind::Constructor(path, _)
                if matches!(self.scope.globals.get(path.segments[0].name.name), Some(Global::Broken)) =>
            {
                return Err(echo(pattern.pos).into());
            }
            PatternKind::Constructor(..) => return self.unfold_by_pattern(pattern, &proof),
            _ => {
                return refuse(
                    Code::Erasure,
                    pattern.pos,
                    format!("this pattern is for a value, but `{}` is a view, with no value at run time", proof.view()),
                );
            }
        };
        let renamed = self.reason(self.views.pos, |views| views.reissue(&proof))?;
        self.bind(name, Meaning::Value(Value::Proof(renamed)));
        Ok(())
    }
}

/// Whether the type's indices are at its top, where a variable's can be followed.
pub fn has_own_indices(ty: &Term) -> bool {
    let ty = ty.resolve();
    match ty.as_app() {
        Some((Head::Ref(mutable), [_, target])) => {
            let target = target.resolve();
            match target.as_app() {
                // Another value of the variable's type may have other elements, and only the length is followed.
                Some((Head::Slice, [element, _])) => element.refinement().is_none(),
                _ => !mutable && target.is_struct() && !target.indices().is_empty(),
            }
        }
        _ => !ty.indices().is_empty(),
    }
}
