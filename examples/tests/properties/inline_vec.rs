use crate::support::items::{Counted, Item};
use crate::support::panics::at_every_call;
use crate::support::{claiming, first, from_both_ends, key_of, keys};
use crate::{for_each_item_type, same, same_after_any_panic};
use atssv_examples::InlineVec;
use fastrand::Rng;
use smallvec::SmallVec;
use std::mem::{replace, take};

fn pair<T: Item, const N: usize>(len: u8) -> (InlineVec<T, N>, SmallVec<[T; N]>) {
    (first(len), first(len))
}

for_each_item_type!(acts_as_smallvec);
fn acts_as_smallvec<T: Item>(random: &mut Rng) {
    walk::<T, 4>(random);
}

#[test]
fn acts_as_smallvec_with_no_inline_room() {
    crate::support::for_each_seed(walk::<Counted, 0>);
}

fn walk<T: Item, const N: usize>(random: &mut Rng) {
    let mut pair = pair::<T, N>(0);
    for _ in 0..300 {
        let (index, key, count, claim) =
            (random.usize(..pair.1.len() + 2), random.u8(..), random.u8(..5), random.usize(..5));
        let (ends, steps) = (random.u32(..), random.u32(..8));
        match random.u8(..20) {
            0..=2 => same!(pair, |v| v.push(T::new(key))),
            3..=5 => same!(pair, |v| v.pop().map(key_of)),
            6 if index <= pair.1.len() => same!(pair, |v| v.insert(index, T::new(key))),
            7 if index <= pair.1.len() => same!(pair, |v| v.insert_many(index, claiming(claim, key, count))),
            6..=8 => same!(pair, |v| v.remove(index).key()),
            9 | 10 => same!(pair, |v| v.truncate(index)),
            11 => same!(pair, |v| v.extend(claiming(claim, key, count))),
            12 => same!(pair, |v| from_both_ends(v.clone().into_iter(), ends, steps, key_of)),
            13 => same!(pair, |v| replace(&mut v[index], T::new(key)).key()),
            14 => same!(pair, |v| v.reserve(claim)),
            15 => same!(pair, |v| v.grow(index + claim)),
            16 if size_of::<T>() > 0 => same!(pair, |v| v.grow(v.capacity())),
            16..=18 => same!(pair, |v| v.shrink_to_fit()),
            _ => same!(pair, |v| v.clear()),
        }
        same!(pair, |v| (keys(&*v), v.len(), v.is_empty()));
        // smallvec never spills items of no size.
        if size_of::<T>() > 0 {
            same!(pair, |v| (v.capacity(), v.spilled()));
        }
    }
}

#[test]
fn bad_arguments_leave_the_items() {
    for len in [2, 6] {
        let mut pair = pair::<String, 4>(len);
        same!(pair, |v| v.insert(7, String::new()));
        same!(pair, |v| v.insert_many(7, claiming(1, 0, 1)));
        same!(pair, |v| v.insert_many(1, claiming(usize::MAX, 0, 1)));
        same!(pair, |v| v.reserve(usize::MAX / 2));
        same!(pair, |v| v.grow(usize::MAX));
        same!(pair, |v| v.grow(1));
        assert_eq!(keys(&pair.0), first::<u8, Vec<u8>>(len));
        same!(pair, |v| format!("{v:?}"));
    }
}

#[test]
fn a_panic_in_user_code_leaves_what_it_leaves_in_smallvec() {
    for len in [3, 6] {
        same_after_any_panic!(pair::<Counted, 4>(len), |v| drop(take(v)));
        same_after_any_panic!(pair::<Counted, 4>(len), |v| v.clone());
        for claim in [0, 1, 9] {
            same_after_any_panic!(pair::<Counted, 4>(len), |v| v.extend(claiming(claim, 10, 4)));
        }
    }
}

/// smallvec stops at the item that panics. This goes on, as `Vec` does.
#[test]
fn a_panic_in_drop_does_not_spare_the_other_items() {
    for len in [4, 6] {
        let pair = || (first::<Counted, InlineVec<_, 4>>(len), first::<Counted, Vec<_>>(len));
        same_after_any_panic!(pair(), |v| v.truncate(1));
        same_after_any_panic!(pair(), |v| from_both_ends(take(v).into_iter(), 0b10, 2, key_of));
    }
}

#[test]
fn insert_many_keeps_what_was_yielded_before_a_panic() {
    for (len, claim) in [(2, 0), (2, 2), (2, 9), (6, 1), (6, 3), (6, 9)] {
        at_every_call(|fuse| {
            let mut vector: InlineVec<Counted, 4> = first(len);
            let blown = fuse.burn(|| vector.insert_many(1, claiming(claim, 10, 3)));
            let expected: Vec<u8> = (0..1).chain((10..13).take(fuse.calls())).chain(1..len).collect();
            assert_eq!(keys(&vector), expected);
            blown
        });
    }
}

#[test]
fn the_handle_is_as_small_as_smallvec() {
    assert!(size_of::<InlineVec<u64, 8>>() <= size_of::<SmallVec<[u64; 8]>>());
    assert!(size_of::<InlineVec<u8, 16>>() <= size_of::<SmallVec<[u8; 16]>>());
}
