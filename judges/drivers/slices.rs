fn main() {
    use crate::{Item, look};
    // Long enough to be split by keys or merged in long runs. Wide items get their buffer from the heap.
    fn sort_long<const PADDING: usize>(keys: usize, mut calls_left: usize) {
        let mut items: Vec<_> = (0..140).map(|nth| (Item::new(4 + nth * nth % 149 % keys), [0u8; PADDING])).collect();
        crate::attempt(|| {
            sort_by(&mut items, |a, b| {
                calls_left = calls_left.checked_sub(1).expect("the fuse");
                a.0.cmp(&b.0)
            })
        });
        look(items.iter().map(|item| &item.0));
    }
    let sort_each_way = |calls| {
        for keys in [5, 149] {
            sort_long::<0>(keys, calls);
            sort_long::<32>(keys, calls);
        }
    };
    sort_each_way(usize::MAX);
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
    [90, 200, 600, 900].into_iter().for_each(sort_each_way);
}
