//! Operators and built-in functions. Every integer is computed as a 64-bit `isize`.

use super::memory::Value::{Bool, Boxed, Int, Pointer as Ptr, Slice};
use super::memory::{Cell, Heap, Pointer, Value, discard};
use super::{Stop, fault, outside};

pub fn binary<'a>(operator: &str, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>, Stop> {
    let checked = |result: Option<i64>| result.map(Int).ok_or(Stop::Panic);
    match (operator, left, right) {
        ("+", Int(a), Int(b)) => checked(a.checked_add(b)),
        ("-", Int(a), Int(b)) => checked(a.checked_sub(b)),
        ("*", Int(a), Int(b)) => checked(a.checked_mul(b)),
        ("/", Int(a), Int(b)) => checked(a.checked_div(b)),
        ("%", Int(a), Int(b)) => checked(a.checked_rem(b)),
        ("<", Int(a), Int(b)) => Ok(Bool(a < b)),
        ("<=", Int(a), Int(b)) => Ok(Bool(a <= b)),
        (">", Int(a), Int(b)) => Ok(Bool(a > b)),
        (">=", Int(a), Int(b)) => Ok(Bool(a >= b)),
        ("==" | "!=" | "<>", Int(a), Int(b)) => Ok(Bool((a == b) == (operator == "=="))),
        ("==" | "!=" | "<>", Bool(a), Bool(b)) => Ok(Bool((a == b) == (operator == "=="))),
        ("+", Ptr(pointer), Int(by)) => Ok(Ptr(pointer.plus(by))),
        ("-", Ptr(pointer), Int(by)) => Ok(Ptr(pointer.plus(by.wrapping_neg()))),
        (_, Ptr(_), Ptr(_)) => outside("an operator on two pointers"),
        (_, left, right) => fault(format!("`{operator}` is applied to {left:?} and {right:?}")),
    }
}

pub fn cast<'a>(value: Value<'a>, target: &str) -> Result<Value<'a>, Stop> {
    let range = match target {
        "u8" => 0..=u8::MAX.into(),
        "i16" => i16::MIN.into()..=i16::MAX.into(),
        "usize" => 0..=i64::MAX,
        "isize" => i64::MIN..=i64::MAX,
        _ => return outside(format!("a cast to {target}")),
    };
    match value {
        Int(number) if range.contains(&number) => Ok(value),
        Int(_) => Err(Stop::Panic),
        Bool(truth) => Ok(Int(truth.into())),
        _ => fault(format!("{value:?} is cast")),
    }
}

pub fn call<'a>(heap: &mut Heap<'a>, name: &str, arguments: &[Value<'a>]) -> Result<Value<'a>, Stop> {
    let unit = |()| Value::UNIT;
    match (name, arguments) {
        ("boxed", &[Int(number)]) => Ok(Boxed(number)),
        ("unboxed", &[Boxed(number)]) => Ok(Int(number)),
        ("len", &[Slice(_, length)]) => Ok(Int(length)),
        ("isNull", &[Ptr(pointer)]) => Ok(Bool(pointer == Pointer::NULL)),
        ("alloc", &[Int(count)]) => heap.alloc(count).map(Ptr),
        ("free", &[Ptr(block), Int(count)]) => discard(&heap.release(block, count)?).map(unit),
        ("getPtr", &[Ptr(pointer)]) => heap.read(pointer, ""),
        ("setPtr", [Ptr(pointer), value]) => heap.write(*pointer, "", value.clone()).map(unit),
        ("dropCells", &[Ptr(first), Int(count)]) => {
            let cells = lift(heap, first, count)?;
            let is_full = |cell: &Cell| cell.values().any(Option::is_some);
            if cells.iter().all(is_full) { Ok(Value::UNIT) } else { fault("an empty cell is dropped") }
        }
        ("moveCells", &[Ptr(from), Ptr(to), Int(count)]) => {
            let cells = lift(heap, from, count)?;
            lay(heap, to, cells).map(unit)
        }
        ("swapCells", &[Ptr(one), Ptr(other)]) => {
            let (first, second) = (heap.cell(one)?.clone(), heap.cell(other)?.clone());
            *heap.cell(one)? = second;
            *heap.cell(other)? = first;
            Ok(Value::UNIT)
        }
        ("realloc", &[Ptr(old), Int(old_count), Int(count)]) => {
            let (mut cells, new) = (heap.release(old, old_count)?, heap.alloc(count)?);
            discard(&cells.split_off(old_count.min(count) as usize))?;
            lay(heap, new, cells).map(|()| Ptr(new))
        }
        ("boxed" | "unboxed" | "isNull" | "alloc" | "free" | "getPtr" | "setPtr" | "realloc", _) => {
            fault(format!("`{name}` is applied to {arguments:?}"))
        }
        _ => outside(format!("the function `{name}`")),
    }
}

/// Empties a run of cells, and returns what they held.
fn lift<'a>(heap: &mut Heap<'a>, first: Pointer, count: i64) -> Result<Vec<Cell<'a>>, Stop> {
    if count < 0 {
        return fault(format!("a run of {count} cells is used"));
    }
    (0..count).map(|nth| heap.cell(first.plus(nth)).map(std::mem::take)).collect()
}

fn lay<'a>(heap: &mut Heap<'a>, first: Pointer, cells: Vec<Cell<'a>>) -> Result<(), Stop> {
    (0..).zip(cells).try_for_each(|(nth, cell)| discard(&[std::mem::replace(heap.cell(first.plus(nth))?, cell)]))
}
