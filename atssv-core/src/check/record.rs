//! Struct values: making one gives up the views of its invariant, and taking one apart gives them back.

use super::coerce::Owed;
use super::names::lone_name;
use super::value::Value;
use super::{Checker, Step, refuse, refuse_noting};
use crate::elaborate::StaticName;
use crate::error::{Code, echo};
use crate::ir::{self, Operand, Rust, Statement, Unwind};
use crate::statics::decl::{Role, Struct};
use crate::statics::{Head, Kind, Subst, Term, next_id};
use crate::syntax::ast::{self, Expr, Ident, Path, Pattern};
use crate::syntax::source::Pos;
use crate::views::Want;
use crate::whole::Happening;
use std::rc::Rc;

impl Checker {
    /// The struct of the block that `path` names, with its generic arguments.
    fn struct_named(&mut self, path: &Path, pos: Pos) -> Step<Option<(Rc<Struct>, Vec<Term>)>> {
        let ([only], false) = (&path.segments[..], path.global) else { return Ok(None) };
        match self.scope.statics.get(only.name.name) {
            Some(StaticName::Struct(record)) if only.args.is_empty() => {
                let mut subst = Subst::default();
                Ok(Some((record.clone(), record.params.iter().map(|param| subst.infer(param)).collect())))
            }
            Some(_) => {
                let ty = self
                    .elaborate(|statics| statics.ty(&ast::Static { kind: ast::StaticKind::Path(path.clone()), pos }))?;
                if ty.as_var().is_some() {
                    return refuse(Code::Sort, only.name.pos, format!("`{ty}` is a parameter, not a struct"));
                }
                Ok(if let Kind::App(Head::Struct(record), args) = &ty.erased().kind {
                    Some((record.clone(), args.clone()))
                } else {
                    None
                })
            }
            None => Ok(None),
        }
    }

    /// For each field of the struct, where it is among those written.
    fn field_order(&mut self, record: &Struct, written: &[Ident], pos: Pos) -> Step<Vec<usize>> {
        let places = written
            .iter()
            .map(|name| self.elaborate(|statics| statics.field_of(record, *name)))
            .collect::<Step<Vec<usize>>>()?;
        if let Some(nth) = (0..places.len()).find(|&nth| places[..nth].contains(&places[nth])) {
            return refuse(Code::Duplicate, written[nth].pos, format!("`{}` is given twice", written[nth].name));
        }
        match (record.fields.get(), (0..record.fields().len()).find(|field| !places.contains(field))) {
            (None, _) => Err(echo(pos).into()),
            (_, Some(missing)) => {
                refuse(Code::Arity, pos, format!("the field `{}` is missing", record.fields()[missing].name.name))
            }
            _ => Ok(places),
        }
    }

    pub(super) fn record_value(
        &mut self,
        path: &Path,
        fields: &[(Ident, Expr)],
        hint: Option<&Term>,
        pos: Pos,
    ) -> Step<Value> {
        self.demand_running(pos)?;
        let since = next_id();
        let Some((record, generics)) = self.struct_named(path, pos)? else {
            return self.rust_record(path, fields, hint, pos);
        };
        let plain = Term::app(Head::Struct(record.clone()), generics.clone());
        self.reason(pos, |views| views.logic.demand_plain(&plain))?;
        if let Some(hint) = hint {
            let _ = self.views.logic.attempt(|logic| logic.unify_erased(&plain, &hint.erased(), false));
        }
        let places = self.field_order(&record, &fields.iter().map(|field| field.0).collect::<Vec<_>>(), pos)?;
        let mut subst = record.bind(&generics);
        let args: Vec<Term> =
            generics.iter().cloned().chain(record.indices().iter().map(|var| subst.infer(var))).collect();
        let (mut owed, mut codes, mut inline) = (Owed::default(), vec![None; places.len()], Vec::new());
        for ((_, expr), place) in fields.iter().zip(places) {
            if let Role::Inline { address, count } = &record.fields()[place].role {
                if lone_name(expr).is_none_or(|name| name.name.text != "top") {
                    return refuse(Code::Mismatch, expr.pos, "inline cells start out holding nothing: write `top`");
                }
                inline.push((subst.apply(count), Term::var(&subst.rename(address))));
            } else {
                codes[place] =
                    Some(self.check_into(Some(expr), &record.field_type(&args, place), &mut owed, expr.pos)?);
            }
        }
        for (count, address) in inline {
            self.views.logic.assume(&Term::int(0).le(&count));
            self.views.add(&self.views.array_of(&Term::atom(Head::Top), &count, &address));
        }
        owed.views.extend(record.invariant.get().map(|invariant| (subst.apply(invariant), Want::Own)));
        self.discharge(owed, pos)
            .map_err(|stop| stop.noting_at(record.name.pos, "the invariant of this struct must hold"))?;
        self.reason(pos, |views| views.logic.finish(since))?;
        codes.iter().flatten().try_for_each(|code| self.give_up(code, pos))?;
        self.record(pos, Happening::Stores(plain.clone()));
        self.produce(
            ir::Expr::Seal { ty: plain, fields: codes },
            &Term::app(Head::Struct(record), args),
            Unwind::Free,
            pos,
        )
    }

    fn rust_record(&mut self, path: &Path, fields: &[(Ident, Expr)], hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let values = fields.iter().map(|field| self.eval_data(&field.1, None)).collect::<Step<Vec<_>>>()?;
        let codes = fields
            .iter()
            .zip(values)
            .map(|(field, data)| Ok((field.0, self.rust_operand(data, field.1.pos)?)))
            .collect::<Step<_>>()?;
        let (code, ty) = (Rust::Record(self.rust_path(path)?, codes), self.believed(hint));
        self.run_rust(code, &[], &ty, true, pos)
    }

    pub(super) fn destructure_record(
        &mut self,
        path: &Path,
        fields: &[(Ident, Pattern)],
        value: Value,
        pos: Pos,
    ) -> Step<()> {
        let Some((record, generics)) = self.struct_named(path, pos)? else {
            return refuse_noting(
                Code::Unsupported,
                pos,
                "only a struct of this block can be taken apart by a pattern",
                "read its fields one by one",
            );
        };
        let plain = Term::app(Head::Struct(record.clone()), generics);
        let data = self.plain_data(value, pos)?;
        let data = self.presume(data, &plain, pos)?;
        self.reason(pos, |views| views.logic.subtype(&data.ty, &plain))?;
        if record.fields().iter().any(|field| matches!(field.role, Role::Inline { .. })) {
            return refuse_noting(
                Code::Borrow,
                pos,
                "a struct with inline cells cannot be taken apart",
                "move their contents out through `&mut self`",
            );
        }
        let places = self.field_order(&record, &fields.iter().map(|field| field.0).collect::<Vec<_>>(), pos)?;
        // The invariant speaks of the indices, so the value must have them.
        let ty = self.views.logic.index(&data.ty, record.name.name).solved();
        let args = ty.as_app().map_or(&[][..], |app| app.1);
        let types: Vec<Term> = (0..places.len()).map(|place| record.field_type(args, place)).collect();
        let locals: Vec<_> = types.iter().map(|ty| self.new_local(None, ty)).collect();
        self.give_up(&data.code, pos)?;
        self.record(pos, Happening::Stores(ty.erased()));
        self.emit(Statement::Unseal { ty: ty.erased(), fields: locals.clone(), value: data.code }, pos)?;
        self.views.pos = pos;
        if let Some(invariant) = record.invariant.get() {
            self.views.add(&record.bind(args).apply(invariant));
        }
        let values = fields
            .iter()
            .zip(&places)
            .map(|(field, &place)| self.open(&types[place], Operand::Local(locals[place]), field.0.name, pos))
            .collect::<Step<Vec<Value>>>()?;
        fields.iter().zip(values).try_for_each(|(field, value)| match field.1.kind {
            // It is dropped with its scope, as in Rust.
            ast::PatternKind::Wildcard => Ok(()),
            _ => self.destructure(&field.1, value, None),
        })
    }
}
