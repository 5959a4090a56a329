//! Every question that the project's own blocks put to the solver, for z3 to answer again.

use crate::checker::check_here;
use crate::corpus::all_blocks;
use crate::programs::{BOUNDARY, program};

const GENERATED_PROGRAMS: u64 = 10;

/// As `solver-vs-z3 --replay` reads it. Each block's errors are included as comments, so two builds of the checker
/// agree if their texts are equal.
pub fn record() -> String {
    let generated = (0..GENERATED_PROGRAMS).map(|case| format!("{BOUNDARY}{}", program(1, case)));
    let mut text = String::new();
    for block in all_blocks().into_iter().chain(generated) {
        // The refusals are recorded too, with the values that break their constraints.
        let block: String = block.lines().filter(|line| !is_refusal(line)).flat_map(|line| [line, "\n"]).collect();
        let mut errors = Vec::new();
        text += &atssv_core::record_constraints(|| errors = check_here(&block).errors);
        text += &format!("; errors: {errors:?}\n");
    }
    text
}

fn is_refusal(line: &str) -> bool {
    line.trim().starts_with("#[refused(") && line.trim().ends_with(")]")
}
