//! Workloads for the containers that keep their items side by side.

use crate::workload::{ascending, digest, group, mix, shuffled, words};
use std::hint::black_box;

group! {
    VECTOR: "Vector" { use atssv_examples::Vector; } against "Vec" { use std::vec::Vec as Vector; }

    fn push(meter, size) {
        let input = ascending(size);
        digest(meter.measure(|| {
            let mut vector = Vector::new();
            for &item in &input {
                vector.push(item);
            }
            vector
        }))
    }

    fn pop(meter, size) {
        let mut vector = Vector::from_iter(ascending(size));
        meter.measure(|| std::iter::from_fn(|| vector.pop()).fold(0, mix))
    }

    fn insert_and_remove(meter, size) {
        let mut vector = Vector::from_iter(ascending(16));
        let places = shuffled(size, 1);
        meter.measure(|| {
            for &place in &places {
                vector.insert(place as usize % 16, place);
                black_box(vector.remove(place as usize / 16 % 16));
            }
        });
        digest(vector)
    }

    fn swap_remove(meter, size) {
        let mut vector = Vector::from_iter(ascending(size));
        meter.measure(|| (0..size).rev().fold(0, |state, last| mix(state, vector.swap_remove(last / 2))))
    }

    fn collect(meter, size) {
        let input = ascending(size);
        digest(meter.measure(|| Vector::from_iter(input.iter().map(|item| item + 1))))
    }

    fn collect_filtered(meter, size) {
        let input = shuffled(size, 1);
        digest(meter.measure(|| Vector::from_iter(input.iter().copied().filter(|item| item % 4 != 0))))
    }

    fn extend_from_slice(meter, size) {
        let (input, mut vector) = (ascending(size), Vector::new());
        meter.measure(|| input.chunks(20).for_each(|chunk| vector.extend_from_slice(chunk)));
        digest(vector)
    }

    fn retain(meter, size) {
        let mut vector = Vector::from_iter(shuffled(size, 1));
        meter.measure(|| vector.retain(|item| item % 4 != 0));
        digest(vector)
    }

    fn drain(meter, size) {
        let mut vector = Vector::from_iter(ascending(size));
        meter.measure(|| (0..size / 10).rev().fold(0, |state, i| vector.drain(9 * i..9 * i + 9).fold(state, mix)))
    }

    fn into_iter(meter, size) {
        let vector = Vector::from_iter(ascending(size));
        meter.measure(|| vector.into_iter().fold(0, mix))
    }

    fn clone_and_drop_strings(meter, size) {
        let vector = Vector::from_iter(words(size));
        meter.measure(|| black_box(vector.clone()).len() as u64)
    }
}

pub mod inline {
    use super::*;

    group! {
        INLINE_VEC: "InlineVec" { type Small = atssv_examples::InlineVec<u64, 8>; }
        against "SmallVec" { type Small = smallvec::SmallVec<[u64; 8]>; }

        fn push_and_pop_inline(meter, size) {
            let input = ascending(size);
            meter.measure(|| {
                input.chunks(8).fold(0, |state, chunk| {
                    let mut small = Small::new();
                    chunk.iter().for_each(|&item| small.push(item));
                    let small = black_box(&mut small);
                    std::iter::from_fn(|| small.pop()).fold(state, mix)
                })
            })
        }

        fn push_on_the_heap(meter, size) {
            let (input, mut small) = (ascending(size), Small::new());
            meter.measure(|| input.iter().for_each(|&item| small.push(item)));
            digest(small)
        }

        fn spill_and_shrink(meter, size) {
            let mut small = Small::from_iter(ascending(6));
            meter.measure(|| {
                for _ in 0..size {
                    black_box(&mut small).grow(16);
                    black_box(&mut small).shrink_to_fit();
                }
            });
            digest(small)
        }

        fn insert_many(meter, size) {
            let (input, mut small) = (ascending(size), Small::from_iter(ascending(4)));
            meter.measure(|| {
                for chunk in input.chunks(4) {
                    small.truncate(4);
                    black_box(&mut small).insert_many(2, chunk.iter().copied());
                }
            });
            digest(small)
        }

        fn collect_and_consume(meter, size) {
            let input = ascending(size);
            let collect = |chunk: &[u64]| black_box(Small::from_iter(chunk.iter().copied()));
            meter.measure(|| input.chunks(5).fold(0, |state, chunk| collect(chunk).into_iter().fold(state, mix)))
        }

        fn index(meter, size) {
            let smalls = Vec::from_iter((0..size).map(|i| Small::from_iter(ascending(2 + i % 10))));
            meter.measure(|| smalls.iter().fold(0, |state, small| mix(state, small[1])))
        }
    }
}

pub mod ring {
    use super::*;

    /// Fills a ring so that it wraps in the middle.
    macro_rules! wrapped {
        ($size:ident) => {{
            let mut deque = Deque::with_capacity($size + 1);
            (0..$size as u64)
                .for_each(|item| if item % 2 == 0 { deque.push_back(item) } else { deque.push_front(item) });
            deque
        }};
    }

    group! {
        DEQUE: "Deque" { use atssv_examples::Deque; } against "VecDeque" { use std::collections::VecDeque as Deque; }

        fn push_back(meter, size) {
            let (input, mut deque) = (ascending(size), Deque::new());
            meter.measure(|| input.iter().for_each(|&item| deque.push_back(item)));
            digest(deque)
        }

        fn push_front(meter, size) {
            let (input, mut deque) = (ascending(size), Deque::new());
            meter.measure(|| input.iter().for_each(|&item| deque.push_front(item)));
            digest(deque)
        }

        fn pop_front(meter, size) {
            let mut deque = wrapped!(size);
            meter.measure(|| std::iter::from_fn(|| deque.pop_front()).fold(0, mix))
        }

        fn pop_back(meter, size) {
            let mut deque = wrapped!(size);
            meter.measure(|| std::iter::from_fn(|| deque.pop_back()).fold(0, mix))
        }

        fn sliding_window(meter, size) {
            let (input, mut deque) = (ascending(size), Deque::from_iter(ascending(50)));
            meter.measure(|| {
                input.iter().fold(0, |state, &item| {
                    deque.push_back(item);
                    deque.pop_front().map_or(state, |oldest| mix(state, oldest))
                })
            })
        }

        fn get(meter, size) {
            let (deque, places) = (wrapped!(size), shuffled(size, 1));
            meter.measure(|| places.iter().filter_map(|&place| deque.get(place as usize)).copied().fold(0, mix))
        }

        fn iter(meter, size) {
            let deque = wrapped!(size);
            meter.measure(|| {
                let mut state = 0;
                for &item in &deque {
                    state = mix(state, item);
                }
                state
            })
        }

        fn extend(meter, size) {
            let (input, mut deque) = (ascending(size), wrapped!(size));
            meter.measure(|| deque.extend(input.iter().map(|item| item + 1)));
            digest(deque)
        }
    }
}
