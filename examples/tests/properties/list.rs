use crate::support::items::{Counted, Item};
use crate::support::panics::at_every_call;
use crate::support::{claiming, first, from_both_ends, key_of, keys};
use crate::{for_each_item_type, same, same_after_any_panic};
use atssv_examples::List;
use fastrand::Rng;
use std::collections::LinkedList;
use std::mem::{replace, take};

fn pair<T: Item>(len: u8) -> (List<T>, LinkedList<T>) {
    (first(len), first(len))
}

for_each_item_type!(acts_as_linked_list);
fn acts_as_linked_list<T: Item>(random: &mut Rng) {
    let mut pair = pair::<T>(0);
    for _ in 0..200 {
        let (key, count, claim) = (random.u8(..), random.u8(..4), random.usize(..4));
        let (ends, steps) = (random.u32(..), random.u32(..16));
        let bump = |item: &mut T| replace(item, T::new(item.key() ^ key)).key();
        match random.u8(..16) {
            0 | 1 => same!(pair, |l| l.push_back(T::new(key))),
            2 | 3 => same!(pair, |l| l.push_front(T::new(key))),
            4..=6 => same!(pair, |l| l.pop_back().map(key_of)),
            7..=9 => same!(pair, |l| l.pop_front().map(key_of)),
            10 => same!(pair, |l| from_both_ends(l.iter(), ends, steps, T::key)),
            11 => same!(pair, |l| from_both_ends(l.iter_mut(), ends, steps, bump)),
            12 => same!(pair, |l| l.extend(claiming::<T>(claim, key, count))),
            13 => same!(pair, |l| l.append(&mut first(count))),
            14 => same!(pair, |l| {
                let mut back = replace(l, first(count));
                l.append(&mut back);
                (back.len(), back.pop_front().map(key_of))
            }),
            _ => same!(pair, |l| l.clear()),
        }
        same!(pair, |l| (keys(&*l), keys(l.iter().rev()), l.len(), l.is_empty()));
        same!(pair, |l| [l.front(), l.back()].map(|item| item.map(T::key)));
    }
}

// `LinkedList`'s cursor is not stable, so the model is a place in a vector. One past the end is the gap.
for_each_item_type!(a_cursor_acts_as_an_index);
fn a_cursor_acts_as_an_index<T: Item>(random: &mut Rng) {
    let mut list: List<T> = first(random.u8(..4));
    let mut model = keys(&list);
    for _ in 0..12 {
        let (mut cursor, mut place) = (list.cursor_front_mut(), 0);
        for _ in 0..random.usize(..30) {
            let (item, len) = (T::new(random.u8(..)), model.len());
            match random.u8(..8) {
                0 | 1 => {
                    cursor.move_next();
                    place = (place + 1) % (len + 1);
                }
                2 | 3 => {
                    cursor.move_prev();
                    place = (place + len) % (len + 1);
                }
                4 => {
                    model.insert(place, item.key());
                    cursor.insert_before(item);
                    place += 1;
                }
                5 => {
                    model.insert((place + 1) % (len + 1), item.key());
                    cursor.insert_after(item);
                    place += usize::from(place == len);
                }
                _ => assert_eq!(cursor.remove_current().map(key_of), (place < len).then(|| model.remove(place))),
            }
            assert_eq!(cursor.index(), (place < model.len()).then_some(place));
            assert_eq!(cursor.current().map(|item| item.key()), model.get(place).copied());
        }
        drop(cursor);
        assert_eq!((keys(&list), list.len()), (model.clone(), model.len()));
        assert!(list.iter().rev().map(T::key).eq(model.iter().rev().copied()));
    }
}

#[test]
fn a_panic_in_user_code_leaves_what_it_leaves_in_linked_list() {
    same_after_any_panic!(pair::<Counted>(5), |l| drop(take(l)));
    same_after_any_panic!(pair::<Counted>(5), |l| l.clear());
    same_after_any_panic!(pair::<Counted>(2), |l| l.extend(claiming::<Counted>(1, 10, 4)));
    same_after_any_panic!(pair::<Counted>(0), |l| *l = claiming(9, 10, 4).collect());
}

#[test]
fn a_panic_under_a_cursor_gives_the_items_back() {
    at_every_call(|fuse| {
        let mut list: List<Counted> = first(5);
        let blown = fuse.burn(|| {
            let mut cursor = list.cursor_front_mut();
            cursor.move_next();
            while cursor.remove_current().is_some() {}
        });
        assert_eq!(keys(&list), (0..1).chain((2..5).skip(fuse.calls())).collect::<Vec<u8>>());
        blown
    });
}

#[test]
fn the_handle_is_as_small_as_linked_list() {
    assert_eq!(size_of::<List<String>>(), size_of::<LinkedList<String>>());
}
