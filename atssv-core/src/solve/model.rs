//! Values for unknowns, and the dense numbering of unknowns as variables.

use std::fmt;

use super::number::add_product;
use super::stack::Stack;
use super::{Formula, Linear, Steps, Unknown};

#[derive(Clone)]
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

/// Odd, so that every slot is reached, and large, because the unknowns of a problem come in consecutive runs.
const PROBE_STRIDE: usize = 0x9E37_79B1;
const VACANT: Slot = Slot { unknown: 0, variable: u32::MAX };

impl Default for Model {
    fn default() -> Model {
        Model::with_room(0)
    }
}

impl Model {
    /// The value of `u`, which is 0 if nothing constrains it.
    #[inline(always)]
    pub fn value(&self, u: Unknown) -> i128 {
        let variable = self.slots[self.slot(u)].variable;
        if variable == VACANT.variable { 0 } else { self.values.at[variable as usize] }
    }

    pub fn has(&self, unknown: Unknown) -> bool {
        self.slots[self.slot(unknown)].variable != VACANT.variable
    }

    pub fn size(&self) -> usize {
        self.values.len
    }

    /// Gives the value 0 to those of `unknowns` that have none.
    pub fn cover(&mut self, mut unknowns: &[Unknown]) {
        while let [unknown, rest @ ..] = unknowns {
            self.variable(*unknown);
            unknowns = rest;
        }
    }

    pub(super) fn with_room(unknowns: usize) -> Model {
        let count = (32 + 2 * unknowns).min(256).next_power_of_two();
        let slots = const { &[VACANT; 256] }[..count].into();
        Model { slots, values: Stack::with_room(&[0; 128], 8 + unknowns) }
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
        let mask = self.slots.len() - 1;
        let mut slot = unknown as usize & mask;
        while self.slots[slot].unknown != unknown && self.slots[slot].variable != VACANT.variable {
            slot = (slot + PROBE_STRIDE) & mask;
        }
        slot
    }

    fn grow(&mut self) {
        let larger = [VACANT; 2].repeat(self.slots.len()).into();
        for entry in std::mem::replace(&mut self.slots, larger) {
            if entry.variable != VACANT.variable {
                self.slots[self.slot(entry.unknown)] = entry;
            }
        }
    }
}

/// A set of variables, as a bit for each remainder by 64. So it may seem to have more members than it has.
pub(super) type Variables = u64;

/// When variables last changed their values, by a clock that counts the changes.
pub(super) struct Changes {
    pub now: u64,
    latest: [u64; 64],
}

impl Changes {
    pub const NONE: Changes = Changes { now: 0, latest: [0; 64] };

    #[inline(always)]
    pub fn note(&mut self, variable: usize) {
        self.now += 1;
        self.latest[variable % 64] = self.now;
    }

    #[inline(always)]
    pub fn touch(&self, mut variables: Variables, since: u64) -> bool {
        if since == self.now {
            return false;
        }
        while variables != 0 && self.latest[variables.trailing_zeros() as usize] <= since {
            variables &= variables - 1;
        }
        variables != 0
    }
}

/// Evaluates in a model. Its results mean nothing unless `finish` then succeeds.
pub(super) struct Reading<'a> {
    model: &'a Model,
    pub read: Variables,
    steps: u64,
    pub overflowed: bool,
}

impl<'a> Reading<'a> {
    #[inline(always)]
    pub fn new(model: &'a Model) -> Self {
        Reading { model, read: 0, steps: 0, overflowed: false }
    }

    /// Counts the steps, but leaves their limit to the caller.
    #[inline(always)]
    pub fn finish(&self, steps: &mut Steps) -> Option<()> {
        steps.used += self.steps;
        if self.overflowed { None } else { Some(()) }
    }

    pub fn value(&mut self, linear: &Linear) -> i128 {
        let mut sum = linear.constant;
        let mut terms = linear.terms.as_slice();
        self.steps += terms.len() as u64 / 4;
        while let [(unknown, factor), rest @ ..] = terms {
            let variable = self.model.slots[self.model.slot(*unknown)].variable;
            if variable == VACANT.variable {
                // It may become any variable.
                self.read = Variables::MAX;
            } else {
                self.read |= 1 << (variable % 64);
                add_product!(sum, *factor, self.model.values.at[variable as usize], self.overflowed = true);
            }
            terms = rest;
        }
        sum
    }

    pub fn truth(&mut self, formula: &Formula) -> bool {
        self.steps += 1;
        let (mut parts, decisive) = match formula {
            Formula::Const(truth) => return *truth,
            Formula::NonNegative(linear) => return self.value(linear) >= 0,
            Formula::Zero(linear) => return self.value(linear) == 0,
            Formula::Not(inner) => return !self.truth(inner),
            Formula::Iff(sides) => return self.truth(&sides[0]) == self.truth(&sides[1]),
            Formula::And(parts) => (parts.as_slice(), false),
            Formula::Or(parts) => (parts.as_slice(), true),
        };
        while let [part, rest @ ..] = parts {
            if self.truth(part) == decisive {
                return decisive;
            }
            parts = rest;
        }
        !decisive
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
