//! One module for each kind of abuse that could break memory safety. What only rustc can refuse is in `ui/rustc`.

#![forbid(unsafe_code)]

mod integers;
mod logic;
mod safe_callers;
mod statics;
mod unwinding;

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../support/mod.rs"]
mod support;
