//! Assumptions, which need the user's own `unsafe` and so cannot share a crate that forbids it.

#![cfg(unix)]

mod libc;
