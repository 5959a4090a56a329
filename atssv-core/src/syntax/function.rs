//! Signatures, parameters, local functions and lambdas.

use super::ast::*;
use super::parser::{Parser, Stops};
use super::path::{name_as_expr, name_as_term};
use super::token::Tok;
use crate::error::{Code, Error, Result, error, fail};
use crate::name::Name;
use std::rc::Rc;

impl Parser<'_> {
    /// From a function's name up to its `=`.
    pub fn signature(&mut self, attributes: Attributes, visibility: Raw, kind: FunKind) -> Result<Fun> {
        let name = self.name("the name of the function")?;
        let mut generics = self.generics()?;
        let quantifiers = self.quantifiers()?;
        let metric = if self.tok.is(Tok::Dot) { Some(self.metric()?) } else { None };
        if !self.tok.is(Tok::Paren) {
            return Err(self.expected("`(` and the parameters"));
        }
        let params = self.params(Self::function_param)?;
        if let FunKind::Program = kind {
            self.require_names(&params)?;
        }
        let result = self.result_type()?;
        let (mut requires, mut ensures) = (Vec::new(), Vec::new());
        loop {
            let list = match self.tok {
                Tok::Where if generics.predicates.is_empty() => {
                    generics.predicates = self.predicates()?;
                    continue;
                }
                Tok::Requires => &mut requires,
                Tok::Ensures => &mut ensures,
                _ => break,
            };
            self.bump();
            list.append(&mut self.terms()?);
            while self.eat(Tok::Comma) && self.starts_term(self.at) {
                list.append(&mut self.terms()?);
            }
        }
        let (body, dereferenced) = (None, Vec::new());
        Ok(Fun {
            attributes,
            visibility,
            kind,
            name,
            generics,
            quantifiers,
            metric,
            params,
            result,
            requires,
            ensures,
            body,
            dereferenced,
        })
    }

    /// `= body`
    pub fn body(&mut self, fun: &mut Fun, read: fn(&mut Self) -> Result<Expr>) -> Result<()> {
        if !self.eat(Tok::Eq) {
            return Err(self.missing_body());
        }
        self.bare_body(fun, read)
    }

    fn bare_body(&mut self, fun: &mut Fun, read: fn(&mut Self) -> Result<Expr>) -> Result<()> {
        let first = self.dereferenced.len();
        fun.body = Some(read(self)?);
        fun.dereferenced = distinct(&self.dereferenced[first..], |name| u64::from(name.id));
        Ok(())
    }

    pub fn missing_body(&self) -> Error {
        let before = &self.tokens[self.at - 1];
        let brace = match self.tok {
            Tok::Brace => self.at,
            _ if before.char == b'}' => before.link as usize,
            _ => return self.expected("`=` and the function's body"),
        };
        error(Code::Syntax, self.pos_at(brace), "expected `=` before the function's body: write `= { ... }`")
    }

    /// `.<a, b>.`
    fn metric(&mut self) -> Result<Vec<Static>> {
        self.bump();
        if !self.eat_char(b'<') {
            return Err(self.expected("a termination metric, as in `.<n>.`"));
        }
        let terms = self.angle_terms()?;
        self.expect(Tok::Dot, "`.`: a termination metric is written `.<n>.`")?;
        Ok(terms)
    }

    fn result_type(&mut self) -> Result<Option<Static>> {
        if self.tok.is(Tok::Arrow) {
            return fail(Code::Syntax, self.here(), "write `: T` for the result type, not `-> T`");
        }
        Ok(if self.eat(Tok::Colon) { Some(self.term()?) } else { None })
    }

    pub fn params(&mut self, read: fn(&mut Self) -> Result<Param>) -> Result<Vec<Param>> {
        let list = self.sections(Stops::BARS, false, read)?;
        Ok(list.items.into_iter().map(|(section, param)| Param { section, ..param }).collect())
    }

    /// A run-time parameter with no name is far more often a name with no type.
    fn require_names(&self, params: &[Param]) -> Result<()> {
        let mut later =
            params.iter().filter(|param| matches!(param.section, Section::Value | Section::Unmarked)).skip(1);
        if let Some(param) = later.find(|param| param.name.is_some_and(|name| name.name.text == "self")) {
            return fail(Code::Syntax, param.pos, "`self` comes before the other values");
        }
        for param in params {
            let first = (param.pos.first - self.source.base) as usize;
            if matches!(param.section, Section::Value | Section::Unmarked)
                && param.name.is_none()
                && !self.tok_at(first).is(Tok::Underscore)
            {
                return fail(Code::Syntax, param.pos, "a parameter is written `name: type`; views go before a `|`");
            }
        }
        Ok(())
    }

    fn function_param(&mut self) -> Result<Param> {
        self.skip_docs()?;
        let mut index = self.at;
        for optional in [Tok::Amp, Tok::Lifetime, Tok::Mut] {
            index += self.tok_at(index).is(optional) as usize;
        }
        let alone = matches!(self.tok_at(index + 1), Tok::Comma | Tok::Close | Tok::Bar | Tok::OrOr | Tok::Shr);
        if alone && self.tok_at(index).is(Tok::SelfValue) && !self.tok.is(Tok::Lifetime) {
            return self.receiver();
        }
        self.typed_param()
    }

    fn receiver(&mut self) -> Result<Param> {
        let start = self.at;
        let reference = self.eat(Tok::Amp);
        let lifetime = if self.tok.is(Tok::Lifetime) { Some(self.take_ident()) } else { None };
        let mutable = self.eat(Tok::Mut);
        let name = self.take_ident();
        let mut ty = name_as_term(Ident { name: Name::new("Self"), ..name });
        if reference {
            ty = Static {
                kind: StaticKind::Reference { lifetime, mutable, target: Box::new(ty) },
                pos: self.since(start),
            };
        }
        self.finish_param(start, Some(name), mutable && !reference, Some(ty))
    }

    /// `name: type`, or a type alone.
    pub fn typed_param(&mut self) -> Result<Param> {
        let start = self.at;
        let mutable = self.eat(Tok::Mut);
        let mut name = None;
        if mutable || (self.peek(1).is(Tok::Colon) && !self.tok.opens() && !self.tok.is(Tok::PathSep)) {
            name = match self.tok {
                Tok::SelfValue => Some(self.take_ident()),
                _ => self.param_name()?,
            };
            self.expect(Tok::Colon, "`:` and the parameter's type")?;
        } else if self.tok.opens() && self.tok_at(self.after(self.at)).is(Tok::Colon) {
            return self.unsupported(PATTERN_PARAM);
        }
        let ty = self.term()?;
        self.finish_param(start, name, mutable, Some(ty))
    }

    fn param_name(&mut self) -> Result<Option<Ident>> {
        if self.eat(Tok::Underscore) { Ok(None) } else { self.name("the name of a parameter").map(Some) }
    }

    fn finish_param(&mut self, start: usize, name: Option<Ident>, mutable: bool, ty: Option<Static>) -> Result<Param> {
        let after = if self.eat(Tok::Shr) { Some(self.term()?) } else { None };
        Ok(Param { pos: self.since(start), section: Section::Unmarked, name, mutable, ty, after })
    }

    /// `name` or `name: type`
    fn closure_param(&mut self) -> Result<Param> {
        let start = self.at;
        if matches!(self.tok, Tok::Paren | Tok::Amp | Tok::Bracket) {
            return self.unsupported(PATTERN_PARAM);
        }
        let mutable = self.eat(Tok::Mut);
        let name = self.param_name()?;
        let ty = if self.eat(Tok::Colon) { Some(self.term()?) } else { None };
        self.finish_param(start, name, mutable, ty)
    }

    /// As in a closure, or a view alone if it is more than a name.
    fn lambda_param(&mut self) -> Result<Param> {
        if self.tok.is(Tok::Mut) || matches!(self.peek(1), Tok::Comma | Tok::Close | Tok::Bar | Tok::OrOr) {
            return self.closure_param();
        }
        self.typed_param()
    }

    /// `fun f ... and g ...` inside a body.
    pub fn local_functions(&mut self, read: fn(&mut Self) -> Result<Expr>) -> Result<Vec<Rc<Fun>>> {
        self.descend()?;
        let kind =
            if self.tok_at(self.past_attributes(self.at)).is(Tok::Fun) { FunKind::Program } else { FunKind::Proof };
        let mut funs = Vec::new();
        while funs.is_empty() || self.tok_at(self.past_attributes(self.at)).is(Tok::And) {
            let attributes = self.attributes()?;
            self.bump();
            let mut fun = self.signature(attributes, Raw::new(), kind)?;
            self.body(&mut fun, read)?;
            funs.push(Rc::new(fun));
        }
        self.depth -= 1;
        Ok(funs)
    }

    /// `fix f (x: T): U => body`
    pub fn fix(&mut self) -> Result<ExprKind> {
        self.descend()?;
        self.bump();
        let mut fun = self.signature(Attributes::default(), Raw::new(), FunKind::Program)?;
        self.expect(Tok::FatArrow, "`=>` and the body")?;
        self.bare_body(&mut fun, Self::expr)?;
        self.depth -= 1;
        let result = name_as_expr(fun.name);
        Ok(ExprKind::Block(vec![Statement::Funs(vec![Rc::new(fun)])], Some(Box::new(result))))
    }

    /// `lam` or `llam`
    pub fn lambda(&mut self) -> Result<ExprKind> {
        let kind = if self.tok.is(Tok::Lam) { LambdaKind::Shared } else { LambdaKind::Linear };
        self.bump();
        let quantifiers = self.quantifiers()?;
        let (params, result) = match self.tok {
            Tok::Paren => (self.params(Self::lambda_param)?, self.result_type()?),
            _ => (vec![self.closure_param()?], None),
        };
        self.expect(Tok::FatArrow, "`=>` and the body")?;
        Ok(ExprKind::Lambda(Box::new(Lambda { kind, quantifiers, params, result, body: self.expr()? })))
    }

    /// Whether a bar that stands where a member of a list is due opens a closure, not an empty section.
    pub fn starts_closure(&self) -> bool {
        if self.tok.is(Tok::OrOr) {
            return !self.peek(2).is(Tok::Close);
        }
        let mut index = self.at + 1;
        while !matches!(self.tok_at(index), Tok::Bar | Tok::OrOr | Tok::Close) {
            index = self.after(index);
        }
        self.tok_at(index).is(Tok::Bar) && !matches!(self.tok_at(index - 1), Tok::Bar | Tok::Comma | Tok::Move)
    }

    /// `move |params| -> T { body }`
    pub fn closure(&mut self) -> Result<ExprKind> {
        let kind = LambdaKind::Rust { moves: self.eat(Tok::Move) };
        self.eat_char(b'|');
        let mut params = Vec::new();
        while !self.eat_char(b'|') {
            params.push(self.with(Stops::BARS, Self::closure_param)?);
            if !self.eat(Tok::Comma) && self.tokens[self.at].char != b'|' {
                return Err(self.expected("`,` or the `|` that ends a closure's parameters"));
            }
        }
        let result = if self.eat(Tok::Arrow) { Some(self.with(Stops::BRACE, Self::term)?) } else { None };
        let body = if result.is_some() { self.braced_body()? } else { self.expr()? };
        Ok(ExprKind::Lambda(Box::new(Lambda { kind, quantifiers: Vec::new(), params, result, body })))
    }
}

const PATTERN_PARAM: &str = "a parameter cannot be a pattern: name it, and take it apart in the body";

/// The first of each set of items with equal keys, in order.
pub fn distinct<T: Copy>(items: &[T], key: fn(T) -> u64) -> Vec<T> {
    let mut seen = std::collections::BTreeSet::new();
    items.iter().copied().filter(|&item| seen.insert(key(item))).collect()
}
