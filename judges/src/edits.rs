//! Small changes to the text of a block. They are made on tokens, with no help from the checker's parser.

use crate::random::Random;
use crate::tokens::{Token, level, tokenise};
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Kind {
    SwapName,
    ShiftName,
    ShiftConstant,
    FlipOperator,
    DropStatement,
    RepeatStatement,
    ReorderStatements,
    /// A guard, a view, a parameter or an argument.
    DropMember,
    ReorderMembers,
    WeakenCondition,
    WeakenWord,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub kind: Kind,
    /// The number of the function or other item that it is in.
    pub item: usize,
    pub bytes: Range<usize>,
    pub replacement: String,
}

impl Edit {
    pub fn describe(&self, text: &str) -> String {
        let start = text[..self.bytes.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[self.bytes.end..].find('\n').map_or(text.len(), |newline| self.bytes.end + newline);
        let (before, after) = (text[start..self.bytes.start].trim_start(), &text[self.bytes.end..end]);
        let line = 1 + text[..start].matches('\n').count();
        format!("line {line}, {:?}: {before}«{} → {}»{after}", self.kind, &text[self.bytes.clone()], self.replacement)
    }
}

/// The edits must not overlap.
pub fn apply(text: &str, edits: &[&Edit]) -> String {
    let (mut edits, mut text) = (edits.to_vec(), text.to_owned());
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.bytes.start));
    edits.iter().for_each(|edit| text.replace_range(edit.bytes.clone(), &edit.replacement));
    text
}

/// The number of the item that each of these bytes is in. No edit changes the numbering.
pub fn items_at(text: &str, bytes: &[usize]) -> Vec<usize> {
    let tokens = tokenise(text).unwrap_or_default();
    let starts = item_starts(&tokens);
    bytes.iter().map(|byte| starts.partition_point(|&start| tokens[start].bytes.start <= *byte)).collect()
}

fn item_starts(tokens: &[Token]) -> Vec<usize> {
    let is_type = |at: usize| at > 0 && tokens[at - 1].text == ":";
    (0..tokens.len()).filter(|&at| ITEMS.split(' ').any(|word| word == tokens[at].text) && !is_type(at)).collect()
}

/// Every edit within `blocks`, shuffled. The kinds take turns, so that a prefix is not all swapped names.
pub fn edits(text: &str, blocks: &[Range<usize>], random: &mut Random) -> Vec<Edit> {
    let tokens = tokenise(text).expect("a program that is mutated is made of Rust's tokens");
    let starts = item_starts(&tokens);
    let mut editor = Editor { text, tokens: &tokens, starts: &starts, edits: Vec::new() };
    for (nth, &start) in starts.iter().enumerate() {
        let block = blocks.iter().find(|block| block.contains(&tokens[start].bytes.start));
        let is_refused = tokens[start.saturating_sub(12)..start].iter().any(|token| token.text == "refused");
        if let (Some(block), false) = (block, is_refused) {
            let end = tokens.partition_point(|token| token.bytes.start < block.end);
            editor.item(start..starts.get(nth + 1).map_or(end, |next| end.min(*next)));
        }
    }
    let (mut edits, mut seen, mut turns) = (editor.edits, BTreeSet::new(), [0; Kind::WeakenWord as usize + 1]);
    edits.retain(|edit| seen.insert((edit.bytes.start, edit.bytes.end, edit.replacement.clone())));
    random.shuffle(&mut edits);
    edits.sort_by_cached_key(|edit| {
        turns[edit.kind as usize] += if edit.kind == Kind::SwapName { 1 } else { 3 };
        turns[edit.kind as usize]
    });
    edits
}

const ITEMS: &str = "fn fun prfun struct dataview viewdef typedef viewtypedef impl";
const KEYWORDS: &str = "fun prfun struct dataview viewdef typedef viewtypedef impl pub let val prval var in end if then \
    else sif case of match while for loop invariant requires ensures mut lam llam fix as return break continue unwind \
    stack prove type where and old nat addr view viewtype cell true false crate staload _";

const OPERATORS: [(&str, &[&str]); 16] = [
    ("<", &["<=", ">", "!="]),
    ("<=", &["<", ">=", "=="]),
    (">", &[">=", "<", "!="]),
    (">=", &[">", "<=", "=="]),
    ("==", &["!=", "<=", ">="]),
    ("!=", &["==", "<"]),
    ("<>", &["==", "<"]),
    ("+", &["-", "*"]),
    ("-", &["+"]),
    ("*", &["+"]),
    ("/", &["*", "%"]),
    ("%", &["/"]),
    ("+=", &["-=", "="]),
    ("-=", &["+=", "="]),
    ("&&", &["||"]),
    ("||", &["&&"]),
];

const WORDS: [(&str, &[&str]); 12] = [
    ("nat", &["int"]),
    ("type", &["viewtype"]),
    ("viewtype", &["type"]),
    ("top", &["T", "Int"]),
    ("T", &["top"]),
    ("Int", &["top"]),
    ("true", &["false"]),
    ("false", &["true"]),
    ("mut", &[""]),
    ("!", &[""]),
    ("llam", &["lam"]),
    ("break", &["continue", "()"]),
];

struct Editor<'a> {
    text: &'a str,
    tokens: &'a [Token<'a>],
    starts: &'a [usize],
    edits: Vec<Edit>,
}

impl<'a> Editor<'a> {
    fn item(&mut self, span: Range<usize>) {
        let span = span.start + 1..span.end;
        let names: BTreeSet<_> = span.clone().filter_map(|at| Some((self.role(at)?, self.word(at)))).collect();
        let mut at = span.start;
        while at < span.end {
            self.token(at, &names);
            let is_attribute = self.word(at) == "#" && self.word(at + 1) == "[";
            at = if is_attribute { self.tokens[at + 1].after } else { at + 1 };
        }
    }

    fn token(&mut self, at: usize, names: &BTreeSet<([bool; 3], &str)>) {
        let (word, here) = (self.word(at), at..at + 1);
        if let Some(role) = self.role(at) {
            for (_, other) in names.iter().filter(|(other_role, other)| *other_role == role && *other != word) {
                self.push(Kind::SwapName, here.clone(), other.to_string());
            }
            self.shift_name(at, role);
        }
        if let Ok(number) = word.parse::<i64>() {
            [-1, 1].iter().for_each(|by| self.push(Kind::ShiftConstant, here.clone(), (number + by).to_string()));
        }
        // Spaces tell a comparison from the bracket of a generic.
        let is_spaced = self.text[..self.tokens[at].bytes.start].ends_with(' ');
        for (kind, table) in [(Kind::FlipOperator, &OPERATORS[..]), (Kind::WeakenWord, &WORDS[..])] {
            let others = table.iter().find(|row| row.0 == word && (is_spaced || kind == Kind::WeakenWord));
            others.iter().flat_map(|row| row.1).for_each(|other| self.push(kind, here.clone(), other.to_string()));
        }
        match word {
            "if" | "sif" | "while" if self.word(at + 1) != "let" => self.condition(at + 1),
            "let" if matches!(self.word(at + 1), "val" | "prval") => self.statements(&self.declarations(at + 1)),
            "(" | "[" => self.members(at + 1),
            "{" => {
                self.members(at + 1);
                self.statements(&self.braced_statements(at + 1));
            }
            _ => {}
        }
    }

    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    /// For a name: whether it is applied, is a member, and has a capital. It is swapped only for its like.
    fn role(&self, at: usize) -> Option<[bool; 3]> {
        let (word, next) = (self.word(at), self.word(at + 1));
        let is_fixed = KEYWORDS.split(' ').any(|keyword| keyword == word) || matches!(next, "!" | "::");
        let role = [next == "(", matches!(self.word(at - 1), "." | "->" | "::"), word.starts_with(char::is_uppercase)];
        let is_declared = self.starts.contains(&(at - 1));
        (self.tokens[at].is_word() && !is_fixed && !is_declared).then_some(role)
    }

    fn shift_name(&mut self, at: usize, [is_applied, is_member, is_capital]: [bool; 3]) {
        let first = if is_member { at - 2 } else { at };
        let is_bound = matches!(self.word(first - 1), "let" | "val" | "prval" | "mut" | "for" | "." | "->");
        let is_operand = !matches!(self.word(at + 1), ":" | "=" | "+=" | "-=" | "." | "->" | "<" | "{");
        if !is_applied && !is_capital && !is_bound && is_operand && self.tokens[first].is_word() {
            for sign in ['+', '-'] {
                self.push(Kind::ShiftName, first..at + 1, format!("({} {sign} 1)", self.source(&(first..at + 1))));
            }
        }
    }

    fn condition(&mut self, start: usize) {
        let ends = |at: &usize| matches!(self.word(*at), "then" | "{" | "invariant");
        let Some(end) = level(self.tokens, start).find(ends).filter(|end| *end > start) else { return };
        for operand in self.split(start, &["&&", "||", "then", "{", "invariant"]) {
            if operand.end <= end {
                self.push(Kind::WeakenCondition, operand.clone(), "true".to_owned());
                self.push(Kind::WeakenCondition, operand, "false".to_owned());
            }
        }
    }

    fn members(&mut self, start: usize) {
        let members = self.split(start, &[",", "|"]);
        for (nth, member) in members.iter().enumerate() {
            match (self.word(member.start - 1), self.word(member.end)) {
                (_, ",") => self.push(Kind::DropMember, member.start..member.end + 1, String::new()),
                ("," | "|", _) => self.push(Kind::DropMember, member.start - 1..member.end, String::new()),
                _ => {}
            }
            if let Some(next) = members.get(nth + 1).filter(|_| self.word(member.end) == ",") {
                self.exchange(Kind::ReorderMembers, member, next);
            }
        }
    }

    fn statements(&mut self, statements: &[Range<usize>]) {
        for (nth, statement) in statements.iter().enumerate() {
            self.push(Kind::DropStatement, statement.clone(), String::new());
            self.push(Kind::RepeatStatement, statement.clone(), format!("{0} {0}", self.source(statement)));
            for later in statements[nth + 1..].iter().take(3) {
                self.exchange(Kind::ReorderStatements, statement, later);
            }
        }
    }

    /// Each `val` and `prval` of one `let`.
    fn declarations(&self, start: usize) -> Vec<Range<usize>> {
        let (mut bounds, mut depth) = (Vec::new(), 0);
        for at in level(self.tokens, start) {
            match (self.word(at), depth) {
                ("let", _) => depth += 1,
                ("end", _) => depth -= 1,
                ("val" | "prval" | "fun", 0) => bounds.push(at),
                ("in", 0) => {
                    bounds.push(at);
                    break;
                }
                _ => {}
            }
        }
        bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    fn braced_statements(&self, mut start: usize) -> Vec<Range<usize>> {
        let mut statements = Vec::new();
        for at in level(self.tokens, start) {
            let after = self.tokens[at].after;
            let is_block = matches!(self.word(start), "if" | "while" | "for" | "loop" | "match" | "unwind" | "{");
            let goes_on = matches!(self.word(after), "else" | ";" | "{" | "=");
            if self.word(at) == ";" || self.word(at) == "{" && is_block && !goes_on {
                statements.push(start..after);
                start = after;
            }
        }
        statements
    }

    /// The runs of tokens at one level that lie between separators.
    fn split(&self, start: usize, separators: &[&str]) -> Vec<Range<usize>> {
        let all: Vec<usize> = level(self.tokens, start).collect();
        let runs = all.split(|at| separators.contains(&self.word(*at)));
        runs.filter_map(|run| Some(*run.first()?..self.tokens[*run.last()?].after)).collect()
    }

    fn exchange(&mut self, kind: Kind, first: &Range<usize>, second: &Range<usize>) {
        let between = &self.text[self.bytes(first).end..self.bytes(second).start];
        self.push(kind, first.start..second.end, format!("{}{between}{}", self.source(second), self.source(first)));
    }

    fn bytes(&self, span: &Range<usize>) -> Range<usize> {
        self.tokens[span.start].bytes.start..self.tokens[span.end - 1].bytes.end
    }

    fn source(&self, span: &Range<usize>) -> &'a str {
        &self.text[self.bytes(span)]
    }

    fn push(&mut self, kind: Kind, span: Range<usize>, replacement: String) {
        let item = self.starts.partition_point(|start| *start <= span.start);
        let is_within_item = self.starts.get(item).is_none_or(|next| span.end <= *next);
        if is_within_item && self.source(&span) != replacement {
            self.edits.push(Edit { kind, item, bytes: self.bytes(&span), replacement });
        }
    }
}
