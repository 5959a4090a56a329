//! Method calls: to a struct of the block, built in, or left to Rust.

use super::arithmetic::boolean_type;
use super::call::{Argument, Given};
use super::callee::Callee;
use super::chain::{Chain, Start};
use super::loan::Purpose;
use super::place::{Root, Spot};
use super::rust::is_primitive;
use super::value::{Data, Value};
use super::{Checker, Step, refuse};
use crate::error::{Code, echo};
use crate::ir::{self, Operand, Unwind};
use crate::name::Name;
use crate::statics::{Head, Kind, Pass, Sort, Term, Width};
use crate::syntax::ast::{Arguments, BinaryOp, Expr, ExprKind, Ident, Segment};
use crate::syntax::source::Pos;

pub enum Called<'a> {
    Done(Value),
    Pending(Chain<'a>),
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
