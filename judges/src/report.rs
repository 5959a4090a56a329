//! What a judge counted, and the faults that it found.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Default)]
pub struct Report {
    counts: BTreeMap<String, usize>,
    pub faults: Vec<String>,
}

impl Report {
    pub fn count(&mut self, what: &str) {
        self.add(what, 1);
    }

    pub fn add(&mut self, what: &str, more: usize) {
        *self.counts.entry(what.to_owned()).or_default() += more;
    }

    pub fn absorb(&mut self, other: Report) {
        other.counts.iter().for_each(|(what, count)| self.add(what, *count));
        self.faults.extend(other.faults);
    }

    pub fn total(&self, what: &str) -> usize {
        self.counts.get(what).copied().unwrap_or(0)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.faults.iter().try_for_each(|fault| writeln!(f, "FAULT: {fault}\n"))?;
        self.counts.iter().try_for_each(|(what, count)| writeln!(f, "{count:8} {what}"))?;
        write!(f, "{:8} faults", self.faults.len())
    }
}
