//! The checker behind `atssv_rt::ats!`. Nothing here is a public interface.
#![forbid(unsafe_code)]

mod error;
mod name;
mod syntax;
mod ir;
mod statics;
#[doc(hidden)]
pub mod solve;
