//! Structs: their fields, their invariant, and what follows from it for threads and variance.

use super::cells::{Stored, stated_cells, stored};
use super::{Elaborator, Elision, StaticName};
use crate::error::{Code, Result, echo, error, fail};
use crate::name::Name;
use crate::statics::decl::{Field, Fields, Generics, Marker, Role, Struct};
use crate::statics::{Head, Kind, Sort, Subst, Term, Var, next_id};
use crate::syntax::ast::{self, Ident, Path, Static, StaticKind};
use crate::syntax::source::Pos;
use crate::views::{Want, base};
use std::rc::Rc;

impl Elaborator<'_> {
    pub(super) fn struct_head(&mut self, syntax: &ast::Struct, loaded: bool) -> Result<Rc<Struct>> {
        let mut generics = Generics::default();
        self.generics(&syntax.generics, &mut generics)?;
        let params = generics.params.iter().map(|param| param.var.clone()).collect();
        let (fields, invariant, has_drop, markers) = Default::default();
        Ok(Rc::new(Struct {
            id: next_id(),
            name: syntax.name,
            loaded,
            generics,
            params,
            fields,
            invariant,
            has_drop,
            markers,
        }))
    }

    /// Says whether the invariant owns memory, and whether it holds a box.
    pub(super) fn struct_body(&mut self, syntax: &ast::Struct, record: &Rc<Struct>) -> Result<(bool, bool)> {
        self.elision = Elision::Forbidden;
        let own_type = Term::app(Head::Struct(record.clone()), record.params.iter().map(Term::var).collect());
        self.scope.statics.insert(Name::new("Self"), StaticName::Term(own_type.clone()));
        for param in &record.params {
            self.scope.statics.insert(param.name, StaticName::Term(Term::var(param)));
        }
        let mut fields = Fields { list: Vec::new(), indices: Vec::new(), never_null: Vec::new() };
        for (name, ty) in &syntax.fields {
            if fields.list.iter().any(|earlier| earlier.name.name == name.name) {
                return fail(Code::Duplicate, name.pos, format!("`{}` is already a field", name.name));
            }
            let field = self.field(*name, ty, &mut fields.indices)?;
            fields.list.push(field);
        }
        for var in fields.indices.iter().chain(fields.list.iter().filter_map(inline_address)) {
            self.scope.statics.insert(var.name, StaticName::Term(Term::var(var)));
        }
        let invariant =
            syntax.invariant.as_ref().map(|invariant| self.view(invariant)).transpose().map_err(|error| {
                let is_field = error.code == Code::Unbound
                    && fields.list.iter().any(|field| error.message.ends_with(&format!("`{}`", field.name.name)));
                if is_field {
                    error
                        .note("an invariant can only name fields of integer, boolean or pointer type, and inline cells")
                } else {
                    error
                }
            })?;
        let mut contents = Vec::new();
        invariant.iter().for_each(|invariant| stored(invariant, &|_| Vec::new(), &mut contents));
        stated_cells(&fields.indices, &mut contents);
        self.close_cells(&contents);
        // A pointer that nothing says more of points to another of the same struct.
        self.default_cells(&own_type);
        let (Some(invariant), Some(written)) = (invariant.map(|invariant| invariant.solved()), &syntax.invariant)
        else {
            self.check_inline_cells(&fields, &Term::atom(Head::Tensor), syntax.name.pos)?;
            *record.markers.borrow_mut() = markers(record, &Term::unit(), &contents, syntax.name.pos)?;
            let _ = record.fields.set(fields);
            return Ok((false, false));
        };
        self.check_inline_cells(&fields, &invariant, written.pos)?;
        *record.markers.borrow_mut() = markers(record, &invariant, &contents, written.pos)?;
        let owns = owns_memory(&invariant, &fields);
        for (place, field) in fields.list.iter().enumerate() {
            if let Role::Index(index) = field.role
                && matches!(fields.indices[index].sort, Sort::Addr(_))
                && states(&invariant, &Term::app(Head::IsNull, vec![Term::var(&fields.indices[index])]).negated())
            {
                fields.never_null.push(place);
            }
        }
        let _ = (record.fields.set(fields), record.invariant.set(invariant));
        Ok((owns, contents.iter().any(|content| content.hidden)))
    }

    fn field(&mut self, name: Ident, syntax: &Static, indices: &mut Vec<Var>) -> Result<Field> {
        if let StaticKind::Path(Path { segments, global: false }) = &syntax.kind
            && let [ast::Segment { name: cells, args }] = &segments[..]
            && let ("cells", [element, count]) = (cells.name.text, &args[..])
        {
            let ty = self.of_sort(element, &Sort::Plain { copy: false })?;
            self.refuse_unsized(&ty, element.pos).and(self.refuse_shorthand(&ty, element.pos))?;
            let address = Term::new_var(name.name, Sort::Addr(ty.clone()));
            return Ok(Field { name, ty, role: Role::Inline { address, count: self.constant(count)? } });
        }
        let ty = self.ty(syntax)?;
        self.refuse_unsized(&ty, syntax.pos).and(self.refuse_shorthand(&ty, syntax.pos))?;
        let sort = match &ty.kind {
            Kind::App(Head::Int, _) if ty.indices().is_empty() => Sort::Int,
            Kind::App(Head::Bool, _) if ty.indices().is_empty() => Sort::Bool,
            Kind::App(Head::Ptr, _) if ty.indices().is_empty() => Sort::Addr(self.new_cell()),
            Kind::Exists(binder)
                if binder.guards.is_empty()
                    && binder
                        .vars
                        .first()
                        .is_some_and(|var| binder.body.same(&Term::app(Head::Ptr, vec![Term::var(var)]))) =>
            {
                binder.vars[0].sort.clone()
            }
            _ if ty.refinement().is_some() => {
                let message = format!("a field has a plain Rust type, which `{ty}` is not");
                return Err(error(Code::NotPlain, syntax.pos, message).note("say the rest in the struct's `invariant`"));
            }
            _ => return Ok(Field { name, ty, role: Role::Other }),
        };
        indices.push(Term::new_var(name.name, sort));
        Ok(Field { name, ty: ty.erased(), role: Role::Index(indices.len() - 1) })
    }

    /// A struct moves, so its invariant may say what its inline cells hold but not where they are; and it must
    /// speak for every one of them, or a view of one could be kept after the move.
    fn check_inline_cells(&mut self, fields: &Fields, invariant: &Term, pos: Pos) -> Result<()> {
        // A view of no cells can be had at any address, so it does not show that a struct is there.
        if !fields.list.is_empty() && fields.list.iter().all(|field| inline_address(field).is_some()) {
            return fail(Code::Invariant, pos, "a struct needs a field besides its inline cells");
        }
        for field in &fields.list {
            let Role::Inline { address, count } = &field.role else { continue };
            let refuse =
                |why: &str| fail(Code::Invariant, pos, format!("the inline cells `{}` {why}", field.name.name));
            if !only_locates(invariant, address) {
                return refuse(
                    "move with the struct, so their address may only stand right of `@` or last in `arrayView`",
                );
            }
            // rustc moves and shares the struct as its declared type says.
            let is_foreign = |view: &Term| match view.as_app() {
                Some((Head::At | Head::Data(_), [content, .., at])) if at.mentions(address) => {
                    !content.is_top() && !content.erased().same(&field.ty.erased())
                }
                _ => false,
            };
            if invariant.contains(&mut |part| is_foreign(part)) {
                return refuse(&format!("may only hold `{}` or `top`", field.ty));
            }
            self.views.reset();
            for (index, field) in
                fields.indices.iter().zip(fields.list.iter().filter(|field| matches!(field.role, Role::Index(_))))
            {
                if let Some((Head::Int, [width])) = field.ty.as_app() {
                    self.views.logic.assume(&Term::in_range(width, &Term::var(index)));
                }
            }
            self.views.logic.assume(&Term::int(0).le(count));
            self.views.add(invariant);
            self.views.logic.may_leak = true;
            let all = self.views.array_of(&Term::atom(Head::Top), count, &Term::var(address));
            let covered = self.views.by_cases(&|views| {
                views.take(&all, &Want::Own)?;
                let others: Vec<u32> =
                    views.held().iter().filter(|held| !held.view.mentions(address)).map(|held| held.id).collect();
                views.refuse_leaks(&|id| others.contains(&id))
            });
            if covered.is_err() {
                return refuse("must each be in the invariant exactly once, as `top` if they hold nothing");
            }
        }
        Ok(())
    }

    pub fn field_of(&self, record: &Struct, field: Ident) -> Result<usize> {
        if record.fields.get().is_none() {
            return if self.scope.unread.contains(&record.id) {
                fail(
                    Code::Unsupported,
                    field.pos,
                    format!("`{}` is defined in terms of this, so its fields cannot be used here", record.name.name),
                )
            } else {
                Err(echo(field.pos))
            };
        }
        let place = record.fields().iter().position(|declared| declared.name.name == field.name);
        let what = format!("field of `{}`", record.name.name);
        place.ok_or_else(|| self.scope.unbound(field, &what, record.fields().iter().map(|field| field.name.name)))
    }

    /// The struct that `address` points to. If nothing says yet, it is the one struct that has this field.
    pub fn pointee(&mut self, address: &Term, field: Ident) -> Result<Term> {
        let cell = address.cell().erased();
        if cell.as_meta().is_none() {
            return Ok(cell);
        }
        let mut owners = self.scope.statics.iter().filter_map(|entry| match entry.1 {
            StaticName::Struct(record) if record.fields().iter().any(|had| had.name.name == field.name) => {
                Some(record.clone())
            }
            _ => None,
        });
        let (Some(record), None) = (owners.next(), owners.next()) else {
            let message = format!("it is not known which struct `{address}` points to");
            return Err(error(Code::CannotInfer, field.pos, message)
                .note("give it the type `ptr<Struct>` or the sort `addr<Struct>`"));
        };
        if !matches!(self.elision, Elision::Inferred) && !record.params.is_empty() {
            return fail(
                Code::CannotInfer,
                field.pos,
                format!("give `{address}` the sort `addr<{}<..>>`", record.name.name),
            );
        }
        let mut subst = Subst::default();
        let ty =
            Term::app(Head::Struct(record.clone()), record.params.iter().map(|param| subst.infer(param)).collect());
        let linked = self.views.logic.unify_cells(&cell, &ty);
        self.at(field.pos, linked).map(|()| ty)
    }

    /// `Node<T> { next: l }`: the fields that are left out may be anything.
    pub(super) fn record_type(&mut self, path: &Path, given: &[(Ident, Static)], pos: Pos) -> Result<Term> {
        let ty = self.type_path(path, pos)?;
        let Kind::App(head @ Head::Struct(record), args) = &ty.kind else {
            return fail(Code::Sort, pos, format!("`{ty}` is not a struct of this block"));
        };
        let mut indices: Vec<Option<Term>> = vec![None; record.indices().len()];
        let mut subst = record.bind(args);
        for (name, value) in given {
            let Role::Index(index) = record.fields()[self.field_of(record, *name)?].role else {
                return fail(
                    Code::Sort,
                    name.pos,
                    "only fields of integer, boolean or pointer type have static values",
                );
            };
            let sort = subst.sort(&record.indices()[index].sort);
            let value_term = self.of_sort(value, &sort)?;
            if let Sort::Addr(cell) = &sort {
                let linked = self.views.logic.unify_cells(cell, &value_term.cell());
                self.at(value.pos, linked)?;
            }
            if indices[index].replace(value_term).is_some() {
                return fail(Code::Duplicate, name.pos, format!("`{}` is given twice", name.name));
            }
        }
        let (mut hidden, mut all) = (Vec::new(), args.clone());
        for (index, var) in indices.into_iter().zip(record.indices()) {
            all.push(index.unwrap_or_else(|| {
                hidden.push(subst.rename(var));
                Term::var(&hidden[hidden.len() - 1])
            }));
        }
        Ok(Term::exists(hidden, Vec::new(), Term::app(head.clone(), all)))
    }
}

fn inline_address(field: &Field) -> Option<&Var> {
    if let Role::Inline { address, .. } = &field.role { Some(address) } else { None }
}

/// Whether `fact` is one that every proof of `view` must prove, as written and under no condition.
fn states(view: &Term, fact: &Term) -> bool {
    match &view.kind {
        Kind::Exists(binder) => binder.guards.iter().chain([&binder.body]).any(|part| states(part, fact)),
        Kind::App(Head::Tensor | Head::And, parts) => parts.iter().any(|part| states(part, fact)),
        _ => view.same(fact),
    }
}

fn only_locates(view: &Term, address: &Var) -> bool {
    match &view.kind {
        _ if !view.mentions(address) => true,
        Kind::Exists(binder) => {
            !binder.guards.iter().any(|guard| guard.mentions(address)) && only_locates(&binder.body, address)
        }
        Kind::Forall(binder) if binder.vars.is_empty() => {
            !binder.guards.iter().any(|guard| guard.mentions(address)) && only_locates(&binder.body, address)
        }
        Kind::App(Head::Tensor, parts) => parts.iter().all(|part| only_locates(part, address)),
        Kind::App(head, args) if matches!(head, Head::At) || matches!(head, Head::Data(data) if data.is_array) => {
            let (at, rest) = (&args[args.len() - 1], &args[..args.len() - 1]);
            base(at).same(&Term::var(address))
                && !at.minus(&base(at)).mentions(address)
                && !rest.iter().any(|arg| arg.mentions(address))
        }
        _ => false,
    }
}

/// Whether dropping the struct without a destructor would lose something.
fn owns_memory(view: &Term, fields: &Fields) -> bool {
    let is_inline = |at: &Term| fields.list.iter().filter_map(inline_address).any(|address| at.mentions(address));
    match &view.kind {
        Kind::Exists(binder) | Kind::Forall(binder) => owns_memory(&binder.body, fields),
        Kind::App(Head::Tensor, parts) => parts.iter().any(|part| owns_memory(part, fields)),
        Kind::App(Head::Borrowed(_) | Head::Boxed, _) => false,
        Kind::App(_, args) if args.last().is_some_and(is_inline) => !args[0].is_copy(),
        _ => true,
    }
}

fn markers(record: &Struct, invariant: &Term, contents: &[Stored], pos: Pos) -> Result<Vec<Marker>> {
    let is_own = |var: &Var| record.params.iter().any(|param| param.id == var.id);
    let mut markers = Vec::new();
    for content in contents {
        if content.ty.has_function() {
            return fail(
                Code::Invariant,
                pos,
                "a struct cannot hold a function value, which lives only as long as the call from Rust",
            );
        }
        let ty = content.ty.erased();
        if content.ty.is_view() || ty.contains(&mut |part| part.as_var().is_some_and(|var| !is_own(var))) {
            return fail(
                Code::Invariant,
                pos,
                "an invariant must say which types it stores: threads and variance depend on them",
            );
        }
        markers.push(match &content.borrow {
            _ if content.is_layout => Marker::Layout(ty),
            _ if content.hidden => Marker::Hidden(ty),
            Some((lifetime, mutable)) => Marker::Borrows { lifetime: lifetime.clone(), mutable: *mutable, ty },
            None => Marker::Owns(ty),
        });
    }
    // An implication may have captured anything, and a nested borrow may be of any of the lifetimes.
    let is_nested = |part: &Term| matches!(&part.kind, Kind::App(Head::Borrowed(_), args) if args[1].has_borrow());
    if contents.iter().any(|content| content.hidden) || invariant.contains(&mut |part| is_nested(part)) {
        for param in &record.params {
            match param.sort {
                Sort::Lifetime => {
                    markers.push(Marker::Hidden(Term::app(Head::Ref(false), vec![Term::var(param), Term::unit()])))
                }
                Sort::Int => {}
                _ => markers.push(Marker::Hidden(Term::var(param))),
            }
        }
        markers.push(Marker::Hidden(Term::unit()));
    }
    Ok(markers)
}
