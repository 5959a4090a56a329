use crate::for_each_item_type;
use crate::support::items::{Counted, Item};
use crate::support::key_of;
use crate::support::panics::at_every_call;
use atssv_examples::Queue;
use fastrand::Rng;
use std::collections::VecDeque;

for_each_item_type!(acts_as_vec_deque);
fn acts_as_vec_deque<T: Item>(random: &mut Rng) {
    let (mut queue, mut model) = (Queue::new(), VecDeque::new());
    for _ in 0..300 {
        if random.bool() {
            let item = T::new(random.u8(..));
            model.push_back(item.key());
            queue.enqueue(item);
        } else {
            assert_eq!(queue.dequeue().map(key_of), model.pop_front());
        }
        assert_eq!(queue.peek().map(T::key), model.front().copied());
        assert_eq!((queue.len(), queue.is_empty()), (model.len(), model.is_empty()));
    }
}

#[test]
fn a_panic_in_drop_does_not_spare_the_other_items() {
    at_every_call(|fuse| {
        let mut queue = Queue::new();
        (0..5).for_each(|key| queue.enqueue(Counted::new(key)));
        fuse.burn(|| drop(queue))
    });
}
