use super::{function, parse, refused, shape};
use crate::error::Code::{Syntax, Unsupported};
use crate::syntax::ast::ItemKind;

#[test]
fn rust_habits_get_advice() {
    for (text, code, reason, place) in [
        ("fn f() {}", Syntax, "write `fun`", "fn"),
        ("fun f () -> u8 = 1", Syntax, "write `: T`", "->"),
        ("fun f (): u8 { 1 }", Syntax, "expected `=`", "{"),
        ("fun f (): Int { x }", Syntax, "expected `=`", "{"),
        ("fun f (x) = x", Syntax, "`name: type`", "x"),
        ("fun f () = { let val = 1; }", Syntax, "r#val", "val"),
        ("fun f () = let val x = 1 in x", Syntax, "expected `end`", ""),
        ("fun f () = a < b < c", Syntax, "chained", "<"),
        ("fun f () = (a | b | c | d)", Syntax, "two bars", "|"),
        ("fun f () = g ()?", Unsupported, "`?` operator", "?"),
        ("fun f () = 'a: loop {}", Unsupported, "labels", "'a"),
        ("fun f () = match x { S { a, .. } => 1 }", Unsupported, "every field", ".."),
        ("fun f () = match x { A | B => 1 }", Unsupported, "or-patterns", "|"),
        ("fun f () = case x of A => 0 | B | C => 1", Unsupported, "or-patterns", "|"),
        ("fun f () = match x { A if b => 1 }", Unsupported, "guards", "if"),
        ("fun f () = for x in v.iter() {}", Unsupported, "only count", "v.iter()"),
        ("fun f () = for x in 0..=9 {}", Unsupported, "a..b + 1", ".."),
        ("fun f () = unsafe { g () }", Unsupported, "`unsafe` blocks", "unsafe"),
        ("fun f () = vec![1]", Unsupported, "`vec!`", "vec!"),
        ("use std::mem;", Unsupported, "outside the block", "use"),
        ("struct S { pub x: u8 }", Unsupported, "cannot be `pub`", "pub"),
    ] {
        assert_eq!(refused(text, code, reason), place, "{text}");
    }
}

#[test]
fn nothing_unchecked_gets_through() {
    for (text, code, reason) in [
        ("fun f (__ats_x: u8) = 1", Syntax, "reserved"),
        ("fun f () = x.r#__ats", Syntax, "reserved"),
        ("fun f<T: __ats::X> () = 1", Syntax, "reserved"),
        ("fun f<'__ats> () = 1", Syntax, "reserved"),
        ("fun f () = print!(\"{__ats0}\")", Syntax, "reserved"),
        ("#[cfg(test)] fun f () = 1", Unsupported, "`cfg`"),
        ("#[derive(Clone)] struct S {}", Unsupported, "`derive`"),
        ("#[repr(C, packed)] struct S {}", Unsupported, "only `repr(C)`"),
        ("#[inline::other] fun f () = 1", Unsupported, "not supported"),
        ("#[doc = concat!(\"a\")] fun f () = 1", Unsupported, "macro calls"),
        ("struct S { #[cfg(test)] x: u8 }", Unsupported, "only a doc comment"),
        ("fun f () = { #[cfg(test)] g (); }", Unsupported, "only a doc comment"),
        ("#![allow(unused)]", Unsupported, "whole block"),
        ("fun f<T: A<{ 1 }>> () = 1", Unsupported, "braces"),
        ("fun f<T> () where [u8; m!()]: A = 1", Unsupported, "`!`"),
        ("praxi f (): V", Syntax, "`unsafe praxi`"),
        ("extern \"C\" fun f ()", Syntax, "`unsafe extern"),
        ("unsafe praxi f (): V and g (): V", Syntax, "`and` can follow only"),
        ("unsafe fun f () = 1", Unsupported, "only before"),
        ("primitive fun f ()", Unsupported, "only the prelude"),
        ("#[refused(leak)] fun f () = 1 +", Syntax, "an expression"),
    ] {
        refused(text, code, reason);
    }
}

#[test]
fn doc_comments_may_stand_anywhere() {
    let text = "//! a\n/// b\ndataview v = /// c\n| A /// d\n| B\n/// e\nstruct S { /// f\nx: u8 }
                /// g\nviewdef w = v /// h\nfun f () = { /// i\nlet x = 1; /// j\nx }";
    let (block, _, errors) = parse(text);
    assert!(errors.is_empty() && block.items.len() == 4, "{errors:?}");
}

#[test]
fn each_item_has_at_most_one_error() {
    let (block, _, errors) = parse(
        "fun a () = let val x = + fun local () = 1 in + end
         dataview v (int) = | A (+) | {n: int} B (n) and w = C
         fun b (x: +): impl Copy = 1
         impl S { fun c () = + fun d (+) = 1 fun e () = 1 }
         /// Kept.
         fun g () = 1",
    );
    assert_eq!(errors.len(), 5, "{errors:?}");
    let broken = block.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Broken(names) => Some(names.iter().map(|name| name.name).collect::<Vec<_>>()),
        _ => None,
    });
    assert_eq!(shape(&broken.collect::<Vec<_>>()), "[[v, A, B, w, C], [b], [d]]");
    assert!(function(&block, 0).body.is_none());
    let ItemKind::Impl(members) = &block.items[3].kind else { panic!() };
    assert_eq!(members.funs.iter().map(|fun| fun.body.is_some()).collect::<Vec<_>>(), [false, true]);
    assert_eq!(function(&block, 5).attributes.carried.len(), 1);
}
