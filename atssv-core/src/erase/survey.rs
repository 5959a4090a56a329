//! One walk over the program, for what must be known before any of it is written.

use super::functions_of;
use super::types::{is_named_lifetime, shape};
use crate::ir::{Body, Expr, FunId, LocalId, Operand, Pattern, Place, Program, Rust, RustPath, Statement, Unwind};
use crate::name::Name;
use crate::statics::Head;

pub struct Survey {
    /// How often each local is mentioned, not counting where it is bound.
    pub uses: Vec<u32>,
    pub functions: Vec<Summary>,
}

#[derive(Clone, Default)]
pub struct Summary {
    pub locals: Vec<LocalId>,
    /// The Rust paths of one segment, which a local or a function of that name would capture.
    pub paths: Vec<Name>,
    /// The locals of enclosing functions that it uses, or that the nested functions it calls do. In order.
    pub captures: Vec<LocalId>,
    pub calls: Vec<FunId>,
    pub statements: usize,
    /// It makes a function value with an environment, or calls a function that does.
    pub needs_arena: bool,
    /// It may make a reference that is only good within its own frame.
    pub borrows: bool,
    /// It may keep such a reference where rustc does not see it: in a pointer or a function value.
    pub hides_borrows: bool,
}

impl Survey {
    pub fn of(program: &Program) -> Survey {
        let mut walk = Walk {
            program,
            uses: vec![0; program.locals.len()],
            homes: vec![None; program.locals.len()],
            function: 0,
            summary: Summary::default(),
            lambda: None,
        };
        let mut functions = vec![Summary::default(); program.functions.len()];
        for (id, function) in functions_of(program) {
            walk.function = id;
            walk.bind_all(&function.params);
            if let Body::Checked(block) = &function.body {
                walk.block(block);
            }
            functions[id] = std::mem::take(&mut walk.summary);
        }
        spread(&mut functions, &walk.homes);
        Survey { uses: walk.uses, functions }
    }
}

/// A local's function, and its place among that function's locals.
type Home = Option<(FunId, usize)>;

/// Passes captures, and the need for an arena, from callees to callers.
fn spread(functions: &mut [Summary], homes: &[Home]) {
    let mut callers = vec![Vec::new(); functions.len()];
    for (id, summary) in functions.iter_mut().enumerate() {
        for list in [&mut summary.captures, &mut summary.calls] {
            list.sort_unstable();
            list.dedup();
        }
        summary.calls.iter().for_each(|&callee| callers[callee].push(id));
    }
    let mut changed: Vec<FunId> = (0..functions.len()).collect();
    while let Some(callee) = changed.pop() {
        let (needs_arena, captures) = (functions[callee].needs_arena, functions[callee].captures.clone());
        for &id in &callers[callee] {
            let caller = &mut functions[id];
            let before = (caller.needs_arena, caller.captures.len());
            caller.needs_arena |= needs_arena;
            for &local in captures.iter().filter(|&&local| homes[local].is_some_and(|home| home.0 != id)) {
                if let Err(place) = caller.captures.binary_search(&local) {
                    caller.captures.insert(place, local);
                }
            }
            if before != (caller.needs_arena, caller.captures.len()) {
                changed.push(id);
            }
        }
    }
}

struct Walk<'a> {
    program: &'a Program,
    uses: Vec<u32>,
    homes: Vec<Home>,
    function: FunId,
    summary: Summary,
    /// Inside a function value that may be copied: how many locals were bound before it.
    lambda: Option<usize>,
}

impl Walk<'_> {
    fn bind(&mut self, local: LocalId) {
        if self.homes[local].is_none() {
            self.homes[local] = Some((self.function, self.summary.locals.len()));
            self.summary.locals.push(local);
        }
    }

    fn bind_all(&mut self, locals: &[LocalId]) {
        locals.iter().for_each(|&local| self.bind(local));
    }

    fn mention(&mut self, local: LocalId) {
        self.uses[local] += 1;
        match self.homes[local] {
            Some((function, place)) if function == self.function => {
                self.summary.needs_arena |= matches!(self.lambda, Some(outer) if place < outer);
            }
            _ => {
                self.summary.captures.push(local);
                self.summary.needs_arena |= self.lambda.is_some();
            }
        }
    }

    fn block(&mut self, block: &[Statement]) {
        self.summary.statements += block.len();
        for statement in block {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let { local, value, unwind, .. } => {
                self.expr(value);
                self.unwind(unwind);
                self.bind_all(local.as_slice());
            }
            Statement::Split(fields, value) | Statement::Unseal { fields, value, .. } => {
                self.operand(value);
                self.bind_all(fields);
            }
            Statement::Declare(local) | Statement::Stack { pointer: local, .. } => self.bind(*local),
            Statement::Assign { place, value, unwind, .. } => {
                self.place(place);
                self.operand(value);
                self.unwind(unwind);
            }
            Statement::Scope(block) | Statement::Loop(_, block) => self.block(block),
            Statement::If(test, yes, no) => {
                self.operand(test);
                self.block(yes);
                self.block(no);
            }
            Statement::Match { value, arms, .. } => {
                self.operand(value);
                for (pattern, block) in arms {
                    self.pattern(pattern);
                    self.block(block);
                }
            }
            Statement::Return { value, .. } => self.operand(value),
            Statement::Break(_) | Statement::Continue(_) | Statement::Unreachable => {}
        }
    }

    fn unwind(&mut self, unwind: &Unwind) {
        match unwind {
            Unwind::CleanUp(block) => self.block(block),
            Unwind::Free | Unwind::Abort => {}
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Bind(local) => self.bind(*local),
            Pattern::Tuple(parts) | Pattern::Known(_, parts) => parts.iter().for_each(|part| self.pattern(part)),
            Pattern::Rust(path, parts) => {
                self.path(path);
                parts.iter().flatten().for_each(|part| self.pattern(part));
            }
            Pattern::Wildcard | Pattern::Int(_) | Pattern::Bool(_) => {}
        }
    }

    fn operand(&mut self, operand: &Operand) {
        match operand {
            Operand::Local(local) => self.mention(*local),
            Operand::Tuple(parts) => self.operands(parts),
            Operand::Int(..) | Operand::Extreme(..) | Operand::Constant(_) | Operand::Bool(_) | Operand::Null => {}
        }
    }

    fn operands<'o>(&mut self, operands: impl IntoIterator<Item = &'o Operand>) {
        operands.into_iter().for_each(|operand| self.operand(operand));
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Use(only)
            | Expr::Not(only)
            | Expr::Cast { value: only, .. }
            | Expr::FieldAddress { pointer: only, .. }
            | Expr::Read { pointer: only, .. } => self.operand(only),
            Expr::Binary { left, right, .. }
            | Expr::Select(_, left, right)
            | Expr::Attempt(_, left, right)
            | Expr::Offset { pointer: left, by: right, .. }
            | Expr::Distance { left, right, .. }
            | Expr::Write { pointer: left, value: right, .. } => {
                self.operand(left);
                self.operand(right);
            }
            Expr::Rust(rust) => self.rust(rust),
            Expr::Call { function, args, .. } => {
                if let Some(Some(callee)) = self.program.functions.get(*function) {
                    self.summary.calls.push(*function);
                    self.summary.needs_arena |= self.lambda.is_some() && callee.parent.is_some();
                }
                self.rusts(args);
            }
            Expr::Primitive { args, .. } => self.operands(args),
            Expr::Apply(function, args) => {
                self.operand(function);
                self.rusts(args);
            }
            Expr::Lambda { params, body, linear, taken, .. } => {
                let outer = self.lambda;
                if !linear {
                    self.lambda = Some(self.summary.locals.len());
                }
                self.summary.hides_borrows = true;
                taken.iter().for_each(|&local| self.operand(&Operand::Local(local)));
                self.bind_all(params);
                self.block(body);
                self.lambda = outer;
            }
            Expr::Open { reference, .. } => {
                let outlives_frame = matches!(reference, Operand::Local(local)
                    if matches!(shape(&self.program.locals[*local].ty).as_app(),
                        Some((Head::Ref(_), [lifetime, _])) if is_named_lifetime(lifetime)));
                self.summary.hides_borrows |= !outlives_frame;
                self.operand(reference);
            }
            Expr::Length(place) => self.place(place),
            Expr::Seal { fields, .. } => self.operands(fields.iter().flatten()),
        }
    }

    fn rusts<'r>(&mut self, parts: impl IntoIterator<Item = &'r Rust>) {
        parts.into_iter().for_each(|part| self.rust(part));
    }

    fn rust(&mut self, rust: &Rust) {
        self.summary.borrows |= matches!(rust, Rust::Borrow { .. } | Rust::Method { .. } | Rust::Closure { .. });
        match rust {
            Rust::Operand(operand) | Rust::Drop(operand) => self.operand(operand),
            Rust::Literal(..) => {}
            Rust::Path(path) => self.path(path),
            Rust::Place(place) | Rust::Borrow { place, .. } => self.place(place),
            Rust::Call(first, args, _) | Rust::Method { receiver: first, args, .. } => {
                self.rust(first);
                self.rusts(args);
            }
            Rust::Known(_, args) => self.rusts(args),
            Rust::Binary(_, sides, _) => self.rusts(&**sides),
            Rust::Unary(_, operand, _) => self.rust(operand),
            Rust::Record(path, fields) => {
                self.path(path);
                self.rusts(fields.iter().map(|field| &field.1));
            }
            Rust::Closure { params, body, .. } => {
                self.bind_all(params);
                self.block(body);
            }
            Rust::Format { subject, args, .. } => {
                self.rusts(subject.as_deref());
                self.rusts(args.iter().map(|arg| &arg.1));
            }
        }
    }

    fn path(&mut self, path: &RustPath) {
        if let (None, false, [(name, _)]) = (&path.qualifier, path.global, &path.segments[..]) {
            self.summary.paths.push(name.name);
        }
    }

    fn place(&mut self, place: &Place) {
        match place {
            Place::Local(local) => self.mention(*local),
            Place::Loan { pointer, length, .. } => {
                self.operand(pointer);
                self.operands(length);
            }
            Place::Deref(base) | Place::Shared(base) | Place::Field(base, _) | Place::Sealed { base, .. } => {
                self.place(base)
            }
            Place::Index(base, index) => {
                self.place(base);
                self.operand(index);
            }
            Place::Range(base, from, to) => {
                self.place(base);
                self.operands(from.iter().chain(to));
            }
        }
    }
}
