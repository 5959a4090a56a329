//! Checks parts of atssv against independent oracles.
#![forbid(unsafe_code)]

pub mod batch;
pub mod checker;
pub mod constraints;
pub mod corpus;
pub mod damage;
pub mod edits;
pub mod interpreter;
pub mod limits;
pub mod mutation;
pub mod programs;
pub mod random;
pub mod report;
pub mod solver;
pub mod tokens;
