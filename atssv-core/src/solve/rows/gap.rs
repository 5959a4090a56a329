//! Handles two bounds that have room between them, but no integer.
//!
//! The Omega test is slow, so it gets only those two rows, and then one by one the others that its
//! answers violate. That also keeps irrelevant levels out of a conflict.

use super::super::{Linear, Steps, Unknown, omega};
use super::{END, Rows};

impl Rows<'_> {
    /// Makes the model satisfy the rows of every variable up to `top`, or sets `conflict`.
    pub(super) fn close_gap(&mut self, top: usize, lower: usize, upper: usize, steps: &mut Steps) -> Option<()> {
        let mut core = if lower == upper { vec![lower] } else { vec![lower, upper] };
        loop {
            let constraints = core.iter().map(|&row| self.constraint(row)).collect();
            let Some(values) = omega::solve(constraints, steps)? else {
                core.iter().for_each(|&row| self.suspects.push(self.rows.at[row].origin));
                self.blame(steps);
                return Some(());
            };
            for (variable, value) in values {
                self.set_value(variable as usize, value, steps);
                self.make_dirty(variable as usize);
            }
            let Some(row) = self.violated_row(top, steps)? else { return Some(()) };
            core.push(row);
        }
    }

    /// Cleans variables up to `top`, keeping their values, until one has a row that does not hold.
    fn violated_row(&mut self, top: usize, steps: &mut Steps) -> Option<Option<usize>> {
        steps.spend(1 + top / 32)?;
        while self.first_dirty <= top {
            let variable = self.variables.at[self.first_dirty];
            let mut row = if variable.dirty { variable.rows } else { END };
            // Older rows tend to have smaller coefficients.
            let mut oldest = None;
            while row != END {
                steps.used += 1;
                if !self.holds(row)? {
                    oldest = Some(row);
                }
                row = self.rows.at[row].next;
            }
            if oldest.is_some() {
                return Some(oldest);
            }
            self.make_clean(self.first_dirty);
            self.first_dirty += 1;
        }
        Some(None)
    }

    fn constraint(&self, row: usize) -> omega::Constraint {
        let row = &self.rows.at[row];
        let terms = self.terms.at[row.start..=row.last].iter();
        let terms = terms.map(|term| (term.variable as Unknown, term.factor)).collect();
        omega::Constraint { linear: Linear { terms, constant: row.constant }, equality: row.equality }
    }
}
