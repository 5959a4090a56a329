//! A checked program to Rust tokens.
//!
//! Assumes that the checker has accepted every `Body::Checked`. Knows nothing of views, facts or the surface tree.
//!
//! The module around a block sees only its structs and its exported functions. Everything else is inside one
//! anonymous `const`, where no outside code can name it and where `__ats` is the runtime's hidden module.

mod entry_tests;
mod exports;
mod exprs;
mod functions;
mod generics;
mod names;
mod operands;
mod patterns;
mod pieces;
mod rust;
mod spelling;
mod statements;
mod structs;
mod survey;
mod tail;
mod types;

use crate::ir::{FunId, Function, Program};
use crate::output::{Tokens, tokens, tokens_at};
use crate::syntax::source::{Pos, Sources};
use generics::Scope;
use names::Names;
use proc_macro2::{Span, TokenTree};
use std::cell::Cell;
use std::rc::Rc;
use survey::Survey;

/// `runtime` is the `$crate` of `atssv-rt`.
pub fn erase(program: &Program, sources: &Sources, runtime: &[TokenTree]) -> Tokens {
    let mut eraser = Eraser::new(program, sources, runtime);
    let (mut outside, mut inside) = (Tokens::Empty, Tokens::Empty);
    for item in &program.structs {
        let is_seen = eraser.names.bridge.is_some() || eraser.names.has_own_struct;
        if is_seen { &mut outside } else { &mut inside }.append(eraser.at_module_level(|it| it.struct_item(item)));
    }
    for (id, function) in functions_of(program) {
        inside.append(eraser.function(id, function));
    }
    for item in &program.impls {
        inside.append(eraser.impl_item(item));
    }
    eraser.free_exports(&mut outside, &mut inside);
    for (generics, ty, pos) in &program.copy_claims {
        inside.append(eraser.copy_claim(generics, ty, *pos));
    }
    for pos in &program.assumptions {
        // The only `unsafe` with the user's span, so the only one that `forbid(unsafe_code)` sees.
        inside.append(tokens_at!(sources.span(pos.first)=> const _: () = unsafe {};));
    }
    for path in sources.loaded_files() {
        let path = path.to_string_lossy().into_owned();
        inside.append(tokens!(
            const _: &[__ats::u8] = __ats::include_bytes!(#path);
        ));
    }
    let runtime: Tokens = runtime.iter().cloned().map(Tokens::Tree).collect();
    let (lints, assertions) = (pieces::allow_in_bodies(), eraser.assertions);
    tokens! {
        #outside
        #lints
        const _: () = {
            use #runtime::__private as __ats;
            #inside
            #assertions
        };
    }
}

struct Eraser<'a> {
    program: &'a Program,
    sources: &'a Sources,
    runtime: &'a [TokenTree],
    survey: Survey,
    names: Names,
    /// The generics of each internal function.
    scopes: Vec<Rc<Scope<'a>>>,
    /// Further items: mostly constants that rustc must evaluate.
    assertions: Tokens,
    crate_aliases: usize,

    /// The generics of the item being written.
    scope: Rc<Scope<'a>>,
    /// The item is outside the `const`, where there is no `__ats`.
    is_outside: bool,
    /// The generic arguments of a call are being written.
    is_in_call: bool,
    /// The user's code that is being erased.
    span: Span,
    /// Kept until `span` changes, because making it is a call into rustc.
    here: Cell<Option<Span>>,
    body: statements::Body<'a>,
}

impl<'a> Eraser<'a> {
    fn new(program: &'a Program, sources: &'a Sources, runtime: &'a [TokenTree]) -> Self {
        let survey = Survey::of(program);
        Eraser {
            program,
            sources,
            runtime,
            names: Names::of(program, sources, &survey),
            survey,
            scopes: (0..program.functions.len()).map(|id| Rc::new(Scope::internal(program, sources, id))).collect(),
            assertions: Tokens::Empty,
            crate_aliases: 0,
            scope: Rc::default(),
            is_outside: false,
            is_in_call: false,
            span: Span::call_site(),
            here: Cell::new(None),
            body: statements::Body::default(),
        }
    }

    fn at_module_level(&mut self, write: impl FnOnce(&mut Self) -> Tokens) -> Tokens {
        self.is_outside = true;
        let tokens = write(self);
        self.is_outside = false;
        tokens
    }

    /// The path of the runtime's hidden module.
    fn hidden(&self) -> Tokens {
        let here = self.here();
        if !self.is_outside {
            return tokens_at!(here=> __ats);
        }
        let placed = self.runtime.iter().cloned().map(|mut token| {
            token.set_span(token.span().located_at(self.span));
            Tokens::Tree(token)
        });
        let runtime: Tokens = placed.collect();
        tokens_at!(here=> #runtime::__private)
    }

    /// For tokens that are the macro's own to hygiene and lints, but whose errors point at the user's code.
    fn here(&self) -> Span {
        if self.is_in_call {
            return self.span;
        }
        let here = self.here.get().unwrap_or_else(|| Span::call_site().located_at(self.span));
        self.here.set(Some(here));
        here
    }

    /// rustc blames the whole block for a generic argument that is the macro's, in a call that is the user's.
    fn in_call(&mut self, write: impl FnOnce(&mut Self) -> Tokens) -> Tokens {
        let outer = std::mem::replace(&mut self.is_in_call, true);
        let tokens = write(self);
        self.is_in_call = outer;
        tokens
    }

    fn go_to(&mut self, pos: Pos) -> Span {
        self.return_to(self.sources.span(pos.first));
        self.span
    }

    fn return_to(&mut self, span: Span) {
        (self.span, self.here) = (span, Cell::new(None));
    }

    fn callee(&self, id: FunId) -> Option<&'a Function> {
        self.program.functions.get(id)?.as_ref()
    }
}

fn functions_of(program: &Program) -> impl Iterator<Item = (FunId, &Function)> {
    program.functions.iter().enumerate().filter_map(|(id, function)| Some((id, function.as_ref()?)))
}

/// A function and those that it is nested in, outermost first.
fn lineage(program: &Program, id: FunId) -> Vec<(FunId, &Function)> {
    let find = |id: FunId| Some((id, program.functions.get(id)?.as_ref()?));
    let mut chain: Vec<_> = std::iter::successors(find(id), |(_, function)| find(function.parent?)).collect();
    chain.reverse();
    chain
}
