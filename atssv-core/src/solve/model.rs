//! Values for unknowns, and the dense numbering of unknowns as variables.

use std::fmt;

use super::number::add_product;
use super::stack::Stack;
use super::{Formula, Linear, Steps, Unknown};

#[derive(Clone, Default)]
pub struct Model {
    /// An open-addressed table, whose length is a power of two and which is at most half full.
    slots: Box<[Slot]>,
    /// By variable. Variables are numbered in the order in which their unknowns are first met.
    pub(super) values: Stack<i128>,
}

#[derive(Clone, Copy)]
struct Slot {
    unknown: Unknown,
    variable: u32,
}

const VACANT: Slot = Slot { unknown: 0, variable: u32::MAX };

impl Model {
    /// The value of `u`, which is 0 if nothing constrains it.
    #[inline(always)]
    pub fn value(&self, u: Unknown) -> i128 {
        if self.values.len == 0 {
            return 0;
        }
        let variable = self.slots[self.slot(u)].variable;
        if variable == VACANT.variable { 0 } else { self.values.at[variable as usize] }
    }

    pub(super) fn with_room() -> Model {
        Model { slots: Box::new([VACANT; 32]), values: Stack::with_room::<16>(0) }
    }

    /// The variable for `unknown`. A new one has the value 0.
    #[inline(always)]
    pub(super) fn variable(&mut self, unknown: Unknown) -> usize {
        if 2 * self.values.len >= self.slots.len() {
            self.grow();
        }
        let slot = self.slot(unknown);
        if self.slots[slot].variable == VACANT.variable {
            self.slots[slot] = Slot { unknown, variable: self.values.len as u32 };
            self.values.push(0);
        }
        self.slots[slot].variable as usize
    }

    /// Where `unknown` is, or where it would go.
    #[inline(always)]
    fn slot(&self, unknown: Unknown) -> usize {
        let len = self.slots.len();
        let hash = (unknown as u64 * 0x9E37_79B1) & 0xFFFF_FFFF;
        let mut slot = ((hash * len as u64) >> 32) as usize;
        while self.slots[slot].unknown != unknown && self.slots[slot].variable != VACANT.variable {
            slot = (slot + 1) & (len - 1);
        }
        slot
    }

    fn grow(&mut self) {
        let larger = [VACANT; 4].repeat(self.slots.len().max(1)).into();
        for entry in std::mem::replace(&mut self.slots, larger) {
            if entry.variable != VACANT.variable {
                self.slots[self.slot(entry.unknown)] = entry;
            }
        }
    }

    /// Counts its steps but leaves the limit to the caller, as `truth` does.
    pub(super) fn evaluate(&self, linear: &Linear, steps: &mut Steps) -> Option<i128> {
        let mut sum = linear.constant;
        let mut terms = linear.terms.as_slice();
        steps.used += terms.len() as u64 / 4;
        while let [(unknown, factor), rest @ ..] = terms {
            let value = self.value(*unknown);
            if value != 0 {
                sum = add_product(sum, *factor, value)?;
            }
            terms = rest;
        }
        Some(sum)
    }

    pub(super) fn truth(&self, formula: &Formula, steps: &mut Steps) -> Option<bool> {
        steps.used += 1;
        let (mut parts, decisive) = match formula {
            Formula::Const(truth) => return Some(*truth),
            Formula::NonNegative(linear) => return Some(self.evaluate(linear, steps)? >= 0),
            Formula::Zero(linear) => return Some(self.evaluate(linear, steps)? == 0),
            Formula::Not(inner) => return Some(!self.truth(inner, steps)?),
            Formula::Iff(sides) => {
                return Some(self.truth(&sides[0], steps)? == self.truth(&sides[1], steps)?);
            }
            Formula::And(parts) => (parts.as_slice(), false),
            Formula::Or(parts) => (parts.as_slice(), true),
        };
        while let [part, rest @ ..] = parts {
            if self.truth(part, steps)? == decisive {
                return Some(decisive);
            }
            parts = rest;
        }
        Some(!decisive)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.slots.iter().filter(|slot| slot.variable != VACANT.variable);
        let mut unknowns: Vec<Unknown> = used.map(|slot| slot.unknown).collect();
        unknowns.sort_unstable();
        f.debug_map().entries(unknowns.into_iter().map(|u| (u, self.value(u)))).finish()
    }
}
