//! Prints terms as the user would write them.

use super::{Binder, Head, Kind, Known, Pass, Piece, Sort, Term, Var, Width};
use crate::name::Name;
use crate::syntax::ast::RawToken;
use std::cell::RefCell;
use std::fmt;

// How tightly each form binds.
const QUANTIFIER: u8 = 0;
const AT: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const COMPARISON: u8 = 4;
const SUM: u8 = 5;
const PRODUCT: u8 = 6;
const PREFIX: u8 = 7;
const ATOM: u8 = 8;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&show(&self.solved(), QUANTIFIER))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Sort::Int => "int",
            Sort::Bool => "bool",
            Sort::Addr(_) => "addr",
            Sort::Type | Sort::Plain { .. } | Sort::Cell | Sort::Width => "type",
            Sort::ViewType => "viewtype",
            Sort::View => "view",
            Sort::Lifetime => "lifetime",
        })
    }
}

thread_local! {
    /// The variables printed so far in one message, while one is being worded.
    static MET: RefCell<Option<Vec<(Name, u32)>>> = const { RefCell::new(None) };
}

/// Within `word`, a variable that shares its name with one already printed gets primes.
pub fn with_distinct_names<T>(word: impl FnOnce() -> T) -> T {
    if MET.with_borrow(Option::is_some) {
        return word();
    }
    MET.set(Some(Vec::new()));
    let worded = word();
    MET.set(None);
    worded
}

fn name_of(var: &Var) -> String {
    MET.with_borrow_mut(|met| {
        let Some(met) = met.as_mut().filter(|_| var.sort.is_index()) else { return var.name.to_string() };
        if !met.contains(&(var.name, var.id)) {
            met.push((var.name, var.id));
        }
        let namesakes = met.iter().filter(|other| other.0 == var.name).take_while(|other| other.1 != var.id).count();
        format!("{}{}", var.name, "'".repeat(namesakes))
    })
}

fn show(term: &Term, context: u8) -> String {
    let (text, level) = match &term.kind {
        Kind::Var(var) => (name_of(var), ATOM),
        Kind::Meta(meta) if matches!(meta.sort, Sort::Lifetime) => ("'_".into(), ATOM),
        Kind::Meta(_) => ("_".into(), ATOM),
        Kind::Sum(parts, constant) => (sum(parts, *constant), if parts.is_empty() { ATOM } else { SUM }),
        Kind::App(head, args) => application(head, args),
        Kind::Exists(binder) => (format!("[{}] {}", binders(binder), show(&binder.body, QUANTIFIER)), QUANTIFIER),
        Kind::Forall(binder) => (format!("{{{}}} {}", binders(binder), show(&binder.body, QUANTIFIER)), QUANTIFIER),
    };
    if level < context { format!("({text})") } else { text }
}

fn list(terms: &[Term]) -> String {
    terms.iter().map(|term| show(term, QUANTIFIER)).collect::<Vec<_>>().join(", ")
}

fn binders(binder: &Binder) -> String {
    let named = binder.vars.iter().filter(|var| !matches!(var.sort, Sort::Cell));
    let vars: Vec<String> = named.map(|var| format!("{}: {}", name_of(var), var.sort)).collect();
    let bar = if vars.is_empty() || binder.guards.is_empty() { "" } else { " | " };
    format!("{}{bar}{}", vars.join(", "), list(&binder.guards))
}

fn sum(parts: &[(Term, i128)], constant: i128) -> String {
    let mut ordered: Vec<&(Term, i128)> = parts.iter().collect();
    ordered.sort_by_key(|(term, times)| (*times < 0, !term.is_address()));
    let mut signed: Vec<(bool, String)> = ordered
        .iter()
        .map(|(term, times)| match times.unsigned_abs() {
            1 => (*times < 0, show(term, PRODUCT)),
            size => (*times < 0, format!("{size} * {}", show(term, PREFIX))),
        })
        .collect();
    if constant != 0 || signed.is_empty() {
        let leads = constant > 0 && signed.iter().all(|part| part.0);
        signed.insert(if leads { 0 } else { signed.len() }, (constant < 0, constant.unsigned_abs().to_string()));
    }
    let mut text = String::new();
    for (negative, part) in signed {
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &part;
    }
    text
}

fn infix(args: &[Term], operator: &str, level: u8) -> (String, u8) {
    (args.iter().map(|arg| show(arg, level + 1)).collect::<Vec<_>>().join(&format!(" {operator} ")), level)
}

fn applied(name: &str, args: &[Term]) -> (String, u8) {
    match args {
        [] => (name.into(), ATOM),
        [only] if only.as_var().is_some() || matches!(only.kind, Kind::App(Head::Null, _)) => {
            (format!("{name} {}", show(only, ATOM)), PREFIX)
        }
        _ => (format!("{name} ({})", list(args)), PREFIX),
    }
}

fn generic(name: &str, args: &[Term]) -> String {
    if args.is_empty() { name.into() } else { format!("{name}<{}>", list(args)) }
}

fn width_name(width: &Term) -> String {
    if width.as_meta().is_some() { Width::ISIZE.name().into() } else { show(width, ATOM) }
}

fn reference(mutable: bool, args: &[Term]) -> (String, u8) {
    let lifetime = show(&args[0], ATOM);
    let lifetime = if lifetime == "'_" { String::new() } else { lifetime + " " };
    (format!("&{lifetime}{}{}", if mutable { "mut " } else { "" }, show(&args[1], PREFIX)), PREFIX)
}

fn negation(inner: &Term) -> (String, u8) {
    match inner.as_app() {
        Some((Head::Lt, args)) => infix(args, ">=", COMPARISON),
        Some((Head::Le, args)) => infix(args, ">", COMPARISON),
        Some((Head::Eq | Head::SameNumber, args)) => infix(args, "<>", COMPARISON),
        Some((Head::IsNull, args)) => (format!("{} <> null", show(&args[0], SUM)), COMPARISON),
        _ => (format!("!{}", show(inner, PREFIX)), PREFIX),
    }
}

fn application(head: &Head, args: &[Term]) -> (String, u8) {
    let atom = |text: String| (text, ATOM);
    match head {
        Head::Mul => infix(args, "*", PRODUCT),
        Head::Div => infix(args, "/", PRODUCT),
        Head::Rem => infix(args, "%", PRODUCT),
        Head::Choice => (format!("if {} then {} else {}", args[0], args[1], args[2]), QUANTIFIER),
        Head::Max => atom(format!("{}::MAX", width_name(&args[0]))),
        Head::Null => atom("null".into()),
        Head::Field(record, field) => atom(format!("{}.{}", show(&args[0], ATOM), record.fields()[*field].name.name)),
        Head::True => atom("true".into()),
        Head::False => atom("false".into()),
        Head::Lt if args[0].as_int().is_some() && args[1].as_int().is_none() => {
            infix(&[args[1].clone(), args[0].clone()], ">", COMPARISON)
        }
        Head::Lt => infix(args, "<", COMPARISON),
        Head::Le => infix(args, "<=", COMPARISON),
        Head::Eq | Head::Iff | Head::SameNumber => infix(args, "==", COMPARISON),
        Head::IsNull => (format!("{} == null", show(&args[0], SUM)), COMPARISON),
        Head::Block => applied("block", args),
        Head::InRange => (format!("{} fits {}", show(&args[1], SUM), width_name(&args[0])), COMPARISON),
        Head::Not => negation(&args[0]),
        Head::And => infix(args, "&&", AND),
        Head::Or => infix(args, "||", OR),
        Head::Width(width) => atom(width.name().into()),
        Head::Forever => atom("'static".into()),
        Head::Local => atom("'_".into()),
        Head::Int => match (width_name(&args[0]).as_str(), &args[1..]) {
            ("isize", []) => atom("Int".into()),
            ("isize", index) => applied("int", index),
            (name, index) => applied(name, index),
        },
        Head::Bool => applied("bool", args),
        Head::Ptr => applied("ptr", args),
        Head::Top => atom("top".into()),
        Head::Tuple | Head::Tensor if args.len() == 1 => atom(format!("({},)", args[0])),
        Head::Tuple | Head::Tensor => atom(format!("({})", list(args))),
        Head::With => match args[0].as_app() {
            Some((Head::Tensor, views)) => atom(format!("({} | {})", list(views), args[1])),
            _ => atom(format!("({} | {})", args[0], args[1])),
        },
        Head::Ref(mutable) | Head::Borrowed(mutable) => reference(*mutable, args),
        Head::Slice => atom(format!("[{}]", args[0])),
        Head::Array => atom(format!("[{}; {}]", args[0], args[1])),
        Head::Struct(record) => {
            let (generics, indices) = args.split_at(record.params.len());
            let fields = record.indices().iter().zip(indices).map(|(field, value)| format!("{}: {value}", field.name));
            let fields = fields.collect::<Vec<_>>().join(", ");
            let name = generic(record.name.name.text, generics);
            atom(if indices.is_empty() { name } else { format!("{name} {{ {fields} }}") })
        }
        Head::Known(known @ (Known::Str | Known::Char | Known::F32 | Known::F64)) => {
            atom(format!("{known:?}").to_lowercase())
        }
        Head::Known(known) => atom(generic(&format!("{known:?}"), args)),
        Head::Rust { pieces, .. } => atom(Piece::spell(pieces, &mut args.iter().map(|arg| show(arg, QUANTIFIER)))),
        Head::Union => atom(format!("a union of {}", list(args))),
        Head::Fun(shape) => {
            let section = |values: bool| {
                let members = shape.passes.iter().zip(args).filter(|(pass, _)| (**pass == Pass::Value) == values);
                let members = members.map(|(pass, ty)| match pass {
                    Pass::Value | Pass::Owned => ty.to_string(),
                    Pass::Shared => format!("&{}", show(ty, PREFIX)),
                    Pass::Lent | Pass::Changed => format!("&mut {}", show(ty, PREFIX)),
                });
                members.collect::<Vec<_>>().join(", ")
            };
            let (proofs, arrow) = (section(false), if shape.linear { "-o" } else { "->" });
            let bar = if proofs.is_empty() { "" } else { " | " };
            (format!("({proofs}{bar}{}) {arrow} {}", section(true), args[args.len() - 1]), QUANTIFIER)
        }
        Head::Outcome => (args[args.len() - 1].to_string(), AT),
        Head::At if matches!(args[0].kind, Kind::App(Head::Ref(_), _)) => {
            (format!("({}) @ {}", args[0], show(&args[1], OR)), AT)
        }
        Head::At => infix(args, "@", AT),
        Head::Data(view) => applied(view.name.name.text, args),
        Head::Boxed => (format!("!{}", show(&args[0], PREFIX)), PREFIX),
        Head::Wand => (format!("{} -o {}", show(&args[0], OR), show(&args[1], OR)), QUANTIFIER),
    }
}

impl Piece {
    /// The text of a Rust type, given the texts of its arguments.
    pub fn spell(pieces: &[Piece], args: &mut dyn Iterator<Item = String>) -> String {
        let (mut text, mut closers) = (String::new(), Vec::new());
        for piece in pieces {
            let next = match piece {
                Piece::Token(RawToken::Ident(word) | RawToken::Lifetime(word)) => word.name.to_string(),
                Piece::Token(RawToken::Punct { char: ',', .. }) => ", ".into(),
                Piece::Token(RawToken::Punct { char: '+', .. }) => " + ".into(),
                Piece::Token(RawToken::Punct { char, .. }) => char.to_string(),
                Piece::Token(RawToken::Literal { text, .. }) => text.to_string(),
                Piece::Token(RawToken::Group { .. }) => "..".into(),
                Piece::Open(open) => {
                    closers.push(if *open == '(' { ')' } else { ']' });
                    open.to_string()
                }
                Piece::Close => closers.pop().map(String::from).unwrap_or_default(),
                Piece::Argument => args.next().unwrap_or_default(),
            };
            let wordlike = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
            if text.ends_with(wordlike) && next.starts_with(wordlike) {
                text.push(' ');
            }
            text += &next;
        }
        text
    }
}
