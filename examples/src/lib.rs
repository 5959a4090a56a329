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
#![no_std]
#![forbid(unsafe_code)]

mod bounds;
pub mod deque;
pub mod inline_vec;
pub mod slices;
pub mod vector;

pub use deque::Deque;
pub use inline_vec::InlineVec;
pub use vector::Vector;
mod vector;
pub use vector::*;
pub mod avl;
pub mod list;
mod queue;
pub use {avl::AvlMap, list::List, queue::Queue};
mod splay;
pub use splay::SplayMap;
