//! The sizes of handles and nodes. A node's is what the allocator is asked for when one item is added.

use crate::meter::Meter;
use atssv_benches::twins;
use atssv_examples::{AvlMap, Deque, InlineVec, List, Queue, SplayMap, Vector};
use smallvec::SmallVec;
use std::collections::{LinkedList, VecDeque};
use std::hint::black_box;

pub struct Layout {
    pub name: &'static str,
    /// Ours and the peer's, in bytes.
    pub handle: [usize; 2],
    pub optional_handle: [usize; 2],
    pub node: [usize; 2],
}

macro_rules! layout {
    ($ours:ty, $peer:ty $(, $add:ident $item:tt)?) => {
        Layout {
            name: stringify!($ours),
            handle: [size_of::<$ours>(), size_of::<$peer>()],
            optional_handle: [size_of::<Option<$ours>>(), size_of::<Option<$peer>>()],
            node: [0 $(+ requested(|ours: &mut $ours| _ = ours.$add $item))?,
                   0 $(+ requested(|peer: &mut $peer| _ = peer.$add $item))?],
        }
    };
}

pub fn layouts() -> Vec<Layout> {
    vec![
        layout!(Vector<u64>, Vec<u64>),
        layout!(InlineVec<u64, 8>, SmallVec<[u64; 8]>),
        layout!(InlineVec<u64, 2>, SmallVec<[u64; 2]>),
        layout!(InlineVec<u8, 16>, SmallVec<[u8; 16]>),
        layout!(Deque<u64>, VecDeque<u64>),
        layout!(List<u64>, LinkedList<u64>, push_back(0)),
        layout!(Queue<u64>, twins::Queue<u64>, enqueue(0)),
        layout!(AvlMap<u64, u64>, twins::AvlMap<u64, u64>, insert(0, 0)),
        layout!(AvlMap<u32, u8>, twins::AvlMap<u32, u8>, insert(0, 0)),
        layout!(SplayMap<u64, u64>, twins::SplayMap<u64, u64>, insert(0, 0)),
    ]
}

fn requested<C: Default>(add: impl FnOnce(&mut C)) -> usize {
    let (mut meter, mut container) = (Meter::default(), C::default());
    meter.measure(|| add(black_box(&mut container)));
    meter.bytes
}
