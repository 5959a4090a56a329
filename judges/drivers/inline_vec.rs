fn main() {
    use crate::{Item, look};
    crate::exercise(InlineVec::<Item, 4>::new, 12, |vector, operation, number| {
        let len = vector.len();
        match operation {
            0 => drop(vector.pop()),
            1 => vector.insert(number.min(len), Item::new(number)),
            2 => vector.insert_many(number % (len + 1), (0..number / 4).map(|number| Item::new(number).clone())),
            3 if len > 0 => drop(vector.remove(number % len)),
            4 => vector.truncate(number / 4),
            5 => vector.shrink_to_fit(),
            6 => look(vector.as_slice()),
            7 => look(vector.as_mut_slice()),
            8 => {
                let mut items = std::mem::take(vector).into_iter();
                look([items.next(), items.next_back()].into_iter().flatten());
            }
            _ => vector.push(Item::new(number)),
        }
    });
}
