//! Rust's own types, lifetimes and generic parameters, as static terms.

use super::bounds::{is_own_word, split};
use super::opaque::Spelling;
use super::{Elaborator, Elision, StaticName};
use crate::error::{Code, Result, echo, error, fail};
use crate::name::Name;
use crate::statics::decl::{Generic, Generics, Struct};
use crate::statics::{Head, Kind, Known, Piece, Sort, Term, Var, Width};
use crate::syntax::ast::{self, GenericKind, Ident, Path, Raw, RawToken, Static};
use crate::syntax::source::Pos;
use std::rc::Rc;

const KNOWN: [(&str, Known, usize); 9] = [
    ("Option", Known::Option, 1),
    ("Result", Known::Result, 2),
    ("Vec", Known::Vec, 1),
    ("Box", Known::Box, 1),
    ("MaybeUninit", Known::MaybeUninit, 1),
    ("str", Known::Str, 0),
    ("char", Known::Char, 0),
    ("f32", Known::F32, 0),
    ("f64", Known::F64, 0),
];

impl Elaborator<'_> {
    pub(super) fn lifetime(&mut self, name: Option<Ident>, pos: Pos) -> Result<Term> {
        match name.filter(|name| name.name.text != "'_") {
            Some(name) if name.name.text == "'static" => Ok(Term::atom(Head::Forever)),
            Some(name) => match self.scope.statics.get(name.name) {
                Some(StaticName::Term(lifetime)) => Ok(lifetime.clone()),
                _ => Err(self.scope.unbound(name, "lifetime", std::iter::empty())),
            },
            None => match &self.elision {
                Elision::Forbidden => fail(Code::Lifetime, pos, "this needs a named lifetime"),
                Elision::Is(lifetime) => Ok(lifetime.clone()),
                Elision::Inferred => Ok(Term::unknown(Sort::Lifetime)),
                Elision::Fresh => Ok(self.implicit_generic(Name::new("'_"), Sort::Lifetime, Vec::new())),
            },
        }
    }

    fn implicit_generic(&mut self, name: Name, sort: Sort, bounds: Raw) -> Term {
        let var = Term::new_var(name, sort);
        self.implicit.push(Generic { var: var.clone(), name: None, bounds, width: None });
        Term::var(&var)
    }

    pub(super) fn anonymous_generic(&mut self, bounds: &Raw, pos: Pos) -> Result<Term> {
        if !matches!(self.elision, Elision::Fresh) {
            return fail(Code::Unsupported, pos, "`impl Trait` may only be the type of a parameter");
        }
        self.check_bounds(bounds)?;
        Ok(self.implicit_generic(Name::new("impl .."), Sort::Plain { copy: is_copy_bound(bounds) }, bounds.clone()))
    }

    /// A literal or a const generic: what Rust can write as the length of an array.
    pub fn constant(&mut self, syntax: &Static) -> Result<Term> {
        let value = self.of_sort(syntax, &Sort::Int)?;
        let is_generic = |var: &Var| self.scope.constants.contains(&var.id);
        if value.as_int().is_some_and(|value| value >= 0)
            || value.as_var().is_some_and(is_generic)
            || value.as_meta().is_some()
        {
            return Ok(value);
        }
        fail(Code::Erasure, syntax.pos, format!("`{value}` must be a literal or a const generic, for Rust to know it"))
    }

    /// rustc never compares the views of a caller and a callee, so what they say must mean the same to both.
    pub(super) fn refuse_shorthand(&self, ty: &Term, pos: Pos) -> Result<()> {
        if ty.has_shorthand() && !matches!(self.elision, Elision::Inferred) {
            let message = format!("in a view or a field, `{ty}` must say which trait each associated type is of");
            return Err(error(Code::CannotInfer, pos, message).note("write `<T as Trait>::Name`"));
        }
        Ok(())
    }

    /// The cell that `addr<..>` or `ptr<..>` names.
    pub(super) fn cell_type(&mut self, syntax: &Static) -> Result<Term> {
        let ty = self.ty(syntax)?;
        if ty.is_top() {
            return fail(Code::Sort, syntax.pos, "`top` says that a cell is empty, not how large it is: name a type");
        }
        self.refuse_unsized(&ty, syntax.pos).and(self.refuse_shorthand(&ty, syntax.pos))?;
        Ok(ty.erased())
    }

    pub(super) fn refuse_unsized(&self, ty: &Term, pos: Pos) -> Result<()> {
        if ty.is_unsized() {
            fail(Code::Sort, pos, format!("a cell cannot hold `{ty}`, which has no size"))
        } else {
            Ok(())
        }
    }

    /// Brings generic parameters into scope, for the caller to take out again.
    pub(super) fn generics(&mut self, syntax: &ast::Generics, into: &mut Generics) -> Result<()> {
        for param in &syntax.params {
            let name = param.name;
            if into.params.iter().any(|earlier| earlier.var.name == name.name) {
                return fail(Code::Duplicate, name.pos, format!("`{}` is already a generic parameter", name.name));
            }
            let (sort, width) = match &param.kind {
                GenericKind::Lifetime => (Sort::Lifetime, None),
                GenericKind::Type => (Sort::Plain { copy: is_copy_bound(&param.bounds) }, None),
                GenericKind::Const(ty) => match Width::named(ty.name.text) {
                    Some(width) => (Sort::Int, Some(width)),
                    None => return fail(Code::Unsupported, ty.pos, "a const generic must have an integer type"),
                },
            };
            let var = Term::new_var(name.name, sort);
            self.note_generic(name)?;
            self.scope.constants.extend(width.map(|_| var.id));
            self.scope.statics.insert(name.name, StaticName::Term(Term::var(&var)));
            into.params.push(Generic { var, name: Some(name), bounds: param.bounds.clone(), width });
        }
        syntax.params.iter().try_for_each(|param| self.check_bounds(&param.bounds))?;
        if !syntax.predicates.is_empty() {
            self.check_predicates(&syntax.predicates)?;
            self.refuse_outer_generics(&syntax.predicates, into)?;
            into.predicates.push(syntax.predicates.clone());
        }
        Ok(())
    }

    /// Nested functions share cells, in which `T::Item` must mean the same to each.
    fn refuse_outer_generics(&self, tokens: &[RawToken], own: &Generics) -> Result<()> {
        let is_outer = |var: &Var| {
            matches!(var.sort, Sort::Plain { .. }) && own.params.iter().all(|generic| generic.var.id != var.id)
        };
        tokens.iter().try_for_each(|token| match token {
            RawToken::Group { inner, .. } => self.refuse_outer_generics(inner, own),
            RawToken::Ident(word) => match self.scope.statics.get(word.name) {
                Some(StaticName::Term(term)) if term.as_var().is_some_and(is_outer) => {
                    let message = format!(
                        "a bound that mentions `{}` must be stated on the function that declares it",
                        word.name
                    );
                    fail(Code::Unsupported, word.pos, message)
                }
                _ => Ok(()),
            },
            RawToken::Lifetime(_) | RawToken::Punct { .. } | RawToken::Literal { .. } => Ok(()),
        })
    }

    /// A generic parameter keeps its name in the expansion, so it must not capture another type's.
    pub(super) fn note_generic(&mut self, name: Ident) -> Result<()> {
        self.refuse_reserved(name)?;
        if !name.pos.in_prelude() && !self.scope.generic_names.contains(&name.name) {
            self.scope.generic_names.push(name.name);
        }
        Ok(())
    }

    pub(super) fn refuse_reserved(&self, name: Ident) -> Result<()> {
        let text = name.name.text;
        if Width::named(text).is_some()
            || KNOWN.iter().any(|known| known.0 == text)
            || matches!(text, "bool" | "'static" | "'_" | "Self")
        {
            return fail(
                Code::Duplicate,
                name.pos,
                format!("inside a block, `{text}` always has its standard meaning"),
            );
        }
        Ok(())
    }

    pub(super) fn struct_type(&mut self, record: &Rc<Struct>, name: Ident, args: &[Static], pos: Pos) -> Result<Term> {
        if args.len() != record.params.len() {
            let message =
                format!("`{}` takes {} generic arguments, lifetimes included", name.name, record.params.len());
            return fail(Code::Arity, pos, message);
        }
        let args = record.params.iter().zip(args).map(|(param, arg)| match param.sort {
            Sort::Int => self.constant(arg),
            // The parameters of a view may stand for anything; but no struct can be made of what is not plain.
            Sort::Plain { .. } if self.is_in_definition => self.ty(arg),
            _ => self.of_sort(arg, &param.sort),
        });
        Ok(Term::app(Head::Struct(record.clone()), args.collect::<Result<_>>()?))
    }

    /// A generic argument of something that the checker does not know.
    pub fn generic_argument(&mut self, syntax: &Static) -> Result<Term> {
        let term = self.term(syntax)?;
        match term.sort() {
            Sort::Lifetime => Ok(term),
            Sort::Int => self.constant(syntax),
            _ => self.conform(term, &Sort::ViewType, syntax.pos),
        }
    }

    pub fn type_path(&mut self, path: &Path, pos: Pos) -> Result<Term> {
        let (first, rest) = (&path.segments[0], &path.segments[1..]);
        let declared = self.scope.statics.get(first.name.name).filter(|_| !path.global).cloned();
        let text = first.name.name.text;
        let mut spelling = Spelling::default();
        match (declared, rest) {
            (Some(StaticName::Broken), _) => return Err(echo(pos)),
            (Some(StaticName::Struct(record)), []) => return self.struct_type(&record, first.name, &first.args, pos),
            (Some(StaticName::Term(term)), []) if first.args.is_empty() => return Ok(term),
            (Some(StaticName::Term(owner)), [member, ..]) if owner.sort().is_type() => {
                if let Some(StaticName::Term(ty)) =
                    self.scope.statics.get(Name::new(&format!("{text}::{}", member.name.name)))
                {
                    return Ok(ty.clone());
                }
                spelling.punct("<", first.name.pos);
                spelling.argument(owner);
                spelling.punct(">", first.name.pos);
            }
            (Some(_), _) => {
                let kind = ast::StaticKind::Apply(first.name, first.args.clone());
                return match rest {
                    [] => self.term(&Static { kind, pos }),
                    _ => fail(Code::Sort, pos, format!("`{text}` has no members")),
                };
            }
            (None, _) if text == "Self" => return fail(Code::Unbound, first.name.pos, "there is no `Self` here"),
            (None, []) if !path.global && is_own_word(first.name) => {
                return fail(Code::Arity, pos, format!("`{text}` takes no generic arguments"));
            }
            (None, _) => {
                if let Some(special) = self.special_path(path, pos)? {
                    return Ok(special);
                }
                if path.global {
                    spelling.punct("::", pos);
                } else {
                    self.scope.rust_names.push(first.name);
                }
                self.spell_segment(first, &mut spelling)?;
            }
        }
        for segment in rest {
            spelling.punct("::", segment.name.pos);
            self.spell_segment(segment, &mut spelling)?;
        }
        Ok(spelling.finish())
    }

    fn special_path(&mut self, path: &Path, pos: Pos) -> Result<Option<Term>> {
        let first = &path.segments[0];
        let text = if path.global { "" } else { first.name.name.text };
        Ok(match (&path.segments[1..], &first.args[..]) {
            ([], [cell]) if text == "ptr" => {
                let address = Term::new_var(Name::new("l"), Sort::Addr(self.cell_type(cell)?));
                Some(Term::exists(vec![address.clone()], Vec::new(), Term::app(Head::Ptr, vec![Term::var(&address)])))
            }
            ([], _) if text == "cells" => {
                return fail(Code::Sort, pos, "`cells<T, N>` may only be the type of a field");
            }
            ([], args) => match KNOWN.iter().find(|known| known.0 == text && known.2 == args.len()) {
                Some(known) => {
                    let types: Vec<Term> = args.iter().map(|arg| self.ty(arg)).collect::<Result<_>>()?;
                    if let Some(nth) = types.iter().position(Term::is_unsized).filter(|_| known.1 != Known::Box) {
                        return fail(
                            Code::Sort,
                            args[nth].pos,
                            format!("`{text}` cannot hold `{}`, which has no size", types[nth]),
                        );
                    }
                    Some(Term::app(Head::Known(known.1), types))
                }
                None => None,
            },
            ([member], []) => Width::named(text).and_then(|width| Term::extreme(width, member.name.name.text)),
            _ => None,
        })
    }

    fn spell_segment(&mut self, segment: &ast::Segment, spelling: &mut Spelling) -> Result<()> {
        spelling.pieces.push(Piece::Token(RawToken::Ident(segment.name)));
        for (nth, arg) in segment.args.iter().enumerate() {
            spelling.punct(if nth == 0 { "<" } else { "," }, arg.pos);
            spelling.argument(self.generic_argument(arg)?);
        }
        if !segment.args.is_empty() {
            spelling.punct(">", segment.name.pos);
        }
        Ok(())
    }
}

fn is_copy_bound(bounds: &Raw) -> bool {
    split(bounds, '+').iter().any(|bound| matches!(bound, [.., RawToken::Ident(word)] if word.name.text == "Copy"))
}

impl Term {
    /// The value of `MAX` or `MIN`.
    pub fn extreme(width: Width, name: &str) -> Option<Term> {
        let max = Term::app(Head::Max, vec![Term::width(width)]);
        match name {
            "MAX" => Some(max),
            "MIN" if width.signed => Some(Term::int(-1).minus(&max)),
            "MIN" => Some(Term::int(0)),
            _ => None,
        }
    }

    pub fn is_unsized(&self) -> bool {
        match &self.erased().kind {
            Kind::App(Head::Slice | Head::Known(Known::Str), _) => true,
            Kind::App(Head::Rust { key, .. }, _) => key.text.starts_with("(dyn"),
            _ => false,
        }
    }
}
