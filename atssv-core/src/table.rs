//! A scoped map from names, with look-up in constant time.

use crate::name::Name;
use std::ops::Range;

#[derive(Clone)]
pub struct Table<T> {
    /// For each name, one more than the position of its latest entry.
    latest: Vec<u32>,
    entries: Vec<Entry<T>>,
    /// Entries that look-up passes over, while code is checked away from where it was written.
    pub hidden: Range<usize>,
}

#[derive(Clone)]
struct Entry<T> {
    name: Name,
    shadowed: u32,
    value: T,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { latest: Vec::new(), entries: Vec::new(), hidden: 0..0 }
    }
}

impl<T> Table<T> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn insert(&mut self, name: Name, value: T) {
        let slot = name.id as usize;
        if slot >= self.latest.len() {
            let mut grown = vec![0; slot * 2 + 64];
            grown[..self.latest.len()].copy_from_slice(&self.latest);
            self.latest = grown;
        }
        self.entries.push(Entry { name, shadowed: self.latest[slot], value });
        self.latest[slot] = self.entries.len() as u32;
    }

    pub fn position(&self, name: Name) -> Option<usize> {
        let mut next = if (name.id as usize) < self.latest.len() { self.latest[name.id as usize] as usize } else { 0 };
        while next > self.hidden.start && next <= self.hidden.end {
            next = self.entries[next - 1].shadowed as usize;
        }
        next.checked_sub(1)
    }

    pub fn get(&self, name: Name) -> Option<&T> {
        Some(&self.entries[self.position(name)?].value)
    }

    pub fn truncate(&mut self, len: usize) {
        while self.entries.len() > len {
            if let Some(entry) = self.entries.pop() {
                self.latest[entry.name.id as usize] = entry.shadowed;
            }
        }
    }

    pub fn split_off(&mut self, len: usize) -> Vec<(Name, T)>
    where
        T: Clone,
    {
        let taken = self.entries[len..].iter().map(|entry| (entry.name, entry.value.clone())).collect();
        self.truncate(len);
        taken
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Name, &T)> {
        self.entries.iter().map(|entry| (entry.name, &entry.value))
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn closest(name: Name, candidates: impl Iterator<Item = Name>) -> Option<Name> {
    let allowed = (name.text.len() / 3).min(3);
    let near = candidates.filter(|other| other.text.len().abs_diff(name.text.len()) <= allowed && *other != name);
    let scored = near.map(|other| (distance(&name.text.to_lowercase(), &other.text.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= allowed).min_by_key(|(distance, _)| *distance).map(|(_, other)| other)
}

/// Edits between two words, a swap of neighbours counting as one. Long words are compared by their beginnings.
fn distance(a: &str, b: &str) -> usize {
    let (a, b) = (&a.as_bytes()[..a.len().min(64)], &b.as_bytes()[..b.len().min(64)]);
    let mut rows = vec![(0..=b.len()).collect::<Vec<usize>>()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let changed = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut best = changed.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
