//! Call by value, from left to right.

use super::memory::{Heap, Pointer, Scope, Value, Variable, take};
use super::parse::{Expr, Function, Pattern, Program};
use super::{Behaviour, Stop, fault, outside, primitives};
use std::cell::RefCell;
use std::rc::Rc;

const FUEL: u32 = 50_000;
const MOST_CALLS: u32 = 40;

pub fn run<'a>(program: &'a Program<'a>, entry: &'a str, arguments: &[i64]) -> Behaviour {
    let mut machine =
        Machine { program, heap: Heap::default(), scope: Vec::new(), notes: Vec::new(), fuel: FUEL, calls: 0 };
    let result = match machine.call(entry, arguments.iter().copied().map(Value::Int).collect()) {
        Ok(Value::Int(result)) => machine.heap.check_all_freed().map(|()| result),
        Err(Exit::Stop(stop)) => Err(stop),
        Ok(_) | Err(_) => fault("the result is not an integer"),
    };
    Behaviour { notes: machine.notes, result }
}

enum Exit<'a> {
    Stop(Stop),
    Break,
    Continue,
    Return(Value<'a>),
}

impl From<Stop> for Exit<'_> {
    fn from(stop: Stop) -> Self {
        Exit::Stop(stop)
    }
}

type Flow<'a, T = Value<'a>> = Result<T, Exit<'a>>;

enum Place<'a> {
    Variable(Variable<'a>),
    Memory(Pointer, &'a str),
}

struct Machine<'a> {
    program: &'a Program<'a>,
    heap: Heap<'a>,
    scope: Scope<'a>,
    notes: Vec<i64>,
    fuel: u32,
    calls: u32,
}

fn variable(value: Value<'_>) -> Variable<'_> {
    Rc::new(RefCell::new(Some(value)))
}

impl<'a> Machine<'a> {
    fn evaluate(&mut self, expr: &'a Expr<'a>) -> Flow<'a> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        match expr {
            Expr::Int(number) => Ok(Value::Int(*number)),
            Expr::Name(name) => Ok(self.name(name)?),
            Expr::Tuple(members) => self.each(members).map(Value::Tuple),
            Expr::Call(name, arguments) => self.each(arguments).and_then(|arguments| self.call(name, arguments)),
            Expr::Lambda(function) => Ok(self.close(function)),
            Expr::Cell(_) | Expr::Field(..) => self.place(expr).and_then(|place| Ok(self.read(&place)?)),
            Expr::Slice(parts) => self.slice(parts),
            Expr::Bang(operand) => self.bang(operand),
            Expr::Cast(operand, target) => Ok(primitives::cast(self.evaluate(operand)?, target)?),
            Expr::Binary(operator, operands) => self.binary(operator, operands),
            Expr::Assign(operator, sides) => self.assign(*operator, sides),
            Expr::Let(pattern, value) => self.evaluate(value).and_then(|value| Ok(self.bind(pattern, value)?)),
            Expr::Block(statements) => self.block(statements),
            Expr::If(parts) => self.truth(&parts[0]).and_then(|truth| self.evaluate(&parts[if truth { 1 } else { 2 }])),
            Expr::While(parts) => self.repeat(parts),
            Expr::For(counter, parts) => self.count(counter, parts),
            Expr::Break => Err(Exit::Break),
            Expr::Continue => Err(Exit::Continue),
            Expr::Return(value) => Err(Exit::Return(self.evaluate(value)?)),
        }
    }

    fn each(&mut self, exprs: &'a [Expr<'a>]) -> Flow<'a, Vec<Value<'a>>> {
        exprs.iter().map(|expr| self.evaluate(expr)).collect()
    }

    fn truth(&mut self, expr: &'a Expr<'a>) -> Flow<'a, bool> {
        match self.evaluate(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Ok(fault(format!("{other:?} is used as a condition"))?),
        }
    }

    fn integer(&mut self, expr: &'a Expr<'a>) -> Flow<'a, i64> {
        match self.evaluate(expr)? {
            Value::Int(number) => Ok(number),
            other => Ok(fault(format!("{other:?} is used as an integer"))?),
        }
    }

    fn local(&self, name: &str) -> Option<Variable<'a>> {
        self.scope.iter().rev().find(|local| local.0 == name).map(|local| local.1.clone())
    }

    fn name(&mut self, name: &str) -> Result<Value<'a>, Stop> {
        match (self.local(name), self.program.functions.iter().find(|function| function.name == name), name) {
            (Some(local), ..) => self.read(&Place::Variable(local)),
            (_, Some(function), _) => Ok(Value::Closure(function, Rc::default())),
            (.., "true" | "false") => Ok(Value::Bool(name == "true")),
            (.., "null") => Ok(Value::Pointer(Pointer::NULL)),
            _ => outside(format!("the name `{name}`")),
        }
    }

    /// A `Copy` value is captured as it is now. Any other is shared, so that only one side can move it.
    fn close(&self, function: &'a Function<'a>) -> Value<'a> {
        let capture = |(name, local): &(&'a str, Variable<'a>)| match &*local.borrow() {
            Some(value) if value.is_copy() => (*name, variable(value.clone())),
            _ => (*name, local.clone()),
        };
        Value::Closure(function, Rc::new(self.scope.iter().map(capture).collect()))
    }

    fn call(&mut self, name: &str, arguments: Vec<Value<'a>>) -> Flow<'a> {
        if let ("note", &[Value::Int(number)]) = (name, &arguments[..]) {
            self.notes.push(number);
            return Ok(Value::Int(number));
        }
        let (function, captured) = match self.name(name) {
            Ok(Value::Closure(function, captured)) => (function, captured),
            Ok(other) => fault(format!("{other:?} is called"))?,
            Err(Stop::Outside(_)) => return Ok(primitives::call(&mut self.heap, name, &arguments)?),
            Err(stop) => return Err(stop.into()),
        };
        if self.calls == MOST_CALLS {
            return Err(Stop::OutOfFuel.into());
        }
        let caller = std::mem::replace(&mut self.scope, captured.to_vec());
        self.scope.push((function.name, variable(Value::Closure(function, captured))));
        self.bind_each(&function.parameters, arguments)?;
        self.calls += 1;
        let result = self.evaluate(&function.body);
        self.calls -= 1;
        self.scope = caller;
        if let Err(Exit::Return(value)) = result { Ok(value) } else { result }
    }

    fn bind(&mut self, pattern: &'a Pattern<'a>, value: Value<'a>) -> Result<Value<'a>, Stop> {
        match (pattern, value) {
            (Pattern::Name(name), value) => self.scope.push((name, variable(value))),
            (Pattern::Tuple(patterns), Value::Tuple(values)) => self.bind_each(patterns, values)?,
            (_, value) => fault(format!("{value:?} is taken for a tuple"))?,
        }
        Ok(Value::UNIT)
    }

    fn bind_each(&mut self, patterns: &'a [Pattern<'a>], values: Vec<Value<'a>>) -> Result<(), Stop> {
        // With no bar, only the types say which members are proofs.
        if patterns.len() != values.len() {
            return outside("proofs and values in one list");
        }
        patterns.iter().zip(values).try_for_each(|(pattern, value)| self.bind(pattern, value).map(drop))
    }

    fn block(&mut self, statements: &'a [Expr<'a>]) -> Flow<'a> {
        let outer = self.scope.len();
        let result = statements.iter().try_fold(Value::UNIT, |_, statement| self.evaluate(statement));
        self.scope.truncate(outer);
        result
    }

    /// Whether the loop goes on.
    fn turn(&mut self, body: &'a Expr<'a>) -> Flow<'a, bool> {
        match self.evaluate(body) {
            Ok(_) | Err(Exit::Continue) => Ok(true),
            Err(Exit::Break) => Ok(false),
            Err(exit) => Err(exit),
        }
    }

    fn repeat(&mut self, [condition, body]: &'a [Expr<'a>; 2]) -> Flow<'a> {
        while self.truth(condition)? && self.turn(body)? {}
        Ok(Value::UNIT)
    }

    fn count(&mut self, counter: &'a str, [from, to, body]: &'a [Expr<'a>; 3]) -> Flow<'a> {
        for number in self.integer(from)?..self.integer(to)? {
            self.scope.push((counter, variable(Value::Int(number))));
            let goes_on = self.turn(body)?;
            self.scope.pop();
            if !goes_on {
                break;
            }
        }
        Ok(Value::UNIT)
    }

    fn binary(&mut self, operator: &str, [left, right]: &'a [Expr<'a>; 2]) -> Flow<'a> {
        Ok(match operator {
            "&&" => Value::Bool(self.truth(left)? && self.truth(right)?),
            "||" => Value::Bool(self.truth(left)? || self.truth(right)?),
            _ => primitives::binary(operator, self.evaluate(left)?, self.evaluate(right)?)?,
        })
    }

    fn bang(&mut self, operand: &'a Expr<'a>) -> Flow<'a> {
        Ok(match self.evaluate(operand)? {
            Value::Bool(truth) => Value::Bool(!truth),
            Value::Int(bits) => Value::Int(!bits),
            Value::Pointer(pointer) => self.heap.read(pointer, "")?,
            other => fault(format!("`!` is applied to {other:?}"))?,
        })
    }

    /// A reference must be to full cells, whether or not they are read.
    fn slice(&mut self, [base, from, to]: &'a [Expr<'a>; 3]) -> Flow<'a> {
        let (Value::Pointer(base), from, to) = (self.evaluate(base)?, self.integer(from)?, self.integer(to)?) else {
            return Ok(outside("a slice of what is no pointer")?);
        };
        if to < from {
            fault("a slice ends before it starts")?;
        }
        for index in from..to {
            if self.heap.cell(base.plus(index))?.values().all(Option::is_none) {
                fault("a slice covers an empty cell")?;
            }
        }
        Ok(Value::Slice(base.plus(from), to - from))
    }

    fn place(&mut self, expr: &'a Expr<'a>) -> Flow<'a, Place<'a>> {
        let (base, index, field) = match expr {
            Expr::Name(name) => return Ok(self.local(name).map_or_else(|| outside(*name), Ok).map(Place::Variable)?),
            Expr::Cell(parts) => (self.evaluate(&parts[0])?, self.integer(&parts[1])?, ""),
            Expr::Field(base, field) => (self.evaluate(base)?, 0, *field),
            _ => outside("an assignment to what is no place")?,
        };
        match base {
            Value::Pointer(pointer) => Ok(Place::Memory(pointer.plus(index), field)),
            Value::Slice(first, length) if (0..length).contains(&index) => Ok(Place::Memory(first.plus(index), field)),
            Value::Boxed(_) => Ok(outside("the inside of a box")?),
            other => Ok(fault(format!("{other:?} is subscripted by {index}"))?),
        }
    }

    fn read(&mut self, place: &Place<'a>) -> Result<Value<'a>, Stop> {
        match place {
            Place::Variable(local) => take(&mut local.borrow_mut()).map_or_else(|| fault("a value is moved twice"), Ok),
            Place::Memory(pointer, field) => self.heap.read(*pointer, field),
        }
    }

    /// The value comes before the place, as in Rust.
    fn assign(&mut self, operator: Option<&str>, [place, value]: &'a [Expr<'a>; 2]) -> Flow<'a> {
        let (mut value, place) = (self.evaluate(value)?, self.place(place)?);
        if let Some(operator) = operator {
            value = primitives::binary(operator, self.read(&place)?, value)?;
        }
        match place {
            Place::Variable(local) => *local.borrow_mut() = Some(value),
            Place::Memory(pointer, field) => self.heap.write(pointer, field, value)?,
        }
        Ok(Value::UNIT)
    }
}
