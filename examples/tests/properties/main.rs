//! Holds each container against its counterpart. `ATSSV_SEEDS` sets how many seeds each property runs with.
//!
//! Only the module `forgotten` leaks memory: pass `--skip forgotten` when checking for leaks.
#![forbid(unsafe_code)]

mod deque;
mod forgotten;
mod inline_vec;
mod list;
mod maps;
mod queue;
mod slices;
mod support;
mod vector;
