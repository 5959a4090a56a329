use crate::support::items::{Counted, Item};
use crate::support::panics::{at_every_call, user_code};
use crate::support::{claiming, first, from_both_ends, key_of, keys};
use crate::{for_each_item_type, same, same_after_any_panic};
use atssv_examples::Vector;
use fastrand::Rng;
use std::mem::{replace, take};
use std::ops::Bound;

fn pair<T: Item>(len: u8) -> (Vector<T>, Vec<T>) {
    (first(len), first(len))
}

for_each_item_type!(acts_as_vec);
fn acts_as_vec<T: Item>(random: &mut Rng) {
    let mut pair = pair::<T>(0);
    for _ in 0..300 {
        // Indices reach past the end, and ranges may run backwards.
        let [index, other] = [(); 2].map(|()| random.usize(..pair.1.len() + 2));
        let (key, count, claim) = (random.u8(..), random.u8(..12), random.usize(..12));
        let (ends, steps) = (random.u32(..), random.u32(..8));
        match random.u8(..25) {
            0..=5 => same!(pair, |v| v.push(T::new(key))),
            6 => same!(pair, |v| v.pop().map(key_of)),
            7..=9 => same!(pair, |v| v.insert(index, T::new(key))),
            10 => same!(pair, |v| v.remove(index).key()),
            11 => same!(pair, |v| v.swap_remove(index).key()),
            12 => same!(pair, |v| v.truncate(index.max(other))),
            13 => same!(pair, |v| v.retain(|item| item.key() % 5 != key % 5)),
            14 => same!(pair, |v| from_both_ends(v.drain(index..other), ends, steps, key_of)),
            15 => same!(pair, |v| keys(v.drain((Bound::Excluded(index), Bound::Included(other))).as_slice())),
            16 | 17 => same!(pair, |v| v.extend(claiming::<T>(claim, key, count))),
            18 => same!(pair, |v| v.extend_from_slice(&first::<T, Vec<T>>(count))),
            19 => same!(pair, |v| from_both_ends(v.clone().into_iter(), ends, steps, key_of)),
            20 => same!(pair, |v| replace(&mut v[index], T::new(key)).key()),
            21 => same!(pair, |v| (v.reserve(claim), v.capacity() >= v.len() + claim)),
            22 => same!(pair, |v| (v.shrink_to_fit(), v.capacity())),
            23 => same!(pair, |v| {
                let mut items = v.clone().into_iter();
                from_both_ends(items.by_ref(), ends, steps, key_of);
                items.fold(Vec::new(), |keys, item| [keys, vec![item.key()]].concat())
            }),
            _ if key < 64 => same!(pair, |v| v.clear()),
            _ if key < 128 => same!(pair, |v| *v = claiming(claim, key, count).collect()),
            _ => same!(pair, |v| IntoIterator::into_iter(v).for_each(|item| *item = T::new(item.key() ^ key))),
        }
        same!(pair, |v| (keys(&*v), v.len(), v.is_empty()));
    }
}

for_each_item_type!(grows_as_vec);
fn grows_as_vec<T: Item>(random: &mut Rng) {
    let start = random.usize(..3);
    let mut pair = (Vector::with_capacity(start), Vec::with_capacity(start));
    for _ in 0..60 {
        let additional = random.usize(..300).saturating_sub(280) * 7;
        same!(pair, |v| (v.capacity(), v.push(T::new(1)), v.capacity(), v.reserve(additional)));
    }
}

#[test]
fn an_impossible_size_panics_and_leaves_the_items() {
    let mut pair = pair::<String>(3);
    for size in [usize::MAX, usize::MAX - 3, isize::MAX as usize / 8] {
        same!(pair, |v| v.reserve(size));
        same!(pair, |v| v.extend(claiming::<String>(size, 0, 2)));
        same!(pair, |v| v.drain(..=size).count());
        assert_eq!(keys(&pair.0), [0, 1, 2]);
    }
    let mut units = self::pair::<()>(3);
    same!(units, |v| v.reserve(usize::MAX - 3));
    same!(units, |v| v.reserve(usize::MAX - 2));
}

#[test]
fn prints_and_compares_as_vec() {
    let mut pair = pair::<String>(3);
    same!(pair, |v| format!("{v:?} {:?}", v.clone().into_iter()));
    assert!(pair.0 == first(3) && pair.0 != first(2));
    same!(pair, |v| format!("{:?}", v.drain(1..)));
}

#[test]
fn a_panic_in_user_code_leaves_what_it_leaves_in_vec() {
    let is_odd = |item: &Counted| {
        user_code();
        item.key() % 2 == 1
    };
    same_after_any_panic!(pair::<Counted>(7), |v| v.retain(is_odd));
    same_after_any_panic!(pair::<Counted>(7), |v| v.truncate(2));
    same_after_any_panic!(pair::<Counted>(7), |v| v.clear());
    same_after_any_panic!(pair::<Counted>(7), |v| drop(take(v)));
    same_after_any_panic!(pair::<Counted>(7), |v| v.clone());
    same_after_any_panic!(pair::<Counted>(7), |v| v.drain(1..5).len());
    same_after_any_panic!(pair::<Counted>(9), |v| from_both_ends(v.drain(1..7), 0b10, 3, key_of));
    same_after_any_panic!(pair::<Counted>(7), |v| from_both_ends(take(v).into_iter(), 0b10, 3, key_of));
    same_after_any_panic!(pair::<Counted>(7), |v| take(v).into_iter().for_each(|item| _ = is_odd(&item)));
    for claim in [0, 2, 4, 9] {
        same_after_any_panic!(pair::<Counted>(3), |v| v.extend(claiming::<Counted>(claim, 10, 4)));
        same_after_any_panic!(pair::<Counted>(0), |v| *v = claiming(claim, 10, 4).collect());
    }
}

#[test]
fn a_panic_in_clone_keeps_the_clones_that_were_made() {
    at_every_call(|fuse| {
        let (mut vector, more) = pair::<Counted>(3);
        let blown = fuse.burn(|| vector.extend_from_slice(&more));
        assert!([0, 1, 2, 0, 1, 2].starts_with(&keys(&vector)) && vector.len() == 3 + fuse.calls());
        blown
    });
}

#[test]
fn the_handle_is_as_small_as_vec() {
    assert_eq!(size_of::<Vector<String>>(), size_of::<Vec<String>>());
}
