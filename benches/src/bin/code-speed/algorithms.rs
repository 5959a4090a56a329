//! Workloads for the functions on slices, and for the kernels.

use crate::workload::{ascending, digest, group, mix, shuffled, words};
use std::hint::black_box;

group! {
    SLICES: "slices" { use atssv_examples::slices as Slice; } against "core::slice" { type Slice = [u64]; }

    fn split_at_mut(meter, size) {
        let (mut items, places) = (ascending(size), shuffled(size, 1));
        meter.measure(|| places.iter().for_each(|&mid| _ = black_box(Slice::split_at_mut(&mut items, mid as usize))));
        digest(items)
    }

    fn reverse(meter, size) {
        let mut items = ascending(size);
        meter.measure(|| Slice::reverse(&mut items));
        digest(items)
    }

    fn rotate_by_a_few(meter, size) {
        let mut items = ascending(size);
        meter.measure(|| (1..8).for_each(|mid| Slice::rotate_left(&mut items, black_box(mid))));
        digest(items)
    }

    fn rotate_by_any(meter, size) {
        let (mut items, places) = (ascending(size), shuffled(size, 1));
        meter.measure(|| places[..20].iter().for_each(|&mid| Slice::rotate_left(&mut items, mid as usize)));
        digest(items)
    }

    fn binary_search(meter, size) {
        let (items, keys) = (ascending(size), shuffled(2 * size, 1));
        let search = |key| Slice::binary_search(&items, key).unwrap_or_else(|place| !place) as u64;
        meter.measure(|| keys.iter().map(search).fold(0, mix))
    }
}

pub mod sorting {
    use super::*;

    group! {
        SORT: "slices::sort" { use atssv_examples::slices as Sorter; } against "driftsort" { type Sorter<T> = [T]; }

        fn random(meter, size) {
            let mut items = shuffled(size, 1);
            meter.measure(|| Sorter::sort(&mut items));
            digest(items)
        }

        fn sorted(meter, size) {
            let mut items = ascending(size);
            meter.measure(|| Sorter::sort(&mut items));
            digest(items)
        }

        fn nearly_sorted(meter, size) {
            let mut items = ascending(size);
            let strays = shuffled(size, 1);
            strays[..size / 50].chunks(2).for_each(|pair| items.swap(pair[0] as usize, pair[1] as usize));
            meter.measure(|| Sorter::sort(&mut items));
            digest(items)
        }

        fn few_keys(meter, size) {
            let mut items = shuffled(size, 1);
            meter.measure(|| Sorter::sort_by(&mut items, |a: &u64, b: &u64| (a % 16).cmp(&(b % 16))));
            digest(items)
        }

        fn strings(meter, size) {
            let mut items = words(size);
            meter.measure(|| Sorter::sort(&mut items));
            digest(items)
        }
    }
}

pub mod kernels {
    use super::*;

    fn sorted_halves(size: usize) -> [Vec<u64>; 2] {
        let mut first = shuffled(size, 1);
        let mut second = first.split_off(size / 2);
        first.sort();
        second.sort();
        [first, second]
    }

    group! {
        KERNELS: "Proved kernels" { use atssv_benches::kernels::proved as kernel; }
        against "safe indexed Rust" { use atssv_benches::kernels::safe as kernel; }

        fn gather(meter, size) {
            let places = Vec::from_iter(shuffled(size, 1).into_iter().map(|place| place as usize % 256));
            let (indices, items, mut out) = (kernel::Indices::new(&places, 256), shuffled(256, 2), ascending(size));
            meter.measure(|| indices.gather(&items, &mut out));
            digest(out)
        }

        fn merge(meter, size) {
            let ([first, second], mut out) = (sorted_halves(size), vec![1; size]);
            meter.measure(|| kernel::merge(&first, &second, &mut out));
            digest(out)
        }

        fn merge_without_counter(meter, size) {
            let ([first, second], mut out) = (sorted_halves(size), vec![1; size]);
            meter.measure(|| kernel::merge_without_counter(&first, &second, &mut out));
            digest(out)
        }

        fn heap_sort(meter, size) {
            let mut items = shuffled(size, 1);
            meter.measure(|| kernel::heap_sort(&mut items));
            digest(items)
        }

        fn echo(meter, size) {
            let (mut samples, mut ring) = (shuffled(size, 1), ascending(100));
            meter.measure(|| kernel::echo(&mut samples, &mut ring, 37));
            digest(samples)
        }

        fn sum(meter, size) {
            let items = Vec::from_iter(0..size as u32);
            meter.measure(|| kernel::sum(&items)).into()
        }

        fn scale_and_add(meter, size) {
            let (items, mut out) = (Vec::from_iter((0..size).map(|item| item as f32)), vec![1.0; size]);
            meter.measure(|| kernel::scale_and_add(&mut out, &items, 0.5));
            digest(out.into_iter().map(f32::to_bits))
        }

        fn average(meter, size) {
            let (items, mut out) = (Vec::from_iter((0..size).map(|item| item as u8)), vec![200; size]);
            meter.measure(|| kernel::average(&mut out, &items));
            digest(out)
        }
    }
}
