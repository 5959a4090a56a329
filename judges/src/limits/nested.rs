//! Every recursive form of the language, in a program that is right at any depth.

pub struct Form {
    pub name: &'static str,
    /// Each `«open‹middle›close»` is nested, with `#` standing for the level.
    template: &'static str,
}

impl Form {
    pub fn at_depth(&self, depth: usize) -> String {
        let (mut text, mut rest) = (String::new(), self.template);
        while let Some((before, nest)) = rest.split_once('«') {
            let [open, middle, close, after] = nest.splitn(4, ['‹', '›', '»']).collect::<Vec<_>>()[..] else {
                panic!("{} has a malformed template", self.name)
            };
            text += before;
            text.extend((0..depth).map(|level| open.replace('#', &level.to_string())));
            text += middle;
            text.extend((0..depth).rev().map(|level| close.replace('#', &level.to_string())));
            rest = after;
        }
        text + rest
    }
}

macro_rules! forms {
    ($($name:literal $template:literal)*) => { &[$(Form { name: $name, template: $template }),*] };
}

pub const FORMS: &[Form] = forms! {
    "parentheses" "pub fun f (x: Int): Int = «(‹x›)»"
    "braces" "pub fun f (x: Int): Int = «{ let x = x + 1; ‹x› }»"
    "let" "pub fun f (x: Int): Int = «let val x = x + 1 in ‹x› end»"
    "let in a binding" "pub fun f (x: Int): Int = «let val y = ‹x› in y + 1 end»"
    "sum" "pub fun f (x: Int): Int = «‹x› + x»"
    "sum to the right" "pub fun f (x: Int): Int = «x - (‹x›)»"
    "product" "pub fun f (x: Int): Int = «‹x› * x»"
    "quotient" "pub fun f (x: Int): Int = «‹x› / 3»"
    "remainder" "pub fun f (x: Int, y: Int): Int = «‹x› % y»"
    "shift" "pub fun f (x: usize): usize = «‹x› >> 1»"
    "negation" "pub fun f (x: Int): Int = «- ‹x›»"
    "not" "pub fun f (x: bool): bool = «! ‹x›»"
    "and" "pub fun f (x: Int): bool = «x <> # && ‹true›»"
    "or" "pub fun f (x: Int): bool = «x + 1 == # || ‹false›»"
    "and within or" "pub fun f (x: Int): Int = if «x > # && (x < -# || ‹x == 0›)» then 1 else 0"
    "equality of booleans" "pub fun f (x: bool): bool = «(‹x› == x)»"
    "cast" "pub fun f (x: Int): Int = «‹x› as u8 as isize»"
    "annotation" "pub fun f (x: Int): Int = «(‹x›: Int)»"
    "minimum" "pub fun f (x: usize, y: usize): usize = «‹x›.min (y + #)»"
    "else if" "pub fun f (x: Int): Int = «if x == # { # } else ‹{ x }›»"
    "else if, joined" "pub fun f (x: Int): Int = { let y = «if x == # { # } else ‹{ x }›»; y + 1 }"
    "if in a branch" "pub fun f (x: Int): Int = { let mut y = x; «if x > # { y += 1; ‹› }» y }"
    "if in a condition" "pub fun f (x: Int): bool = «if (‹x > 0›) then x > # else x < #»"
    "if that writes" "pub fun f (v: &mut [u8], i: usize) = { «if i + # < v.len () { v[i + #] = 1; ‹› }» }"
    "match" "pub fun f (x: Int): Int = «match x { # => 1, _ => ‹x› }»"
    "match in a subject" "pub fun f (x: Option<u8>): Option<u8> = «match (‹x›) { Some (y) => Some (y), None => None }»"
    "while" "pub fun f (n: usize): usize = { let mut s: usize = 0; «while s < n { s += 1; ‹› }» s }"
    "while with counters" "pub fun f (n: usize) = { «let mut i#: usize = 0; while i# < n { i# += 1; ‹› }» }"
    "for" "pub fun f (v: &mut [u8]) = { «for i# in 0..v.len () { v[i#] = 0; ‹› }» }"
    "loop" "pub fun f (x: Int) = { «loop { if x > # { break; } ‹› }» }"
    "loop that allocates" "pub fun f (x: Int) = { «for i in 0..x { let p# = alloc (1); *p# = x; ‹› free (p#, 1); }» }"
    "clean-up" "pub fun f (x: Int) = «{ let p# = alloc (1); *p# = x; unwind { free (p#, 1) } ‹std::hint::black_box (x);› free (p#, 1); }»"
    "stack cell" "pub fun f (x: Int) = «{ stack p#: Int; *p# = x; ‹› }»"
    "call" "fun g (x: Int): Int = x pub fun f (x: Int): Int = «g (‹x›)»"
    "generic call" "fun g {a: type} (x: a): a = x pub fun f (x: Int): Int = «g (‹x›)»"
    "dependent call" "fun g {n: int} (x: int n): int (n + 1) = x + 1 pub fun f (x: Int): Int = «g (‹x›)»"
    "call that doubles a type" "fun g {a: type} (x: a): (a, a) = (x, x) pub fun f (x: Int) = { let y = «g (‹x›)»; }"
    "call to Rust" "pub fun f (x: Int): Int = «core::convert::identity (‹x›)»"
    "method" "pub fun f (x: String): String = «‹x›.clone ()»"
    "subscript" "fun f {l: addr} (&arrayView (usize 0, 1, l) | p: ptr l): usize = «p[‹0›]»"
    "lam" "pub fun f (x: Int): Int = «(lam (x: Int): Int => ‹x›) (x)»"
    "lam that captures" "pub fun f (x: Int): Int = «{ let g = lam (y#: Int) => y# + ‹x›; g (1) }»"
    "curried lam" "fun f (x: Int): «Int -> ‹Int›» = «lam (y#: Int) => ‹x›»"
    "llam" "pub fun f (x: Int): Int = «{ let g = llam (y: Int) => ‹x›; g (1) }»"
    "Rust closure" "pub fun f (x: Option<u8>): Option<u8> = «x.and_then (|y| ‹x›)»"
    "nested function" "pub fun f (x: Int): Int = «let fun g# (y#: Int): Int = ‹x› in g# (x) end»"
    "format" "pub fun f (x: Int): String = «format! (\"{}\", ‹x›)»"
    "return" "pub fun f (x: Int): Int = «return (‹x›)»"
    "tuple" "pub fun f (x: Int): «(Int, ‹Int›)» = «(x, ‹x›)»"
    "tuple pattern" "pub fun f (x: «(Int, ‹Int›)»): Int = { let «(_, ‹y›)» = x; y }"
    "projection" "pub fun f (x: «(Int, ‹Int›)»): Int = «‹x› .1»"
    "option" "pub fun f (x: u8): «Option<‹u8›>» = «Some (‹x›)»"
    "option pattern" "pub fun f (x: «Option<‹u8›>»): u8 = match x { «Some (‹y›)» => y, _ => 0 }"
    "struct" "pub struct S<T> { x: T } pub fun f (x: u8): «S<‹u8›>» = «S { x: ‹x› }»"
    "reference type" "pub fun f (x: «& ‹u8›»): u8 = 0"
    "Rust type" "pub fun f (x: «Vec<‹u8›>»): «Vec<‹u8›>» = x"
    "array type" "pub fun f (x: «[‹u8›; 1]»): u8 = 0"
    "function type on the left" "fun f (x: «(‹Int›) -> Int»): «(‹Int›) -> Int» = x"
    "existential" "fun f (x: Int): «[n#: int | n# == 0] ‹Int›» = x"
    "pointer chain" "fun f (x: «[l#: addr] ((‹Int›) @ l# | ptr l#)»): «[l#: addr] ((‹Int›) @ l# | ptr l#)» = x"
    "guard" "prfun f {n: nat, v: view} (x: v): «{n + # >= 0} ‹v›» = x"
    "conditional view" "prfun f {n: int, v: view} (x: «if n == # then v else ‹v›»): «if n == # then v else ‹v›» = x"
    "conditional index" "pub fun f {n: int | («if n == # then 1 else ‹2›») > 0} (x: int n): Int = x"
    "tensor" "prfun f {v: view} (x: «((), ‹v›)»): «((), ‹v›)» = x"
    "box" "prfun f {v: view} (x: «! ‹v›»): «! ‹v›» = x"
    "implication" "prfun f {v: view} (x: v): «() -o ‹v›» = «llam () => ‹x›»"
    "sif" "prfun f {n: int, v: view} (x: v): v = «sif n == # then x else ‹x›»"
    "constructor" "prfun f {v: view} (x: v): «optionView (‹v›, true)» = «OptionSome (‹x›)»"
    "constructor pattern" "prfun f {v: view} (x: «optionView (‹v›, true)»): v = let prval «OptionSome (‹y›)» = x in y end"
    "array pattern" "prfun f {l: addr} (x: arrayView (Int, 200, l)): arrayView (Int, 200, l) =
        let prval «ArraySome (c#, ‹rest›)» = x in «ArraySome (c#, ‹rest›)» end"
};
