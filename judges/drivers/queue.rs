fn main() {
    use crate::{Item, look};
    crate::exercise(Queue::<Item>::new, 5, |queue, operation, number| match operation {
        0 | 1 => drop(queue.dequeue()),
        2 => look(queue.peek()),
        _ => queue.enqueue(Item::new(number)),
    });
}
