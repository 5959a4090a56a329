//! Static terms: resolves their names and checks their sorts.

use super::indices::is_indexed;
use super::quantifiers::existential;
use super::{Elaborator, Elision, StaticName};
use crate::error::{Code, Result, echo, error, fail};
use crate::name::Name;
use crate::statics::{Head, Kind, Sort, Term, Var, Width};
use crate::syntax::ast::{self, Ident, Section, Static, StaticKind};
use crate::syntax::source::Pos;

const BUILT_IN: &[&str] = &["int", "bool", "Int", "Bool", "ptr", "top", "unit", "null", "block", "usize", "min", "max"];

fn describe(sort: &Sort) -> &'static str {
    match sort {
        Sort::Int => "an integer",
        Sort::Bool => "a proposition",
        Sort::Addr(_) => "an address",
        Sort::View => "a view",
        Sort::Lifetime => "a lifetime",
        Sort::Type | Sort::ViewType | Sort::Plain { .. } | Sort::Cell | Sort::Width => "a type",
    }
}

impl Elaborator<'_> {
    pub fn of_sort(&mut self, syntax: &Static, sort: &Sort) -> Result<Term> {
        if matches!(syntax.kind, StaticKind::Infer) && matches!(self.elision, Elision::Inferred) {
            return Ok(Term::unknown(sort.clone()));
        }
        let term = self.term(syntax)?;
        self.conform(term, sort, syntax.pos)
    }

    pub(super) fn conform(&mut self, term: Term, sort: &Sort, pos: Pos) -> Result<Term> {
        let found = term.sort();
        match (sort, &found) {
            (Sort::View, Sort::Bool) => Ok(Term::exists(Vec::new(), vec![term], Term::atom(Head::Tensor))),
            (Sort::View, _) if found.is_type() => match as_view(&term) {
                Some(view) => Ok(view),
                None => fail(Code::Sort, pos, format!("expected a view, found the type `{term}`")),
            },
            (Sort::Type, _) if found.is_type() && !term.is_copy() => {
                let message = format!("expected a `type`, which is `Copy`, found `{term}`");
                Err(error(Code::Sort, pos, message)
                    .note("the sort `viewtype` takes any type, and `typedef` declares a Rust type to be `Copy`"))
            }
            (Sort::Plain { .. }, _) if found.is_type() => {
                let plain = self.views.logic.demand_plain(&term);
                self.at(pos, plain).map(|()| term)
            }
            _ if describe(sort) == describe(&found) => Ok(term),
            (Sort::Int, _) if matches!(term.kind, Kind::App(Head::Rust { .. }, _)) => {
                Err(error(Code::Sort, pos, format!("the checker cannot see the value of `{term}`"))
                    .note("use a literal, or a const generic"))
            }
            _ => fail(
                Code::Sort,
                pos,
                format!("expected {}, found `{term}`, which is {}", describe(sort), describe(&found)),
            ),
        }
    }

    pub fn view(&mut self, syntax: &Static) -> Result<Term> {
        self.of_sort(syntax, &Sort::View)
    }

    pub fn ty(&mut self, syntax: &Static) -> Result<Term> {
        self.of_sort(syntax, &Sort::ViewType)
    }

    pub fn proposition(&mut self, syntax: &Static) -> Result<Term> {
        self.of_sort(syntax, &Sort::Bool)
    }

    pub(super) fn integer(&mut self, syntax: &Static) -> Result<Term> {
        self.of_sort(syntax, &Sort::Int)
    }

    pub(super) fn address(&mut self, syntax: &Static) -> Result<Term> {
        let cell = if matches!(syntax.kind, StaticKind::Infer) { self.new_cell() } else { Term::unit() };
        self.of_sort(syntax, &Sort::Addr(cell))
    }

    /// A view or a type.
    pub fn classifier(&mut self, syntax: &Static) -> Result<Term> {
        let term = self.term(syntax)?;
        if term.is_view() { Ok(term) } else { self.conform(term, &Sort::ViewType, syntax.pos) }
    }

    pub fn term(&mut self, syntax: &Static) -> Result<Term> {
        let pos = syntax.pos;
        match &syntax.kind {
            StaticKind::Infer if matches!(self.elision, Elision::Inferred) => {
                Ok(Term::unknown(Sort::Plain { copy: false }))
            }
            StaticKind::Infer => fail(Code::CannotInfer, pos, "nothing is inferred in a declaration: write this out"),
            StaticKind::Int(value) => match i128::try_from(*value) {
                Ok(value) => Ok(Term::int(value)),
                Err(_) => fail(Code::Limit, pos, "an integer in a constraint may have at most 127 bits"),
            },
            StaticKind::Bool(value) => Ok(Term::truth(*value)),
            StaticKind::Lifetime(name) => self.lifetime(Some(*name), pos),
            StaticKind::Path(path) => match &path.segments[..] {
                [only] if !path.global && only.args.is_empty() => self.applied(only.name, &[], pos),
                _ => self.type_path(path, pos),
            },
            StaticKind::Apply(name, args) => self.applied(*name, args, pos),
            StaticKind::Field(base, field) => {
                let subject = self.subject(base)?;
                let member = self.member(subject, *field)?;
                self.value_of(member, pos)
            }
            StaticKind::Negate(operand) => Ok(Term::int(0).minus(&self.integer(operand)?)),
            StaticKind::Bang(operand) => match self.term(operand)? {
                claim if matches!(claim.sort(), Sort::Bool) => Ok(claim.negated()),
                view => self.boxed(view, operand.pos),
            },
            StaticKind::Binary(op, left, right) => self.binary(*op, left, right, pos),
            StaticKind::If(parts) => self.choice(parts),
            StaticKind::At(content, address) => self.at_view(content, address),
            StaticKind::Tuple(members) => self.tuple(members, pos),
            StaticKind::Arrow { params, result, linear } => self.arrow(params, result, *linear),
            StaticKind::Forall(quantifier, body) => self.quantified(quantifier, body, Term::forall),
            StaticKind::Exists(quantifier, body) => self.quantified(quantifier, body, existential),
            StaticKind::Reference { lifetime, mutable, target } => {
                if let StaticKind::Opaque(tokens) = &target.kind {
                    let lifetime = self.lifetime(*lifetime, pos)?;
                    let target = self.opaque(tokens, lifetime.clone(), target.pos)?;
                    return Ok(Term::app(Head::Ref(*mutable), vec![lifetime, target]));
                }
                let target = self.classifier(target)?;
                let head = if target.is_view() { Head::Borrowed(*mutable) } else { Head::Ref(*mutable) };
                Ok(Term::app(head, vec![self.lifetime(*lifetime, pos)?, target]))
            }
            StaticKind::Slice(element) => Ok(Term::app(Head::Slice, vec![self.ty(element)?])),
            StaticKind::Array(element, count) => {
                Ok(Term::app(Head::Array, vec![self.ty(element)?, self.constant(count)?]))
            }
            StaticKind::Record(path, fields) => self.record_type(path, fields, pos),
            StaticKind::Impl(bounds) => self.anonymous_generic(bounds, pos),
            StaticKind::Opaque(tokens) => self.opaque(tokens, Term::atom(Head::Forever), pos),
        }
    }

    fn boxed(&mut self, view: Term, pos: Pos) -> Result<Term> {
        let view = self.conform(view, &Sort::View, pos)?;
        self.refuse_borrows(&view, "a box", pos)?;
        Ok(Term::app(Head::Boxed, vec![view]))
    }

    /// Whatever could outlast a borrow without naming its lifetime must not hold one.
    pub(super) fn refuse_borrows(&self, view: &Term, place: &str, pos: Pos) -> Result<()> {
        if view.has_borrow() {
            return fail(Code::Borrow, pos, format!("{place} cannot hold a borrowed view, as `{view}` is or has"));
        }
        Ok(())
    }

    fn applied(&mut self, name: Ident, args: &[Static], pos: Pos) -> Result<Term> {
        let declared = self.scope.statics.get(name.name).cloned();
        if args.is_empty()
            && (self.subjects_first || !matches!(declared, Some(StaticName::Term(_))))
            && let Some(subject) = self.named_subject(name.name)
            && (declared.is_none() || is_indexed(&subject))
        {
            return self.value_of(subject, pos);
        }
        match declared {
            Some(StaticName::Term(term)) if args.is_empty() => Ok(term),
            Some(StaticName::Term(term)) => fail(Code::Arity, pos, format!("`{term}` takes no arguments")),
            Some(StaticName::Alias(alias)) => {
                let args = self.arguments(name, &alias.params, args, pos)?;
                let linked = self.views.logic.link_cells(&alias.params, &args);
                let mut subst = self.at(pos, linked)?;
                alias.cells.iter().for_each(|cell| subst.insert(cell, self.new_cell()));
                Ok(subst.apply(&alias.body))
            }
            Some(StaticName::Dataview(data)) => {
                let args = self.arguments(name, &data.params, args, pos)?;
                if data.body.get().is_none() && !self.unsettled.contains(&data.id) {
                    return Err(echo(pos));
                }
                let linked = self.views.logic.link_cells(&data.params, &args);
                self.at(pos, linked)?;
                Ok(Term::app(Head::Data(data), args))
            }
            Some(StaticName::Struct(record)) => self.struct_type(&record, name, args, pos),
            Some(StaticName::Broken) => Err(echo(pos)),
            None => self.built_in(name, args, pos),
        }
    }

    pub(super) fn arguments(&mut self, name: Ident, params: &[Var], args: &[Static], pos: Pos) -> Result<Vec<Term>> {
        if params.len() != args.len() {
            let sorts: Vec<String> = params.iter().map(|param| param.sort.to_string()).collect();
            let message =
                format!("`{}` takes ({}), but {} arguments are given", name.name, sorts.join(", "), args.len());
            return fail(Code::Arity, pos, message);
        }
        let mut terms = Vec::new();
        for (param, arg) in params.iter().zip(args) {
            let term =
                if matches!(param.sort, Sort::Addr(_)) { self.address(arg)? } else { self.of_sort(arg, &param.sort)? };
            self.refuse_borrows(&term, "an argument", arg.pos).and(self.refuse_shorthand(&term, arg.pos))?;
            terms.push(term);
        }
        Ok(terms)
    }

    fn built_in(&mut self, name: Ident, args: &[Static], pos: Pos) -> Result<Term> {
        let width = Width::named(name.name.text).or(matches!(name.name.text, "int" | "Int").then_some(Width::ISIZE));
        Ok(match (name.name.text, args, width) {
            (_, [], Some(width)) => Term::app(Head::Int, vec![Term::width(width)]),
            (_, [value], Some(width)) => Term::app(Head::Int, vec![Term::width(width), self.integer(value)?]),
            ("count", [value], _) if pos.in_prelude() => {
                let width = Term::new_var(name.name, Sort::Width);
                self.widths.push(width.clone());
                Term::app(Head::Int, vec![Term::var(&width), self.integer(value)?])
            }
            ("bool" | "Bool", [], _) => Term::atom(Head::Bool),
            ("bool", [value], _) => Term::app(Head::Bool, vec![self.proposition(value)?]),
            ("ptr", [], _) => Term::atom(Head::Ptr),
            ("ptr", [address], _) => Term::app(Head::Ptr, vec![self.address(address)?]),
            ("top", [], _) => Term::atom(Head::Top),
            ("unit", [], _) => Term::unit(),
            ("null", [], _) => Term::app(Head::Null, vec![self.new_cell()]),
            ("block", [address, length], _) => {
                Term::app(Head::Block, vec![self.address(address)?, self.integer(length)?])
            }
            (pick @ ("min" | "max"), [a, b], _) => {
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                Term::app(Head::Choice, vec![if pick == "min" { a.le(&b) } else { b.le(&a) }, a, b])
            }
            ("old", [inner], _) if self.speaks_of_return => {
                self.speaks_of_return = false;
                let before = self.term(inner);
                self.speaks_of_return = true;
                before?
            }
            (text, _, _) if BUILT_IN.contains(&text) || width.is_some() => {
                return fail(Code::Arity, pos, format!("`{text}` does not take {} arguments", args.len()));
            }
            (text, [], _) if text.starts_with(char::is_uppercase) || matches!(text, "str" | "char" | "f32" | "f64") => {
                let path = ast::Path { global: false, segments: vec![ast::Segment { name, args: Vec::new() }] };
                return self.type_path(&path, pos);
            }
            _ => {
                let declared =
                    self.scope.statics.iter().map(|entry| entry.0).chain(self.parameters.iter().map(|p| p.0));
                return Err(self.scope.unbound(
                    name,
                    "static name",
                    declared.chain(BUILT_IN.iter().map(|n| Name::new(n))),
                ));
            }
        })
    }

    fn at_view(&mut self, content: &Static, address: &Static) -> Result<Term> {
        let at = self.address(address)?;
        let cells: Vec<&Static> = match &content.kind {
            StaticKind::Tuple(members) if !members.is_empty() && members.iter().all(|m| m.0 == Section::Unmarked) => {
                members.iter().map(|member| &member.1).collect()
            }
            _ => return self.cell_view(content, at),
        };
        let views = cells.iter().enumerate().map(|(nth, cell)| self.cell_view(cell, at.offset(nth as i128)));
        Ok(Term::app(Head::Tensor, views.collect::<Result<_>>()?))
    }

    fn cell_view(&mut self, content: &Static, address: Term) -> Result<Term> {
        let ty = self.ty(content)?;
        self.refuse_unsized(&ty, content.pos).and(self.refuse_shorthand(&ty, content.pos))?;
        self.refuse_borrows(&ty, "a cell", content.pos)?;
        if ty.is_struct() {
            let linked = self.views.logic.unify_cells(&address.cell(), &ty.erased());
            self.at(content.pos, linked)?;
        }
        Ok(match (&ty.kind, &content.kind) {
            (Kind::Exists(binder), StaticKind::Record(..)) => {
                Term::exists(binder.vars.clone(), binder.guards.clone(), Term::at(binder.body.clone(), address))
            }
            _ => Term::at(ty, address),
        })
    }

    fn tuple(&mut self, members: &[(Section, Static)], pos: Pos) -> Result<Term> {
        if members.iter().any(|member| member.0 == Section::Invariant) {
            return fail(Code::Sort, pos, "only a function's parameters have two bars");
        }
        let (mut first, mut values) = (Vec::new(), Vec::new());
        for (section, member) in members {
            match section {
                Section::Value => values.push(self.ty(member)?),
                _ => first.push((self.term(member)?, member.pos)),
            }
        }
        let has_bar = members.iter().any(|member| member.0 != Section::Unmarked);
        if !has_bar && first.iter().all(|(term, _)| term.sort().is_type()) {
            return Ok(Term::app(Head::Tuple, first.into_iter().map(|member| member.0).collect()));
        }
        let (mut guards, mut views) = (Vec::new(), Vec::new());
        for (term, pos) in first {
            if matches!(term.sort(), Sort::Bool) {
                guards.push(term)
            } else {
                views.push(self.conform(term, &Sort::View, pos)?)
            }
        }
        let value = if values.len() == 1 { values.remove(0) } else { Term::app(Head::Tuple, values) };
        let body = match views.len() {
            0 if has_bar => value,
            _ if has_bar => Term::app(Head::With, vec![Term::app(Head::Tensor, views), value]),
            1 if !guards.is_empty() => views.remove(0),
            _ => Term::app(Head::Tensor, views),
        };
        Ok(Term::exists(Vec::new(), guards, body))
    }
}

/// `()` is the empty view as well as the unit type, also under quantifiers.
pub fn as_view(term: &Term) -> Option<Term> {
    match &term.kind {
        Kind::App(Head::Tuple, parts) => {
            Some(Term::app(Head::Tensor, parts.iter().map(as_view).collect::<Option<_>>()?))
        }
        Kind::Exists(binder) => Some(Term::exists(binder.vars.clone(), binder.guards.clone(), as_view(&binder.body)?)),
        Kind::Forall(binder) => Some(Term::forall(binder.vars.clone(), binder.guards.clone(), as_view(&binder.body)?)),
        _ => None,
    }
}
