//! What the container tests share: element types, panics on demand, and comparison with a counterpart.
//!
//! All state is per thread, so tests can run side by side.

pub mod items;
pub mod panics;

use fastrand::Rng;
use items::Item;

/// Runs `$action` on both members of a pair. They must give equal results, or both panic.
#[macro_export]
macro_rules! same {
    ($pair:ident, |$subject:ident| $action:expr) => {{
        let ours = $crate::support::panics::outcome(|| {
            let $subject = &mut $pair.0;
            $action
        });
        let theirs = $crate::support::panics::outcome(|| {
            let $subject = &mut $pair.1;
            $action
        });
        assert_eq!(ours, theirs, "{}", stringify!($action));
    }};
}

/// Makes each call that `$action` makes into user code panic in turn. Both members of a fresh `$pair` must be left
/// with the same items, and every item must be dropped once.
#[macro_export]
macro_rules! same_after_any_panic {
    ($pair:expr, |$subject:ident| $action:expr) => {
        $crate::support::panics::at_every_call(|fuse| {
            let (mut ours, mut theirs) = $pair;
            let blown = fuse.burn(|| {
                let $subject = &mut ours;
                $action
            });
            fuse.burn(|| {
                let $subject = &mut theirs;
                $action
            });
            let keys = ($crate::support::keys(&ours), $crate::support::keys(&theirs));
            assert_eq!(keys.0, keys.1, "{} with {fuse:?}", stringify!($action));
            blown
        })
    };
}

/// Declares a module that runs the function of the same name with each element type.
#[macro_export]
macro_rules! for_each_item_type {
    ($property:ident) => {
        $crate::for_each_item_type!($property: bytes u8, units (), strings String,
            over_aligned $crate::support::items::Aligned,
            counted $crate::support::items::Counted,
            counted_units $crate::support::items::CountedUnit);
    };
    ($property:ident: $($name:ident $item:ty),*) => {
        mod $property {
            $(#[test]
            fn $name() {
                $crate::support::for_each_seed(super::$property::<$item>);
            })*
        }
    };
}

/// Runs a property with seeds from 0 up to `ATSSV_SEEDS`, and checks after each that no item is left alive.
pub fn for_each_seed(property: fn(&mut Rng)) {
    let seeds = std::env::var("ATSSV_SEEDS").map_or(4, |count| count.parse().expect("ATSSV_SEEDS is a number"));
    for seed in 0..seeds {
        println!("seed {seed}");
        property(&mut Rng::with_seed(seed));
        assert_eq!(items::alive(), 0, "items were leaked");
    }
}

pub fn keys<'a, T: Item>(items: impl IntoIterator<Item = &'a T>) -> Vec<u8> {
    items.into_iter().map(Item::key).collect()
}

pub fn key_of<T: Item>(item: T) -> u8 {
    item.key()
}

/// Items with the keys `0..count`.
pub fn first<T: Item, C: FromIterator<T>>(count: u8) -> C {
    (0..count).map(T::new).collect()
}

/// Takes up to `steps` items, each from the end that a bit of `ends` picks. Notes each key and the length left.
pub fn from_both_ends<I>(mut items: I, ends: u32, steps: u32, mut key: impl FnMut(I::Item) -> u8) -> Vec<Step>
where
    I: DoubleEndedIterator + ExactSizeIterator,
{
    let step = |nth: u32| {
        let item = if ends.rotate_right(nth) & 1 == 0 { items.next() } else { items.next_back() };
        (item.map(&mut key), items.len())
    };
    let taken = (0..steps).map(step).collect();
    // If this were left to the return and panicked, Rust would leak the result.
    drop(items);
    taken
}

pub type Step = (Option<u8>, usize);

/// Yields `count` items from `key` up, and claims that there are exactly `claim`. Each step may be made to panic.
pub fn claiming<T: Item>(claim: usize, key: u8, count: u8) -> impl Iterator<Item = T> {
    struct Claiming<I>(usize, I);

    impl<I: Iterator> Iterator for Claiming<I> {
        type Item = I::Item;

        fn next(&mut self) -> Option<I::Item> {
            panics::user_code();
            self.1.next()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.0, Some(self.0))
        }
    }

    Claiming(claim, (0..count).map(move |nth| T::new(key.wrapping_add(nth))))
}
