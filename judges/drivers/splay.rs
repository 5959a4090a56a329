fn main() {
    use crate::{Item, look};
    crate::exercise(SplayMap::<Item, Item>::new, 6, |map, operation, number| match operation {
        0 | 1 => drop(map.remove(&Item::new(number))),
        2 => look(map.get(&Item::new(number))),
        _ => drop(map.insert(Item::new(number), Item::new(operation))),
    });
}
