fn main() {
    use crate::{Item, look};
    crate::exercise(List::<Item>::new, 14, |list, operation, number| match operation {
        0 | 1 => drop(list.pop_front()),
        2 | 3 => drop(list.pop_back()),
        4 => look(list.front().into_iter().chain(list.back())),
        5 => look(list.iter().chain(list.iter().rev())),
        6 => look(list.iter_mut()),
        7 => look(list.iter_mut().rev()),
        8 if number < 4 => list.clear(),
        8 => list.append(&mut (0..number / 5).map(Item::new).collect()),
        9 | 10 => {
            let mut cursor = list.cursor_front_mut();
            for turn in 0..number / 2 {
                match (turn * turn + number) % 7 {
                    0 => cursor.move_prev(),
                    1 => cursor.insert_before(Item::new(turn)),
                    2 => cursor.insert_after(Item::new(turn)),
                    3 => drop(cursor.remove_current()),
                    _ => cursor.move_next(),
                }
                look(cursor.current());
            }
        }
        11 => list.push_front(Item::new(number)),
        _ => list.push_back(Item::new(number)),
    });
}
