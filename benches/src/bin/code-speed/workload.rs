//! A workload is one text, compiled once against our code and once against its peer.

use crate::meter::Meter;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Takes a size, and returns a digest of what it computed.
pub type Run = fn(&mut Meter, usize) -> u64;

pub struct Workload {
    pub name: &'static str,
    pub ours: Run,
    pub peer: Run,
}

pub struct Group {
    pub ours: &'static str,
    pub peer: &'static str,
    pub workloads: &'static [Workload],
}

/// Defines a [`Group`]. The braces after each side's title hold the items that its workloads see.
macro_rules! group {
    ($group:ident: $ours:literal { $($our_item:item)* } against $peer:literal { $($peer_item:item)* }
     $(fn $name:ident($meter:ident, $size:ident) $body:block)*) => {
        pub const $group: $crate::workload::Group = $crate::workload::Group {
            ours: $ours,
            peer: $peer,
            workloads: &[$(
                $crate::workload::Workload { name: stringify!($name), ours: ours::$name, peer: peer::$name }
            ),*],
        };

        mod ours {
            use super::*;
            $($our_item)*
            $(pub fn $name($meter: &mut $crate::meter::Meter, $size: usize) -> u64 $body)*
        }

        mod peer {
            use super::*;
            $($peer_item)*
            $(pub fn $name($meter: &mut $crate::meter::Meter, $size: usize) -> u64 $body)*
        }
    };
}
pub(crate) use group;

pub fn digest(items: impl IntoIterator<Item: Hash>) -> u64 {
    let mut hasher = DefaultHasher::new();
    items.into_iter().for_each(|item| item.hash(&mut hasher));
    hasher.finish()
}

/// The numbers below `size`, in order.
pub fn ascending(size: usize) -> Vec<u64> {
    (0..size as u64).collect()
}

/// The numbers below `size`, in an order that the seed fixes.
pub fn shuffled(size: usize, seed: u64) -> Vec<u64> {
    let mut numbers = ascending(size);
    fastrand::Rng::with_seed(seed).shuffle(&mut numbers);
    numbers
}

pub fn words(size: usize) -> Vec<String> {
    shuffled(size, 1).iter().map(u64::to_string).collect()
}

/// Folds an item into a result that depends on the order, at the cost of two instructions.
#[inline(always)]
pub fn mix(state: u64, item: u64) -> u64 {
    state.rotate_left(1) ^ item
}
