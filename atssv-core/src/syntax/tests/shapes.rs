use super::{accepted, function, parse, shape};
use crate::syntax::ast::*;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

#[track_caller]
fn expr(text: &str) -> String {
    shape(&function(&accepted(&format!("fun f () = {text}")), 0).body)
}

#[track_caller]
fn term(text: &str) -> String {
    shape(&function(&accepted(&format!("fun f (): {text} = ()")), 0).result)
}

#[test]
fn expressions_group_as_their_parenthesised_forms() {
    for (plain, explicit) in [
        ("a + b * c - d", "(a + (b * c)) - d"),
        ("b ^ c & d << 1 == e && f || g", "(((b ^ (c & (d << 1))) == e) && f) || g"),
        ("-x as u8 as usize < n", "(((-x) as u8) as usize) < n"),
        ("p[i] := q[j] = i * i", "(p[i]) := ((q[j]) := (i * i))"),
        ("!p:=-x", "(!p) = (-x)"),
        ("!p->next.len", "!((p->next).len)"),
        ("isNull p && f 1 <> 2", "(isNull (p)) && ((f (1)) != 2)"),
        ("viewbox f (x)", "viewbox (f (x))"),
        ("f (x) (y)", "(f (x)) (y)"),
        ("f {a, n-1} {l} (x)", "f {a, n-1, l} (x)"),
        ("x.0.1 + 1.max(2)", "((x.0).1) + ((1).max(2))"),
        ("1 + if a then b else c + d", "1 + (if a then b else (c + d))"),
        ("if f {n} (x) then a else b", "if (f {n} (x)) then a else b"),
        ("if Ready { x } else { y }", "if Ready then { x } else { y }"),
        ("lam x => x + 1", "lam (x) => (x + 1)"),
        ("n igt 0", "n > 0"),
        ("&&x", "&(&x)"),
        ("Span { start, end: 1 }", "Span { start: start, end: 1 }"),
        ("case+ x of | A => 1 | B (_, y) => y", "match x { A => 1, B (_, y) => y }"),
        ("(case x of | A => a | B => b | v)", "((case x of A => a | B => b) | v)"),
        ("if let Some(x) = y { x }", "match y { Some(x) => { x } _ => () }"),
        ("let val x = 1; var y = 2 in a; b end", "{ let x = 1; let mut y = 2; a; b }"),
        ("{ if a { b } *p = 1; while c {} (x) }", "{ if a { b }; *p = 1; while c {}; x }"),
        ("{ match a {}.len() + 1 }", "{ ((match a {}).len()) + 1 }"),
        ("(a; b)", "{ a; b }"),
        ("fix g (x: T): U => g (x)", "let fun g (x: T): U = g (x) in g end"),
        ("assert (a < b)", "assert!(a < b)"),
        ("f (pf | |x| x, || 1)", "f (pf | (|x| x), (|| 1))"),
        ("let val stack = end - 1 in stack end", "{ let stack = r#end - 1; stack }"),
        ("<usize>::MAX", "usize::MAX"),
    ] {
        assert_eq!(expr(plain), expr(explicit), "{plain}");
    }
}

#[test]
fn terms_group_as_their_parenthesised_forms() {
    for (plain, explicit) in [
        ("ptr next @ l+1", "(ptr (next)) @ (l + 1)"),
        ("ptr self.head.end", "ptr ((self.head).end)"),
        ("usize v.len()", "usize (v.len)"),
        ("a @ l -o b @ l -o c", "(a @ l) -o ((b @ l) -o c)"),
        ("n -o", "n - (o)"),
        ("0 <= i < n <= 9", "((0 <= i) && (i < n)) && (n <= 9)"),
        ("(N < n, m > k)", "((N < n), (m > k))"),
        ("(N < n, m >= 0)", "((N < n), (m >= 0))"),
        ("(N < n, m > (k))", "((N < n), (m > k))"),
        ("Vec<Option<&'a T>>", "Vec::<Option::<&'a T> >"),
        ("ptr<u8>", "ptr::<u8>"),
        ("{i == 0} !(a @ l) -> b", "{i == 0} ((!(a @ l)) -> b)"),
        ("[m, n: int; l: addr | m < n] V", "[m: int, n: int, l: addr | m < n] (V)"),
        ("&&[T] @ l", "&((&[T]) @ l)"),
        ("if b then x else y + 1", "if b then x else (y + 1)"),
        ("Node<T> { next: l, len }", "Node::<T> { next: l, len: len }"),
    ] {
        assert_eq!(term(plain), term(explicit), "{plain}");
    }
}

#[test]
fn look_alikes_are_told_apart() {
    for (tree, start) in [
        (expr("f {n}"), "Instance"),
        (expr("Cons {n} (x)"), "Call"),
        (expr("Point {n}"), "Record"),
        (expr("(a | b)"), "Tuple(Arguments { bars: 1"),
        (expr("(a | | b)"), "Tuple(Arguments { bars: 2"),
        (expr("(| b)"), "Tuple(Arguments { bars: 1"),
        (expr("(a || b)"), "Binary(Or"),
        (expr("a | b"), "Binary(BitOr"),
        (expr("(x,)"), "Tuple"),
        (expr("(x: u8)"), "Annotated"),
        (expr("p[1..]"), "Range"),
        (expr("&raw mut p->x"), "Address"),
        (expr("0xFF_u8"), "Int(255, Some(u8))"),
        (expr("1e-3"), "Literal"),
        (expr("move |x: u8| -> u8 { x }"), "Lambda"),
        (expr("{ stack p: [u8; 4]; unwind { x } prove a @ l; }"), "Block([Stack"),
        (term("[T; 4]"), "Array"),
        (term("[n > 0] V"), "Exists"),
        (term("usize::MAX"), "Path"),
        (term("impl Fn(u8) -> Vec<u8> + 'a"), "Impl"),
        (term("<T as Iterator>::Item"), "Opaque"),
        (term("unsafe extern \"C\" fn(u8) -> u8"), "Opaque"),
        (term("Box<dyn Iterator<Item = u8>>"), "Path"),
    ] {
        assert!(tree.split_once("kind: ").is_some_and(|(_, kind)| kind.starts_with(start)), "{start}: {tree}");
    }
    assert_eq!(term("(a, b) -> c").matches("Param {").count(), 2);
    assert_eq!(term("((a, b)) -> c").matches("Param {").count(), 1);
}

#[test]
fn a_signature_has_all_its_parts() {
    let block = accepted(
        "#![no_abort] #[inline] #[refused(used-twice)]
         pub(crate) fun f<'a, T: Into<Vec<u8>>, const N: usize> {l: addr<T>} .<a, N>.
           (V || &'a mut self, mut x: &mut Vec<T> >> W, _: u8): Vec<T>
           where T: Iterator<Item = u8>, requires (a == b, c) ensures d == e = !x + *y + z->f + w.as_ptr() + !x
         and g .<>. (): Vec<T>= ()",
    );
    let f = function(&block, 0);
    assert!(block.no_abort && f.attributes.refused.as_ref().is_some_and(|(name, _)| name == "used-twice"));
    assert_eq!((f.attributes.carried.len(), f.visibility.len(), f.generics.params.len()), (1, 2, 3));
    assert_eq!((f.metric.as_ref().map(Vec::len), f.requires.len(), f.ensures.len()), (Some(2), 2, 1));
    let params: Vec<_> = f.params.iter().map(|p| (p.section, p.name.is_some(), p.mutable, p.after.is_some())).collect();
    let (invariant, value) = (Section::Invariant, Section::Value);
    assert_eq!(
        params,
        [
            (invariant, false, false, false),
            (value, true, false, false),
            (value, true, true, true),
            (value, false, false, false)
        ]
    );
    assert_eq!(shape(&f.dereferenced), "[x, y, z, w]");
    assert_eq!(function(&block, 1).metric.as_ref().map(Vec::len), Some(0));
}

#[test]
fn every_kind_of_item_parses() {
    let block = accepted(
        "dataview even (n: int) = | Zero (0) | {n: nat} Up (n+1) of odd (n)
         and odd (int) = {n: nat} Over (n+1) of ((even (n), V), W)
         typedef ref (a: type) = [l: addr] (!(a @ l) | ptr l)
         viewdef bytes = [u8]
         impl<T> Iterator for Span<T> where T: Copy { type Item = T; fun next (&mut self): Option<T> = None }
         #[repr(C, align(8))] pub struct Span<T> { start: usize, end: usize } invariant start <= end
         unsafe praxi trust {l: addr} (u8 @ l): top @ l
         unsafe extern \"C\" fun abs (x: i32): i32;",
    );
    assert_eq!(block.items.len(), 7);
    let ItemKind::Dataviews(views) = &block.items[0].kind else { panic!() };
    let fields: Vec<_> = views.iter().flat_map(|view| &view.constructors).map(|c| c.fields.len()).collect();
    assert_eq!(fields, [0, 1, 2]);
}

#[test]
fn a_loop_lists_what_it_assigns() {
    let tree = expr("for i in 0..n invariant V { a = a + 1; a += 2; b := 0; c.x = 1; loop { d = 1 - d } }");
    assert!(tree.contains("assigned: [(a, Some(Add)), (b, None), (d, None)]"), "{tree}");
}

#[test]
fn captured_names_become_arguments() {
    assert_eq!(
        expr(r#"print!("{a} {{b}} {0:}<0w$.p$} \x7bc} {a} {n}", 1, n = 2)"#),
        expr(r#"print!("{a} {{b}} {0:}<0w$.p$} \x7bc} {a} {n}", 1, n = 2, a = a, w = w, p = p, c = c)"#)
    );
}

/// Turns each `~[...]` into the invisible group that `macro_rules!` puts round a fragment.
fn with_fragments(stream: TokenStream) -> TokenStream {
    let mut marked = false;
    let convert = |tree| match tree {
        TokenTree::Punct(punct) if punct.as_char() == '~' => {
            marked = true;
            None
        }
        TokenTree::Group(group) => {
            let delimiter = if std::mem::take(&mut marked) { Delimiter::None } else { group.delimiter() };
            Some(Group::new(delimiter, with_fragments(group.stream())).into())
        }
        other => Some(other),
    };
    stream.into_iter().filter_map(convert).collect()
}

#[test]
fn macro_fragments_keep_their_grouping() {
    let text = "#[~[inline(always)]] ~[pub(crate)] fun f<~['a], T: ~[Into<u8>]> (x: &~['a] ~[Vec<T>]): int ~[1 + 2] =
                g (~[a | b] * ~[c], ~[m::S] { x }) ~[] fun h () = ()";
    let (block, _, errors) = crate::syntax::parse(with_fragments(text.parse().unwrap()).into_iter());
    assert!(errors.is_empty(), "{errors:?}");
    let plain = "#[inline(always)] pub(crate) fun f<'a, T: Into<u8> > (x: &'a Vec<T>): int (1 + 2) =
                 g ((a ^ b) * c, m::S { x }) fun h () = ()";
    assert_eq!(shape(&block), shape(&accepted(plain)).replace("BitXor", "BitOr"));
}

#[test]
fn positions_lead_back_to_the_text() {
    let (block, sources, _) = parse("fun r#loop (x: Vec<u8>) =\n  g (x,\n     -1) + x.len()");
    let f = function(&block, 0);
    let pos = f.body.as_ref().unwrap().pos;
    assert_eq!(sources.excerpt(pos), "g (x, -1) + x.len()");
    assert_eq!(sources.location(pos), "line 2, column 3");
    assert_eq!((f.name.name.text, sources.ident(f.name).to_string().as_str()), ("loop", "r#loop"));

    let (prelude, errors) = crate::syntax::parse_prelude("primitive fun f (): int\nprimitive prfun g (): a @ l+1");
    assert!(errors.is_empty(), "{errors:?}");
    let pos = function(&prelude, 1).result.as_ref().unwrap().pos;
    assert_eq!((sources.excerpt(pos).as_str(), sources.location(pos).as_str()), ("a @ l+1", "the prelude"));
}
