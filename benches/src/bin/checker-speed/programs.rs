//! Programs that grow in one direction each. Only the one with written proofs has any.

type Shape = (&'static str, fn(usize) -> String);

pub const SHAPES: [Shape; 6] = [
    ("functions", functions),
    ("statements, with written proofs", written),
    ("statements, with inferred proofs", inferred),
    ("allocations in a function", allocations),
    ("`if`s in a row, from 20", branches),
    ("loops in a row, from 20", loops),
];

fn block(items: &str) -> String {
    format!("atssv_rt::ats! {{\n{items}}}\n")
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|nth| line(nth) + "\n").collect()
}

fn function(nth: usize) -> String {
    format!(
        "pub fun f{nth} (v: &mut [u64], i: usize): u64 requires (i < v.len ()) = {{ let x = v[i]; v[i] = x / 2; x }}"
    )
}

pub fn functions(size: usize) -> String {
    block(&lines(size, function))
}

pub fn blocks(size: usize) -> String {
    lines(size, |nth| block(&function(nth)))
}

fn written(size: usize) -> String {
    let steps = lines(size, |nth| format!("val (pf | x) = getPtr (pf | p) val (pf | _) = setPtr (pf | p, x + {nth})"));
    block(&format!("fun f {{l: addr}} (pf: Int @ l | p: ptr l): (Int @ l | unit) = let\n{steps} in (pf | ()) end"))
}

fn inferred(size: usize) -> String {
    let steps = lines(size, |nth| format!("let x = v[i] ^ v[i + 1]; v[i] = x / 2 + {nth}; sum ^= x;"));
    let heading = "pub fun f (v: &mut [u64], i: usize): u64 requires (i + 1 < v.len ())";
    block(&format!("{heading} = {{ let mut sum: u64 = 0;\n{steps} sum }}"))
}

fn allocations(size: usize) -> String {
    let steps = lines(size, |_| "let p = alloc (n); p[0] = n; free (p, n);".into());
    block(&format!("pub fun f (n: usize) requires (n > 0) = {{\n{steps}}}"))
}

fn branches(size: usize) -> String {
    let steps = lines(size / 5, |nth| format!("if v[i] > {nth} {{ v[i] = 0; i += 1; }}"));
    let heading = format!("pub fun f (v: &mut [u64]): usize requires (v.len () > {size})");
    block(&format!("{heading} = {{ let mut i: usize = 0;\n{steps} i }}"))
}

fn loops(size: usize) -> String {
    let steps = lines(size / 5, |nth| format!("for i in 0..v.len () {{ v[i] = {nth}; }}"));
    block(&format!("pub fun f (v: &mut [u64]) = {{\n{steps}}}"))
}
