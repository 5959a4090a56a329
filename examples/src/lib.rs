#![forbid(unsafe_code)]
mod bounds;
mod vector;
pub use vector::*;
