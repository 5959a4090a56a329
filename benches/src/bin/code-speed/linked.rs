//! Workloads for the containers that keep each item in a node.

use crate::workload::{ascending, digest, group, mix, shuffled};

group! {
    LIST: "List" { use atssv_examples::List; } against "LinkedList" { use std::collections::LinkedList as List; }

    fn push_back(meter, size) {
        let (input, mut list) = (ascending(size), List::new());
        meter.measure(|| input.iter().for_each(|&item| list.push_back(item)));
        digest(&list)
    }

    fn push_front(meter, size) {
        let (input, mut list) = (ascending(size), List::new());
        meter.measure(|| input.iter().for_each(|&item| list.push_front(item)));
        digest(&list)
    }

    fn pop_front(meter, size) {
        let mut list = List::from_iter(ascending(size));
        meter.measure(|| std::iter::from_fn(|| list.pop_front()).fold(0, mix))
    }

    fn pop_back(meter, size) {
        let mut list = List::from_iter(ascending(size));
        meter.measure(|| std::iter::from_fn(|| list.pop_back()).fold(0, mix))
    }

    fn iter_both_ways(meter, size) {
        let mut list = List::from_iter(ascending(size));
        meter.measure(|| {
            list.iter_mut().for_each(|item| *item += 1);
            list.iter().rev().copied().fold(0, mix)
        })
    }

    fn append(meter, size) {
        let mut parts = Vec::from_iter(ascending(size).into_iter().map(|item| List::from_iter([item])));
        let mut list = List::new();
        meter.measure(|| parts.iter_mut().for_each(|part| list.append(part)));
        digest(&list)
    }

    fn drop_all(meter, size) {
        let list = List::from_iter(ascending(size));
        let before = digest(&list);
        meter.measure(|| drop(list));
        before
    }
}

pub mod queue {
    use super::*;

    macro_rules! filled {
        ($size:expr) => {{
            let mut queue = Queue::default();
            (0..$size as u64).for_each(|item| queue.enqueue(item));
            queue
        }};
    }

    group! {
        QUEUE: "Queue" { use atssv_examples::Queue; } against "its twin" { use atssv_benches::twins::Queue; }

        fn enqueue(meter, size) {
            let (input, mut queue) = (ascending(size), Queue::default());
            meter.measure(|| input.iter().for_each(|&item| queue.enqueue(item)));
            digest(std::iter::from_fn(|| queue.dequeue()))
        }

        fn dequeue(meter, size) {
            let mut queue = filled!(size);
            meter.measure(|| std::iter::from_fn(|| queue.dequeue()).fold(0, mix))
        }

        fn round_robin(meter, size) {
            let mut queue = filled!(50);
            meter.measure(|| {
                (0..size).fold(0, |state, _| {
                    if let Some(item) = queue.dequeue() {
                        queue.enqueue(item + 1);
                    }
                    queue.peek().map_or(state, |&next| mix(state, next))
                })
            })
        }
    }
}

/// The workloads that both maps have, and then any others.
macro_rules! map_group {
    ($group:ident $title:literal $map:ident $($others:tt)*) => {
        macro_rules! filled {
            ($size:ident) => {{
                let mut map = Map::default();
                shuffled($size, 1).into_iter().for_each(|key| _ = map.insert(key, !key));
                map
            }};
        }

        group! {
            $group: $title { use atssv_examples::$map as Map; }
            against "its twin" { use atssv_benches::twins::$map as Map; }

            fn insert_random(meter, size) {
                let (keys, mut map) = (shuffled(size, 1), Map::default());
                meter.measure(|| keys.iter().for_each(|&key| _ = map.insert(key, !key)));
                digest(keys.iter().map(|key| map.remove(key)))
            }

            fn insert_ascending(meter, size) {
                let (keys, mut map) = (ascending(size), Map::default());
                meter.measure(|| keys.iter().for_each(|&key| _ = map.insert(key, !key)));
                digest(keys.iter().map(|key| map.remove(key)))
            }

            fn get(meter, size) {
                let (map, keys) = (&mut filled!(size), shuffled(size, 2));
                meter.measure(|| keys.iter().filter_map(|key| map.get(key).copied()).fold(0, mix))
            }

            fn remove(meter, size) {
                let (mut map, keys) = (filled!(size), shuffled(size, 2));
                meter.measure(|| keys.iter().filter_map(|key| map.remove(key)).fold(0, mix))
            }

            fn drop_all(meter, size) {
                let mut map = filled!(size);
                let removed = map.remove(&0);
                meter.measure(|| drop(map));
                digest(removed)
            }

            $($others)*
        }
    };
}

pub mod avl {
    use super::*;

    map_group! {
        AVL_MAP "AvlMap" AvlMap

        fn iter(meter, size) {
            let map = filled!(size);
            meter.measure(|| map.iter().fold(0, |state, (key, value)| mix(state, key.wrapping_sub(*value))))
        }
    }
}

pub mod splay {
    use super::*;

    map_group!(SPLAY_MAP "SplayMap" SplayMap);
}
