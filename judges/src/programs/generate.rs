//! Writes programs that are well typed by construction: it keeps its own account of what each pointer owns.

use crate::random::Random;

/// Stands before every program, unmutated. The interpreter has these three built in.
pub const BOUNDARY: &str = "
fun note (x: Int): Int = { println! (\"{x}\"); x }
fun boxed (x: Int): Box<isize> = Box::new (x)
fun unboxed (x: Box<isize>): Int = crate::unbox (x)
";

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Style {
    /// The paper's: `let val`, recursion, and every proof written.
    Explicit,
    /// Rust's: braces, loops, and no proof written.
    Inferred,
}

/// The text of a block whose entry is `run (m, n, x, y)`.
pub fn generate(random: Random, style: Style) -> String {
    let numbers = ["m", "n", "x", "y"].map(String::from).into();
    let lines = Vec::new();
    let mut writer =
        Writer { random, style, lines, numbers, closures: vec![], owned: vec![], outer: 0, depth: 0, names: 0 };
    let body = writer.scope(|_, result| result);
    let mut text = format!(
        "fun body {{m: nat, n: nat}} (m: int m, n: int n, x: Int, y: Int): Int = {body}\n\n\
         pub fun run (m: Int, n: Int, x: Int, y: Int): Int = if m >= 0 && n >= 0 then body (m, n, x, y) else -1\n"
    );
    let library = if style == Style::Explicit { include_str!("explicit.ats") } else { include_str!("inferred.ats") };
    for declaration in library.rsplit("\n\n") {
        if declaration.split(' ').nth(1).is_some_and(|name| text.contains(name)) {
            text = format!("{declaration}\n\n{text}");
        }
    }
    text
}

/// What a cell holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Nothing,
    Int,
    Byte,
    Bool,
    Pair,
    Boxed,
}

#[derive(Clone)]
pub enum Shape {
    /// Of integers, with the name of its length.
    Array(String),
    /// Of boxes, likewise.
    Boxes(String),
    /// A short block whose cells change type.
    Cells(Vec<Content>),
    List,
    Record,
}

#[derive(Clone)]
pub struct Owned {
    pub pointer: String,
    pub shape: Shape,
}

pub struct Writer {
    pub random: Random,
    pub style: Style,
    pub lines: Vec<String>,
    /// The integers in scope.
    pub numbers: Vec<String>,
    pub closures: Vec<String>,
    pub owned: Vec<Owned>,
    /// This many of `owned` belong to enclosing scopes, and must be left as they were found.
    pub outer: usize,
    pub depth: usize,
    names: usize,
}

impl Writer {
    /// A block of random steps. `finish` makes its last expression from an integer that depends on them.
    pub fn scope(&mut self, finish: impl FnOnce(&Writer, String) -> String) -> String {
        let (lines, found) = (std::mem::take(&mut self.lines), self.owned.clone());
        let (numbers, closures, outer) = (self.numbers.len(), self.closures.len(), self.outer);
        (self.outer, self.depth) = (found.len(), self.depth + 1);
        for _ in 0..(4 + self.random.below(10)) / (self.depth * self.depth) + 1 {
            self.step();
        }
        while self.owned.len() > self.outer {
            let nth = self.outer + self.random.below(self.owned.len() - self.outer);
            self.release(nth);
        }
        found.iter().enumerate().for_each(|(nth, owned)| self.restore(nth, &owned.shape));
        let summary = self.numbers[numbers..].iter().fold("1".to_owned(), |sum, name| format!("{sum} + {name} % 997"));
        let result = finish(self, summary);
        self.numbers.truncate(numbers);
        self.closures.truncate(closures);
        (self.outer, self.depth) = (outer, self.depth - 1);
        let indent = format!("\n{}", "    ".repeat(self.depth + 1));
        let lines = std::mem::replace(&mut self.lines, lines).join(&indent);
        match self.style {
            Style::Explicit => format!("let{indent}{lines}{indent}in {result} end"),
            Style::Inferred => format!("{{{indent}{lines}{indent}{result} }}"),
        }
    }

    fn step(&mut self) {
        match self.random.below(16) {
            0 => {
                let value = self.number();
                self.bind_number(&value);
            }
            1 => self.closure(),
            2 | 3 if self.depth < 3 => self.branch(),
            4 if self.depth < 3 => self.repetition(),
            5..8 => self.acquire(),
            _ if self.owned.is_empty() => self.acquire(),
            _ => {
                let nth = self.random.below(self.owned.len());
                self.operate(nth);
            }
        }
    }

    fn closure(&mut self) {
        let (name, parameter, captured) = (self.fresh("f"), self.fresh("z"), self.number());
        if self.random.one_in(3) {
            let (token, argument) = (self.fresh("token"), self.number());
            self.bind(&token, &format!("boxed ({captured})"));
            self.bind(&name, &format!("llam ({parameter}: Int): Int => unboxed ({token}) - {parameter}"));
            self.bind_number(&format!("{name} ({argument})"));
        } else {
            self.bind(&name, &format!("lam ({parameter}: Int): Int => {captured} - {parameter}"));
            self.closures.push(name);
        }
    }

    fn branch(&mut self) {
        let (condition, name) = (self.condition(), self.fresh("r"));
        let [then, otherwise] = [(); 2].map(|()| self.scope(|writer, result| writer.with_proofs(&result)));
        let choice = match self.style {
            Style::Explicit => format!("if {condition} then {then} else {otherwise}"),
            Style::Inferred => format!("if {condition} {then} else {otherwise}"),
        };
        self.bind(&self.with_proofs(&name), &choice);
        self.numbers.push(name);
    }

    fn repetition(&mut self) {
        let (counter, total, turns) = (self.fresh("k"), self.fresh("total"), self.length());
        self.numbers.push(counter.clone());
        if self.style == Style::Explicit {
            // A nested function cannot capture a view.
            let (owned, name) = (std::mem::take(&mut self.owned), self.fresh("again"));
            let body = self.scope(|_, result| format!("{name} ({counter} + 1, {total} + ({result}))"));
            self.lines.push(format!(
                "fun {name} ({counter}: Int, {total}: Int): Int = if {counter} < {turns} then {body} else {total}"
            ));
            self.owned = owned;
            self.numbers.pop();
            return self.bind_number(&format!("{name} (0, 0)"));
        }
        let (condition, leave) = (self.condition(), self.random.pick(&["break", "continue"]));
        let body = self.scope(|_, result| format!("if {condition} {{ {leave}; }} {total} += {result};"));
        self.lines.push(if self.random.one_in(2) {
            format!("let mut {total}: Int = 0; for {counter} in 0..{turns} {body}")
        } else {
            format!("let mut {total}: Int = 0; let mut {counter}_next: Int = 0; while {counter}_next < {turns} {{ let {counter} = {counter}_next; {counter}_next += 1; {body} }}")
        });
        self.numbers.pop();
        self.bind_number(&total);
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn bind(&mut self, pattern: &str, value: &str) {
        self.lines.push(match self.style {
            Style::Explicit => format!("val {pattern} = {value}"),
            Style::Inferred => format!("let {pattern} = {value};"),
        });
    }

    pub fn bind_number(&mut self, value: &str) {
        let name = self.fresh("v");
        self.bind(&format!("{name}: Int"), value);
        self.numbers.push(name);
    }

    /// Small, and not negative.
    pub fn length(&mut self) -> &'static str {
        self.random.pick(&["m", "n", "n + 1", "m + n", "2 * m", "3", "1", "n / 2"])
    }

    /// An integer expression that may panic or leave a note.
    pub fn number(&mut self) -> String {
        self.number_of_depth(2)
    }

    fn number_of_depth(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.one_in(4) {
            let nth = self.random.below(self.numbers.len() + 1);
            return self.numbers.get(nth).cloned().unwrap_or_else(|| self.random.between(0, 9).to_string());
        }
        let (a, b) = (self.number_of_depth(depth - 1), self.number_of_depth(depth - 1));
        let closure = self.closures.get(self.random.below(self.closures.len() + 1)).cloned();
        match (self.random.below(16), closure) {
            (0..3, _) => format!("note ({a})"),
            (3, _) => format!("({a} {} {})", self.random.pick(&['/', '%']), self.random.pick(&[2, 3, 7, -1, -4])),
            (4, _) if self.random.one_in(4) => format!("({a} {} {b})", self.random.pick(&['/', '%'])),
            (4, _) => format!("(-{a})"),
            (5, _) => format!("(({a} % 40000) as i16 as isize)"),
            (6, _) => format!("(if {a} < {b} then 1 else {b})"),
            (7, _) => format!("unboxed (boxed ({a}))"),
            (8..10, Some(closure)) => format!("{closure} ({a})"),
            (10, Some(closure)) => format!("twice ({closure}, {a})"),
            _ => format!("({a} {} {b})", self.random.pick(&['+', '+', '-', '-', '*'])),
        }
    }

    pub fn condition(&mut self) -> String {
        let (a, b) = (self.number_of_depth(1), self.number_of_depth(1));
        let comparison = format!("{a} {} {b}", self.random.pick(&["<", "<=", ">", ">=", "==", "!="]));
        match self.random.below(6) {
            0 => format!("({comparison} && {})", self.condition()),
            1 => format!("({comparison} || !({}))", self.condition()),
            _ => comparison,
        }
    }
}
