//! The names that declarations bring in.

use super::Signature;
use crate::error::{Code, Error, echo, error};
use crate::name::Name;
use crate::statics::Term;
use crate::statics::decl::{Alias, Dataview, Struct};
use crate::syntax::ast::Ident;
use crate::table::{Table, closest};
use std::rc::Rc;

#[derive(Clone)]
pub enum StaticName {
    Term(Term),
    Alias(Rc<Alias>),
    Dataview(Rc<Dataview>),
    Struct(Rc<Struct>),
    /// Its declaration has an error, or has not been read yet.
    Broken,
}

#[derive(Clone)]
pub enum Global {
    Function(Rc<Signature>),
    Constructor(Rc<Dataview>, usize),
    Builtin(Builtin),
    Broken,
}

/// Operations with typing rules of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Null,
    IsNull,
    Greater,
    Predecessor,
    GetPtr,
    SetPtr,
    Viewbox,
    Drop,
    Realloc,
    MoveCells,
    SwapCells,
}

impl Builtin {
    pub const ALL: [(&'static str, Builtin); 11] = [
        ("null", Builtin::Null),
        ("isNull", Builtin::IsNull),
        ("igt", Builtin::Greater),
        ("ipred", Builtin::Predecessor),
        ("getPtr", Builtin::GetPtr),
        ("setPtr", Builtin::SetPtr),
        ("viewbox", Builtin::Viewbox),
        ("drop", Builtin::Drop),
        ("realloc", Builtin::Realloc),
        ("moveCells", Builtin::MoveCells),
        ("swapCells", Builtin::SwapCells),
    ];
}

#[derive(Clone, Default)]
pub struct Scope {
    pub statics: Table<StaticName>,
    pub globals: Table<Global>,
    /// By the id of their struct. `None` if the signature has an error.
    pub methods: Vec<(u32, Name, Option<Rc<Signature>>)>,
    /// Some item could not be read far enough to learn its names.
    pub is_incomplete: bool,
    /// The names of all generic parameters, and the first names of all Rust paths in types. A type may be emitted
    /// far from where it was written, so the two must not meet.
    pub generic_names: Vec<Name>,
    pub rust_names: Vec<Ident>,
    /// `core::cmp::Ordering`, which a match on its variants shows to be `Copy`.
    pub ordering: Option<Term>,
    /// The ids of the structs whose fields are yet to be read.
    pub unread: Vec<u32>,
    /// The ids of the const generics.
    pub constants: Vec<u32>,
}

impl Scope {
    pub fn method(&self, record: &Struct, name: Name) -> Option<&Option<Rc<Signature>>> {
        self.methods.iter().find(|method| method.0 == record.id && method.1 == name).map(|method| &method.2)
    }

    pub fn unbound(&self, ident: Ident, what: &str, candidates: impl Iterator<Item = Name>) -> Error {
        if self.is_incomplete {
            return echo(ident.pos);
        }
        let unbound = error(Code::Unbound, ident.pos, format!("there is no {what} called `{}`", ident.name));
        match closest(ident.name, candidates) {
            Some(near) => unbound.note(format!("did you mean `{near}`?")),
            None => unbound,
        }
    }
}
