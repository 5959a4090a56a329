//! Values, and a heap that checks every access.

use super::parse::Function;
use super::{Stop, fault};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

const MOST_CELLS: i64 = 10_000;

/// Empty once its value has been moved out.
pub type Variable<'a> = Rc<RefCell<Option<Value<'a>>>>;
pub type Scope<'a> = Vec<(&'a str, Variable<'a>)>;

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Int(i64),
    Bool(bool),
    Pointer(Pointer),
    /// With its length.
    Slice(Pointer, i64),
    Tuple(Vec<Value<'a>>),
    Closure(&'a Function<'a>, Rc<Scope<'a>>),
    /// A `Box<isize>`, which is not `Copy`.
    Boxed(i64),
}

impl<'a> Value<'a> {
    pub const UNIT: Value<'a> = Value::Tuple(Vec::new());

    pub fn is_copy(&self) -> bool {
        match self {
            Value::Boxed(_) => false,
            Value::Tuple(members) => members.iter().all(Value::is_copy),
            Value::Int(_) | Value::Bool(_) | Value::Pointer(_) | Value::Slice(..) | Value::Closure(..) => true,
        }
    }
}

/// Copies the value, or moves it out.
pub fn take<'a>(place: &mut Option<Value<'a>>) -> Option<Value<'a>> {
    if place.as_ref()?.is_copy() { place.clone() } else { place.take() }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Pointer {
    /// The provenance. Null has none.
    block: Option<usize>,
    offset: i64,
}

impl Pointer {
    pub const NULL: Pointer = Pointer { block: None, offset: 0 };

    pub fn plus(self, cells: i64) -> Pointer {
        Pointer { offset: self.offset.wrapping_add(cells), ..self }
    }
}

/// The parts of a cell by field name. A cell that is not a record has one part, with an empty name.
pub type Cell<'a> = BTreeMap<&'a str, Option<Value<'a>>>;

#[derive(Default)]
pub struct Heap<'a> {
    /// A freed block keeps its number.
    blocks: Vec<Option<Vec<Cell<'a>>>>,
}

impl<'a> Heap<'a> {
    pub fn alloc(&mut self, count: i64) -> Result<Pointer, Stop> {
        match count {
            ..0 => return fault(format!("{count} cells are allocated")),
            MOST_CELLS.. => return Err(Stop::OutOfFuel),
            _ => self.blocks.push(Some(vec![Cell::new(); count as usize])),
        }
        Ok(Pointer { block: Some(self.blocks.len() - 1), offset: 0 })
    }

    /// Returns the cells. A block of none is no allocation, so it stays valid.
    pub fn release(&mut self, pointer: Pointer, count: i64) -> Result<Vec<Cell<'a>>, Stop> {
        let Pointer { block: Some(block), offset: 0 } = pointer else { return fault("what is freed is no block") };
        match &mut self.blocks[block] {
            None => fault("a block is freed twice"),
            Some(cells) if cells.len() as i64 != count => fault(format!("{} cells are freed as {count}", cells.len())),
            Some(cells) if cells.is_empty() => Ok(Vec::new()),
            live => Ok(live.take().unwrap_or_default()),
        }
    }

    pub fn cell(&mut self, pointer: Pointer) -> Result<&mut Cell<'a>, Stop> {
        let Some(block) = pointer.block else { return fault("null is followed") };
        let Some(cells) = &mut self.blocks[block] else { return fault("a freed block is used") };
        let (count, index) = (cells.len(), usize::try_from(pointer.offset).unwrap_or(usize::MAX));
        cells.get_mut(index).map_or_else(|| fault(format!("cell {} of {count} is used", pointer.offset)), Ok)
    }

    pub fn read(&mut self, pointer: Pointer, field: &str) -> Result<Value<'a>, Stop> {
        self.cell(pointer)?.get_mut(field).and_then(take).map_or_else(|| fault("an empty cell is read"), Ok)
    }

    pub fn write(&mut self, pointer: Pointer, field: &'a str, value: Value<'a>) -> Result<(), Stop> {
        match self.cell(pointer)?.insert(field, Some(value)).flatten() {
            Some(old) if !old.is_copy() => fault("a value is overwritten without being dropped"),
            _ => Ok(()),
        }
    }

    pub fn check_all_freed(&self) -> Result<(), Stop> {
        if self.blocks.iter().flatten().all(Vec::is_empty) { Ok(()) } else { fault("a block is never freed") }
    }
}

pub fn discard(cells: &[Cell]) -> Result<(), Stop> {
    let is_harmless = cells.iter().flat_map(Cell::values).flatten().all(Value::is_copy);
    if is_harmless { Ok(()) } else { fault("a value is lost without being dropped") }
}
