use super::{parse, refused};
use crate::error::Code;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn depth_is_limited_however_it_arises() {
    for (head, open, middle, close, depth) in [
        ("fun f () = ", "(", "1", ")", 5_000),
        ("fun f () = ", "{", "1", "}", 5_000),
        ("fun f () = ", "", "1", " + 1", 20_000),
        ("fun f () = ", "", "x", ".f()", 5_000),
        ("fun f () = ", "- ", "1", "", 5_000),
        ("fun f () = ", "x = ", "1", "", 5_000),
        ("fun f () = ", "g ", "1", "", 5_000),
        ("fun f () = ", "if a { 1 } else ", "{ 2 }", "", 5_000),
        ("fun f () = ", "if a then 1 else ", "2", "", 5_000),
        ("fun f () = ", "let fun g () = ", "1", " in 1 end", 1_000),
        ("fun f () = ", "lam x => ", "1", "", 1_000),
        ("fun f () = ", "match x { _ => ", "1", "}", 1_000),
        ("fun f () = ", "(", "1", " + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1)", 20),
        ("fun f () = case x of ", "A (", "_", ")", 1_000),
        ("typedef t = ", "Vec<", "u8", ">", 1_000),
        ("typedef t = ", "a -> ", "a", "", 1_000),
        ("typedef t = ", "(", "a", ") -> a", 1_000),
        ("typedef t = ", "[l: addr] ", "a", "", 1_000),
        ("typedef t = ", "", "a", " < a", 1_000),
        ("typedef t = dyn A", "(", "", ")", 1_000),
    ] {
        refused(&format!("{head}{}", nested(open, middle, close, depth)), Code::Limit, "128 levels");
    }
}

#[test]
fn what_is_within_the_limits_parses() {
    for text in [
        format!("fun f () = {}", nested("(", "1", ")", 120)),
        format!("fun f () = {}", nested("", "1", " + 1", 120)),
        format!("fun f () = {}", nested("if a { 1 } else ", "{ 2 }", "", 120)),
        format!("fun f () = {{ {} }}", "x = x + g (1); while let A = x {} ".repeat(5_000)),
        format!("fun f {{n: int | {}}} () = 1", "N < n, ".repeat(20_000)),
        format!("fun f () = {}", u128::MAX),
        "fun f () = 1 ".repeat(5_000),
    ] {
        let (_, _, errors) = parse(&text);
        assert!(errors.is_empty(), "{errors:?}");
    }
}

#[test]
fn sizes_are_limited() {
    refused("fun f () = 340282366920938463463374607431768211456", Code::Limit, "128 bits");
    refused(&format!("typedef t = {}", nested("a < (", "a", ") < a", 30)), Code::Limit, "another chain");
}

#[test]
fn damaged_programs_never_panic() {
    let program = "# [ inline ] pub fun f < 'a , T : A < u8 > > { n : int | 0 <= n < 9 } .< n >. ( V | & mut self ) \
        : [ l : addr ] Vec < T > -o ptr l where T : B requires ( a ) = let val ( a | S { b } ) = g { n } ( | x | x ) \
        in case x . 0.1 of | A => print ! ( \"{é:\\u{7d}<w$}\" , 'c' ) | _ => for i in 0 .. n \
        { p [ i .. ] := r#\"é\"# } \
        end dataview v ( int ) = | C ( 1 ) of ( a @ l ) impl < T > X for Y { type Z = dyn W ; fun h ( ) = a :: b } \
        unsafe extern \"C\" fun k ( ) struct S { x : u8 } invariant b /* é */";
    let words: Vec<&str> = program.split(' ').collect();
    assert!(parse(program).2.is_empty());
    let mut state = 1u32;
    let mut random = |bound: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as usize % bound
    };
    let (_, sources, _) = parse("");
    for round in 0..3_000 {
        let mut damaged = words.clone();
        for _ in 0..1 + random(3) {
            let at = random(damaged.len());
            match random(7) {
                0 => damaged.truncate(at + 1),
                1 | 2 => damaged[at] = "",
                3 | 4 => damaged[at] = words[random(words.len())],
                _ => damaged.insert(at, words[random(words.len())]),
            }
        }
        let text = damaged.join(if round % 8 == 0 { "" } else { " " });
        for error in crate::syntax::parse_prelude(text.leak()).1 {
            assert!(error.pos.in_prelude() && error.pos.first <= error.pos.last, "{error:?}");
            sources.excerpt(error.pos);
        }
    }
}
