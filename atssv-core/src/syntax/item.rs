//! Items other than functions, and the loop over all items.

use super::ast::*;
use super::literal;
use super::parser::{Origin, Parser, Stops};
use super::source::Pos;
use super::token::Tok;
use crate::error::{Code, Error, Result, fail};
use std::rc::Rc;

#[allow(clippy::large_enum_variant, reason = "nearly every entry is an item")]
pub enum Entry {
    Item(ItemKind),
    /// `staload`, with the place of its path.
    Load(String, Pos),
}

/// A block or a file, before its files are loaded.
pub struct Unit {
    pub no_abort: bool,
    pub entries: Vec<Entry>,
    pub errors: Vec<Error>,
}

impl Parser<'_> {
    pub fn unit(mut self) -> Unit {
        let mut no_abort = false;
        while self.tok.is(Tok::Pound) && self.peek(1).is(Tok::Bang) && self.peek(2).is(Tok::Bracket) {
            match self.inner_attribute() {
                Ok(found) => no_abort |= found,
                Err(error) => self.errors.push(error),
            }
        }
        let mut entries = Vec::new();
        let mut joinable = None;
        while !self.tok.is(Tok::Close) {
            if self.eat(Tok::Semi) {
                continue;
            }
            let start = self.at;
            joinable = self.joinable_kind(joinable);
            if let Err(error) = self.item(&mut entries, joinable) {
                entries.push(Entry::Item(ItemKind::Broken(self.recover(start, error))));
            }
        }
        Unit { no_abort, entries, errors: self.errors }
    }

    fn item(&mut self, entries: &mut Vec<Entry>, joinable: Option<FunKind>) -> Result<()> {
        let start = self.at;
        if matches!(self.tok_at(self.keyword_of(start)), Tok::Viewdef | Tok::Typedef | Tok::Viewtypedef | Tok::Staload)
        {
            self.skip_docs()?;
        }
        let attributes = self.attributes()?;
        let public = self.here();
        let visibility = self.visibility()?;
        let mut broken = Vec::new();
        let kind = match self.tok {
            Tok::Dataview | Tok::Viewdef | Tok::Typedef | Tok::Viewtypedef | Tok::Impl | Tok::Staload
                if !visibility.is_empty() =>
            {
                let message = "only functions and structs can be `pub`; blocks share other items with `staload`";
                return fail(Code::Unsupported, public, message);
            }
            Tok::Staload => {
                entries.push(self.staload()?);
                return Ok(());
            }
            Tok::Dataview => ItemKind::Dataviews(self.dataviews()?),
            Tok::Viewdef => self.alias(AliasKind::View)?,
            Tok::Typedef => self.alias(AliasKind::Type)?,
            Tok::Viewtypedef => self.alias(AliasKind::ViewType)?,
            Tok::Struct => ItemKind::Struct(self.structure(attributes, visibility)?),
            Tok::Impl => ItemKind::Impl(self.implementation(attributes, &mut broken)?),
            _ => ItemKind::Fun(self.function_item(start, attributes, visibility, joinable)?),
        };
        entries.push(Entry::Item(kind));
        if !broken.is_empty() {
            entries.push(Entry::Item(ItemKind::Broken(broken)));
        }
        Ok(())
    }

    /// Stray tokens are blamed on the item before them, which they may have been meant to continue.
    pub fn end_item(&self) -> Result<()> {
        if matches!(self.tok, Tok::Close | Tok::Semi) || self.starts_item(self.at) {
            return Ok(());
        }
        Err(self.expected("an operator or the next item"))
    }

    fn staload(&mut self) -> Result<Entry> {
        self.bump();
        let pos = self.here();
        if self.tok.is(Tok::Literal)
            && let Some(path) = literal::string(self.literal_text())
        {
            self.bump();
            return Ok(Entry::Load(path, pos));
        }
        Err(self.expected("a path in quotes, as in `staload \"views.ats\"`"))
    }

    fn dataviews(&mut self) -> Result<Vec<Dataview>> {
        let mut views = vec![self.dataview()?];
        while self.tok_at(self.past_attributes(self.at)).is(Tok::And) {
            self.attributes()?;
            views.push(self.dataview()?);
        }
        self.end_item()?;
        Ok(views)
    }

    fn dataview(&mut self) -> Result<Dataview> {
        let is_abstract = self.tokens[self.at].name.text == "absview";
        self.bump();
        let name = self.name("the name of the view")?;
        let params = if self.tok.is(Tok::Paren) { self.commas(Self::dataview_param)? } else { Vec::new() };
        if is_abstract {
            return Ok(Dataview { name, params, constructors: Vec::new(), is_abstract });
        }
        self.expect(Tok::Eq, "`=` and the constructors, as in `= | Empty (0) | ...`")?;
        let mut constructors = Vec::new();
        let first = self.past_attributes(self.at);
        if self.tok_at(first).is(Tok::Brace) || (self.tok_at(first).is(Tok::Name) && !self.starts_item(first)) {
            constructors.push(self.constructor()?);
        }
        while self.tok_at(self.past_attributes(self.at)).is(Tok::Bar) {
            self.skip_docs()?;
            self.bump();
            constructors.push(self.constructor()?);
        }
        Ok(Dataview { name, params, constructors, is_abstract })
    }

    fn dataview_param(&mut self) -> Result<Sort> {
        self.skip_docs()?;
        if self.tok.is_name() && self.peek(1).is(Tok::Colon) {
            self.seek(self.at + 2);
        }
        self.sort()
    }

    fn constructor(&mut self) -> Result<Constructor> {
        self.skip_docs()?;
        let quantifiers = self.quantifiers()?;
        let name = self.name("the name of a constructor")?;
        let indices = if self.tok.is(Tok::Paren) { self.commas(Self::term)? } else { Vec::new() };
        let fields = if self.eat(Tok::Of) { self.terms()? } else { Vec::new() };
        Ok(Constructor { quantifiers, name, indices, fields })
    }

    fn alias(&mut self, kind: AliasKind) -> Result<ItemKind> {
        self.bump();
        let name = self.name("a name for the definition")?;
        let mut params = Vec::new();
        if self.tok.is(Tok::Paren) {
            let outer = self.open();
            params = self.binders()?;
            self.close(outer, "a parameter with its sort, as in `n: int`")?;
        }
        self.expect(Tok::Eq, "`=`, or parameters such as `(a: type, n: int)`")?;
        let body = self.term()?;
        self.end_item()?;
        Ok(ItemKind::Alias(Alias { kind, name, params, body }))
    }

    fn structure(&mut self, attributes: Attributes, visibility: Raw) -> Result<Struct> {
        self.bump();
        let name = self.name("the name of the struct")?;
        let mut generics = self.generics()?;
        generics.predicates = self.predicates()?;
        let fields = match self.tok {
            Tok::Brace => self.commas(Self::field_declaration)?,
            Tok::Paren | Tok::Semi => {
                return self.unsupported("a struct needs braces: write `struct Name { field: T }`");
            }
            _ => return Err(self.expected("`{` and the fields")),
        };
        let invariant = if self.eat(Tok::Invariant) { Some(self.term()?) } else { None };
        self.end_item()?;
        Ok(Struct { attributes, visibility, name, generics, fields, invariant })
    }

    fn field_declaration(&mut self) -> Result<(Ident, Static)> {
        self.skip_docs()?;
        if self.tok.is(Tok::Pub) && !self.peek(1).is(Tok::Colon) {
            return self.unsupported("a field cannot be `pub`, since unchecked code could change it: export a method");
        }
        let name = self.member("the name of a field")?;
        self.expect(Tok::Colon, "`:` and the field's type")?;
        Ok((name, self.term()?))
    }

    /// The names of members whose headers have errors go to `broken`.
    fn implementation(&mut self, attributes: Attributes, broken: &mut Vec<Ident>) -> Result<Impl> {
        let start = self.at;
        self.bump();
        let mut generics = self.generics()?;
        let mut trait_path = None;
        if self.names_trait() {
            if self.tok.is(Tok::For) {
                return Err(self.expected("a trait"));
            }
            trait_path = Some(self.bounds()?);
            self.expect(Tok::For, "`for`")?;
        }
        let target = self.with(Stops::BRACE, Self::term)?;
        let pos = self.since(start);
        generics.predicates = self.predicates()?;
        self.expect(Tok::Brace, "`{`")?;
        let mut block = Impl { pos, attributes, generics, trait_path, target, types: Vec::new(), funs: Vec::new() };
        let mut joinable = None;
        while !self.eat(Tok::Close) {
            if self.eat(Tok::Semi) {
                continue;
            }
            let start = self.at;
            joinable = self.joinable_kind(joinable);
            if let Err(error) = self.impl_member(&mut block, joinable) {
                broken.append(&mut self.recover(start, error));
            }
        }
        Ok(block)
    }

    fn names_trait(&self) -> bool {
        let mut index = self.at;
        loop {
            match self.tok_at(index) {
                Tok::For if !self.tok_at(index + 1).is(Tok::Lt) => return true,
                Tok::Brace | Tok::Where | Tok::Close | Tok::Impl => return false,
                _ => index = self.after(index),
            }
        }
    }

    fn impl_member(&mut self, block: &mut Impl, joinable: Option<FunKind>) -> Result<()> {
        let start = self.at;
        if self.is_word(self.past_attributes(start), "type") {
            self.skip_docs()?;
            self.bump();
            let name = self.name("the name of the associated type")?;
            self.expect(Tok::Eq, "`=`")?;
            let ty = self.term()?;
            self.end_item()?;
            block.types.push((name, ty));
        } else {
            let attributes = self.attributes()?;
            let visibility = self.visibility()?;
            block.funs.push(self.function_item(start, attributes, visibility, joinable)?);
        }
        Ok(())
    }

    /// A function whose body has an error is kept without it, so that its callers can still be checked.
    fn function_item(
        &mut self,
        start: usize,
        attributes: Attributes,
        visibility: Raw,
        joinable: Option<FunKind>,
    ) -> Result<Rc<Fun>> {
        self.dereferenced.clear();
        self.assigned.clear();
        let kind = self.function_kind(joinable)?;
        let mut fun = self.signature(attributes, visibility, kind)?;
        if !matches!(kind, FunKind::Program | FunKind::Proof) {
            if matches!(self.tok, Tok::Eq | Tok::Brace) {
                return fail(Code::Syntax, self.here(), "an axiom or a foreign function has no body");
            }
            self.end_item()?;
            return Ok(Rc::new(fun));
        }
        // With no `=`, the end of the signature is in doubt: `T { x }` reads as a record.
        if !matches!(self.tok, Tok::Eq | Tok::Brace) {
            return Err(self.missing_body());
        }
        if let Err(error) = self.body(&mut fun, Self::expr).and_then(|()| self.end_item()) {
            fun.body = None;
            self.recover(start, error);
        }
        Ok(Rc::new(fun))
    }

    /// What an `and` at the cursor, or after the item that starts there, declares.
    fn joinable_kind(&self, previous: Option<FunKind>) -> Option<FunKind> {
        match self.tok_at(self.keyword_of(self.at)) {
            Tok::Fun | Tok::Fn => Some(FunKind::Program),
            Tok::Prfun => Some(FunKind::Proof),
            Tok::And => previous,
            _ => None,
        }
    }

    /// Takes the keywords before a function's name.
    fn function_kind(&mut self, joinable: Option<FunKind>) -> Result<FunKind> {
        let pos = self.here();
        let (kind, words) = match (self.tok, self.peek(1), joinable) {
            (Tok::Fun, ..) => (FunKind::Program, 1),
            (Tok::Prfun, ..) => (FunKind::Proof, 1),
            (Tok::And, _, Some(kind)) => (kind, 1),
            (Tok::Unsafe, Tok::Praxi, _) => (FunKind::Axiom(pos), 2),
            (Tok::Unsafe, Tok::Extern, _) => {
                self.seek(self.at + 2);
                if !self.tok.is(Tok::Literal) || literal::string(self.literal_text()).as_deref() != Some("C") {
                    return self.unsupported("only C functions can be declared: write `unsafe extern \"C\" fun`");
                }
                self.bump();
                if !self.tok.is(Tok::Fun) {
                    return Err(self.expected("`fun`: each foreign function is declared as `unsafe extern \"C\" fun`"));
                }
                (FunKind::Foreign(pos), 1)
            }
            (Tok::Primitive, next @ (Tok::Fun | Tok::Prfun), _) if self.origin == Origin::Prelude => {
                (FunKind::Primitive { proof: next.is(Tok::Prfun) }, 2)
            }
            _ => return Err(self.not_an_item()),
        };
        self.seek(self.at + words);
        Ok(kind)
    }
}
