//! Iterators that are never dropped. They may leak, and must leave their container usable.

use crate::support::items::{Counted, Item, alive};
use crate::support::{first, keys};
use atssv_examples::{Deque, InlineVec, List, Vector};
use std::mem::forget;

#[test]
fn a_drain_leaves_the_vector_empty() {
    for taken in 0..4 {
        let before = alive();
        let mut vector: Vector<Counted> = first(6);
        let mut drain = vector.drain(1..4);
        assert_eq!(drain.by_ref().take(taken).count(), taken);
        forget(drain);
        vector.push(Counted::new(9));
        assert_eq!(keys(&vector), [9]);
        drop(vector);
        assert_eq!(alive() - before, 6 - taken as isize);
    }
}

#[test]
fn an_owning_iterator_leaks_only_what_it_has_not_yielded() {
    fn check<C: FromIterator<Counted> + IntoIterator<Item = Counted>>() {
        let before = alive();
        let mut items = first::<Counted, C>(5).into_iter();
        let taken: Vec<Counted> = items.by_ref().take(2).collect();
        forget(items);
        assert_eq!(keys(&taken), [0, 1]);
        drop(taken);
        assert_eq!(alive() - before, 3);
    }
    check::<Vector<_>>();
    check::<Deque<_>>();
    check::<InlineVec<_, 2>>();
    check::<InlineVec<_, 8>>();
}

#[test]
fn a_cursor_leaves_the_list_empty() {
    let mut list: List<Counted> = first(4);
    let mut cursor = list.cursor_front_mut();
    cursor.move_next();
    assert_eq!(cursor.remove_current().map(|item| item.key()), Some(1));
    forget(cursor);
    list.push_back(Counted::new(9));
    assert_eq!((keys(&list), list.len()), (vec![9], 1));
    drop(list);
    assert_eq!(alive(), 3);
}
