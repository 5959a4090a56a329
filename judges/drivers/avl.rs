fn main() {
    use crate::{Item, look};
    crate::exercise(AvlMap::<Item, Item>::new, 8, |map, operation, number| match operation {
        0 | 1 => drop(map.remove(&Item::new(number))),
        2 => look(map.get(&Item::new(number))),
        3 => look(map.iter().map(|(_, value)| value)),
        _ => drop(map.insert(Item::new(number), Item::new(operation))),
    });
}
