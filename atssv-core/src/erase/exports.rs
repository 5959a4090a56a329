//! The safe faces of functions: `impl` blocks, and free functions at module level.
//!
//! A free function reaches into the `const` through an associated function of the block's bridge type. The module
//! around can call that too, so it is there that the guards are tested.

use super::Eraser;
use super::functions::{arena, has_attribute};
use super::generics::{Face, Origin, Scope, turbofish};
use super::names::{hygienic, is_word};
use super::pieces::{allow_in_signatures, doc_section, is_reserved, trusted, word};
use super::types::{Mode, shape, value_params};
use crate::ir::{Export, FunId, Function, Impl, Implements};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Term};
use proc_macro2::{Ident, Span};
use std::rc::Rc;

/// An exported function, with the names of its parameters.
pub struct Exported<'a> {
    id: FunId,
    pub function: &'a Function,
    pub export: &'a Export,
    pub params: Vec<Ident>,
}

impl<'a> Eraser<'a> {
    pub(super) fn impl_item(&mut self, item: &'a Impl) -> Tokens {
        let mut members = Tokens::Empty;
        for &id in &item.functions {
            let Some(exported) = self.enter_export(id) else { continue };
            let heading = self.heading(&exported, matches!(item.implements, Implements::Nothing));
            let (signature, body) = (self.signature(&exported), self.guarded_call(&exported));
            // rustc blames the whole block for a signature that ends in the macro's tokens, unless the body does too.
            let span = if matches!(item.implements, Implements::Nothing) { self.span } else { self.here() };
            members.append(tokens_at!(span=> #heading #signature { #body }));
        }
        self.scope = Rc::new(Scope::of(&item.generics, self.sources));
        for (name, ty) in &item.types {
            let (name, ty) = (word(self.sources, *name), self.ty(ty, Mode::Written));
            members.append(tokens_at!(name.span()=> type #name = #ty;));
        }
        let implements = match &item.implements {
            Implements::Nothing => Tokens::Empty,
            Implements::Drop => tokens_at!(self.here()=> __ats::Drop for),
            Implements::Trait(path) => {
                let path = self.verbatim(path);
                tokens_at!(self.span=> #path for)
            }
        };
        let (attributes, target) = (self.attributes(&item.attributes, |_| true), self.ty(&item.target, Mode::Written));
        let (generics, clauses) = (self.declared_generics(0, Face::Public), self.where_clause(0, tokens!()));
        tokens_at!(self.span=> #attributes impl #generics #implements #target #clauses { #members })
    }

    pub(super) fn free_exports(&mut self, outside: &mut Tokens, inside: &mut Tokens) {
        let Some(bridge) = self.names.bridge.clone() else { return };
        let (lints, mut members) = (allow_in_signatures(), Tokens::Empty);
        for id in self.names.free.clone() {
            let Some(exported) = self.enter_export(id) else { continue };
            let (span, name, args) = (self.span, word(self.sources, exported.function.name), &exported.params);
            let tracking = self.attributes(&exported.function.attributes, |name| name == "track_caller");
            let (signature, body) = (self.signature(&exported), self.guarded_call(&exported));
            members.append(tokens_at!(span=> #[inline] #tracking #signature { #body }));

            let (heading, signature) =
                (self.heading(&exported, true), self.at_module_level(|it| it.signature(&exported)));
            // With the function's span, so that a backtrace leads there.
            let bridge = Ident::new(&bridge.to_string(), span);
            let types = self.scope.params.iter().filter(|param| !param.is_lifetime());
            let generics = turbofish(&types.filter_map(|param| param.spelling()).collect::<Vec<_>>());
            outside.append(tokens_at!(span=> #lints #heading #signature { #bridge::#name #generics(#(#args),*) }));
        }
        outside.append(tokens!(#lints struct #bridge {}));
        inside.append(tokens!(impl #bridge { #members }));
    }

    fn enter_export(&mut self, id: FunId) -> Option<Exported<'a>> {
        let function = self.callee(id)?;
        let export = function.export.as_ref()?;
        let span = self.go_to(function.name.pos);
        self.scope = Rc::new(Scope::export(&function.generics, export.inherited.0, self.sources));
        let name_of = |(position, &param): (usize, &usize)| match self.program.locals[param].name {
            Some(name) if name.name.text == "self" && position == 0 && function.self_type.is_some() => {
                self.sources.ident(name)
            }
            Some(name) if is_word(name.name.text) && !is_reserved(name.name.text) => word(self.sources, name),
            _ => hygienic(&format!("_{position}"), span),
        };
        Some(Exported { id, function, export, params: function.params.iter().enumerate().map(name_of).collect() })
    }

    /// Attributes, docs and visibility. A trait's method keeps the trait's docs if there is nothing to add.
    fn heading(&self, Exported { function, export, .. }: &Exported, is_inherent: bool) -> Tokens {
        let mut heading = self.attributes(&function.attributes, |_| true);
        if is_inherent || !export.tests.is_empty() || function.may_abort || has_attribute(function, &["doc"]) {
            heading.append(self.contract(function, export));
        }
        if !has_attribute(function, &["inline"]) {
            heading.append(tokens!(#[inline]));
        }
        if is_inherent {
            heading.append(self.verbatim(&export.visibility));
        }
        heading
    }

    fn contract(&self, function: &Function, export: &Export) -> Tokens {
        let mut panics: Vec<String> = export.tests.iter().map(|(_, text)| format!("- Unless `{text}`.")).collect();
        panics.extend(export.panics.iter().map(|&pos| format!("- If `{}` does.", self.sources.excerpt(pos))));
        if export.panics.is_empty() && function.may_panic {
            panics.push("- If a destructor does.".into());
        }
        let promises: Vec<String> = export.promises.iter().map(|&pos| format!("- {}", self.quotation(pos))).collect();
        let aborts =
            function.may_abort.then(|| "If a panic would leave borrowed memory in a broken state.".to_string());
        let sections = [("Panics", &panics[..]), ("Promises", &promises), ("Aborts", aborts.as_slice())];
        sections.into_iter().map(|(title, lines)| doc_section(title, lines)).collect()
    }

    fn signature(&mut self, exported: &Exported) -> Tokens {
        let Exported { function, export, .. } = exported;
        let mut params = Vec::new();
        for (name, &param) in exported.params.iter().zip(&function.params) {
            params.push(self.parameter(name, &shape(&self.program.locals[param].ty), function.self_type.as_ref()));
        }
        let (name, result) = (word(self.sources, function.name), self.result(&function.result));
        let generics = self.declared_generics(export.inherited.0, Face::Public);
        let clauses = self.where_clause(export.inherited.1, tokens!());
        tokens_at!(self.span=> fn #name #generics(#(#params),*) #result #clauses)
    }

    fn parameter(&mut self, name: &Ident, ty: &Term, self_type: Option<&Term>) -> Tokens {
        let is_receiver = |ty: &Term| name == "self" && self_type.is_some_and(|own| own.erased().same(&ty.erased()));
        match ty.as_app() {
            _ if is_receiver(ty) => tokens!(#name),
            Some((Head::Ref(mutable), [lifetime, target])) if is_receiver(target) => {
                let (lifetime, mutable) =
                    (self.reference_lifetime(lifetime, Mode::Written), mutable.then(|| tokens!(mut)));
                tokens_at!(self.here()=> &#lifetime #mutable #name)
            }
            Some((Head::Fun(shape), args @ [.., result])) if !shape.linear => {
                let params = self.types(value_params(shape, args), Mode::Written);
                let (hidden, result) = (self.hidden(), self.result(result));
                tokens_at!(self.here()=> #name: impl #hidden::Fn(#(#params),*) #result)
            }
            _ => {
                let ty = self.ty(ty, Mode::Written);
                tokens!(#name: #ty)
            }
        }
    }

    /// Tests the guards, then calls the internal function.
    fn guarded_call(&mut self, exported: &Exported) -> Tokens {
        let Exported { id, function, export, .. } = *exported;
        let mut body = self.entry_tests(exported);
        let mut args = Vec::new();
        for (name, &param) in exported.params.iter().zip(&function.params) {
            if let Some((Head::Fun(shape), types)) = shape(&self.program.locals[param].ty).as_app()
                && !shape.linear
            {
                body.append(wrap_closure(name, value_params(shape, types).len()));
            }
            args.push(tokens!(#name));
        }
        if self.survey.functions[id].needs_arena {
            let arena = arena();
            body.append(tokens!(let #arena = __ats::Arena::new();));
            args.push(tokens!(&#arena));
        }
        let mut generics = Vec::new();
        for param in self.scopes[id].clone().params.iter().filter(|param| !param.is_lifetime()) {
            generics.push(match param.origin {
                Origin::Cell(index) => match export.cells.get(index) {
                    Some(cell) => self.ty(cell, Mode::Supplied),
                    None => self.bug("an export lacks a cell"),
                },
                Origin::Generic(_) | Origin::Enclosing => self.ty(&Term::var(param.var), Mode::Supplied),
            });
        }
        let (name, generics) = (&self.names.functions[id], turbofish(&generics));
        tokens_at!(self.span=> #body #name #generics(#(#args),*))
    }
}

/// Shadows an `impl Fn` with a function value that borrows it.
fn wrap_closure(name: &Ident, arity: usize) -> Tokens {
    let args: Vec<_> = (0..arity).map(|position| Ident::new(&format!("__ats_{position}"), Span::call_site())).collect();
    // No function value outlives the exported call, and the parameter does.
    let value = trusted(tokens!(__ats::Func::small(#name)));
    tokens! {
        let #name = |(#(#args,)*)| #name(#(#args),*);
        let #name = #value;
    }
}
