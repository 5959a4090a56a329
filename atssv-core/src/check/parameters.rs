//! Entering a function: its guards are assumed, and its parameters bound or opened into views.

use super::frame::{Duty, FrameKind};
use super::names::Meaning;
use super::place::Root;
use super::unwind::Lender;
use super::value::Value;
use super::{Checker, Step};
use crate::ir::{self, LocalId, Operand, Unwind};
use crate::name::Name;
use crate::statics::decl::{Generic, Role, Scheme, field_address, outcome_parts};
use crate::statics::{Head, Kind, Known, Pass, Sort, Term};
use crate::syntax::ast::{self, Param};
use crate::syntax::source::Pos;
use crate::views::Mode;
use crate::whole::Happening;

impl Checker {
    /// Assumes the guards, and binds the parameters. Gives the locals of those that are values.
    pub(super) fn enter(
        &mut self,
        scheme: &Scheme,
        syntax: &[Param],
        dereferenced: &[Name],
        is_drop: bool,
    ) -> Step<Vec<LocalId>> {
        scheme.params.iter().chain(&scheme.guards).chain([&scheme.outcome]).for_each(|part| self.views.logic.pin(part));
        self.frame_mut().outcome = scheme.outcome.clone();
        for generic in self.frame().generics.clone() {
            generic.width.inspect(|&width| {
                self.views.logic.assume(&Term::in_range(&Term::width(width), &Term::var(&generic.var)))
            });
        }
        scheme.guards.iter().for_each(|guard| self.views.logic.assume(guard));
        let mut locals = Vec::new();
        for (nth, ((ty, pass), param)) in scheme.params.iter().zip(&scheme.shape.passes).zip(syntax).enumerate() {
            // The body is checked now, so it cannot wait to learn that a parameter is linear.
            self.reason(param.pos, |views| views.logic.narrow_to_plain(ty, false))?;
            if *pass == Pass::Value {
                locals.push(self.value_parameter(nth, ty, param, dereferenced, is_drop)?);
                continue;
            }
            let mode = if *pass == Pass::Shared {
                Mode::Shared(Term::fresh(Name::new("'_"), Sort::Lifetime))
            } else {
                Mode::Own
            };
            let proof = self.views.add(&mode.wrap(ty));
            if let Some(name) = param.name {
                self.bind(name, Meaning::Value(Value::Proof(proof)));
            }
            if matches!(pass, Pass::Lent | Pass::Changed) {
                let lender = (*pass == Pass::Lent).then(|| Lender::new(ty.clone(), None, param.pos));
                self.owe_back(nth, lender, None, param.pos);
            }
        }
        Ok(locals)
    }

    fn owe_back(&mut self, param: usize, lender: Option<Lender>, address: Option<Term>, pos: Pos) {
        let place = lender.is_some().then_some(self.flow.lenders.len());
        self.flow.lenders.extend(lender);
        self.frame_mut().duties.push(Duty { param, lender: place, address, pos });
        self.frame_mut().boundary.lenders = self.flow.lenders.len();
    }

    fn value_parameter(
        &mut self,
        nth: usize,
        ty: &Term,
        param: &Param,
        dereferenced: &[Name],
        is_drop: bool,
    ) -> Step<LocalId> {
        let (local, ty) = (self.new_local(param.name, ty), ty.resolve());
        let name = param.name.map_or(Name::new("_"), |name| name.name);
        if let Some((Head::Ref(mutable), [lifetime, target])) = ty.as_app()
            && self.frame().kind != FrameKind::RustClosure
        {
            let is_viewed = matches!(target.erased().kind, Kind::App(Head::Slice | Head::Array | Head::Struct(_), _));
            if is_viewed && (!param.mutable || *mutable && target.is_struct())
                || dereferenced.contains(&name)
                    && !target.is_unsized()
                    && !param.mutable
                    && !self.may_be_unsized(target)
            {
                self.open_parameter(nth, local, (*mutable, lifetime, &target.resolve()), param, is_drop)?;
                return Ok(local);
            }
        }
        let value = self.open(&ty, Operand::Local(local), name, param.pos)?;
        match (param.name, param.mutable) {
            (Some(name), true) => self.bind_variable(name, value, None)?,
            (Some(name), false) if matches!(value.operand(), Operand::Local(_)) => {
                self.bind(name, Meaning::Value(value))
            }
            (Some(name), false) => self.bind_value(name, value)?,
            (None, _) => {}
        }
        Ok(local)
    }

    fn may_be_unsized(&self, ty: &Term) -> bool {
        let is_relaxed = |generic: &&Generic| {
            generic.bounds.iter().any(|token| matches!(token, ast::RawToken::Punct { char: '?', .. }))
        };
        self.frames
            .iter()
            .flat_map(|frame| &frame.generics)
            .filter(is_relaxed)
            .any(|generic| ty.same(&Term::var(&generic.var)))
    }

    /// Turns a reference into a pointer and a view. The reference is never used again, so the pointer stays valid.
    fn open_parameter(
        &mut self,
        nth: usize,
        local: LocalId,
        (mutable, lifetime, target): (bool, &Term, &Term),
        param: &Param,
        is_drop: bool,
    ) -> Step<()> {
        let (name, pos) = (param.name.map_or(Name::new("_"), |name| name.name), param.pos);
        let target = self.views.logic.index(target, name);
        let slice = if let Some((Head::Slice | Head::Array, [element, count])) = target.as_app() {
            Some((element.resolve(), count.clone()))
        } else {
            None
        };
        let element = slice.as_ref().map_or(&target, |slice| &slice.0);
        let (content, cell) = match element.as_app() {
            Some((Head::Known(Known::MaybeUninit), [inner])) => (Term::atom(Head::Top), inner.erased()),
            _ => (element.clone(), element.erased()),
        };
        let (address, ptr) = (Term::fresh(name, Sort::Addr(cell.clone())), Term::atom(Head::Ptr));
        let length = match &slice {
            Some((_, count)) => Some(self.compute(
                ir::Expr::Length(ir::Place::Deref(ir::Place::Local(local).into())),
                &Term::usize(count.clone()),
                Unwind::Free,
                pos,
            )?),
            None => None,
        };
        let pointer =
            self.compute(ir::Expr::Open { reference: Operand::Local(local), mutable }, &ptr, Unwind::Free, pos)?;
        for (code, suffix) in [(Some(&pointer), "ptr"), (length.as_ref(), "len")] {
            if let Some(Operand::Local(part)) = code {
                self.locals[*part].name = Some(ast::Ident { name: Name::new(&format!("{name}_{suffix}")), pos });
            }
        }
        self.record(pos, Happening::Stores(cell.clone()));
        self.views.logic.assume(&Term::app(Head::IsNull, vec![address.clone()]).negated());
        self.views.origins.push((address.clone(), slice.as_ref().map_or(Term::int(1), |slice| slice.1.clone())));
        // A struct may come back with other indices only if the outcome says what they are.
        let is_described = outcome_parts(&self.frame().outcome).0.get(nth).is_some_and(|after| !after.is_unit());
        let is_struct = is_described && slice.is_none() && matches!(content.kind, Kind::App(Head::Struct(_), _));
        let (view, root) = match slice.zip(length) {
            Some(((_, count), length)) => (
                self.views.array_of(&content, &count, &address),
                Root::Cells { pointer, address: address.clone(), length, count },
            ),
            None => (Term::at(content.clone(), address.clone()), Root::Cell { pointer, address: address.clone() }),
        };
        self.views.add(&if mutable { view.clone() } else { Mode::Shared(lifetime.clone()).wrap(&view) });
        if let (true, Some((Head::Ref(_), [_, declared]))) = (mutable, self.locals[local].ty.resolve().as_app()) {
            let whole = match &root {
                _ if is_drop => self.bare_fields(&cell, &address),
                Root::Cell { .. } if is_struct => Term::at(cell, address.clone()),
                Root::Cell { .. } if !content.is_top() => Term::at(declared.clone(), address.clone()),
                _ => view,
            };
            let lender = Lender::new(whole, (!is_drop).then(|| lifetime.clone()), pos);
            self.owe_back(nth, Some(lender), (is_struct && !is_drop).then_some(address), pos);
        }
        param.name.inspect(|&name| self.bind(name, Meaning::Opened { root, mutable }));
        Ok(())
    }

    /// What a destructor must leave: the fields, for Rust to drop, without the invariant.
    fn bare_fields(&self, ty: &Term, address: &Term) -> Term {
        let Kind::App(Head::Struct(record), args) = &ty.kind else { return Term::atom(Head::Tensor) };
        let fields = record.fields().iter().enumerate().map(|(place, field)| {
            let at = field_address(record, args, address, place);
            match &field.role {
                Role::Inline { count, .. } => {
                    self.views.array_of(&Term::atom(Head::Top), &record.bind(args).apply(count), &at)
                }
                // Even after its destructor, a struct must have bits that rustc takes for a value.
                Role::Index(index) if record.is_never_null(place) => {
                    let var = record.bind(args).rename(&record.indices()[*index]);
                    let not_null = Term::app(Head::IsNull, vec![Term::var(&var)]).negated();
                    let pointer = Term::app(Head::Ptr, vec![Term::var(&var)]);
                    Term::at(Term::exists(vec![var], vec![not_null], pointer), at)
                }
                Role::Index(_) | Role::Other => Term::at(record.field_type(args, place), at),
            }
        });
        Term::app(Head::Tensor, fields.collect())
    }
}
