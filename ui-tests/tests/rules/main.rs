//! Every typing rule, with a program that runs and a near twin that is refused.

#![forbid(unsafe_code)]

mod borrowing;
mod boxes;
mod branches;
mod cells;
mod foreseen;
mod functions;
mod idioms;
mod inference;
mod integers;
mod loading;
mod loops;
mod memory;
mod moves_by_cases;
mod niches;
mod proofs;
mod right_for_rustc;
mod rust_calls;
mod statics;
mod structs;
mod traits;

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../support/mod.rs"]
mod support;
