//! The steps of a generated program that touch memory, in both styles.

use super::generate::Style::{Explicit, Inferred};
use super::generate::{Content, Owned, Shape, Writer};

const CONTENTS: [Content; 5] = [Content::Int, Content::Byte, Content::Bool, Content::Pair, Content::Boxed];

impl Writer {
    /// `value`, with the proof of everything that is owned. A proof is named after its pointer.
    pub fn with_proofs(&self, value: &str) -> String {
        let proofs = self.owned.iter().flat_map(|Owned { pointer, shape }| match shape {
            Shape::Cells(cells) => (0..cells.len()).map(|nth| format!("{pointer}_{nth}")).collect(),
            Shape::Array(_) | Shape::Boxes(_) | Shape::List | Shape::Record => vec![format!("{pointer}_all")],
        });
        let proofs: Vec<String> = proofs.collect();
        if self.style == Inferred || proofs.is_empty() {
            value.to_owned()
        } else {
            format!("({} | {value})", proofs.join(", "))
        }
    }

    fn write(&mut self, explicit: String, inferred: String) {
        self.lines.push(if self.style == Explicit { explicit } else { inferred });
    }

    fn new_number(&mut self) -> String {
        let name = self.fresh("v");
        self.numbers.push(name.clone());
        name
    }

    pub fn acquire(&mut self) {
        let (p, len, length, item) = (self.fresh("p"), self.fresh("len"), self.length(), self.number());
        let shape = match (self.random.below(8), self.style) {
            (0..3, _) => {
                self.bind(&len, length);
                let filling = if self.random.one_in(2) {
                    format!(
                        "for i in 0..{len} invariant (arrayView (Int, i, {p}), arrayView (top, {len} - i, {p} + i)) {{ {p}[i] = {item} + i; }}"
                    )
                } else {
                    format!(
                        "let mut i: Int = {len}; while i > 0 invariant (arrayView (top, i, {p}), arrayView (Int, {len} - i, {p} + i)) {{ i -= 1; {p}[i] = {item} - i; }}"
                    )
                };
                self.write(
                    format!(
                        "val ({p}_all | {p}) = alloc ({len}) val ({p}_all | _) = fill ({p}_all | {p}, {len}, {item})"
                    ),
                    format!("let {p} = alloc ({len}); {filling}"),
                );
                Shape::Array(len)
            }
            (3, _) => {
                self.write(
                    format!("val ({p}_all | {p}) = prepend (Stop () | null, {item})"),
                    format!("let {p} = prepend (null, {item});"),
                );
                Shape::List
            }
            (4, Inferred) => {
                self.lines.push(format!("let {len} = {length}; let {p} = alloc ({len});"));
                self.lines.push(format!(
                    "for i in 0..{len} invariant (arrayView (Box<isize>, i, {p}), arrayView (top, {len} - i, {p} + i)) {{ {p}[i] = boxed ({item} + i); }}"
                ));
                Shape::Boxes(len)
            }
            (5, Inferred) => {
                self.lines.push(format!("let {p}: ptr<Triple> = alloc (1);"));
                let mut fields = [("small", "200".to_owned()), ("wide", item), ("owned", format!("boxed ({length})"))];
                self.random.shuffle(&mut fields);
                self.lines.extend(fields.map(|(field, value)| format!("{p}->{field} = {value};")));
                Shape::Record
            }
            _ => {
                let count = 1 + self.random.below(3);
                let pattern = spine((0..count).map(|nth| format!("{p}_{nth}")));
                self.write(
                    format!("val (raw | {p}) = alloc ({count}) prval {pattern} = raw"),
                    format!("let {p} = alloc ({count});"),
                );
                Shape::Cells(vec![Content::Nothing; count])
            }
        };
        self.owned.push(Owned { pointer: p, shape });
    }

    pub fn operate(&mut self, nth: usize) {
        let (Owned { pointer: p, shape }, is_local) = (self.owned[nth].clone(), nth >= self.outer);
        match shape {
            Shape::Array(len) if is_local && self.style == Inferred && self.random.one_in(3) => self.insert(nth, &len),
            Shape::Array(len) => self.use_array(&p, &len),
            Shape::Boxes(len) => {
                let ((i, guard), item, v) = (self.index(&len), self.number(), self.new_number());
                self.lines.push(format!(
                    "let {v}: Int = if {guard} {{ let taken = {p}[{i}]; {p}[{i}] = boxed ({item}); swapCells ({p}, {p} + {i}); unboxed (taken) }} else {{ 0 }};"
                ));
            }
            Shape::Cells(cells) => {
                let (at, content) = (self.random.below(cells.len()), self.random.pick(&CONTENTS));
                self.replace(nth, at, content);
            }
            Shape::List if is_local && self.random.one_in(3) => self.write(
                format!("val ({p}_all | {p}) = turn ({p}_all, Stop () | {p}, null)"),
                format!("let {p} = turn ({p}, null);"),
            ),
            Shape::List => {
                let item = self.number();
                if !is_local {
                    return self.bind_number(&item);
                }
                self.write(
                    format!("val ({p}_all | {p}) = prepend ({p}_all | {p}, {item})"),
                    format!("let {p} = prepend ({p}, {item});"),
                );
            }
            Shape::Record => {
                let item = self.number();
                self.bind_number(&format!("unboxed ({p}->owned) - {p}->wide"));
                self.lines.push(format!("{p}->owned = boxed ({p}->small as isize); {p}->wide = {item};"));
            }
        }
    }

    /// A variable, and a test that it is an index below `len`.
    fn index(&mut self, len: &str) -> (String, String) {
        let (i, value) = (self.fresh("at"), self.number());
        let (value, guard) = match self.random.below(4) {
            0 => (format!("{len} - 1"), format!("{len} > 0")),
            1 => (format!("{len} / 2"), format!("{len} != 0")),
            2 => (format!("{value} % 4"), format!("!({i} < 0 || {len} <= {i})")),
            _ => (format!("{value} % 3"), format!("{i} >= 0 && {i} < {len}")),
        };
        self.bind(&i, &value);
        (i, guard)
    }

    fn use_array(&mut self, p: &str, len: &str) {
        let ((i, guard), item, all) = (self.index(len), self.number(), format!("{p}_all"));
        match (self.random.below(7), self.closures.last().cloned()) {
            (0 | 1, _) => self.write(
                format!("val ({all} | _) = if {guard} then store ({all} | {p}, {i}, {item}) else ({all} | ())"),
                format!("if {guard} {{ {p}[{i}] += {item}; }}"),
            ),
            (2, Some(f)) => self.write(
                format!("val ({all} | _) = transform {{Int, Int}} ({all} | {p}, {len}, {f})"),
                format!("transform ({p}, {len}, {f});"),
            ),
            (3, _) if self.style == Inferred => self.lines.push(format!(
                "let mut low: Int = 0; let mut high: Int = {len} - 1; while low < high invariant (0 <= low, high < {len}) {{ let kept = {p}[low]; {p}[low] = {p}[high]; {p}[high] = kept; low += 1; high -= 1; }}"
            )),
            (4, _) if self.style == Inferred => {
                self.bind_number(&format!("if {guard} {{ ends (&{p}[{i}..{len}]) }} else {{ {item} }}"));
            }
            _ => {
                let v = self.new_number();
                self.write(
                    format!("val ({all} | {v}) = if {guard} then fetch ({all} | {p}, {i}) else ({all} | {item})"),
                    format!("let {v}: Int = if {guard} {{ *({p} + {i}) }} else {{ {item} }};"),
                );
            }
        }
    }

    /// Grows an array by an item in its middle.
    fn insert(&mut self, nth: usize, len: &str) {
        let (old, p, longer, item) =
            (self.owned[nth].pointer.clone(), self.fresh("p"), self.fresh("len"), self.number());
        let at = self.random.pick(&["0", "#", "# / 2"]).replace('#', len);
        self.lines
            .push(format!("let {longer} = {len} + 1; let {p} = realloc ({old}, {len}, {longer}); let gap = {at};"));
        self.lines.push(format!("moveCells ({p} + gap, {p} + gap + 1, {len} - gap); {p}[gap] = {item};"));
        self.owned[nth] = Owned { pointer: p, shape: Shape::Array(longer) };
    }

    /// Reads a cell if it is full, and makes a strong update.
    fn replace(&mut self, nth: usize, at: usize, content: Content) {
        let Owned { pointer: p, shape: Shape::Cells(cells) } = &mut self.owned[nth] else { return };
        let (p, old) = (p.clone(), std::mem::replace(&mut cells[at], content));
        let reading = match old {
            Content::Nothing => None,
            Content::Int => Some(("held", "held")),
            Content::Byte => Some(("held", "held as isize")),
            Content::Bool => Some(("held", "if held then 1 else 2")),
            Content::Pair => Some(("(left, right)", "if left then right else 5")),
            Content::Boxed => Some(("held", "unboxed (held)")),
        };
        if let Some((pattern, number)) = reading {
            self.write(
                format!("val ({p}_{at} | {pattern}) = getPtr ({p}_{at} | {p} + {at})"),
                format!("let {pattern} = {p}[{at}];"),
            );
            self.bind_number(number);
        }
        let (number, condition) = (self.number(), self.condition());
        let (ty, value) = match content {
            Content::Nothing => return,
            Content::Int => ("Int", number),
            Content::Byte => ("u8", format!("({number} % 100 + 100) as u8")),
            Content::Bool => ("Bool", condition),
            Content::Pair => ("(Bool, Int)", format!("({condition}, {number})")),
            Content::Boxed => ("Box<isize>", format!("boxed ({number})")),
        };
        self.bind(&format!("item: {ty}"), &value);
        self.write(format!("val ({p}_{at} | _) = setPtr ({p}_{at} | {p} + {at}, item)"), format!("{p}[{at}] = item;"));
    }

    /// Gives each cell the type that it had when the scope began.
    pub fn restore(&mut self, nth: usize, found: &Shape) {
        let (Shape::Cells(found), Owned { pointer: p, shape: Shape::Cells(now) }) = (found, self.owned[nth].clone())
        else {
            return;
        };
        for at in (0..found.len()).filter(|&at| found[at] != now[at]) {
            self.replace(nth, at, found[at]);
            if self.style == Explicit && found[at] == Content::Nothing {
                self.lines.push(format!("prval {p}_{at} = blank ({p}_{at})"));
            }
        }
    }

    /// Reads what is in it, and frees it.
    pub fn release(&mut self, nth: usize) {
        let Owned { pointer: p, shape } = self.owned[nth].clone();
        match shape {
            Shape::Array(len) => {
                let v = self.new_number();
                self.write(
                    format!(
                        "val ({p}_all | {v}) = digest ({p}_all | {p}, {len}, 1) val _ = free ({p}_all | {p}, {len})"
                    ),
                    format!("let {v} = digest ({p}, {len}, 1); free ({p}, {len});"),
                );
            }
            Shape::Boxes(len) => {
                self.bind_number(&format!(
                    "if {len} > 0 {{ let last = {p}[{len} - 1]; dropCells ({p}, {len} - 1); unboxed (last) }} else {{ 0 }}"
                ));
                self.lines.push(format!("free ({p}, {len});"));
            }
            Shape::Cells(cells) => {
                let count = cells.len();
                self.restore(nth, &Shape::Cells(vec![Content::Nothing; count]));
                let proof = spine((0..count).map(|at| format!("{p}_{at}")));
                self.write(format!("val _ = free ({proof} | {p}, {count})"), format!("free ({p}, {count});"));
            }
            Shape::List => {
                let v = self.new_number();
                self.write(format!("val {v} = consume ({p}_all | {p}, 1)"), format!("let {v} = consume ({p}, 1);"));
            }
            Shape::Record => {
                self.bind_number(&format!("unboxed ({p}->owned) + {p}->wide"));
                self.lines.push(format!("free ({p}, 1);"));
            }
        }
        self.owned.remove(nth);
    }
}

/// The proof, or the pattern, of an array of these cells.
fn spine(cells: impl DoubleEndedIterator<Item = String>) -> String {
    cells.rfold("ArrayNone ()".to_owned(), |rest, cell| format!("ArraySome ({cell}, {rest})"))
}
