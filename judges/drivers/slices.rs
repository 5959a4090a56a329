fn main() {
    use crate::{Item, look};
    crate::exercise(Vec::<Item>::new, 12, |items, operation, number| {
        let middle = number.min(items.len());
        match operation {
            0 => sort(items),
            1 => reverse(items),
            2 => rotate_left(items, middle),
            3 => drop(binary_search(items, &Item::new(number))),
            4 => {
                let (front, back) = split_at_mut(items, middle);
                look(front.iter().chain(&*back));
            }
            5 if number < 4 => items.truncate(number),
            5 | 6 if items.len() < 40 => items.extend((0..number).map(|nth| Item::new(nth * 7 % 11))),
            _ => look(items.last()),
        }
    });
}
