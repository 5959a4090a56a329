//! Calls each function of the library.
#![forbid(unsafe_code)]

use consumer::{Pair, letter, middle, number, product, rewrite, total};

fn main() {
    assert_eq!((*middle(&[1, 2, 3]), total(&[200, 100]), product(6, 7)), (2, 300, 42));
    assert_eq!((letter(&['a', 'b', 'c'], 4), number(&[7, 8], 4)), ('b', 7));

    let mut text = Some("a".to_string());
    rewrite(&mut text, |before| before.unwrap_or_default() + "b");
    assert_eq!(text.as_deref(), Some("ab"));

    let mut pair = Pair::new("left".to_string(), "right".to_string());
    pair.flip();
    assert_eq!(pair.as_slice(), ["right", "left"]);
}
