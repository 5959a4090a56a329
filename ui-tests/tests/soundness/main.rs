//! The side conditions of the rules. Each refused function would reach undefined behaviour, leak, or prove
//! something false; its twin differs as little as it can, and runs.

#![forbid(unsafe_code)]

mod boundary_drops;
mod boundary_places;
mod clean_up_frames;
mod constants;
mod copying;
mod editions;
mod excused;
mod exports;
mod field_addresses;
mod frozen;
mod function_values;
mod held_back;
mod inference;
mod joins;
mod leaks;
mod lending;
mod linear_values;
mod logic_scope;
mod logic_state;
mod looking;
mod moves;
mod open_constants;
mod open_types;
mod panics;
mod places;
mod prelude_claims;
mod remembered;
mod rust_conditions;
mod rust_types;
mod shared_state;
mod spellings;
mod stale;
mod unsafe_operations;
mod wrapped_types;

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../support/mod.rs"]
mod support;
