//! Blocks and statements, and the guards that stand over those that must not unwind freely.

use super::Eraser;
use super::functions::next_argument;
use super::names::hygienic;
use super::operands::Waiting;
use super::pieces::lifetime;
use super::types::{Mode, is_scalar, shape};
use crate::ir::{Expr, FunId, Function, GenericArg, Label, LocalId, Operand, Pattern, Place, Rust, Statement, Unwind};
use crate::output::{Tokens, tokens, tokens_at};
use crate::statics::{Head, Kind, Term};
use proc_macro2::{Ident, Span};

/// The state of the function body that is being written.
#[derive(Default)]
pub struct Body<'a> {
    pub function: FunId,
    /// The blocks around the current statement, outermost first.
    pub frames: Vec<Frame<'a>>,
    pub waiting: Waiting,
    /// Type aliases to declare at its top.
    pub aliases: Vec<Tokens>,
    /// What it has written inside `fn(..)`, where an elided lifetime would mean "for all".
    pub function_arguments: Vec<Term>,
    /// Each use of a local so far.
    pub mentioned: Vec<LocalId>,
    /// A tail call has become a jump to its top.
    pub loops: bool,
}

impl Body<'_> {
    pub fn of(function: FunId) -> Self {
        Body { function, ..Body::default() }
    }
}

pub struct Frame<'a> {
    pub block: &'a [Statement],
    /// Which of its statements is being written.
    pub at: usize,
    pub nesting: Nesting<'a>,
}

#[derive(Clone, Copy)]
pub enum Nesting<'a> {
    Function,
    /// A scope, or a branch of an `if`.
    Plain,
    Arm(&'a Pattern),
    Loop,
    Closure,
}

impl<'a> Eraser<'a> {
    /// The statements of a block, without braces.
    pub(super) fn block(&mut self, block: &'a [Statement], nesting: Nesting<'a>) -> Tokens {
        let (span, depth) = (self.span, self.body.frames.len());
        self.body.frames.push(Frame { block, at: 0, nesting });
        let tokens = self.later(|this| {
            let (mut tokens, mut at) = (Tokens::Empty, 0);
            while at < block.len() {
                this.body.frames[depth].at = at;
                at += this.step(&block[at..], &mut tokens);
            }
            this.release(&mut tokens);
            tokens
        });
        self.body.frames.pop();
        self.return_to(span);
        tokens
    }

    /// Writes the first statement of `rest`, and says how many that has dealt with.
    fn step(&mut self, rest: &'a [Statement], tokens: &mut Tokens) -> usize {
        let (written, count) = match &rest[0] {
            Statement::Let { local, value, unwind, pos } => {
                self.go_to(*pos);
                if local.is_some_and(|local| self.hold_back(local, value)) {
                    return 1;
                }
                let unwind = if self.cannot_panic(value) { &Unwind::Free } else { unwind };
                match (self.tail_call(*local, value, unwind), self.renaming(*local, rest.get(1))) {
                    (Some(args), _) => (self.jump(args), rest.len()),
                    (None, Some(name)) => (self.definition(Some(name), value, unwind), 2),
                    (None, None) if self.is_returned(*local, value, unwind, rest.get(1)) => {
                        let value = self.expr(value);
                        (tokens_at!(self.span=> return #value;), 2)
                    }
                    (None, None) => (self.definition(*local, value, unwind), 1),
                }
            }
            other => (self.statement(other), 1),
        };
        self.release(tokens);
        tokens.append(written);
        count
    }

    /// The local that the next statement moves this temporary into.
    fn renaming(&self, temporary: Option<LocalId>, next: Option<&Statement>) -> Option<LocalId> {
        let Statement::Let { local: Some(name), value: Expr::Use(Operand::Local(source)), .. } = *next? else {
            return None;
        };
        let erased = |local: LocalId| self.program.locals[local].ty.erased();
        (temporary == Some(source) && self.is_temporary(source) && erased(source).same(&erased(name))).then_some(name)
    }

    /// Whether the next statement returns this temporary, a number or a pointer that no Rust code computes.
    fn is_returned(&self, local: Option<LocalId>, value: &Expr, unwind: &Unwind, next: Option<&Statement>) -> bool {
        let Some(&Statement::Return { value: Operand::Local(returned), .. }) = next else { return false };
        local == Some(returned)
            && matches!((value, unwind), (Expr::Call { .. } | Expr::Binary { .. } | Expr::Read { .. }, Unwind::Free))
            && self.is_temporary(returned)
            && is_scalar(&self.program.locals[returned].ty)
            && !self.body.frames.iter().any(|frame| matches!(frame.nesting, Nesting::Closure))
    }

    fn cannot_panic(&self, value: &Expr) -> bool {
        let Expr::Call { function, generics, args, .. } = value else { return false };
        if generics.iter().any(|(GenericArg::Exact(ty) | GenericArg::Loose(ty))| ty.has_open_type()) {
            return false;
        }

        let is_quiet = |arg: &Rust| match arg {
            Rust::Place(place) | Rust::Borrow { place, .. } => self.is_quiet(place),
            _ => matches!(arg, Rust::Operand(_) | Rust::Literal(..)),
        };
        let may_coerce = |callee: &Function| {
            callee.result.has_shorthand()
                || callee.params.iter().any(|&param| self.program.locals[param].ty.has_shorthand())
        };
        self.callee(*function).is_some_and(|callee| !callee.may_panic && !may_coerce(callee))
            && args.iter().all(is_quiet)
    }

    /// Whether reaching the place runs none of the user's code and tests no index.
    fn is_quiet(&self, place: &Place) -> bool {
        match place {
            Place::Local(_) | Place::Loan { .. } => true,
            Place::Sealed { base, .. } | Place::Shared(base) => self.is_quiet(base),
            Place::Deref(base) => self.is_reference(base),
            Place::Field(..) | Place::Index(..) | Place::Range(..) => false,
        }
    }

    pub(super) fn is_reference(&self, place: &Place) -> bool {
        let Place::Local(local) = place else { return false };
        matches!(shape(&self.program.locals[*local].ty).kind, Kind::App(Head::Ref(_), _))
    }

    fn jump(&mut self, args: &'a [Rust]) -> Tokens {
        self.body.loops = true;
        // No argument can name these variables, so they may be assigned one by one.
        let assign = |(position, arg): (usize, Tokens)| {
            let target = next_argument(position);
            tokens!(#target = #arg;)
        };
        let assignments: Tokens = self.arguments(args).into_iter().enumerate().map(assign).collect();
        tokens!(#assignments continue '__ats_again;)
    }

    /// `x`, `mut x`, or `x @ _` where a unit struct of the module could take the name for a pattern.
    pub(super) fn binding(&mut self, local: LocalId) -> Tokens {
        let name = self.local(local);
        match &self.program.locals[local] {
            local if local.mutable => tokens!(mut #name),
            local if is_scalar(&local.ty) => tokens!(#name),
            _ => tokens_at!(name.span()=> #name @ _),
        }
    }

    /// `x: T`, so that rustc checks what the checker believes.
    pub(super) fn typed_binding(&mut self, local: LocalId) -> Tokens {
        let (binding, ty) = (self.binding(local), &self.program.locals[local].ty);
        if shape(ty).as_meta().is_some() {
            return binding;
        }
        let ty = self.loose(ty);
        tokens_at!(self.span=> #binding: #ty)
    }

    fn definition(&mut self, local: Option<LocalId>, value: &'a Expr, unwind: &'a Unwind) -> Tokens {
        let span = self.span;
        let written = self.expr(value);
        let statement = match (local.filter(|&local| !self.is_unread_unit(local, value)), value) {
            (Some(local), _) => {
                let is_evident = match value {
                    Expr::Use(_) => is_scalar(&self.program.locals[local].ty),
                    _ => matches!(value, Expr::Read { .. } | Expr::Offset { .. } | Expr::FieldAddress { .. }),
                };
                let binding = if is_evident { self.binding(local) } else { self.typed_binding(local) };
                tokens_at!(span=> let #binding = #written;)
            }
            (None, Expr::Call { .. } | Expr::Primitive { .. } | Expr::Write { .. }) => tokens_at!(span=> #written;),
            (None, _) => tokens_at!(span=> (#written);),
        };
        self.guarded(statement, unwind)
    }

    /// Whether the local only receives the `()` that a function is declared to give.
    fn is_unread_unit(&self, local: LocalId, value: &Expr) -> bool {
        self.survey.uses[local] == 0
            && self.program.locals[local].name.is_none()
            && match value {
                Expr::Call { function, .. } => {
                    self.callee(*function).is_some_and(|callee| shape(&callee.result).is_unit())
                }
                Expr::Primitive { .. } => shape(&self.program.locals[local].ty).is_unit(),
                _ => false,
            }
    }

    /// The statement's temporaries are dropped at its semicolon, while the guard is still armed.
    fn guarded(&mut self, statement: Tokens, unwind: &'a Unwind) -> Tokens {
        let guard = match unwind {
            Unwind::Free => return statement,
            Unwind::Abort => tokens!(__ats::Abort),
            Unwind::CleanUp(block) => {
                let block = self.block(block, Nesting::Closure);
                tokens!(__ats::clean_up(move || { #block }))
            }
        };
        tokens!(let __ats_guard = #guard; #statement __ats::forget(__ats_guard);)
    }

    fn statement(&mut self, statement: &'a Statement) -> Tokens {
        let span = self.span;
        match statement {
            Statement::Let { local, value, unwind, .. } => self.definition(*local, value, unwind),
            Statement::Split(locals, value) => {
                let bindings: Vec<_> = locals.iter().map(|&local| self.binding(local)).collect();
                let (types, value) = (self.local_types(locals, Mode::Loose), self.operand(value));
                tokens_at!(span=> let (#(#bindings,)*): (#(#types,)*) = #value;)
            }
            Statement::Unseal { ty, fields, value } => self.unseal(ty, fields, value),
            Statement::Declare(local) => {
                let binding = self.typed_binding(*local);
                tokens_at!(span=> let #binding;)
            }
            Statement::Assign { place, value, unwind, pos } => {
                let span = self.go_to(*pos);
                let (value, place) = (self.operand(value), self.later(|this| this.place(place)));
                self.guarded(tokens_at!(span=> #place = #value;), unwind)
            }
            Statement::Stack { pointer, cell, count } => self.stack(*pointer, cell, count),
            Statement::Scope(block) => {
                let block = self.block(block, Nesting::Plain);
                tokens_at!(span=> { #block })
            }
            Statement::If(test, yes, no) => self.branch(test, yes, no),
            Statement::Match { value, arms, pos, .. } => {
                self.go_to(*pos);
                self.match_statement(value, arms)
            }
            Statement::Loop(id, block) => {
                let (label, block) = (label(*id), self.block(block, Nesting::Loop));
                tokens_at!(span=> #label: loop { #block })
            }
            Statement::Break(id) => {
                let label = label(*id);
                tokens_at!(span=> break #label;)
            }
            Statement::Continue(id) => {
                let label = label(*id);
                tokens_at!(span=> continue #label;)
            }
            Statement::Return { value, .. } => {
                let value = self.operand(value);
                tokens_at!(span=> return #value;)
            }
            Statement::Unreachable => tokens_at!(span=> __ats::contradiction();),
        }
    }

    fn branch(&mut self, test: &Operand, yes: &'a [Statement], no: &'a [Statement]) -> Tokens {
        let (test, yes) = (self.operand(test), self.block(yes, Nesting::Plain));
        if no.is_empty() {
            return tokens_at!(self.span=> if #test { #yes });
        }
        let no = self.block(no, Nesting::Plain);
        tokens_at!(self.span=> if #test { #yes } else { #no })
    }

    fn stack(&mut self, pointer: LocalId, cell: &Term, count: &Term) -> Tokens {
        let (cell, count) = (self.ty(cell, Mode::Written), self.ty(count, Mode::Written));
        let (cells, pointer) = (hygienic(&format!("__ats_cells{pointer}"), self.span), self.binding(pointer));
        tokens_at! {self.span=>
            let mut #cells = __ats::MaybeUninit::<[#cell; #count]>::uninit();
            let #pointer = __ats::open_mut(&mut #cells);
        }
    }
}

fn label(id: Label) -> Tokens {
    lifetime(Ident::new(&format!("loop_{id}"), Span::mixed_site()))
}
