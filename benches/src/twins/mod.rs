//! The structures that `std` lacks, written in ordinary unsafe Rust. Each runs the algorithm of its namesake in
//! `atssv-examples`, in the way that is natural when nothing has to be proved.
//!
//! Every link is null or points to a node that the container owns; that is the reason for each `unsafe` block.

mod avl;
mod queue;
mod splay;

pub use avl::AvlMap;
pub use queue::Queue;
pub use splay::SplayMap;
