//! Dropping a long chain of nodes takes no stack. These are too slow to run under valgrind.
#![forbid(unsafe_code)]

use atssv_examples::{List, Queue, SplayMap};
use std::cell::Cell;

thread_local! {
    static DROPS: Cell<u32> = const { Cell::new(0) };
}

struct Tally;

impl Drop for Tally {
    fn drop(&mut self) {
        DROPS.set(DROPS.get() + 1);
    }
}

fn drops_on_a_small_stack(action: fn()) -> u32 {
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(move || {
        action();
        DROPS.get()
    });
    thread.unwrap().join().unwrap()
}

#[test]
fn ten_million_list_nodes() {
    assert_eq!(drops_on_a_small_stack(|| drop((0..10_000_000).map(|_| Tally).collect::<List<_>>())), 10_000_000);
}

#[test]
fn a_million_queue_nodes() {
    let drops = drops_on_a_small_stack(|| {
        let mut queue = Queue::new();
        (0..1_000_000).for_each(|_| queue.enqueue(Tally));
    });
    assert_eq!(drops, 1_000_000);
}

/// Keys in order make one chain, which leans left or right with the order.
#[test]
fn degenerate_splay_trees() {
    let drops = drops_on_a_small_stack(|| {
        for (sign, is_searched) in [(1, false), (-1, false), (1, true)] {
            let mut map = SplayMap::new();
            (0..300_000).for_each(|key| assert!(map.insert(sign * key, Tally).is_none()));
            if is_searched {
                assert!(map.get(&0).is_some());
            }
        }
    });
    assert_eq!(drops, 900_000);
}
