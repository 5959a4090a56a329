fn main() {
    use crate::{Item, look};
    crate::exercise(Deque::<Item>::new, 14, |deque, operation, number| match operation {
        0 | 1 => drop(deque.pop_front()),
        2 | 3 => drop(deque.pop_back()),
        4 => look(deque.get(number)),
        5 => look(deque.get_mut(number)),
        6 => look(deque.iter()),
        7 => look(deque.iter_mut()),
        8 if number < 3 => deque.clear(),
        8 => deque.reserve(number),
        9 => deque.extend((0..number / 3).map(Item::new)),
        10 | 11 => deque.push_front(Item::new(number)),
        _ => deque.push_back(Item::new(number)),
    });
}
