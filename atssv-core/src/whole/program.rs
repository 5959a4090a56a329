//! Checks a block from its declarations to the program that is erased.

use super::cells::Cells;
use super::{CallGraph, Unit, Verdicts, cells, effects, export, nameable};
use crate::check::Checker;
use crate::elaborate::{Declared, Global, Scope, Signature, declare};
use crate::error::{Code, Error, Result, error, fail};
use crate::ir::{self, Body};
use crate::statics::decl::outcome_parts;
use crate::statics::{Head, Pass, Term, take_excess};
use crate::syntax::ast::{self, Block, FunKind};
use crate::views::{Lemma, Views};
use std::rc::Rc;

/// What one block leaves to those that build on it: the prelude, to every other.
#[derive(Clone, Default)]
pub struct Environment {
    pub scope: Scope,
    pub array: Option<Head>,
    pub functions: Vec<Option<Rc<Signature>>>,
    pub lemmas: Vec<Rc<Lemma>>,
}

pub struct Checked {
    pub program: ir::Program,
    pub errors: Vec<Error>,
    pub environment: Environment,
    /// For each function, whether its body leaves each cell of its signature open.
    #[cfg(test)]
    pub generic_cells: Vec<Vec<bool>>,
}

/// Without `bodies`, only declarations are read.
pub fn check_block(block: &Block, environment: Environment, bodies: bool) -> Checked {
    let Environment { mut scope, array, mut functions, mut lemmas } = environment;
    let (mut views, first) = (Views::default(), functions.len());
    views.array = array;
    let mut declarations = declare(block, &mut scope, &mut views, first);
    let mut verdicts = Verdicts(vec![None; first]);
    for declared in &mut declarations.functions {
        let misuse = check_attributes(&declared.syntax)
            .and_then(|()| declared.signature.as_deref().map_or(Ok(()), check_borrowed))
            .err();
        verdicts.0.push(declared.error.take().or(misuse));
        functions.push(declared.signature.clone());
        if let (Some(signature), true, None) =
            (&declared.signature, declared.syntax.attributes.auto, &verdicts.0[declared.id])
        {
            lemmas.push(Rc::new(Lemma {
                function: declared.id,
                borrowed: declared.syntax.attributes.borrowed,
                scheme: signature.scheme.clone(),
            }));
        }
    }
    let units =
        |range: std::ops::Range<usize>| range.map(|id| Unit::new(id, functions[id].clone())).collect::<Vec<Unit>>();
    let mut checker = Checker::new(scope, views, units(0..first));
    checker.units.extend(units(first..functions.len()));
    checker.lemmas.clone_from(&lemmas);
    for declared in declarations.functions.iter().filter(|_| bodies) {
        if let (Some(signature), None) = (&declared.signature, &verdicts.0[declared.id]) {
            let events = checker.events.len();
            let globals = checker.scope.globals.len();
            if declared.syntax.attributes.refused.is_some() {
                reveal_refused(&mut checker.scope, &declarations.functions, declared);
            }
            verdicts.0[declared.id] = checker.check_function(signature).err();
            checker.scope.globals.truncate(globals);
            if verdicts.0[declared.id].is_some() {
                checker.events.truncate(events);
                checker.units[declared.id].cells.clear();
            }
        }
    }
    let (mut program, mut errors) = (declarations.program, declarations.errors);
    let finisher =
        Finisher { checker: &mut checker, verdicts, declared: &declarations.functions, no_abort: block.no_abort };
    if bodies {
        errors.extend(finisher.finish(&mut program, declarations.boxes_reach_rust));
    } else {
        errors.extend(finisher.verdicts.0.into_iter().flatten());
    }
    errors.extend(name_clashes(&checker.scope));
    (checker.scope.generic_names, checker.scope.rust_names) = Default::default();
    program.locals = checker.locals;
    Checked {
        program,
        errors,
        environment: Environment { scope: checker.scope, array: checker.views.array, functions, lemmas },
        #[cfg(test)]
        generic_cells: checker.units.iter().map(Unit::open_cells).collect(),
    }
}

/// Functions that are to be refused can call themselves and each other, though nothing else can call them.
fn reveal_refused(scope: &mut Scope, all: &[Declared], current: &Declared) {
    for declared in
        all.iter().filter(|declared| declared.syntax.attributes.refused.is_some() && declared.owner.is_none())
    {
        let name = declared.syntax.name.name;
        if let Some(signature) =
            declared.signature.clone().filter(|_| declared.id == current.id || scope.globals.get(name).is_none())
        {
            scope.globals.insert(name, Global::Function(signature));
        }
    }
}

pub fn check_attributes(syntax: &ast::Fun) -> Result<()> {
    let is_lemma = matches!(syntax.kind, FunKind::Proof)
        || matches!(syntax.kind, FunKind::Axiom(_)) && !syntax.attributes.borrowed;
    if (syntax.attributes.auto || syntax.attributes.borrowed) && !is_lemma {
        return fail(Code::Unsupported, syntax.name.pos, "`#[auto]` and `#[borrowed]` are for a `prfun`");
    }
    if syntax.attributes.auto && syntax.attributes.refused.is_some() {
        return fail(Code::Unsupported, syntax.name.pos, "inference cannot use a lemma that is to be refused");
    }
    Ok(())
}

/// Inference and borrowing apply a lemma by handing it views outright.
pub fn check_borrowed(signature: &Signature) -> Result<()> {
    let (attributes, scheme) = (&signature.syntax.attributes, &signature.scheme);
    let borrows = scheme.shape.passes.iter().any(|pass| *pass != Pass::Owned) || scheme.to_type().has_borrow();
    if (attributes.auto || attributes.borrowed) && borrows {
        return fail(
            Code::Borrow,
            signature.syntax.name.pos,
            "a lemma that is `#[auto]` or `#[borrowed]` must take and give plain views",
        );
    }
    Ok(())
}

/// A type may be emitted inside any function, where a generic parameter of the same name would capture it.
fn name_clashes(scope: &Scope) -> Option<Error> {
    let clash = scope.rust_names.iter().find(|name| scope.generic_names.contains(&name.name))?;
    let message = format!("`{}` is not a generic parameter here, but it is one elsewhere in this block", clash.name);
    Some(error(Code::Duplicate, clash.pos, message).note("declare it as a parameter here too, or rename one of them"))
}

struct Finisher<'a> {
    checker: &'a mut Checker,
    verdicts: Verdicts,
    declared: &'a [Declared],
    no_abort: bool,
}

impl Finisher<'_> {
    fn finish(mut self, program: &mut ir::Program, boxes_reach_rust: bool) -> Vec<Error> {
        let Checker { units, events, views, .. } = &mut *self.checker;
        self.verdicts.0.resize(units.len(), None);
        let by_function = CallGraph::new(units, events, |units, unit| units[unit].host);
        effects::check_termination(&by_function, &mut self.verdicts);
        let cells = cells::infer(&by_function, views, &mut self.verdicts);
        let stored = nameable::check(&by_function, &mut self.verdicts);
        let effects =
            effects::infer(&CallGraph::new(units, events, |_, unit| unit), boxes_reach_rust, &mut self.verdicts);
        for (unit, abort) in units.iter().zip(&effects.aborts) {
            if let Some((signature, abort)) = unit
                .signature
                .as_ref()
                .zip(abort.as_ref())
                .filter(|(signature, _)| self.no_abort || signature.syntax.attributes.no_abort)
            {
                self.verdicts.refuse(unit.root, effects::abort_error(signature.syntax.name.pos, abort));
            }
        }
        let mut exports: Vec<Option<ir::Export>> = units.iter().map(|_| None).collect();
        for declared in self.declared {
            let panics = effects.panic_sites[declared.id].clone();
            exports[declared.id] =
                self.export(declared, &cells[declared.id]).map(|export| ir::Export { panics, ..export });
            if let (FunKind::Axiom(keyword) | FunKind::Foreign(keyword), None) =
                (declared.syntax.kind, &declared.syntax.attributes.refused)
            {
                program.assumptions.push(keyword);
            }
            if let (Some(owner), true) =
                (declared.owner, exports[declared.id].is_some() && declared.syntax.attributes.refused.is_none())
            {
                program.impls[owner].functions.push(declared.id);
            }
        }
        // It is no one function's, so `#[refused]` cannot expect it.
        let excess = take_excess().zip(self.declared.first());
        let excess = excess.map(|(limit, declared)| error(Code::Limit, declared.syntax.name.pos, limit));
        for (id, ((cells, stored), export)) in cells.into_iter().zip(stored).zip(exports).enumerate() {
            let function = self.function(id, cells);
            program.functions.push(function.map(|function| ir::Function {
                stored,
                export,
                may_panic: effects.panics[id],
                may_abort: effects.aborts[id].is_some(),
                ..function
            }));
        }
        self.declared
            .iter()
            .filter_map(|declared| judge(&declared.syntax, self.verdicts.0[declared.id].take()))
            .chain(excess)
            .collect()
    }

    fn export(&mut self, declared: &Declared, cells: &Cells) -> Option<ir::Export> {
        let signature = declared.signature.as_ref()?;
        if !signature.context.is_trait && (declared.syntax.visibility.is_empty() || declared.loaded) {
            return None;
        }
        match export::export(signature, cells.closed.clone(), &mut self.checker.views) {
            Ok(export) => Some(export),
            Err(error) => {
                self.verdicts.refuse(declared.id, error);
                (!signature.is_proof()).then(|| export::bare_export(signature, cells.closed.clone()))
            }
        }
    }

    fn function(&mut self, id: usize, cells: Cells) -> Option<ir::Function> {
        let unit = &mut self.checker.units[id];
        let (signature, code, parent, root) = (unit.signature.clone()?, unit.code.take(), unit.parent, unit.root);
        let is_tested = self.checker.units[root].signature.as_ref()?.syntax.attributes.refused.is_some();
        let is_refused = self.verdicts.0[root].is_some();
        let is_in_proof = parent.is_some_and(|parent| {
            self.checker.units[parent].signature.as_ref().is_some_and(|parent| parent.is_proof())
        });
        if signature.is_proof()
            || matches!(signature.syntax.kind, FunKind::Primitive { .. })
            || is_tested
            || is_in_proof
            || (is_refused && parent.is_some())
        {
            return None;
        }
        let (params, body) = match code.filter(|_| !is_refused) {
            Some((params, block)) => (params, Body::Checked(block)),
            None => (self.bare_parameters(&signature), if is_refused { Body::Refused } else { Body::Foreign }),
        };
        Some(ir::Function {
            name: signature.syntax.name,
            attributes: signature.syntax.attributes.carried.clone(),
            parent,
            self_type: signature.context.self_type.clone(),
            generics: signature.generics.clone(),
            cells: cells.generic,
            params,
            result: outcome_parts(&signature.scheme.outcome).1.clone(),
            body,
            stored: Vec::new(),
            may_panic: false,
            may_abort: false,
            export: None,
        })
    }

    fn bare_parameters(&mut self, signature: &Signature) -> Vec<ir::LocalId> {
        let values = signature
            .syntax
            .params
            .iter()
            .zip(&signature.scheme.params)
            .zip(&signature.scheme.shape.passes)
            .filter(|(_, pass)| **pass == Pass::Value);
        let locals = values.map(|((param, ty), _): ((&ast::Param, &Term), _)| {
            self.checker.locals.push(ir::Local { name: param.name, ty: ty.clone(), mutable: false });
            self.checker.locals.len() - 1
        });
        locals.collect()
    }
}

/// The error to report for a function, given what `#[refused]` expects of it.
fn judge(syntax: &ast::Fun, verdict: Option<Error>) -> Option<Error> {
    let Some((expected, pos)) = &syntax.attributes.refused else { return verdict };
    if !Code::ALL.iter().any(|code| code.name() == expected) {
        let names: Vec<&str> = Code::ALL.iter().map(|code| code.name()).collect();
        return Some(
            error(Code::Unbound, *pos, format!("there is no error called `{expected}`"))
                .note(format!("the names are {}", names.join(", "))),
        );
    }
    match verdict {
        Some(found) if found.echo => Some(found),
        Some(found) if found.code.name() == expected => None,
        Some(found) => {
            let message = format!(
                "`{}` is to be refused with [{expected}], but the error is [{}] {}",
                syntax.name.name,
                found.code.name(),
                found.message
            );
            Some(error(Code::NotRefused, found.pos, message).note_at(*pos, "expected here"))
        }
        None => Some(error(
            Code::NotRefused,
            *pos,
            format!("`{}` is to be refused with [{expected}], but it is accepted", syntax.name.name),
        )),
    }
}
