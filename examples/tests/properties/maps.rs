use crate::support::items::{Counted, Item, alive};
use crate::support::key_of;
use crate::support::panics::at_every_call;
use atssv_examples::AvlMap;
use fastrand::Rng;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeMap;

thread_local! {
    static LIES: RefCell<Rng> = const { RefCell::new(Rng::with_seed(3)) };
    static COMPARISONS: Cell<usize> = const { Cell::new(0) };
}

/// A key whose comparisons are counted, and are random if it is a liar.
#[derive(PartialEq, Eq)]
struct Watched<const IS_LIAR: bool>(u32);

impl<const IS_LIAR: bool> Ord for Watched<IS_LIAR> {
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        if IS_LIAR { LIES.with_borrow_mut(|lies| lies.i8(-4..=4).cmp(&0)) } else { self.0.cmp(&other.0) }
    }
}

impl<const IS_LIAR: bool> PartialOrd for Watched<IS_LIAR> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn comparisons_in<R>(action: impl FnOnce() -> R) -> usize {
    let before = COMPARISONS.get();
    action();
    COMPARISONS.get() - before
}

macro_rules! map_properties {
    ($module:ident, $map:ident) => {
        mod $module {
            use super::*;
            use crate::{for_each_item_type, same};
            use atssv_examples::$map;

            for_each_item_type!(acts_as_btree_map);
            fn acts_as_btree_map<T: Item>(random: &mut Rng) {
                let mut pair = ($map::<T, T>::new(), BTreeMap::<T, T>::new());
                let range = random.u8(4..100);
                for _ in 0..300 {
                    let (key, value) = (T::new(random.u8(..range)), random.u8(..));
                    match random.u8(..5) {
                        0 | 1 => same!(pair, |m| m.insert(key.clone(), T::new(value)).map(key_of)),
                        2 => same!(pair, |m| m.remove(&key).map(key_of)),
                        _ => same!(pair, |m| m.get(&key).map(T::key)),
                    }
                    same!(pair, |m| (m.len(), m.is_empty()));
                }
                for key in 0..range {
                    same!(pair, |m| (m.remove(&T::new(key)).map(key_of), m.len()));
                }
            }

            /// Holds the even keys below 24, each with itself as its value.
            fn evens() -> $map<Counted, Counted> {
                let mut map = $map::new();
                for key in (0..12).map(|nth| nth * 5 % 12 * 2) {
                    map.insert(Counted::new(key), Counted::new(key));
                }
                map
            }

            #[test]
            fn a_panic_in_user_code_spares_the_other_entries() {
                let actions: [fn(&mut $map<Counted, Counted>, Counted); 3] = [
                    |map, key| drop(map.insert(key, Counted::new(99))),
                    |map, key| drop(map.remove(&key)),
                    |map, key| assert_eq!(map.get(&key).is_some(), key.key() % 2 == 0),
                ];
                for action in actions {
                    for key in [0, 7, 10, 22, 23] {
                        at_every_call(|fuse| {
                            let mut map = evens();
                            let blown = fuse.burn(|| action(&mut map, Counted::new(key)));
                            map.remove(&Counted::new(key));
                            for other in (0..24).step_by(2).filter(|other| *other != key) {
                                assert_eq!(map.remove(&Counted::new(other)).map(key_of), Some(other));
                            }
                            assert!(map.is_empty());
                            blown
                        });
                    }
                }
            }

            #[test]
            fn a_panic_in_drop_does_not_spare_the_other_entries() {
                at_every_call(|fuse| {
                    let map = evens();
                    fuse.burn(|| drop(map))
                });
            }

            #[test]
            fn a_lying_order_loses_no_value() {
                crate::support::for_each_seed(|random| {
                    let mut map = $map::new();
                    for _ in 0..300 {
                        match random.u8(..4) {
                            0 => drop(map.remove(&Watched::<true>(0))),
                            1 => assert!(map.get(&Watched(0)).is_none_or(|value: &Counted| value.key() == 1)),
                            _ => drop(map.insert(Watched(0), Counted::new(1))),
                        }
                        assert_eq!(alive(), map.len() as isize);
                    }
                });
            }
        }
    };
}

map_properties!(avl, AvlMap);
map_properties!(splay, SplayMap);

#[test]
fn an_avl_map_iterates_in_order() {
    crate::support::for_each_seed(|random| {
        let mut pair = (AvlMap::new(), BTreeMap::new());
        for value in 0..200 {
            let (key, removes) = (random.u8(..40), random.u8(..3) == 0);
            crate::same!(pair, |m| if removes { m.remove(&key) } else { m.insert(key, value) });
            assert!(pair.0.iter().eq(&pair.1));
        }
    });
}

#[test]
fn an_avl_map_stays_shallow_under_sorted_changes() {
    let mut map = AvlMap::new();
    (0..2000).for_each(|key| assert_eq!(map.insert(Watched::<false>(key), ()), None));
    (0..1000).for_each(|key| assert_eq!(map.remove(&Watched(key)), Some(())));
    let depth = (1000..2000).map(|key| comparisons_in(|| map.get(&Watched(key)))).max();
    // The sparsest AVL tree of 15 levels has 1,596 nodes.
    assert!(depth <= Some(14), "{depth:?}");
}

#[test]
fn a_splay_map_brings_what_it_finds_to_the_root() {
    let mut map = atssv_examples::SplayMap::new();
    (0..1000).for_each(|key| assert_eq!(map.insert(Watched::<false>(key), ()), None));
    let mut cost_of = |key| comparisons_in(|| map.get(&Watched(key)).is_some());
    assert_eq!([cost_of(0), cost_of(0)], [1000, 1]);
    // Plain rotation to the root would leave a chain, and make this pass quadratic.
    assert!((1..1000).map(cost_of).sum::<usize>() < 10_000);
}
