//! One module for each kind of abuse that could break memory safety. What only rustc can refuse is in `ui/rustc`.

#![forbid(unsafe_code)]

mod boxes;
mod erasure;
mod integers;
mod logic;
mod memory;
mod names;
mod safe_callers;
mod statics;
mod unwinding;
mod user_tokens;
mod values;

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../support/mod.rs"]
mod support;
