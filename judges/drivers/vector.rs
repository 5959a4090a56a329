fn main() {
    use crate::{Item, look};
    crate::exercise(Vector::<Item>::new, 22, |vector, operation, number| {
        let (len, index) = (vector.len(), number % vector.len().max(1));
        match operation {
            0 => drop(vector.pop()),
            1 => vector.insert(number.min(len), Item::new(number)),
            2 if len > 0 => drop(vector.remove(index)),
            3 if len > 0 => drop(vector.swap_remove(index)),
            4 => vector.truncate(number),
            5 => vector.retain(|item| *item.clone().0 % 4 != 0),
            6 => vector.reserve(number),
            7 => vector.shrink_to_fit(),
            8 => look(vector.as_slice()),
            9 => look(vector.as_mut_slice()),
            10 => vector.extend_from_slice(&[Item::new(1), Item::new(number)]),
            11 => vector.extend((0..number / 2).map(Item::new)),
            12 => {
                let mut drain = vector.drain(index / 3..index);
                look([drain.next(), drain.next_back()].into_iter().flatten());
                look(drain.as_slice());
            }
            13 => {
                let mut items = vector.clone().into_iter();
                look([items.next(), items.next_back()].into_iter().flatten());
                look(items.as_slice());
                if number % 2 == 0 {
                    items.for_each(|item| look([item]));
                }
            }
            14 if number == 0 => vector.clear(),
            _ => vector.push(Item::new(number)),
        }
    });
}
