//! Checks parts of atssv against independent oracles.
#![forbid(unsafe_code)]

pub mod random;
pub mod solver;
