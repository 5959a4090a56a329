//! What a call's head names.

use super::call::{Argument, Given};
use super::chain::{Chain, Start};
use super::method::Called;
use super::names::{Meaning, lone_name};
use super::place::is_place;
use super::value::Value;
use super::{Checker, Step, refuse, refuse_noting};
use crate::elaborate::{Global, Signature, StaticName, Subject};
use crate::error::{Code, echo};
use crate::ir::Operand;
use crate::name::Name;
use crate::statics::decl::Scheme;
use crate::statics::{Head, Kind, Term};
use crate::syntax::ast::{self, Arguments, Expr, ExprKind, Path, Section, Static};
use crate::syntax::source::Pos;
use std::rc::Rc;

pub struct Callee {
    pub scheme: Scheme,
    pub target: Target,
}

pub enum Target {
    Function(Rc<Signature>),
    Value(Operand),
}

impl Callee {
    pub fn function(signature: Rc<Signature>) -> Callee {
        Callee { scheme: signature.scheme.clone(), target: Target::Function(signature) }
    }

    pub fn signature(&self) -> Option<&Rc<Signature>> {
        if let Target::Function(signature) = &self.target { Some(signature) } else { None }
    }

    pub fn is_proof(&self) -> bool {
        self.signature().is_some_and(|signature| signature.is_proof())
    }

    pub fn name(&self) -> &'static str {
        self.signature().map_or("this function", |signature| signature.syntax.name.name.text)
    }
}

/// A function of the block, and the type that it was reached through, if that was written in full.
pub type Resolved = (Rc<Signature>, Option<Term>);

impl Checker {
    /// Whether nothing in the block has this name.
    pub(super) fn is_free_name(&self, name: Name) -> bool {
        self.names.get(name).is_none() && self.scope.globals.get(name).is_none()
    }

    pub(super) fn resolve_path(&mut self, path: &Path) -> Step<Option<Resolved>> {
        let (owner, member) = match &path.segments[..] {
            _ if path.global => return Ok(None),
            [only] => {
                return match (self.look_up(only.name)?, self.scope.globals.get(only.name.name)) {
                    (Some(Meaning::Function(signature)), _) => Ok(Some((signature, None))),
                    (None, Some(Global::Function(signature))) => Ok(Some((signature.clone(), None))),
                    (None, Some(Global::Broken)) => Err(echo(only.name.pos).into()),
                    _ => Ok(None),
                };
            }
            [owner, member] => (owner, member),
            _ => return Ok(None),
        };
        let (record, ty) = match self.scope.statics.get(owner.name.name) {
            Some(StaticName::Struct(record)) if owner.args.is_empty() => (record.clone(), None),
            Some(StaticName::Struct(_) | StaticName::Term(_) | StaticName::Alias(_)) => {
                let head = Static {
                    kind: ast::StaticKind::Path(Path { global: false, segments: vec![owner.clone()] }),
                    pos: owner.name.pos,
                };
                let ty = self.elaborate(|statics| statics.ty(&head))?;
                let Kind::App(Head::Struct(record), _) = &ty.kind else { return Ok(None) };
                (record.clone(), Some(ty.clone()))
            }
            _ => return Ok(None),
        };
        match self.scope.method(&record, member.name.name) {
            Some(found) => Ok(Some((found.clone().ok_or_else(|| echo(member.name.pos))?, ty))),
            None => Ok(None),
        }
    }

    pub(super) fn call<'a>(
        &mut self,
        callee: &'a Expr,
        statics: &[Static],
        args: &'a Arguments,
        hint: Option<&Term>,
        naming: Option<Name>,
        pos: Pos,
    ) -> Step<Called<'a>> {
        let given = Given { statics, naming, ..Given::default() };
        if let ExprKind::Path(path) = &callee.kind {
            if let Some((signature, owner)) = self.resolve_path(path)? {
                let given = Given { owner, generics: &path.segments[path.segments.len() - 1].args, ..given };
                return self.apply(&Callee::function(signature), given, args, hint, pos).map(Called::Done);
            }
            if let Some(called) = self.call_by_name(callee, path, &given, args, hint, pos)? {
                return Ok(called);
            }
        }
        let is_rust = |ty: &Term| Scheme::of(ty).is_none() && !ty.is_unit();
        let known = lone_name(callee).and_then(|name| self.names.get(name.name)?.subject(&self.flow));
        let spot = match known {
            Some(Subject::Value(ty)) if is_rust(&ty) => self.spot(callee)?,
            _ if is_place(callee) || self.opened(callee)?.is_some() => {
                let spot = self.spot(callee)?;
                if !is_rust(&self.type_at(&spot)?) {
                    let function = self.read(spot, None)?;
                    return self.call_value(function, given, args, hint, pos).map(Called::Done);
                }
                spot
            }
            _ => match self.eval(callee, None)? {
                Value::Proof(proof) => return self.apply_proof(&proof, statics, args, pos).map(Called::Done),
                function if !is_rust(&function.ty()) => {
                    return self.call_value(function, given, args, hint, pos).map(Called::Done);
                }
                closure => self.spot_of(closure, callee.pos)?,
            },
        };
        let ty = self.type_at(&spot)?;
        if !statics.is_empty()
            || matches!(
                ty.erased().kind,
                Kind::App(Head::Int | Head::Bool | Head::Ptr | Head::Tuple | Head::Struct(_), _)
            )
            || ty.as_var().is_some_and(|_| ty.refinement().is_some())
        {
            return refuse(Code::Mismatch, callee.pos, format!("a `{ty}` is not a function"));
        }
        Ok(Called::Pending(Chain {
            start: Start::Closure(spot, self.rust_arguments(args, pos)?, pos),
            links: Vec::new(),
        }))
    }

    fn call_value(
        &mut self,
        function: Value,
        given: Given<'_, '_>,
        args: &Arguments,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        let Some(scheme) = Scheme::of(&function.ty()) else {
            return refuse(Code::Mismatch, pos, format!("a `{}` is not a function", function.ty()));
        };
        self.apply(&Callee { scheme, target: Target::Value(function.operand()) }, given, args, hint, pos)
    }

    /// Constructors, built-in operations and Rust's functions. `None` if the name is a local's.
    fn call_by_name<'a>(
        &mut self,
        callee: &Expr,
        path: &Path,
        given: &Given<'_, '_>,
        args: &'a Arguments,
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Option<Called<'a>>> {
        let name = path.segments[0].name;
        if !path.global && path.segments.len() == 1 {
            if self.names.get(name.name).is_some() {
                return Ok(None);
            }
            let value = match (self.scope.globals.get(name.name).cloned(), name.name.text, &args.items[..]) {
                (Some(Global::Constructor(data, nth)), ..) => {
                    Some(self.construct(&data, nth, given.statics, args, None, pos)?)
                }
                (Some(Global::Builtin(builtin)), ..) => Some(self.builtin(builtin, name, given, args, pos)?),
                (_, "Some" | "Ok" | "Err", [(Section::Unmarked, payload)]) => {
                    Some(self.known_variant(name.name, Some(payload), hint, pos)?)
                }
                _ => None,
            };
            if let Some(value) = value {
                return Ok(Some(Called::Done(value)));
            }
            if matches!(self.scope.statics.get(name.name), Some(StaticName::Dataview(_) | StaticName::Struct(_))) {
                let note = format!("a Rust function of that name is `self::{}`", name.name);
                return refuse_noting(
                    Code::Sort,
                    name.pos,
                    format!("`{}` is a view or a struct, not a function", name.name),
                    note,
                );
            }
            // Any other name is left to Rust, unless the call is one that no Rust function could take.
            if args.bars > 0 || !given.statics.is_empty() || self.in_proof || self.scope.is_incomplete {
                return Err(self.unbound(name));
            }
            let args = self.rust_arguments(args, pos)?;
            let has_pointer = args.iter().any(
                |arg| matches!(arg, Argument::Value(value, _) if matches!(value.ty().kind, Kind::App(Head::Ptr, _))),
            );
            if has_pointer {
                return Err(self.unbound(name));
            }
            return Ok(Some(Called::Pending(Chain {
                start: Start::Function(self.rust_path(path)?, args, pos),
                links: Vec::new(),
            })));
        }
        self.demand_running(callee.pos)?;
        Ok(Some(Called::Pending(Chain {
            start: Start::Function(self.rust_path(path)?, self.rust_arguments(args, pos)?, pos),
            links: Vec::new(),
        })))
    }
}
