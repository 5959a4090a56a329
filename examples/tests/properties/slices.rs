use crate::for_each_item_type;
use crate::support::items::{Counted, Item};
use crate::support::panics::{at_every_call, outcome};
use crate::support::{first, for_each_seed, keys};
use atssv_examples::slices;
use fastrand::Rng;
use std::cell::Cell;
use std::cmp::Ordering;

/// Either side of each length at which the sort changes its method.
const LENGTHS: [usize; 10] = [0, 1, 2, 3, 20, 21, 25, 100, 512, 513];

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
        if len <= 100 {
            expected.sort_by(|a, b| coarsely(*b, *a));
            slices::sort_by(&mut items, |a, b| coarsely(b.key(), a.key()));
            assert_eq!(keys(&items), expected);
            expected.sort();
            slices::sort(&mut items);
            assert_eq!(keys(&items), expected);
        }
    }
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

#[test]
fn a_panic_in_any_comparison_keeps_every_item() {
    // Wide items get their scratch buffer from the heap, and narrow ones from the stack.
    fn check<const PADDING: usize>(len: usize) {
        at_every_call(|fuse| {
            let items = shuffled::<Counted>(&mut Rng::with_seed(1), len);
            let expected = sorted_keys(&items);
            let mut padded: Vec<_> = items.into_iter().map(|item| (item, [0u8; PADDING])).collect();
            let blown = fuse.burn(|| slices::sort(&mut padded));
            assert_eq!(sorted_keys(&padded.into_iter().map(|item| item.0).collect::<Vec<_>>()), expected);
            blown
        });
    }
    check::<0>(9);
    check::<0>(40);
    check::<64>(40);
}

#[test]
fn a_lying_order_keeps_every_item() {
    for_each_seed(|random| {
        for len in LENGTHS {
            let mut items = shuffled::<Counted>(random, len);
            let expected = sorted_keys(&items);
            let mut lie = || [Ordering::Less, Ordering::Equal, Ordering::Greater][random.usize(..3)];
            slices::sort_by(&mut items, |_, _| lie());
            assert_eq!(sorted_keys(&items), expected);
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
    let mut items: Vec<_> = (0..100).map(|_| (random.u8(..), Cell::new(0))).collect();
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
