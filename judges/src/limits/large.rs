//! Blocks that are long, or short but explosive.

use super::{Expected, Strain};

const LIMIT: Expected = Expected::Refused(&["limit"]);
const CIRCULAR: Expected = Expected::Refused(&["limit", "unbound", "unsupported", "positivity"]);
const UNPROVED: Expected = Expected::Refused(&["limit", "unproved"]);

/// `count` copies, with `#` standing for the number of each, and `^` for the next number.
fn numbered(piece: &str, count: usize) -> String {
    (0..count).map(|nth| piece.replace('#', &nth.to_string()).replace('^', &(nth + 1).to_string())).collect()
}

pub fn large() -> Vec<Strain> {
    let lists = [chains(), doublings(), circles(), disjunctions(), integers(), widths()];
    lists.into_iter().flatten().map(|(name, expected, block)| Strain { name, block, expected }).collect()
}

type List = Vec<(&'static str, Expected, String)>;

fn chains() -> List {
    let body = |text: String| format!("pub fun f (x: Int): Int = {text}");
    vec![
        ("5,000 brackets", LIMIT, body(format!("{}x{}", "(".repeat(5_000), ")".repeat(5_000)))),
        ("20,000 operators", LIMIT, body(format!("x{}", " + x".repeat(20_000)))),
        ("5,000 else-ifs", LIMIT, body(numbered("if x == # { 1 } else ", 5_000) + "{ 0 }")),
        ("20,000 static operators", LIMIT, format!("fun f {{n: int}} (x: int (n{})) = ()", " + n".repeat(20_000))),
        ("20,000 comparisons", LIMIT, format!("fun f {{n: int | n{}}} () = ()", " <= n".repeat(20_000))),
    ]
}

fn doublings() -> List {
    let sixty = |before: &str, piece: &str, after: &str| format!("{before}{}{after}", numbered(piece, 60));
    let blocks = [
        ("doubling a type", sixty("typedef t0 = Int ", "typedef t^ = (t#, t#) ", "pub fun f (x: t60): t60 = x")),
        ("doubling a view", sixty("viewdef v0 = () ", "viewdef v^ = (v#, v#) ", "prfun f (x: v60): v60 = x")),
        (
            "doubling a type's argument",
            sixty("typedef t0 (a: type) = (a, a) ", "typedef t^ (a: type) = t# (t# (a)) ", "fun f (x: t60 (Int)) = ()"),
        ),
        (
            "doubling an index",
            sixty(
                "typedef t0 (n: int) = int n ",
                "typedef t^ (n: int) = t# (n + n) ",
                "fun f {n: int} (x: t60 n) = ()",
            ),
        ),
        ("doubling a record", sixty("struct R0 { x: () } ", "struct R^ { a: R#, b: R# } ", "fun f (x: R60): R60 = x")),
        (
            "doubling a record in a cell",
            sixty(
                "struct R0 { x: () } ",
                "struct R^ { a: R#, b: R# } ",
                "fun f (x: R60): R60 = { let p = alloc (1); *p = x; let y = *p; free (p, 1); y }",
            ),
        ),
        (
            "doubling a dataview",
            sixty("dataview d0 = | C ", "dataview d^ = | C# of (d#, d#) ", "fun f (d60 | x: Int): (d60 | Int) = x"),
        ),
        ("doubling a sum", sixty("pub fun f (x0: Int): Int = { ", "let x^ = x# + x#; ", "x60 }")),
        ("doubling a square", sixty("pub fun f (x0: Int): Int = { ", "let x^ = x# * x#; ", "x60 }")),
        ("doubling a constant", sixty("pub fun f (): Int = { let x0 = 3; ", "let x^ = x# * x#; ", "x60 }")),
        ("doubling a condition", sixty("pub fun f (x0: bool): bool = { ", "let x^ = x# == !x#; ", "x60 }")),
        (
            "doubling a choice",
            sixty("pub fun f (x0: Int): Int = { ", "let x^ = if x# > # { x# - 1 } else { x# }; ", "x60 }"),
        ),
        ("doubling a tuple", sixty("pub fun f (x0: Int) = { ", "let x^ = (x#, x#); ", "}")),
        (
            "doubling a closure",
            sixty(
                "pub fun f (): Int = { let g0 = lam (x: Int) => x; ",
                "let g^ = lam (x: Int) => g# (g# (x)); ",
                "1 }",
            ),
        ),
        (
            "doubling a cell",
            sixty(
                "fun f0 {a: type} (x: a) = { let p = alloc (1); *p = x; free (p, 1); } ",
                "fun f^ {a: type} (x: a) = f# ((x, x)) ",
                "",
            ),
        ),
    ];
    blocks.map(|(name, block)| (name, Expected::AcceptedOrLimit, block)).into()
}

fn circles() -> List {
    let blocks = [
        ("a typedef of itself", "typedef t = (t, t) fun f (x: t) = ()"),
        ("two viewdefs of each other", "viewdef v = (w, w) viewdef w = v prfun f (x: v): w = x"),
        ("a typedef that grows", "typedef t (a: type) = t ((a, a)) fun f (x: t (Int)) = ()"),
    ];
    let missing = Expected::Refused(&["limit", "missing-view"]);
    let searches = [
        (
            "a dataview with no base",
            "dataview d (int) = | {n: int} C (n) of (d (n + 1), d (n + 2)) fun f (): (d (0) | Int) = 1",
        ),
        (
            "a dataview that branches",
            "dataview d (int) = | Base (20) | {n: int | n < 20} C (n) of (d (n + 1), d (n + 1), d (n + 1)) fun f (): (d (0), d (21) | Int) = 1",
        ),
        (
            "a lemma that feeds itself",
            "dataview d (int) = | {l: addr, n: int} C (n) of (Int @ l)
             #[auto] prfun up {n: int} (x: d (n + 1)): d (n) = let prval C (y) = x in C (y) end
             fun f (): (d (0) | Int) = 1",
        ),
    ];
    let circles = blocks.map(|(name, block)| (name, CIRCULAR, block.to_owned()));
    circles.into_iter().chain(searches.map(|(name, block)| (name, missing, block.to_owned()))).collect()
}

fn disjunctions() -> List {
    let forty = |guard: &str, result: &str| {
        let (binders, guards, sum) = (numbered("n#: int, ", 40), numbered(guard, 40), numbered("n# + ", 40));
        format!("fun f {{{binders} m: int | {guards} m == {sum} 0}} (x: int m): [r: int | {result}] int r = x")
    };
    let pigeons: String = (0..12).flat_map(|a| (0..a).map(move |b| format!("n{a} <> n{b}, "))).collect();
    let holes = format!("{{{} m: int | {} {pigeons} true}}", numbered("n#: nat, ", 12), numbered("n# < 11, ", 12));
    let views = numbered("if n > # then () else (), ", 40);
    let flags = numbered("b#: bool, ", 40);
    vec![
        ("forty disjunctions", Expected::AcceptedOrLimit, forty("n# == 0 || n# == 1, ", "r <= 40")),
        ("forty disjunctions and parity", Expected::AcceptedOrLimit, forty("n# == 0 || n# == 2, ", "r <> 41")),
        ("forty disjunctions, falsely", UNPROVED, forty("n# == 0 || n# == 1, ", "r <> 20")),
        ("twelve pigeons", Expected::AcceptedOrLimit, format!("fun f {holes} (x: int n0): int 11 = x")),
        (
            "forty conditional views",
            Expected::AcceptedOrLimit,
            format!("fun f {{n: int}} ({views} () | x: int n) = ()"),
        ),
        (
            "forty branches",
            Expected::AcceptedOrLimit,
            format!(
                "pub fun f ({flags}): [r: int | r <= 40] int r = {{ let mut s = 0; {} s }}",
                numbered("if b# { s += 1; } ", 40)
            ),
        ),
        (
            "forty allocations that may fail",
            Expected::AcceptedOrLimit,
            format!(
                "pub fun f () = {{ {} {} }}",
                numbered("let p# = tryAlloc (1); ", 40),
                numbered("if !isNull (p#) { *p# = 1; free (p#, 1); } ", 40)
            ),
        ),
        (
            "forty columns of patterns",
            Expected::AcceptedOrLimit,
            format!(
                "pub fun f ({flags}): Int = match ({} 0) {{ {} }}",
                numbered("b#, ", 40),
                (0..40)
                    .rev()
                    .flat_map(|at| [true, false].map(|b| format!(
                        "({}{b}, {}_) => 1, ",
                        "_, ".repeat(at),
                        "_, ".repeat(39 - at)
                    )))
                    .collect::<String>()
            ),
        ),
    ]
}

fn integers() -> List {
    let most = i128::MAX;
    let too_large = Expected::Refused(&["limit", "mismatch", "unproved"]);
    vec![
        ("a literal of 10,000 digits", LIMIT, format!("fun f (): Int = {}", "9".repeat(10_000))),
        ("a literal past its type", too_large, format!("fun f (): Int = {}", u128::MAX)),
        ("a product past 128 bits", UNPROVED, format!("fun f (): int ({most} * {most}) = 1")),
        ("a sum that would wrap to zero", UNPROVED, format!("fun f (): int ({most} + {most} + 2) = 0")),
        (
            "huge coefficients",
            UNPROVED,
            format!("fun f {{m: int, n: int | {most} * m == {} * n + 1}} (x: int m): int 0 = x", most - 1),
        ),
        (
            "a huge array",
            Expected::AcceptedOrLimit,
            "pub fun f () = { let p = alloc (2000000000); p[1999999999] = 1; free (p, 2000000000); }".to_owned(),
        ),
        (
            "a huge array, unfolded",
            Expected::Refused(&["limit", "missing-view", "uninitialised", "mismatch"]),
            "fun f {l: addr} (arrayView (top, 2000000000, l) | p: ptr l): (arrayView (Int, 2000000000, l) | Int) = 1"
                .to_owned(),
        ),
    ]
}

fn widths() -> List {
    let body = |piece: &str, count| format!("pub fun f (mut x: Int): Int = {{ {} x }}", numbered(piece, count));
    let blocks = [
        ("3,000 statements", body("x = x + #; ", 3_000)),
        ("1,000 branches in a row", body("if x > # { x -= 1; } ", 1_000)),
        ("1,000 early returns", body("if x == # { return 1; } ", 1_000)),
        ("300 loops in a row", body("while x > # { x -= 1; } ", 300)),
        ("1,000 arms", format!("pub fun f (x: Int): Int = match x {{ {} _ => 0 }}", numbered("# => 1, ", 1_000))),
        ("1,000 parameters", format!("pub fun f ({}): Int = x0", numbered("x#: Int, ", 1_000))),
        (
            "1,000 fields",
            format!("pub struct S {{ {} }} pub fun f (s: &mut S) = s.x0 = 1", numbered("x#: u8, ", 1_000)),
        ),
        ("1,000 guards", format!("pub fun f {{n: int | {} true}} (x: int n): Int = x", numbered("n <> #, ", 1_000))),
        (
            "a circle of 2,000 calls",
            numbered("fun f# (x: Int): Int = f^ (x) ", 2_000) + "fun f2000 (x: Int): Int = f0 (x)",
        ),
        (
            "a chain of 5,000 typedefs",
            numbered("typedef t# = t^ ", 5_000) + "typedef t5000 = Int fun f (x: t0): Int = x",
        ),
        (
            "a chain of 2,000 records",
            numbered("struct R# { x: R^ } ", 2_000) + "struct R2000 { x: u8 } fun f (x: R0): R0 = x",
        ),
        (
            "300 live blocks",
            format!(
                "pub fun f () = {{ {} {} }}",
                numbered("let p# = alloc (1); *p# = 1; ", 300),
                numbered("free (p#, 1); ", 300)
            ),
        ),
        (
            "300 cells of one block",
            format!("pub fun f () = {{ let p = alloc (300); {} free (p, 300); }}", numbered("p[#] = 1; ", 300)),
        ),
    ];
    blocks.map(|(name, block)| (name, Expected::AcceptedOrLimit, block)).into()
}
