//! What the names in a body stand for, and which of them a closure may use.

use super::closure::Capture;
use super::frame::FrameKind;
use super::locals::Flow;
use super::place::Root;
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse, refuse_noting};
use crate::elaborate::{Signature, Subject};
use crate::error::Code;
use crate::ir::{Expr, LocalId, Operand, Place, Rust, Unwind};
use crate::statics::{Head, Kind, Sort, Term};
use crate::syntax::ast::{self, ExprKind, Ident};
use crate::syntax::source::Pos;
use crate::whole::Happening;
use std::rc::Rc;

#[derive(Clone)]
pub struct Binding {
    pub meaning: Meaning,
    /// The function or closure that it belongs to.
    pub frame: usize,
}

#[derive(Clone)]
pub enum Meaning {
    Value(Value),
    /// A local whose type `Flow` keeps.
    Variable(LocalId),
    /// A reference parameter, turned into a pointer and a view.
    Opened {
        root: Root,
        mutable: bool,
    },
    Function(Rc<Signature>),
}

impl Binding {
    pub fn subject(&self, flow: &Flow) -> Option<Subject> {
        match &self.meaning {
            Meaning::Value(Value::Proof(_)) | Meaning::Function(_) => None,
            Meaning::Value(value) => {
                let known =
                    if let Operand::Local(local) = value.operand() { flow.type_of(local).cloned() } else { None };
                Some(Subject::Value(known.unwrap_or_else(|| value.ty())))
            }
            Meaning::Variable(local) => flow.type_of(*local).cloned().map(Subject::Value),
            Meaning::Opened { root: Root::Cells { count, address, .. }, .. } => {
                Some(Subject::Slice(address.clone(), count.clone()))
            }
            Meaning::Opened { root: Root::Cell { address, .. }, .. } => Some(Subject::Place(address.clone())),
            Meaning::Opened { root: Root::Local(..), .. } => None,
        }
    }
}

/// The name that an expression consists of.
pub fn lone_name(expr: &ast::Expr) -> Option<Ident> {
    match &expr.kind {
        ExprKind::Path(ast::Path { global: false, segments }) if segments.len() == 1 && segments[0].args.is_empty() => {
            Some(segments[0].name)
        }
        _ => None,
    }
}

impl Checker {
    /// What a local name stands for, if the closure being checked may use it.
    pub(super) fn look_up(&mut self, name: Ident) -> Step<Option<Meaning>> {
        let Some(binding) = self.names.get(name.name).cloned() else { return Ok(None) };
        for frame in (binding.frame + 1..self.frames.len()).rev() {
            self.capture(&binding.meaning, frame, name)?;
        }
        Ok(Some(binding.meaning))
    }

    /// The pointer and mutability of the opened parameter that `expr` names, if it names one.
    pub(super) fn opened(&mut self, expr: &ast::Expr) -> Step<Option<(Root, bool)>> {
        let is_opened =
            |name: &Ident| matches!(self.names.get(name.name), Some(Binding { meaning: Meaning::Opened { .. }, .. }));
        let Some(name) = lone_name(expr).filter(is_opened) else { return Ok(None) };
        Ok(match self.look_up(name)? {
            Some(Meaning::Opened { root, mutable }) => Some((root, mutable)),
            _ => None,
        })
    }

    fn capture(&mut self, meaning: &Meaning, frame: usize, name: Ident) -> Step<()> {
        let kind = self.frames[frame].kind;
        let cannot = |why: &str| {
            refuse_noting(
                Code::Capture,
                name.pos,
                format!("{} cannot use `{}`, which {why}", kind.noun(), name.name),
                "pass it as a parameter",
            )
        };
        let (ty, code) = match (meaning, kind) {
            (Meaning::Function(_), FrameKind::RustClosure | FrameKind::CleanUp) => {
                return cannot("may capture what it should not");
            }
            (Meaning::Function(_), _) | (Meaning::Opened { .. }, FrameKind::CleanUp) => return Ok(()),
            (Meaning::Opened { .. }, _) => return cannot("is borrowed"),
            (Meaning::Variable(local), FrameKind::CleanUp | FrameKind::RustClosure) => {
                (self.locals[*local].ty.clone(), Operand::Local(*local))
            }
            (Meaning::Variable(_), _) => return cannot("can change"),
            (Meaning::Value(value), _) => {
                for handle in
                    value.proofs().iter().flat_map(|proof| proof.handles()).filter(|_| kind != FrameKind::CleanUp)
                {
                    let outside =
                        self.frames[..=frame].iter().flat_map(|frame| &frame.outside).find(|held| held.id == handle.id);
                    let is_taken = self.frames[frame].captured.contains(&Capture::View(handle.id));
                    match outside.filter(|held| !is_taken && (!held.view.is_copy() || held.is_borrowed())) {
                        Some(held) if !held.is_borrowed() && kind.is_linear() => {
                            return Err(Stop::Capture(Capture::View(handle.id)));
                        }
                        Some(held) if matches!(value, Value::Proof(_)) => {
                            return cannot(if held.is_borrowed() { "is borrowed" } else { "is a linear proof" });
                        }
                        _ => {}
                    }
                }
                (value.ty(), value.operand())
            }
        };
        if ty.is_unit() || (self.in_proof && !ty.has_head(|head| matches!(head, Head::With))) {
            return Ok(());
        }
        if (self.in_proof || kind == FrameKind::Implication) && !ty.is_copy() {
            return cannot("is a value that a proof cannot own");
        }
        match kind {
            FrameKind::RustClosure => {
                self.reason(name.pos, |views| views.logic.plain_form(&ty))?;
                self.frames[frame].captured.extend(locals_of(&code).into_iter().map(Capture::Local));
                return Ok(());
            }
            FrameKind::CleanUp if ty.is_copy() => return Ok(()),
            FrameKind::CleanUp => {
                let message = format!("a clean-up cannot use `{}`, which is not known to be `Copy`", name.name);
                return refuse_noting(
                    Code::Capture,
                    name.pos,
                    message,
                    "keep it in a `stack` cell, and use the pointer",
                );
            }
            _ => {}
        }
        if ty.contains(&mut |part| {
            matches!(part.sort(), Sort::Lifetime) && !matches!(part.kind, Kind::App(Head::Forever, _))
        }) {
            return cannot("borrows, and might not live as long");
        }
        self.record(name.pos, Happening::Stores(ty.erased()));
        match locals_of(&code).into_iter().find(|local| !self.frames[frame].captured.contains(&Capture::Local(*local)))
        {
            _ if ty.is_copy() => Ok(()),
            Some(local) if kind.is_linear() => Err(Stop::Capture(Capture::Local(local))),
            Some(_) => cannot("is not `Copy`"),
            None => Ok(()),
        }
    }

    pub(super) fn named_value(&mut self, value: Value, pos: Pos) -> Step<Value> {
        for local in locals_of(&value.operand()) {
            self.demand_unmoved(local, pos)?;
        }
        match value {
            // Its type was unknown when it was bound.
            Value::Data(Data { ty, code: Operand::Local(local) }) if ty.as_meta().is_some() => {
                match self.flow.type_of(local) {
                    // A join may have learnt its type, and left it without indices.
                    Some(known) if known.as_meta().is_none() => {
                        let (known, code) = (known.clone(), Operand::Local(local));
                        let is_bare = known.is_struct() && known.indices().is_empty();
                        Ok(Value::data(
                            if is_bare { self.views.logic.index(&known, self.name_of(&code)) } else { known },
                            code,
                        ))
                    }
                    _ => self.presume(Data { ty: ty.clone(), code: Operand::Local(local) }, &ty, pos).map(Value::Data),
                }
            }
            value => Ok(value),
        }
    }

    pub(super) fn variable_type(&mut self, local: LocalId, pos: Pos) -> Step<Term> {
        self.demand_unmoved(local, pos)?;
        let ty = self.flow.type_of(local).unwrap_or(&self.locals[local].ty).clone();
        Ok(self.presume(Data { ty: ty.clone(), code: Operand::Local(local) }, &ty, pos)?.ty)
    }

    /// The value that a variable has now, safe from what is assigned to it later.
    pub(super) fn variable_value(&mut self, local: LocalId, pos: Pos) -> Step<Value> {
        let ty = self.variable_type(local, pos)?;
        let value = if matches!(ty.resolve().kind, Kind::App(Head::Ref(true), _)) {
            Expr::Rust(Rust::Borrow { mutable: true, place: Place::Deref(Place::Local(local).into()) })
        } else {
            self.give_up(&Operand::Local(local), pos)?;
            Expr::Use(Operand::Local(local))
        };
        let code = self.compute(value, &ty, Unwind::Free, pos)?;
        if ty.indices().is_empty() {
            return self.open(&ty, code, self.name_of(&Operand::Local(local)), pos);
        }
        self.own(&code, &ty);
        Ok(Value::data(ty, code))
    }

    /// Refuses to change a variable that is not `mut`, or that a closure only has a copy or a sight of.
    pub(super) fn demand_assignable(&mut self, local: LocalId, pos: Pos) -> Step<()> {
        let Some(name) = self.locals[local].name else {
            self.locals[local].mutable = true;
            return Ok(());
        };
        if !self.locals[local].mutable {
            return refuse_noting(
                Code::Immutable,
                pos,
                format!("`{}` cannot be changed", name.name),
                "declare it with `let mut`, `var` or `mut`",
            );
        }
        let is_indexed = self.flow.type_of(local).is_none_or(|ty| ty.refinement().is_some() || ty.as_meta().is_some());
        if local < self.frame().boundary.local && (self.frame().kind != FrameKind::RustClosure || is_indexed) {
            return refuse(Code::Capture, pos, format!("{} cannot change `{}`", self.frame().kind.noun(), name.name));
        }
        Ok(())
    }
}

pub fn locals_of(code: &Operand) -> Vec<LocalId> {
    match code {
        Operand::Local(local) => vec![*local],
        Operand::Tuple(parts) => parts.iter().flat_map(locals_of).collect(),
        _ => Vec::new(),
    }
}
