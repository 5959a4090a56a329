//! What the benchmarks measure besides `atssv-examples`, kept in a library so that it too is called from another
//! crate; and the count of the proof burden.

pub mod burden;
pub mod kernels;
pub mod twins;
