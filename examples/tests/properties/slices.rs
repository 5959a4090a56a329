use crate::for_each_item_type;
use crate::support::items::{Counted, Item};
use crate::support::panics::{at_every_call, outcome};
use crate::support::{first, for_each_seed, keys};
use atssv_examples::slices;
use fastrand::Rng;
use std::cell::Cell;
use std::cmp::Ordering;

/// Either side of each length at which the sort changes its method.
const LENGTHS: [usize; 13] = [0, 1, 2, 3, 20, 21, 25, 63, 64, 128, 129, 512, 513];

fn shuffled<T: Item>(random: &mut Rng, len: usize) -> Vec<T> {
    (0..len).map(|_| T::new(random.u8(..))).collect()
}

fn sorted_keys<T: Item>(items: &[T]) -> Vec<u8> {
    let mut keys = keys(items);
    keys.sort_unstable();
    keys
}

for_each_item_type!(rearranges_as_core);
fn rearranges_as_core<T: Item>(random: &mut Rng) {
    for len in [0, 1, 2, 7, 30, 100, 700] {
        let mut ours = shuffled::<T>(random, len);
        let mut theirs = keys(&ours);
        for mid in [0, len, len + 1, len / 2, random.usize(..=len), random.usize(..=len)] {
            assert_eq!(outcome(|| slices::rotate_left(&mut ours, mid)), outcome(|| theirs.rotate_left(mid)));
            slices::reverse(&mut ours);
            theirs.reverse();
            assert_eq!(outcome(|| slices::rotate_right(&mut ours, mid)), outcome(|| theirs.rotate_right(mid)));
            let halves = outcome(|| slices::split_at_mut(&mut ours, mid)).map(|(a, b)| (keys(&*a), keys(&*b)));
            assert_eq!(halves, theirs.split_at_checked(mid).map(|(a, b)| (a.to_vec(), b.to_vec())));
        }
    }
}

#[test]
fn rotates_by_every_amount() {
    for len in 0..30 {
        for mid in 0..=len {
            let mut items: Vec<String> = first(len);
            slices::rotate_left(&mut items, mid.into());
            assert!(items.iter().map(Item::key).eq((mid..len).chain(0..mid)));
        }
    }
}

for_each_item_type!(searches_as_core);
fn searches_as_core<T: Item>(random: &mut Rng) {
    for len in [0, 1, 2, 3, 8, 100] {
        let mut items = shuffled::<T>(random, len);
        items.sort();
        for wanted in shuffled(random, 10).iter().chain(&items) {
            // Among equal items, either may find any.
            let found = |place: usize| items[place].key();
            assert_eq!(slices::binary_search(&items, wanted).map(found), items.binary_search(wanted).map(found));
        }
    }
}

for_each_item_type!(sorts_stably);
fn sorts_stably<T: Item>(random: &mut Rng) {
    // Items that compare equal can still be told apart.
    let coarsely = |a: u8, b: u8| (a / 8).cmp(&(b / 8));
    for len in LENGTHS {
        let mut items = shuffled::<T>(random, len);
        let mut expected = keys(&items);
        expected.sort_by(|a, b| coarsely(*a, *b));
        slices::sort_by(&mut items, |a, b| coarsely(a.key(), b.key()));
        assert_eq!(keys(&items), expected);
        if len <= 64 {
            expected.sort_by(|a, b| coarsely(*b, *a));
            slices::sort_by(&mut items, |a, b| coarsely(b.key(), a.key()));
            assert_eq!(keys(&items), expected);
            expected.sort();
            slices::sort(&mut items);
            assert_eq!(keys(&items), expected);
        }
    }
}

/// The key at `place` of `len`, in inputs that take different ways through the sort.
const SHAPES: [fn(&mut Rng, usize, usize) -> usize; 7] = [
    |random, _, len| random.usize(..len),
    |random, _, _| random.usize(..5),
    // More keys than one sample finds.
    |random, _, len| random.usize(..=len.isqrt() * 2),
    |random, _, len| if random.u8(..20) == 0 { random.usize(..len) } else { len / 2 },
    // The first items repeat, and are not like the rest.
    |random, place, _| place / 6 + random.usize(..2),
    // Long runs: one that ascends, one that strictly descends, and one that descends with repeats.
    |_, place, len| [place, len - place, (len - place) / 2][place / 128 % 3],
    // Runs that barely overlap.
    |random, place, len| if random.u8(..30) == 0 { random.usize(..len) } else { place },
];

#[test]
fn sorts_every_shape_stably_at_every_width() {
    fn check<const PADDING: usize>(keys: &[usize]) {
        let mut items: Vec<_> =
            keys.iter().zip(0u32..).map(|(&key, place)| (key as u32, place, [0u8; PADDING])).collect();
        slices::sort_by(&mut items, |a, b| a.0.cmp(&b.0));
        assert!(items.iter().all(|item| keys[item.1 as usize] == item.0 as usize), "{keys:?}");
        assert!(items.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)), "{keys:?}");
    }
    for_each_seed(|random| {
        for shape in SHAPES {
            for len in [random.usize(21..64), random.usize(64..=128), random.usize(513..900)] {
                let keys: Vec<_> = (0..len).map(|place| shape(random, place, len)).collect();
                check::<0>(&keys);
                check::<8>(&keys);
                check::<32>(&keys);
            }
        }
    });
}

fn comparisons_to_sort(len: usize, mut key: impl FnMut(usize) -> usize) -> usize {
    let (mut keys, mut comparisons) = (Vec::from_iter((0..len).map(&mut key)), 0);
    slices::sort_by(&mut keys, |a, b| {
        comparisons += 1;
        a.cmp(b)
    });
    assert!(keys.is_sorted());
    comparisons
}

#[test]
fn few_keys_and_long_runs_take_few_passes() {
    let (mut random, len) = (Rng::with_seed(3), 4096);
    // Merging alone would take twelve.
    assert!(comparisons_to_sort(len, |_| random.usize(..4)) < 4 * len);
    assert!(comparisons_to_sort(len, |place| if place < len - 50 { place } else { random.usize(..len) }) < 6 * len);
}

#[test]
fn a_misleading_sample_costs_one_pass() {
    let (mut random, len) = (Rng::with_seed(4), 4096);
    let distinct = comparisons_to_sort(len, |_| random.usize(..));
    let misled = comparisons_to_sort(len, |place| if place < 128 { place % 32 } else { random.usize(32..) });
    assert!(misled < distinct + 2 * len, "{misled} against {distinct}");
}

#[test]
fn one_run_takes_one_pass() {
    for mut items in [(0..200).collect::<Vec<u8>>(), (0..200).rev().collect()] {
        let mut comparisons = 0;
        slices::sort_by(&mut items, |a, b| {
            comparisons += 1;
            a.cmp(b)
        });
        assert_eq!((comparisons, items), (199, first::<u8, Vec<u8>>(200)));
    }
}

/// Sorts items with `distinct` keys, which `wrap` gives a width, and panics in every `stride`th comparison in turn.
fn panic_while_sorting<W: Ord>(len: usize, distinct: u8, stride: usize, wrap: fn(Counted) -> W, key: fn(&W) -> u8) {
    let mut random = Rng::with_seed(1);
    let before: Vec<u8> = (0..len).map(|_| random.u8(..distinct)).collect();
    let expected = sorted_keys(&before);
    at_every_call(|fuse| {
        if fuse.calls() % stride != 0 {
            return true;
        }
        let mut items: Vec<W> = before.iter().map(|&key| wrap(Counted::new(key))).collect();
        let blown = fuse.burn(|| slices::sort(&mut items));
        assert_eq!(sorted_keys(&items.iter().map(key).collect::<Vec<_>>()), expected);
        blown
    });
}

#[test]
fn a_panic_in_any_comparison_keeps_every_item() {
    // By insertion, by merging, by splitting, and by merging long runs.
    for (len, distinct, stride) in [(9, 255, 1), (35, 255, 1), (64, 3, 3), (150, 255, 41)] {
        // Narrow items get their scratch buffer from the stack, and wide ones from the heap.
        panic_while_sorting(len, distinct, stride, Box::new, |item| item.key());
        panic_while_sorting(len, distinct, stride, |item| (item, [0u8; 64]), |item| item.0.key());
    }
}

#[test]
fn a_lying_order_keeps_every_item() {
    for_each_seed(|random| {
        for len in LENGTHS {
            let mut items = shuffled::<Counted>(random, len);
            let expected = sorted_keys(&items);
            // How often it says `Less` decides whether a sample seems to have repeats.
            let (lesses, mut comparisons) = (random.u8(1..8), 0);
            let mut lie = || match random.u8(..8) {
                draw if draw < lesses => Ordering::Less,
                _ => [Ordering::Equal, Ordering::Greater][random.usize(..2)],
            };
            slices::sort_by(&mut items, |_, _| {
                comparisons += 1;
                lie()
            });
            assert_eq!(sorted_keys(&items), expected);
            assert!(comparisons <= 4 * len * (len + 1).ilog2() as usize, "{comparisons} for {len}");
            match slices::binary_search_by(&items, |_| lie()) {
                Ok(place) => assert!(place < len),
                Err(place) => assert!(place <= len),
            }
        }
    });
}

#[test]
fn changes_made_by_the_comparison_are_kept() {
    let mut random = Rng::with_seed(2);
    // Few enough keys to be split by, and enough to leave some merging.
    let mut items: Vec<_> = (0..100).map(|_| (random.u8(..12), Cell::new(0))).collect();
    let mut touches = 0;
    slices::sort_by(&mut items, |a, b| {
        for item in [a, b] {
            item.1.set(item.1.get() + 1);
            touches += 1;
        }
        a.0.cmp(&b.0)
    });
    assert_eq!(items.iter().map(|item| item.1.get()).sum::<u32>(), touches);
}
