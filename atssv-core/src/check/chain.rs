//! Calls into Rust, one after another in a single statement.

use super::call::Argument;
use super::loan::{Loan, Purpose};
use super::place::{Projection, Root, Spot};
use super::rust::is_primitive;
use super::value::Value;
use super::{Checker, Step, Stop};
use crate::error::Code;
use crate::ir::{self, Rust};
use crate::statics::{Head, Kind, Sort, Term, Width};
use crate::syntax::ast::{Arguments, Expr, ExprKind, Ident, Segment};
use crate::syntax::source::Pos;

/// Methods that surely take `&self`: their receiver is not lent exclusively, and not moved.
const OBSERVERS: &[&str] = &[
    "cmp",
    "partial_cmp",
    "eq",
    "ne",
    "lt",
    "le",
    "gt",
    "ge",
    "clone",
    "fmt",
    "hash",
    "len",
    "is_empty",
    "size_hint",
    "borrow",
    "iter",
    "to_vec",
];

/// Calls into Rust that are to be one statement, so that the loans of the first last until the end of the last.
pub struct Chain<'a> {
    pub start: Start<'a>,
    pub links: Vec<Link<'a>>,
}

pub enum Start<'a> {
    Receiver(Spot),
    Function(ir::RustPath, Vec<Argument<'a>>, Pos),
    Closure(Spot, Vec<Argument<'a>>, Pos),
}

pub struct Link<'a> {
    name: Ident,
    generics: Vec<Term>,
    args: Vec<Argument<'a>>,
    pos: Pos,
}

/// Whether evaluating `expr` can have no effect but a panic, so that it may be moved before a call.
pub fn is_simple(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Int(..) | ExprKind::Bool(_) | ExprKind::Literal(_) | ExprKind::Path(_) | ExprKind::Lambda(_) => true,
        ExprKind::Field(inner, _) | ExprKind::Arrow(inner, _) | ExprKind::Bang(inner) | ExprKind::Star(inner) => {
            is_simple(inner)
        }
        ExprKind::Negate(inner) | ExprKind::Borrow { place: inner, .. } | ExprKind::Cast(inner, _) => is_simple(inner),
        ExprKind::Index(a, b) | ExprKind::Binary(_, a, b) => is_simple(a) && is_simple(b),
        ExprKind::Range(base, from, to) => is_simple(base) && from.iter().chain(to).all(|bound| is_simple(bound)),
        ExprKind::Method { receiver, method, args } => {
            method.name.name.text == "len" && args.items.is_empty() && is_simple(receiver)
        }
        _ => false,
    }
}

/// Whether a simple expression does without memory and fields.
fn reads_only_locals(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Negate(inner) | ExprKind::Cast(inner, _) => reads_only_locals(inner),
        ExprKind::Binary(_, a, b) => reads_only_locals(a) && reads_only_locals(b),
        ExprKind::Path(_) | ExprKind::Lambda(_) => true,
        _ => is_literal(expr),
    }
}

fn is_literal(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(..) | ExprKind::Bool(_) | ExprKind::Literal(_))
}

impl Chain<'_> {
    fn may_change_receiver(&self) -> bool {
        match self.start {
            Start::Receiver(_) => !OBSERVERS.contains(&self.links[0].name.name.text),
            Start::Closure(..) => true,
            Start::Function(..) => false,
        }
    }

    /// Whether the argument of one more call may be evaluated first: the calls so far cannot change what it reads.
    pub(super) fn can_wait_for(&self, argument: &Expr) -> bool {
        let is_unaffected = match &self.start {
            Start::Receiver(spot) | Start::Closure(spot, ..) if self.may_change_receiver() => match spot.root {
                Root::Local(..) => is_literal(argument),
                Root::Cell { .. } | Root::Cells { .. } => reads_only_locals(argument),
            },
            _ => is_simple(argument),
        };
        is_unaffected && !self.changes_arguments()
    }

    fn changes_arguments(&self) -> bool {
        let first =
            if let Start::Function(_, args, _) | Start::Closure(_, args, _) = &self.start { &args[..] } else { &[] };
        first
            .iter()
            .chain(self.links.iter().flat_map(|link| &link.args))
            .any(|arg| matches!(arg, Argument::Place(_, true)))
    }
}

impl Checker {
    pub(super) fn link<'a>(&mut self, method: &Segment, args: &'a Arguments, pos: Pos) -> Step<Link<'a>> {
        Ok(Link {
            name: method.name,
            generics: self.rust_generics(&method.args)?,
            args: self.rust_arguments(args, pos)?,
            pos,
        })
    }

    /// A place for Rust to call a method on, which may borrow it either way, or move a local.
    pub(super) fn receiver_place(
        &mut self,
        spot: Spot,
        may_change: bool,
        purpose: Purpose<'_>,
        loans: &mut Vec<Loan>,
    ) -> Step<ir::Place> {
        let Root::Local(local, _) = spot.root else { return self.rust_place_for(spot, may_change, purpose, loans) };
        let ty = self.locals[local].ty.resolve();
        let (is_named, is_mutable) = (self.locals[local].name.is_some(), self.locals[local].mutable);
        let can_change = match ty.erased().as_app() {
            Some((Head::Ref(true), _)) if spot.path.is_empty() => {
                return self.dereference(spot).and_then(|spot| self.receiver_place(spot, may_change, purpose, loans));
            }
            Some((Head::Ref(exclusive), _)) => *exclusive || (is_mutable && spot.path.is_empty()),
            _ => is_mutable || !(is_named || is_primitive(&ty)),
        };
        if may_change && !spot.path.iter().any(|step| matches!(step.0, Projection::Sealed(..))) {
            self.flow.doubt(local);
        }
        let is_behind_reference = spot.path.iter().any(|step| matches!(step.0, Projection::Deref));
        let may_change = may_change && (can_change || !is_behind_reference || ty.refinement().is_none());
        let place = self.rust_place_for(spot, can_change && may_change, purpose, loans)?;
        // Rust would borrow it as the method asks, so a shared loan must be made one in so many words.
        Ok(if may_change { place } else { ir::Place::Shared(place.into()) })
    }

    pub(super) fn run_chain(&mut self, chain: Chain<'_>, hint: Option<&Term>, pos: Pos) -> Step<Value> {
        let naming = self.naming.take();
        let borrows = hint.is_some_and(|hint| {
            hint.contains(&mut |part| part.as_var().is_some_and(|var| matches!(var.sort, Sort::Lifetime)))
        });
        let is_exclusive = chain.may_change_receiver();
        let last = chain.links.last().map(|link| link.name.name.text);
        let usize = Term::app(Head::Int, vec![Term::width(Width::USIZE)]);
        let cloned = match (&chain.start, &chain.links[..]) {
            (Start::Receiver(spot), [only]) if only.name.name.text == "clone" => Some(self.type_at(spot)?.erased())
                .filter(|ty| !matches!(ty.kind, Kind::App(Head::Ref(_) | Head::Slice, _))),
            _ => None,
        };
        let ty = self.believed(
            hint.filter(|hint| hint.resolve().as_meta().is_none())
                .or((last == Some("len")).then_some(&usize))
                .or(cloned.as_ref()),
        );
        let mut ways = vec![(is_exclusive, Purpose::Statement), (false, Purpose::Statement)];
        if borrows {
            ways.splice(0..0, [(is_exclusive, Purpose::Lasting(None)), (false, Purpose::Lasting(None))]);
        }
        let mut first = None;
        for (exclusive, purpose) in ways {
            let outcome = self.attempt(|checker| {
                let mut loans = Vec::new();
                let code = checker.chain_code(&chain, exclusive, purpose, &mut loans)?;
                checker.naming = naming;
                checker.run_rust(code, &loans, &ty, true, pos)
            });
            match outcome {
                Err(Stop::Error(error))
                    if matches!(
                        error.code,
                        Code::Borrow
                            | Code::MissingView
                            | Code::Unproved
                            | Code::Mismatch
                            | Code::NotPlain
                            | Code::Capture
                    ) =>
                {
                    first = Some(error).filter(|_| matches!(purpose, Purpose::Statement)).or(first);
                }
                other => return other,
            }
        }
        Err(first.map_or(Stop::Diverged, Stop::Error))
    }

    fn chain_code(
        &mut self,
        chain: &Chain<'_>,
        exclusive: bool,
        purpose: Purpose<'_>,
        loans: &mut Vec<Loan>,
    ) -> Step<Rust> {
        let pass = |checker: &mut Checker, args: &[Argument<'_>], loans: &mut Vec<Loan>| {
            args.iter()
                .map(|arg| checker.pass_to_rust(arg.clone(), Purpose::Statement, loans))
                .collect::<Step<Vec<Rust>>>()
        };
        let mut code = match &chain.start {
            Start::Receiver(spot) => Rust::Place(self.receiver_place(spot.clone(), exclusive, purpose, loans)?),
            Start::Function(path, args, pos) => {
                Rust::Call(Box::new(Rust::Path(path.clone())), pass(self, args, loans)?, *pos)
            }
            Start::Closure(spot, args, pos) => {
                let callee = Rust::Place(self.receiver_place(spot.clone(), exclusive, Purpose::Statement, loans)?);
                Rust::Call(Box::new(callee), pass(self, args, loans)?, *pos)
            }
        };
        for link in &chain.links {
            code = Rust::Method {
                receiver: Box::new(code),
                name: link.name,
                generics: link.generics.clone(),
                args: pass(self, &link.args, loans)?,
                pos: link.pos,
            };
        }
        Ok(code)
    }
}
