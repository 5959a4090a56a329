//! Loops over arrays, each written twice: in `ats!`, and line for line in safe indexed Rust.
//!
//! Both test the same conditions on entry, so the optimiser starts from the same facts. Neither is inlined.
#![forbid(unsafe_code)]

pub mod proved;
pub mod safe;
