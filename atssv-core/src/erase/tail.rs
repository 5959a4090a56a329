//! Finds the calls of a function by itself that can become jumps.
//!
//! A jump ends the frame before the callee starts, so nothing may be left to do: the result must only be moved on
//! its way out, no destructor may be waiting, and no argument may point into the frame.

use super::Eraser;
use super::generics::Origin;
use super::statements::{Frame, Nesting};
use super::types::{is_named_lifetime, shape};
use crate::ir::{Expr, GenericArg, LocalId, Operand, Pattern, Place, Program, Rust, Statement, Unwind};
use crate::statics::Term;

impl<'a> Eraser<'a> {
    /// The arguments, if the current statement `let result = value` is such a call.
    pub(super) fn tail_call(&self, result: Option<LocalId>, value: &'a Expr, unwind: &Unwind) -> Option<&'a [Rust]> {
        let Expr::Call { function, generics, cells, args } = value else { return None };
        let (summary, frames) = (&self.survey.functions[self.body.function], &self.body.frames);
        let is_candidate = *function == self.body.function
            && matches!(unwind, Unwind::Free)
            && !(summary.borrows && summary.hides_borrows)
            && !frames.iter().any(|frame| matches!(frame.nesting, Nesting::Closure))
            && self.is_same_instance(generics, cells)
            && args.iter().all(|arg| self.outlives_frame(arg));
        if !is_candidate {
            return None;
        }
        let values = result.map(|local| (local, Value::Part(Vec::new()))).into_iter().collect();
        let returning = Moves { program: self.program, values }.frame_that_returns(frames)?;
        // The `Return` speaks for the locals of its own block and those outside.
        let mut owners = Owners { program: self.program, seen: Vec::new(), live: Vec::new() };
        frames[returning + 1..].iter().try_for_each(|frame| owners.enter(frame))?;
        owners.live.is_empty().then_some(args)
    }

    fn is_same_instance(&self, generics: &[GenericArg], cells: &[Term]) -> bool {
        let borrows = self.survey.functions[self.body.function].borrows;
        self.scope.params.iter().all(|param| {
            let is_itself = |term: &Term| shape(term).as_var().is_some_and(|var| var.id == param.var.id);
            match param.origin {
                Origin::Enclosing => true,
                Origin::Cell(index) => cells.get(index).is_some_and(is_itself),
                Origin::Generic(index) => match generics.get(index) {
                    Some(GenericArg::Loose(term)) if param.is_lifetime() && !is_named_lifetime(term) => !borrows,
                    Some(GenericArg::Loose(term) | GenericArg::Exact(term)) => is_itself(term),
                    None => false,
                },
            }
        })
    }

    fn outlives_frame(&self, arg: &Rust) -> bool {
        match arg {
            Rust::Operand(_) | Rust::Literal(..) | Rust::Place(Place::Local(_)) => true,
            Rust::Place(place) | Rust::Borrow { place, .. } => self.is_outside_frame(place),
            _ => false,
        }
    }

    fn is_outside_frame(&self, place: &Place) -> bool {
        match place {
            Place::Local(_) => false,
            Place::Loan { lifetime, .. } => lifetime.as_ref().is_some_and(is_named_lifetime),
            Place::Deref(base) => self.is_reference(base) || self.is_outside_frame(base),
            Place::Shared(base) => self.is_outside_frame(base),
            Place::Field(base, _) | Place::Sealed { base, .. } | Place::Index(base, _) | Place::Range(base, ..) => {
                self.is_outside_frame(base)
            }
        }
    }
}

#[derive(Clone)]
enum Value {
    /// The part of the call's result that these tuple indices lead to.
    Part(Vec<usize>),
    Tuple(Vec<Value>),
    Other,
}

impl Value {
    fn member(&self, index: usize) -> Value {
        match self {
            Value::Part(path) => Value::Part([path, &[index][..]].concat()),
            Value::Tuple(members) => members.get(index).cloned().unwrap_or(Value::Other),
            Value::Other => Value::Other,
        }
    }

    /// It has the type of that part, so a tuple has the right number of members.
    fn is_part(&self, wanted: &[usize]) -> bool {
        match self {
            Value::Part(path) => path == wanted,
            Value::Tuple(members) => {
                members.iter().enumerate().all(|(i, member)| member.is_part(&[wanted, &[i]].concat()))
            }
            Value::Other => false,
        }
    }
}

/// Follows the result through the statements after the call. Each step gives `None` if it meets real work.
struct Moves<'a> {
    program: &'a Program,
    /// Later entries hide earlier ones.
    values: Vec<(LocalId, Value)>,
}

impl Moves<'_> {
    fn frame_that_returns(&mut self, frames: &[Frame]) -> Option<usize> {
        for (depth, frame) in frames.iter().enumerate().rev() {
            if self.returns(&frame.block[frame.at + 1..])? {
                return Some(depth);
            }
            if !matches!(frame.nesting, Nesting::Plain | Nesting::Arm(_)) {
                break;
            }
        }
        None
    }

    /// Whether the statements return the result, or only reach their end.
    fn returns(&mut self, statements: &[Statement]) -> Option<bool> {
        for statement in statements {
            match statement {
                Statement::Let { local, value: Expr::Use(operand), .. } => {
                    let value = self.value(operand)?;
                    self.values.extend(local.map(|local| (local, value)));
                }
                Statement::Split(locals, operand) => {
                    let value = self.value(operand)?;
                    self.values.extend(locals.iter().enumerate().map(|(index, &local)| (local, value.member(index))));
                }
                Statement::Assign { place: Place::Local(local), value, .. } => {
                    let target = &self.program.locals[*local];
                    let value = self.value(value).filter(|_| !(target.mutable && target.ty.needs_drop()))?;
                    self.values.push((*local, value));
                }
                Statement::Declare(_) => {}
                Statement::Scope(block) => {
                    if self.returns(block)? {
                        return Some(true);
                    }
                }
                Statement::Return { value, is_last: true } => return self.value(value)?.is_part(&[]).then_some(true),
                _ => return None,
            }
        }
        Some(false)
    }

    fn value(&self, operand: &Operand) -> Option<Value> {
        match operand {
            Operand::Local(local) => {
                let ty = &self.program.locals[*local].ty;
                match self.values.iter().rfind(|(other, _)| other == local) {
                    _ if shape(ty).is_unit() => Some(Value::Tuple(Vec::new())),
                    Some((_, value)) => Some(value.clone()),
                    None => (!ty.needs_drop()).then_some(Value::Other),
                }
            }
            Operand::Tuple(members) => members.iter().map(|it| self.value(it)).collect::<Option<_>>().map(Value::Tuple),
            _ => Some(Value::Other),
        }
    }
}

/// The locals with destructors that may still hold a value at the call. A move that is not certain is ignored.
struct Owners<'a> {
    program: &'a Program,
    /// All that the blocks declare.
    seen: Vec<LocalId>,
    live: Vec<LocalId>,
}

impl Owners<'_> {
    /// Runs a block up to its current statement, and the start of that. `None` if it has cells on the stack.
    fn enter(&mut self, frame: &Frame) -> Option<()> {
        if let Nesting::Arm(pattern) = frame.nesting {
            self.bind_pattern(pattern);
        }
        for statement in &frame.block[..frame.at] {
            self.consume(statement);
            self.refill(statement);
            match statement {
                Statement::Let { local, .. } => self.bind(local.as_slice()),
                Statement::Split(locals, _) | Statement::Unseal { fields: locals, .. } => self.bind(locals),
                Statement::Declare(local) => self.seen.push(*local),
                Statement::Stack { .. } => return None,
                _ => {}
            }
        }
        match &frame.block[frame.at] {
            // Its statements are the next frame's.
            Statement::Scope(_) => {}
            current => self.consume(current),
        }
        Some(())
    }

    fn bind(&mut self, locals: &[LocalId]) {
        for &local in locals.iter().filter(|&&local| self.program.locals[local].ty.needs_drop()) {
            self.seen.push(local);
            self.live.push(local);
        }
    }

    fn bind_pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Bind(local) => self.bind(&[*local]),
            Pattern::Tuple(members) | Pattern::Known(_, members) | Pattern::Rust(_, Some(members)) => {
                members.iter().for_each(|member| self.bind_pattern(member));
            }
            Pattern::Wildcard | Pattern::Int(_) | Pattern::Bool(_) | Pattern::Rust(_, None) => {}
        }
    }

    /// Notes the locals that a finished statement may have assigned.
    fn refill(&mut self, statement: &Statement) {
        let mut inside = |block: &[Statement]| block.iter().for_each(|statement| self.refill(statement));
        match statement {
            Statement::Scope(block) | Statement::Loop(_, block) => inside(block),
            Statement::If(_, yes, no) => [yes, no].into_iter().for_each(|block| inside(block)),
            Statement::Match { arms, .. } => arms.iter().for_each(|(_, block)| inside(block)),
            Statement::Assign { place: Place::Local(local), .. } if self.seen.contains(local) => self.bind(&[*local]),
            _ => {}
        }
    }

    /// Notes the locals that a statement is sure to move.
    fn consume(&mut self, statement: &Statement) {
        match statement {
            Statement::Let { value, .. } => match value {
                Expr::Use(value) | Expr::Write { value, .. } | Expr::Rust(Rust::Drop(value)) => self.moved(value),
                Expr::Primitive { args, .. } => args.iter().for_each(|arg| self.moved(arg)),
                Expr::Seal { fields, .. } => fields.iter().flatten().for_each(|field| self.moved(field)),
                Expr::Call { args, .. }
                | Expr::Apply(_, args)
                | Expr::Rust(Rust::Call(_, args, _) | Rust::Method { args, .. } | Rust::Known(_, args)) => {
                    for arg in args {
                        if let Rust::Operand(operand) = arg {
                            self.moved(operand);
                        }
                    }
                }
                _ => {}
            },
            Statement::Split(_, value) | Statement::Unseal { value, .. } | Statement::Assign { value, .. } => {
                self.moved(value);
            }
            Statement::Match { value, arms, is_foreign: false, .. }
                if arms.iter().all(|(pattern, _)| takes_all(pattern)) =>
            {
                self.moved(value)
            }
            Statement::Scope(block) => block.iter().for_each(|statement| self.consume(statement)),
            _ => {}
        }
    }

    fn moved(&mut self, operand: &Operand) {
        match operand {
            Operand::Local(local) => self.live.retain(|other| other != local),
            Operand::Tuple(members) => members.iter().for_each(|member| self.moved(member)),
            _ => {}
        }
    }
}

/// Whether the pattern leaves nothing to drop behind. A Rust enum may have a destructor of its own.
fn takes_all(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Wildcard | Pattern::Bind(_) | Pattern::Int(_) | Pattern::Bool(_) => true,
        Pattern::Tuple(members) | Pattern::Known(_, members) => members.iter().all(takes_all),
        Pattern::Rust(..) => false,
    }
}
