use crate::support::items::{Counted, Item};
use crate::support::{claiming, from_both_ends, key_of, keys};
use crate::{for_each_item_type, same, same_after_any_panic};
use atssv_examples::Deque;
use fastrand::Rng;
use std::collections::VecDeque;
use std::mem::{replace, take};

/// Full rings of `cap` items, of which `wrapped` lie before the head.
fn rings<T: Item>(cap: u8, wrapped: u8) -> (Deque<T>, VecDeque<T>) {
    let mut pair = (Deque::with_capacity(cap.into()), VecDeque::with_capacity(cap.into()));
    for key in 0..cap + wrapped {
        same!(pair, |d| ((key >= cap).then(|| d.pop_front().map(key_of)), d.push_back(T::new(key))));
    }
    pair
}

for_each_item_type!(acts_as_vec_deque);
fn acts_as_vec_deque<T: Item>(random: &mut Rng) {
    let mut pair = rings::<T>(random.u8(..4), 0);
    for _ in 0..300 {
        let (index, key, count, claim) =
            (random.usize(..pair.1.len() + 2), random.u8(..), random.u8(..6), random.usize(..6));
        let (ends, steps) = (random.u32(..), random.u32(..24));
        let bump = |item: &mut T| replace(item, T::new(item.key() ^ key)).key();
        match random.u8(..24) {
            0..=3 => same!(pair, |d| d.push_back(T::new(key))),
            4..=7 => same!(pair, |d| d.push_front(T::new(key))),
            8..=11 => same!(pair, |d| d.pop_back().map(key_of)),
            12..=15 => same!(pair, |d| d.pop_front().map(key_of)),
            16 => same!(pair, |d| [d.get(index), d.front(), d.back()].map(|item| item.map(T::key))),
            17 => same!(pair, |d| (d.get_mut(index).map(bump), bump(&mut d[index]), d[index].key())),
            18 => same!(pair, |d| from_both_ends(d.iter(), ends, steps, T::key)),
            19 => same!(pair, |d| from_both_ends(d.iter_mut(), ends, steps, bump)),
            20 => same!(pair, |d| from_both_ends(d.clone().into_iter(), ends, steps, key_of)),
            21 => same!(pair, |d| d.extend(claiming::<T>(claim, key, count))),
            22 => same!(pair, |d| (d.reserve(claim), d.capacity() >= d.len() + claim)),
            _ if key < 80 => same!(pair, |d| d.clear()),
            _ if key < 160 => same!(pair, |d| *d = claiming(claim, key, count).collect()),
            _ => same!(pair, |d| d.iter().fold(0u8, |hash, item| hash.wrapping_mul(3) ^ item.key())),
        }
        same!(pair, |d| ([keys(d.as_slices().0), keys(d.as_slices().1)].concat(), d.len(), d.is_empty()));
    }
}

#[test]
fn grows_as_vec_deque_from_every_position() {
    for cap in 1..9 {
        for wrapped in 0..cap {
            for additional in [1, 20] {
                let mut pair = rings::<String>(cap, wrapped);
                same!(pair, |d| (keys(d.as_slices().0), keys(d.as_slices().1)));
                same!(pair, |d| (d.reserve(additional), d.capacity()));
                same!(pair, |d| (keys(&*d.as_mut_slices().0), keys(&*d.as_mut_slices().1)));
            }
        }
    }
}

#[test]
fn an_impossible_size_panics_and_leaves_the_items() {
    let mut pair = rings::<String>(4, 2);
    for size in [usize::MAX, isize::MAX as usize / 8] {
        same!(pair, |d| d.reserve(size));
        assert_eq!(keys(&pair.0), [2, 3, 4, 5]);
    }
}

#[test]
fn prints_and_compares_as_vec_deque() {
    let mut pair = rings::<String>(4, 2);
    same!(pair, |d| format!("{d:?}"));
    assert!(pair.0 == pair.0.clone() && pair.0 != rings(4, 1).0);
}

#[test]
fn a_panic_in_user_code_leaves_what_it_leaves_in_vec_deque() {
    for wrapped in [0, 2] {
        same_after_any_panic!(rings::<Counted>(5, wrapped), |d| d.clear());
        same_after_any_panic!(rings::<Counted>(5, wrapped), |d| drop(take(d)));
        same_after_any_panic!(rings::<Counted>(5, wrapped), |d| d.clone());
        same_after_any_panic!(rings::<Counted>(5, wrapped), |d| from_both_ends(take(d).into_iter(), 0b10, 2, key_of));
        for claim in [0, 2, 9] {
            same_after_any_panic!(rings::<Counted>(5, wrapped), |d| d.extend(claiming::<Counted>(claim, 10, 4)));
        }
    }
}

#[test]
fn the_handle_is_as_small_as_vec_deque() {
    assert_eq!(size_of::<Deque<String>>(), size_of::<VecDeque<String>>());
}
