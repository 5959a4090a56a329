//! Finds applications that a model gives equal arguments but different results.

use super::model::Reading;
use super::{Application, Model, Steps, mix};

type Pair<'a> = (&'a Application, &'a Application);

/// `Some(None)` if the model respects congruence.
pub(super) fn violated<'a>(
    applications: &[&'a Application],
    model: &Model,
    steps: &mut Steps,
) -> Option<Option<Pair<'a>>> {
    let count = applications.len();
    if count < 2 {
        return Some(None);
    }
    // Hashing the arguments' values avoids comparing every pair. A slot holds an index plus one.
    let mut table = vec![0; 2 * count];
    let table = table.as_mut_slice();
    let mut reading = Reading::new(model);
    let (mut next, mut found) = (0, None);
    while next < count && found.is_none() {
        let this = applications[next];
        next += 1;
        let mut slot = (hash(this, &mut reading, steps) >> 32) as usize % table.len();
        while table[slot] != 0 {
            let other = applications[table[slot] - 1];
            if same_call(this, other, &mut reading, steps) {
                if model.value(this.result) != model.value(other.result) {
                    found = Some((other, this));
                }
                break;
            }
            slot = (slot + 1) % table.len();
        }
        table[slot] = next;
    }
    reading.finish(steps)?;
    Some(found)
}

fn hash(application: &Application, reading: &mut Reading<'_>, steps: &mut Steps) -> u64 {
    let mut hash = mix(0, application.function);
    let mut args = application.args.as_slice();
    steps.used += 1 + args.len() as u64 / 2;
    while let [arg, rest @ ..] = args {
        hash = mix(hash, reading.value(arg) as u64);
        args = rest;
    }
    hash
}

fn same_call(a: &Application, b: &Application, reading: &mut Reading<'_>, steps: &mut Steps) -> bool {
    steps.used += 1;
    let (mut left, mut right) = (a.args.as_slice(), b.args.as_slice());
    if a.function != b.function || left.len() != right.len() {
        return false;
    }
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        if reading.value(a) != reading.value(b) {
            return false;
        }
        (left, right) = (left_rest, right_rest);
    }
    true
}
