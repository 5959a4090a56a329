//! Finds a value that no arm of a `match` takes. Its answer only improves an error: rustc checks every match.

use crate::ir::Pattern;

/// How many rows may be looked at, before the match is left to rustc.
const BUDGET: usize = 4_000;
/// So many integers may be all the values of their type.
const SMALLEST_RANGE: usize = 256;

type Row<'a> = Vec<&'a Pattern>;

/// Nothing if there is none, or if that depends on one of Rust's enums.
pub fn unmatched<'a>(arms: impl Iterator<Item = &'a Pattern>) -> Option<String> {
    let mut budget = BUDGET;
    missing(&arms.map(|arm| vec![arm]).collect::<Vec<Row>>(), 1, &mut budget)?.pop()
}

/// `width` values, last first, that no row matches. The rows too have their first pattern last.
fn missing(rows: &[Row], width: usize, budget: &mut usize) -> Option<Vec<String>> {
    *budget = budget.checked_sub(rows.len() + width)?;
    if rows.is_empty() || width == 0 {
        return rows.is_empty().then(|| vec!["_".to_owned(); width]);
    }
    let cases = match rows.iter().map(|row| row[width - 1]).find(|first| !takes_all(first)) {
        Some(Pattern::Bool(_)) => vec![("true", 0), ("false", 0)],
        Some(Pattern::Tuple(parts)) => vec![("", parts.len())],
        Some(Pattern::Known(name, _)) if matches!(name.text, "Ok" | "Err") => vec![("Ok", 1), ("Err", 1)],
        Some(Pattern::Known(..)) => vec![("Some", 1), ("None", 0)],
        Some(Pattern::Int(_)) if rows.len() < SMALLEST_RANGE => vec![("_", 0)],
        Some(_) => return None,
        None => vec![("_", 0)],
    };
    cases.into_iter().find_map(|(name, arity)| {
        let rows: Vec<Row> = rows.iter().filter_map(|row| narrowed(row, name, arity)).collect();
        let mut values = missing(&rows, width - 1 + arity, budget)?;
        let parts: Vec<String> = values.drain(width - 1..).rev().collect();
        let space = if name.is_empty() { "" } else { " " };
        values.push(if arity == 0 { name.to_owned() } else { format!("{name}{space}({})", parts.join(", ")) });
        Some(values)
    })
}

fn takes_all(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Wildcard | Pattern::Bind(_))
}

/// The row with its first pattern opened, if that may match the constructor `name`.
fn narrowed<'a>(row: &Row<'a>, name: &str, arity: usize) -> Option<Row<'a>> {
    let (first, rest) = row.split_last()?;
    let parts: Row = match first {
        Pattern::Bool(value) if value.to_string() != name => return None,
        Pattern::Known(other, _) if other.text != name => return None,
        Pattern::Int(_) => return None,
        Pattern::Tuple(parts) | Pattern::Known(_, parts) if parts.len() == arity => parts.iter().rev().collect(),
        _ => vec![&Pattern::Wildcard; arity],
    };
    Some([rest, &parts].concat())
}
