//! Containers that manage raw memory themselves, in a crate that forbids unsafe code.
//!
//! Each has the method names, signatures and panics of its counterpart in `std` or `smallvec`. The pointer code is in
//! `ats!` blocks, which are checked when the crate is built; what needs no pointer is ordinary safe Rust.
//!
//! ```
//! use atssv_examples::{Deque, Vector, slices};
//!
//! let mut words: Vector<&str> = "views cost nothing".split(' ').collect();
//! slices::sort(&mut words);
//! let mut ring: Deque<&str> = words.drain(..2).collect();
//! ring.push_front("proofs");
//! assert!(ring.into_iter().eq(["proofs", "cost", "nothing"]));
//! ```
//!
//! To learn the language, read the programs in `examples/examples` in this order: `first_cell`, `proved_indices`,
//! `filling_a_buffer`, `linked_stack`, `foreign_call`. `cargo run --example first_cell` runs one.
#![no_std]
#![forbid(unsafe_code)]

pub mod avl;
mod bounds;
pub mod deque;
pub mod inline_vec;
pub mod list;
mod queue;
pub mod slices;
mod splay;
pub mod vector;

pub use avl::AvlMap;
pub use deque::Deque;
pub use inline_vec::InlineVec;
pub use list::List;
pub use queue::Queue;
pub use splay::SplayMap;
pub use vector::Vector;

#[cfg(doctest)]
#[doc = include_str!("../../docs/advisories.md")]
struct Advisories;
