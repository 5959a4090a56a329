//! Keeps an integer model of a stack of linear constraints, or says which levels contradict.
//!
//! This is Fourier-Motzkin elimination done on demand. A row bounds its top (highest) variable.
//! Variables take, from the lowest up, the value closest to zero that their rows allow. When two
//! bounds cross, only those two rows are combined, into a row about lower variables. A new row
//! therefore costs work only for the variables that it disturbs.
//!
//! Every derived row follows over the integers from its two parents: that is all that a
//! contradiction relies on. Values only guide the choice of parents.

mod gap;

use super::model::Changes;
use super::number::{Interval, add_product, gcd, negate, sum_with_product};
use super::stack::Stack;
use super::{Aim, Linear, Model, Steps};

/// How many case splits were open when a constraint was assumed.
pub(super) type Level = usize;

/// Ends a linked list.
const END: usize = usize::MAX;

/// What is assumed about a linear term.
#[derive(Clone, Copy)]
pub(super) enum Sign {
    Zero,
    NonNegative,
    Positive,
    Negative,
}

#[derive(Clone, Copy)]
struct Term {
    factor: i128,
    variable: usize,
    /// The top variable of this term's row.
    top: usize,
    /// The previous term in the list that `Variable::uses` starts.
    next: usize,
}

/// `terms[start..=last] + constant` is zero, or is not negative. The terms are sorted by variable.
#[derive(Clone, Copy)]
struct Row {
    constant: i128,
    start: usize,
    last: usize,
    equality: bool,
    origin: Origin,
    /// The previous row with the same top variable.
    next: usize,
    /// The last `Rows::blames` to visit this row.
    visited: u64,
}

#[derive(Clone, Copy)]
enum Origin {
    Assumed(Level),
    Derived(usize, usize),
}

#[derive(Clone, Copy)]
struct Variable {
    /// The newest row whose top variable this is.
    rows: usize,
    /// The newest term that mentions this variable below the top of its row.
    uses: usize,
    /// If not, all of this variable's rows hold in the model.
    dirty: bool,
}

const NEW_VARIABLE: Variable = Variable { rows: END, uses: END, dirty: false };

pub(super) struct Rows<'a> {
    pub aim: Aim<'a>,
    pub model: Model,
    pub changes: Changes,
    /// Once the rows contradict, the levels above 0 that took part, in no order.
    pub conflict: Option<Vec<Level>>,
    terms: Stack<Term>,
    rows: Stack<Row>,
    variables: Stack<Variable>,
    dirty_count: usize,
    /// No variable below this one is dirty.
    first_dirty: usize,
    blames: u64,
    /// What `blame` has yet to follow.
    suspects: Stack<Origin>,
}

impl<'a> Rows<'a> {
    pub fn new(aim: Aim<'a>, facts: usize) -> Self {
        const TERM: Term = Term { factor: 0, variable: 0, top: 0, next: END };
        const ROW: Row =
            Row { constant: 0, start: 0, last: 0, equality: false, origin: Origin::Assumed(0), next: END, visited: 0 };
        Rows {
            aim,
            model: Model::with_room(facts),
            changes: Changes::NONE,
            conflict: None,
            terms: Stack::with_room(&[TERM; 512], 16 + 6 * facts),
            rows: Stack::with_room(&[ROW; 256], 8 + 3 * facts),
            variables: Stack::with_room(&[NEW_VARIABLE; 128], 8 + facts),
            dirty_count: 0,
            first_dirty: 0,
            blames: 0,
            suspects: Stack { at: Box::new([]), len: 0 },
        }
    }

    pub fn assume(&mut self, linear: &Linear, sign: Sign, level: Level, steps: &mut Steps) -> Option<()> {
        let (constant, negated, equality) = match sign {
            Sign::Zero => (linear.constant, false, true),
            Sign::NonNegative => (linear.constant, false, false),
            Sign::Positive => (linear.constant.checked_sub(1)?, false, false),
            // `!c` is `-c - 1`, and cannot overflow.
            Sign::Negative => (!linear.constant, true, false),
        };
        let start = self.terms.len;
        let mut terms = linear.terms.as_slice();
        let mut moves = 0;
        while let [(unknown, factor), rest @ ..] = terms {
            let variable = self.model.variable(*unknown);
            if variable == self.variables.len {
                self.variables.push(NEW_VARIABLE);
                if let Aim::Near(guess) = self.aim {
                    self.model.values.at[variable] = guess.value(*unknown);
                    self.changes.note(variable);
                }
            }
            let factor = if negated { negate(*factor)? } else { *factor };
            let term = Term { factor, variable, top: 0, next: END };
            let mut place = self.terms.len;
            self.terms.push(term);
            while place > start && self.terms.at[place - 1].variable > variable {
                self.terms.at[place] = self.terms.at[place - 1];
                place -= 1;
                self.terms.at[place] = term;
                moves += 1;
            }
            // A malformed `Linear` must not lead to a proof.
            if factor == 0 || (place > start && self.terms.at[place - 1].variable == variable) {
                return None;
            }
            terms = rest;
        }
        steps.used += ((self.terms.len - start) / 2 + moves / 16) as u64;
        self.finish_row(start, constant, equality, Origin::Assumed(level), steps)
    }

    /// A point that `undo` can return to.
    pub fn mark(&self) -> usize {
        self.rows.len
    }

    /// Values stay as they are, so that a disjunction that was satisfied tends to stay so.
    pub fn undo(&mut self, mark: usize) {
        while self.rows.len > mark {
            self.rows.len -= 1;
            let Row { start, last, next, .. } = self.rows.at[self.rows.len];
            self.variables.at[self.terms.at[last].variable].rows = next;
            self.terms.len = last;
            while self.terms.len > start {
                self.terms.len -= 1;
                let term = &self.terms.at[self.terms.len];
                self.variables.at[term.variable].uses = term.next;
            }
        }
    }

    /// Makes the next `solve` move every value as close to zero as the rows now allow.
    pub fn forget_values(&mut self) {
        let mut variable = 0;
        while variable < self.variables.len {
            if self.model.values.at[variable] != 0 {
                self.make_dirty(variable);
            }
            variable += 1;
        }
    }

    /// Makes the model satisfy every row, or sets `conflict`.
    pub fn solve(&mut self, steps: &mut Steps) -> Option<()> {
        while self.dirty_count > 0 && self.conflict.is_none() {
            let from = self.first_dirty;
            while !self.variables.at[self.first_dirty].dirty {
                self.first_dirty += 1;
            }
            steps.spend(1 + (self.first_dirty - from) / 64)?;
            self.settle(self.first_dirty, steps)?;
        }
        Some(())
    }

    /// Gives the lowest dirty variable a value, or learns why it can have none.
    fn settle(&mut self, variable: usize, steps: &mut Steps) -> Option<()> {
        let mut interval = Interval::ALL;
        let (mut lower, mut upper) = (END, END);
        let mut index = self.variables.at[variable].rows;
        let (terms, values) = (&*self.terms.at, &*self.model.values.at);
        while index != END {
            let row = &self.rows.at[index];
            steps.used += 1 + (row.last - row.start) as u64 / 8;
            let mut rest = row.constant;
            let mut place = row.start;
            while place < row.last {
                add_product!(rest, terms[place].factor, values[terms[place].variable], return None);
                place += 1;
            }
            match terms[place].factor {
                // Nearly every row is of this kind, so it is spared the general case's divisions.
                factor @ (1 | -1) if rest != i128::MIN => {
                    let bound = if factor == 1 { -rest } else { rest };
                    if (row.equality || factor == 1) && bound > interval.low {
                        (interval.low, lower) = (bound, index);
                    }
                    if (row.equality || factor != 1) && bound < interval.high {
                        (interval.high, upper) = (bound, index);
                    }
                }
                factor => {
                    if interval.narrow(factor, rest)? {
                        *(if factor > 0 { &mut lower } else { &mut upper }) = index;
                    }
                    if row.equality && interval.narrow(negate(factor)?, negate(rest)?)? {
                        *(if factor > 0 { &mut upper } else { &mut lower }) = index;
                    }
                }
            }
            index = row.next;
        }
        let wanted = if let Aim::Small = self.aim { 0 } else { self.model.values.at[variable] };
        if let Some(value) = interval.nearest(wanted) {
            self.make_clean(variable);
            self.set_value(variable, value, steps);
            return Some(());
        }
        if lower == END || upper == END {
            return None;
        }
        let mark = self.rows.len;
        self.combine(lower, upper, steps)?;
        if self.conflict.is_some() || (self.rows.len > mark && !self.holds(mark)?) {
            return Some(());
        }
        self.undo(mark);
        self.close_gap(variable, lower, upper, steps)
    }

    /// Adds the row that cancels the top variable between a lower and an upper bound on it.
    fn combine(&mut self, lower: usize, upper: usize, steps: &mut Steps) -> Option<()> {
        let (a, b) = (self.rows.at[lower], self.rows.at[upper]);
        let (a_top, b_top) = (self.terms.at[a.last].factor, self.terms.at[b.last].factor);
        // A scale is negative only for an equality, which bounds its variable on both sides.
        let a_scale = if (a_top > 0) == (b_top > 0) { b_top } else { negate(b_top)? };
        let b_scale = if (a_top > 0) == (b_top > 0) { negate(a_top)? } else { a_top };
        if (a_scale < 0 && !a.equality) || (b_scale < 0 && !b.equality) {
            return None;
        }
        let start = self.terms.len;
        let (mut i, mut j) = (a.start, b.start);
        while i < a.last || j < b.last {
            // A finished side waits at the top variable, which is above all the others.
            let (left, right) = (self.terms.at[i].variable, self.terms.at[j].variable);
            let variable = if left < right { left } else { right };
            let mut factor = 0_i128;
            if left == variable {
                add_product!(factor, a_scale, self.terms.at[i].factor, return None);
                i += 1;
            }
            if right == variable {
                add_product!(factor, b_scale, self.terms.at[j].factor, return None);
                j += 1;
            }
            if factor != 0 {
                self.terms.push(Term { factor, variable, top: 0, next: END });
            }
        }
        steps.used += 1 + (i - a.start + j - b.start) as u64 / 2;
        let constant = sum_with_product(sum_with_product(0, a_scale, a.constant)?, b_scale, b.constant)?;
        let origin = Origin::Derived(lower, upper);
        self.finish_row(start, constant, a.equality && b.equality, origin, steps)
    }

    /// Makes a row of the terms from `start` on, divided by their common factor.
    fn finish_row(
        &mut self,
        start: usize,
        mut constant: i128,
        equality: bool,
        origin: Origin,
        steps: &mut Steps,
    ) -> Option<()> {
        let end = self.terms.len;
        let mut divisor = 0;
        let mut i = start;
        while i < end && divisor != 1 {
            let factor = self.terms.at[i].factor;
            divisor = if factor == 1 || factor == -1 { 1 } else { gcd(divisor, factor)? };
            i += 1;
        }
        let impossible = match divisor {
            0 => constant < 0 || (equality && constant != 0),
            1 => false,
            _ => equality && constant % divisor != 0,
        };
        if impossible {
            self.suspects.push(origin);
            self.blame(steps);
        }
        if impossible || divisor == 0 {
            self.terms.len = start;
            return Some(());
        }
        if divisor > 1 {
            constant = constant.div_euclid(divisor);
            for term in &mut self.terms.at[start..end] {
                term.factor /= divisor;
            }
        }
        let last = end - 1;
        let top = self.terms.at[last].variable;
        i = start;
        while i < last {
            let term = &mut self.terms.at[i];
            let uses = &mut self.variables.at[term.variable].uses;
            (term.top, term.next, *uses) = (top, *uses, i);
            i += 1;
        }
        let next = self.variables.at[top].rows;
        self.variables.at[top].rows = self.rows.len;
        self.rows.push(Row { constant, start, last, equality, origin, next, visited: 0 });
        if matches!(self.aim, Aim::Small) || !matches!(self.holds(self.rows.len - 1), Some(true)) {
            self.make_dirty(top);
        }
        Some(())
    }

    /// Records a conflict among the assumptions that the `suspects` descend from.
    fn blame(&mut self, steps: &mut Steps) {
        let mut levels = Vec::new();
        self.blames += 1;
        while self.suspects.len > 0 {
            self.suspects.len -= 1;
            steps.used += 1;
            match self.suspects.at[self.suspects.len] {
                Origin::Assumed(0) => {}
                Origin::Assumed(level) => levels.push(level),
                Origin::Derived(a, b) => {
                    self.suspect(a);
                    self.suspect(b);
                }
            }
        }
        self.conflict = Some(levels);
    }

    fn suspect(&mut self, row: usize) {
        let row = &mut self.rows.at[row];
        if row.visited != self.blames {
            row.visited = self.blames;
            self.suspects.push(row.origin);
        }
    }

    fn holds(&self, row: usize) -> Option<bool> {
        let row = &self.rows.at[row];
        let (mut sum, mut place) = (row.constant, row.start);
        while place <= row.last {
            let term = &self.terms.at[place];
            add_product!(sum, term.factor, self.model.values.at[term.variable], return None);
            place += 1;
        }
        Some(sum == 0 || (sum > 0 && !row.equality))
    }

    fn set_value(&mut self, variable: usize, value: i128, steps: &mut Steps) {
        if self.model.values.at[variable] == value {
            return;
        }
        self.model.values.at[variable] = value;
        self.changes.note(variable);
        let mut term = self.variables.at[variable].uses;
        let mut count = 0;
        while term != END {
            self.make_dirty(self.terms.at[term].top);
            term = self.terms.at[term].next;
            count += 1;
        }
        steps.used += count / 16;
    }

    #[inline(always)]
    fn make_dirty(&mut self, variable: usize) {
        if !self.variables.at[variable].dirty {
            self.variables.at[variable].dirty = true;
            if self.dirty_count == 0 || variable < self.first_dirty {
                self.first_dirty = variable;
            }
            self.dirty_count += 1;
        }
    }

    #[inline(always)]
    fn make_clean(&mut self, variable: usize) {
        if self.variables.at[variable].dirty {
            self.variables.at[variable].dirty = false;
            self.dirty_count -= 1;
        }
    }
}
