//! `moveCells` from a cell that is full, unless it is the target itself.

use crate::support::Drops;
use atssv_rt::ats;

ats! {
    pub fun swap_remove<T> (items: Vec<T>, index: usize): (T, Vec<T>) = {
        let (p, n, room) = fromVec (items);
        assert! (index < n);
        let item = p[index];
        moveCells (p + (n - 1), p + index, 1);
        (item, intoVec (p, n - 1, room))
    }

    #[refused(uninitialised)]
    fun last_counted_twice<T> (items: Vec<T>, index: usize): (T, Vec<T>) = {
        let (p, n, room) = fromVec (items);
        assert! (index < n);
        let item = p[index];
        moveCells (p + (n - 1), p + index, 1);
        (item, intoVec (p, n, room))
    }

    #[refused(missing-view)]
    fun target_may_stay_empty<T> (items: Vec<T>, index: usize): (T, Vec<T>) = {
        let (p, n, room) = fromVec (items);
        assert! (index < n);
        let item = p[index];
        moveCells (p + (n - 1), p + index, 1);
        let moved = p[index];
        p[index] = item;
        (moved, intoVec (p, n - 1, room))
    }

    #[refused(missing-view)]
    fun target_may_be_full<T> (items: &mut [T], index: usize) requires (index < items.len ()) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        moveCells (p + (n - 1), p + index, 1);
        moveCells (p + index, p + (n - 1), 1);
    }
}

#[test]
fn the_last_item_fills_the_gap_or_is_the_one_removed() {
    for (index, left) in [(0, [2, 1]), (1, [0, 2]), (2, [0, 1])] {
        let drops = Drops::default();
        let (item, rest) = swap_remove(drops.tokens(3), index);
        assert_eq!((item.id as usize, [rest[0].id, rest[1].id]), (index, left));
        drop((item, rest));
        drops.assert_each_once(3);
    }
}
