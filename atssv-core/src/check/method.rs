//! Method calls: to a struct of the block, built in, or left to Rust.

use super::arithmetic::boolean_type;
use super::call::{Argument, Given};
use super::callee::Callee;
use super::loan::{Loan, Purpose};
use super::place::{Projection, Root, Spot};
use super::rust::is_primitive;
use super::value::{Data, Value};
use super::{Checker, Step, Stop, refuse};
use crate::error::{Code, echo};
use crate::ir::{self, Operand, Rust, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Pass, Sort, Term, Width};
use crate::syntax::ast::{Arguments, BinaryOp, Expr, ExprKind, Ident, Segment};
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

pub enum Called<'a> {
    Done(Value),
    Pending(Chain<'a>),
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
    fn can_wait_for(&self, argument: &Expr) -> bool {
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
    pub(super) fn call_expr(&mut self, expr: &Expr, hint: Option<&Term>, naming: Option<Name>) -> Step<Value> {
        match self.call_or_chain(expr, hint, naming)? {
            Called::Done(value) => Ok(value),
            Called::Pending(chain) => {
                self.naming = naming;
                self.run_chain(chain, hint, expr.pos)
            }
        }
    }

    fn call_or_chain<'a>(&mut self, expr: &'a Expr, hint: Option<&Term>, naming: Option<Name>) -> Step<Called<'a>> {
        match &expr.kind {
            ExprKind::Call { callee, statics, args } => self.call(callee, statics, args, hint, naming, expr.pos),
            ExprKind::Method { receiver, method, args } => self.method(receiver, method, args, hint, naming, expr.pos),
            _ => self.eval(expr, hint).map(Called::Done),
        }
    }

    fn method<'a>(
        &mut self,
        receiver: &'a Expr,
        method: &Segment,
        args: &'a Arguments,
        hint: Option<&Term>,
        naming: Option<Name>,
        pos: Pos,
    ) -> Step<Called<'a>> {
        self.demand_running(pos)?;
        let spot = match &receiver.kind {
            ExprKind::Call { .. } | ExprKind::Method { .. } => match self.call_or_chain(receiver, None, None)? {
                Called::Pending(mut chain)
                    if args.items.is_empty() || args.items.iter().all(|item| chain.can_wait_for(&item.1)) =>
                {
                    chain.links.push(self.link(method, args, pos)?);
                    return Ok(Called::Pending(chain));
                }
                Called::Pending(chain) => {
                    self.run_chain(chain, None, receiver.pos).and_then(|value| self.spot_of(value, receiver.pos))?
                }
                Called::Done(value) => self.spot_of(value, receiver.pos)?,
            },
            _ => self.spot(receiver)?,
        };
        let mut ty = self.type_at(&spot)?;
        while let Some((Head::Ref(_), [_, target])) = ty.as_app() {
            ty = target.resolve();
        }
        if let Kind::App(Head::Struct(record), _) = &ty.kind
            && let Some(found) = self.scope.method(record, method.name.name).cloned()
        {
            let signature = found.ok_or_else(|| echo(pos))?;
            if signature.syntax.params.iter().all(|param| param.name.is_none_or(|name| name.name.text != "self")) {
                return refuse(
                    Code::Arity,
                    method.name.pos,
                    format!("`{}` takes no `self`: call it as `{}::{0}`", method.name.name, record.name.name),
                );
            }
            let first = signature.scheme.shape.passes.iter().position(|pass| *pass == Pass::Value).unwrap_or(0);
            let this = match signature.scheme.params[first].as_app() {
                Some((Head::Ref(mutable), _)) => Argument::Place(self.through_references(spot)?, *mutable),
                _ => Argument::Value(self.read(spot, None)?, receiver.pos),
            };
            let given = Given {
                generics: &method.args,
                receiver: Some(this),
                owner: Some(ty.erased()),
                naming,
                ..Given::default()
            };
            return self.apply(&Callee::function(signature), given, args, hint, pos).map(Called::Done);
        }
        if let Some(value) = self.built_in_method(&spot, &ty, method.name, args, pos)? {
            return Ok(Called::Done(value));
        }
        let spot = match is_primitive(&self.type_at(&spot)?) {
            true => self.read(spot, None).and_then(|value| self.spot_of(value, receiver.pos))?,
            false => spot,
        };
        let links = vec![self.link(method, args, pos)?];
        let keeps_type =
            ["wrapping_", "saturating_", "rotate_"].iter().any(|family| method.name.name.text.starts_with(family))
                || matches!(method.name.name.text, "pow" | "next_power_of_two" | "div_ceil");
        let chain = Chain { start: Start::Receiver(spot), links };
        if keeps_type && matches!(ty.kind, Kind::App(Head::Int, _)) {
            self.naming = naming;
            return self.run_chain(chain, Some(&ty), pos).map(Called::Done);
        }
        Ok(Called::Pending(chain))
    }

    fn link<'a>(&mut self, method: &Segment, args: &'a Arguments, pos: Pos) -> Step<Link<'a>> {
        Ok(Link {
            name: method.name,
            generics: self.rust_generics(&method.args)?,
            args: self.rust_arguments(args, pos)?,
            pos,
        })
    }

    fn built_in_method(
        &mut self,
        spot: &Spot,
        ty: &Term,
        name: Ident,
        args: &Arguments,
        pos: Pos,
    ) -> Step<Option<Value>> {
        let pointer_to = |address: &Term, pointer: &Operand| {
            Ok(Some(Value::data(Term::app(Head::Ptr, vec![address.clone()]), pointer.clone())))
        };
        let is_root = spot.path.is_empty();
        match (name.name.text, &args.items[..], &spot.root, ty.as_app()) {
            ("as_ptr" | "as_mut_ptr", [], Root::Cells { pointer, address, .. }, _) if is_root => {
                pointer_to(address, pointer)
            }
            ("as_ptr" | "as_mut_ptr", [], Root::Cell { pointer, address }, _) if is_root && !spot.is_field => {
                pointer_to(address, pointer)
            }
            ("len" | "is_empty", [], root, Some((Head::Slice, _))) => {
                let length = match root {
                    Root::Cells { length, count, .. } if is_root => {
                        Data { ty: Term::usize(count.clone()), code: length.clone() }
                    }
                    _ => self.slice_length(spot.clone(), pos)?,
                };
                if name.name.text == "len" {
                    return Ok(Some(Value::Data(length)));
                }
                let zero = self.constant(0, &Term::width(Width::USIZE), pos);
                self.operate(BinaryOp::Eq, length, zero, pos).map(Some)
            }
            ("min" | "max" | "checked_add" | "checked_sub" | "checked_mul", [(_, other)], _, Some((Head::Int, _))) => {
                let spot = self.through_references(spot.clone())?;
                let value = self.read(spot, None)?;
                let data = self.plain_data(value, pos)?;
                self.integer_method(name.name, data, other, pos).map(Some)
            }
            ("is_null", [], _, Some((Head::Ptr, _))) => {
                let value = self.read(spot.clone(), None)?;
                self.null_test(value, pos).map(Some)
            }
            (_, _, _, Some((Head::Ptr, _))) => refuse(
                Code::Unbound,
                name.pos,
                format!("a pointer has no method `{}`: write `p + i`, `!p` and `!p := x`", name.name),
            ),
            _ => Ok(None),
        }
    }

    fn slice_length(&mut self, spot: Spot, pos: Pos) -> Step<Data> {
        let spot = self.through_references(spot)?;
        let loans = [self.prepare_loan(spot, false, None, Purpose::Statement)?];
        let length =
            loans[0].target.indices().first().cloned().unwrap_or_else(|| Term::fresh(Name::new("length"), Sort::Int));
        let (place, unwind) = (self.loan_code(&loans[0])?, self.lend_to_rust(&loans, loans[0].spot.calls_out, pos)?);
        let value = self.produce(ir::Expr::Length(place), &Term::usize(length), unwind, pos)?;
        self.plain_data(value, pos)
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

    fn run_chain(&mut self, chain: Chain<'_>, hint: Option<&Term>, pos: Pos) -> Step<Value> {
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

    pub(super) fn null_test(&mut self, value: Value, pos: Pos) -> Step<Value> {
        let data = self.plain_data(value, pos)?;
        let Some(address) = data.address() else {
            return refuse(Code::Mismatch, pos, format!("expected a pointer, found `{}`", data.ty));
        };
        let test = ir::Expr::Binary { op: BinaryOp::Eq, left: data.code, right: Operand::Null, checked: false };
        let ty = boolean_type(Term::app(Head::IsNull, vec![address]));
        let code = self.compute(test, &ty, Unwind::Free, pos)?;
        Ok(Value::data(ty, code))
    }
}
