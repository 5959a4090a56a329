//! Reads every declaration of a block, so that bodies can be checked in any order.

use super::order::{Declaration, groups};
use super::{Context, Elaborator, Elision, Global, Scope, Signature, StaticName};
use crate::error::{Code, Error, Result, error, fail};
use crate::ir::{self, FunId, Implements};
use crate::name::Name;
use crate::statics::decl::{Generic, Generics, Struct};
use crate::statics::{Head, Kind, Sort, Term, take_excess};
use crate::syntax::ast::{self, Block, Ident, ItemKind, RawToken, StaticKind};
use crate::syntax::source::Pos;
use crate::table::Table;
use crate::views::Views;
use std::rc::Rc;

pub struct Declared {
    pub syntax: Rc<ast::Fun>,
    pub id: FunId,
    /// Missing if not even its Rust signature could be read.
    pub signature: Option<Rc<Signature>>,
    pub error: Option<Error>,
    pub loaded: bool,
    /// Its place in `Program::impls`.
    pub owner: Option<usize>,
}

#[derive(Default)]
pub struct Declarations {
    /// With no function yet.
    pub program: ir::Program,
    pub functions: Vec<Declared>,
    pub errors: Vec<Error>,
    /// A struct holds a box, so that Rust code might open it.
    pub boxes_reach_rust: bool,
}

struct Reader<'a> {
    scope: &'a mut Scope,
    views: &'a mut Views,
    first_id: FunId,
    read: Declarations,
    /// The structs that own memory.
    owners: Vec<Rc<Struct>>,
    repeats: Vec<Pos>,
}

/// Adds the block's names to `scope`. Its functions are numbered from `first_id`.
pub fn declare(block: &Block, scope: &mut Scope, views: &mut Views, first_id: FunId) -> Declarations {
    let mut reader =
        Reader { scope, views, first_id, read: Declarations::default(), owners: Vec::new(), repeats: Vec::new() };
    let statics = reader.name_everything(block);
    reader.repeats =
        reader.read.errors.iter().filter(|error| error.code == Code::Duplicate).map(|error| error.pos).collect();
    for (group, is_recursive) in groups(&statics) {
        reader.static_group(&group, is_recursive);
    }
    for item in &block.items {
        match &item.kind {
            // A second function of one name has been reported, and would only upset rustc too.
            ItemKind::Fun(syntax) if reader.repeats.contains(&syntax.name.pos) => {}
            ItemKind::Fun(syntax) => {
                let global = reader.function(syntax, &Context::default(), item.loaded, None);
                if syntax.attributes.refused.is_none() {
                    reader.scope.globals.insert(syntax.name.name, global.map_or(Global::Broken, Global::Function));
                }
            }
            ItemKind::Impl(syntax) => reader.implementation(syntax, item.loaded),
            ItemKind::Dataviews(_) | ItemKind::Alias(_) | ItemKind::Struct(_) | ItemKind::Broken(_) => {}
        }
    }
    let is_whole =
        reader.read.errors.is_empty() && !block.items.iter().any(|item| matches!(item.kind, ItemKind::Broken(_)));
    for record in reader.owners.iter().filter(|record| is_whole && !record.has_drop.get()) {
        let message = format!("`{}` owns memory, which would be lost when one is dropped", record.name.name);
        reader
            .read
            .errors
            .push(error(Code::Leak, record.name.pos, message).note("implement `Drop` for it in this block"));
    }
    reader.read
}

impl Reader<'_> {
    /// Runs one elaboration in a scope of its own.
    fn elaborate<T>(&mut self, pos: Pos, action: impl FnOnce(&mut Elaborator<'_>) -> Result<T>) -> Result<T> {
        let outer = self.scope.statics.len();
        self.views.reset();
        let outcome = action(&mut Elaborator::new(self.scope, self.views, &|_| None));
        self.scope.statics.truncate(outer);
        take_excess().map_or(outcome, |limit| fail(Code::Limit, pos, limit))
    }

    fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.read.errors.push(error)).ok()
    }

    /// Hides the prelude's names, refuses repeats, and lists the static declarations.
    fn name_everything<'b>(&mut self, block: &'b Block) -> Vec<Declaration<'b>> {
        let (mut statics, mut seen) = (Vec::new(), [Table::<Pos>::default(), Table::default()]);
        let mut is_new = |errors: &mut Vec<Error>, namespace: usize, name: Ident| {
            if let Some(&first) = seen[namespace].get(name.name) {
                errors.push(
                    error(Code::Duplicate, name.pos, format!("`{}` is declared twice", name.name))
                        .note_at(first, "first declared here"),
                );
                return false;
            }
            seen[namespace].insert(name.name, name.pos);
            true
        };
        for item in &block.items {
            let (mut declarations, mut globals): (Vec<Declaration<'b>>, Vec<Ident>) = (Vec::new(), Vec::new());
            match &item.kind {
                ItemKind::Dataviews(group) => {
                    declarations.extend(group.iter().map(Declaration::Dataview));
                    globals
                        .extend(group.iter().flat_map(|data| &data.constructors).map(|constructor| constructor.name));
                }
                ItemKind::Alias(alias) => declarations.push(Declaration::Alias(alias)),
                ItemKind::Struct(record) => declarations.push(Declaration::Struct(record)),
                ItemKind::Fun(fun) if fun.attributes.refused.is_none() => globals.push(fun.name),
                ItemKind::Fun(_) | ItemKind::Impl(_) => {}
                ItemKind::Broken(names) => {
                    self.scope.is_incomplete |= names.is_empty();
                    for name in names {
                        self.scope.statics.insert(name.name, StaticName::Broken);
                        self.scope.globals.insert(name.name, Global::Broken);
                    }
                }
            }
            for name in globals.into_iter().filter(|name| is_new(&mut self.read.errors, 1, *name)).collect::<Vec<_>>() {
                self.scope.globals.insert(name.name, Global::Broken);
            }
            for declaration in declarations {
                if is_new(&mut self.read.errors, 0, declaration.name()) {
                    let meaning = self.first_meaning(declaration, item.loaded);
                    self.scope.statics.insert(declaration.name().name, meaning);
                    statics.push(declaration);
                }
            }
        }
        statics
    }

    fn first_meaning(&mut self, declaration: Declaration<'_>, loaded: bool) -> StaticName {
        let Declaration::Struct(syntax) = declaration else { return StaticName::Broken };
        let head = self.elaborate(syntax.name.pos, |elaborator| {
            elaborator.refuse_reserved(syntax.name)?;
            elaborator.struct_head(syntax, loaded)
        });
        self.report(head).map_or(StaticName::Broken, |record| {
            self.scope.unread.push(record.id);
            self.scope.rust_names.push(record.name);
            StaticName::Struct(record)
        })
    }

    fn static_group(&mut self, group: &[Declaration<'_>], is_recursive: bool) {
        let mut dataviews = Vec::new();
        for declaration in group {
            match *declaration {
                Declaration::Alias(alias) if is_recursive => {
                    let message =
                        format!("`{}` is defined in terms of itself, so it would expand for ever", alias.name.name);
                    return self
                        .read
                        .errors
                        .push(error(Code::Limit, alias.name.pos, message).note("only a `dataview` may be recursive"));
                }
                Declaration::Alias(alias) => self.alias(alias),
                Declaration::Dataview(data) => dataviews.push(data),
                Declaration::Struct(_) => {}
            }
        }
        if let Some(first) = dataviews.first() {
            let read = self.elaborate(first.name.pos, |elaborator| elaborator.dataviews(&dataviews));
            for data in self.report(read).unwrap_or_default() {
                if data.is_array {
                    self.views.array = Some(Head::Data(data.clone()));
                }
                self.scope.statics.insert(data.name.name, StaticName::Dataview(data));
            }
        }
        for declaration in group {
            if let Declaration::Struct(syntax) = declaration {
                self.structure(syntax);
            }
        }
    }

    fn alias(&mut self, syntax: &ast::Alias) {
        let read = self.elaborate(syntax.name.pos, |elaborator| elaborator.alias(syntax));
        let Some(alias) = self.report(read) else { return };
        if syntax.kind == ast::AliasKind::Type && matches!(alias.body.kind, Kind::App(Head::Rust { .. }, _)) {
            let types = alias.params.iter().filter(|param| param.sort.is_type());
            // rustc checks the claim for sized arguments only, and a `viewtype` may be `str`.
            if types.clone().any(|param| matches!(param.sort, Sort::ViewType) && alias.body.mentions(param)) {
                let message = "the parameters of a Rust type that is declared `Copy` have the sort `type`";
                self.read.errors.push(error(Code::Sort, syntax.body.pos, message));
                return;
            }
            let params =
                types.map(|var| Generic { var: var.clone(), name: None, bounds: Vec::new(), width: None }).collect();
            self.read.program.copy_claims.push((
                Generics { params, predicates: Vec::new() },
                alias.body.clone(),
                syntax.body.pos,
            ));
        }
        self.scope.statics.insert(syntax.name.name, StaticName::Alias(Rc::new(alias)));
    }

    fn structure(&mut self, syntax: &ast::Struct) {
        let Some(StaticName::Struct(record)) = self.scope.statics.get(syntax.name.name).cloned() else { return };
        let read = self.elaborate(syntax.name.pos, |elaborator| elaborator.struct_body(syntax, &record));
        self.scope.unread.retain(|id| *id != record.id);
        let (owns, holds_box) = self.report(read).unwrap_or_default();
        self.read.boxes_reach_rust |= holds_box;
        self.owners.extend(owns.then(|| record.clone()));
        let invariant = syntax.invariant.as_ref().map(|invariant| invariant.pos);
        let (visibility, attributes) = (syntax.visibility.clone(), syntax.attributes.carried.clone());
        self.read.program.structs.push(ir::StructItem { def: record, visibility, attributes, invariant });
    }

    fn function(
        &mut self,
        syntax: &Rc<ast::Fun>,
        context: &Context,
        loaded: bool,
        owner: Option<usize>,
    ) -> Option<Rc<Signature>> {
        let id = self.first_id + self.read.functions.len();
        let mut read = |lenient: bool| {
            self.elaborate(syntax.name.pos, |elaborator| elaborator.signature(syntax, context, id, lenient))
        };
        let (signature, error) = match read(false) {
            Ok(signature) => (Some(Rc::new(signature)), None),
            Err(error) => (read(true).ok().map(Rc::new), Some(error)),
        };
        let callable = signature.clone().filter(|_| error.is_none());
        self.read.functions.push(Declared { syntax: syntax.clone(), id, signature, error, loaded, owner });
        callable
    }

    fn implementation(&mut self, syntax: &ast::Impl, loaded: bool) {
        let read = self.elaborate(syntax.pos, |elaborator| elaborator.impl_head(syntax));
        let Some((context, record, types)) = self.report(read) else { return self.scope.is_incomplete = true };
        let implements = match &syntax.trait_path {
            Some(_) if context.is_drop => Implements::Drop,
            Some(path) => Implements::Trait(path.clone()),
            None => Implements::Nothing,
        };
        record.has_drop.set(record.has_drop.get() || context.is_drop);
        let owner = Some(self.read.program.impls.len());
        let (attributes, generics) = (syntax.attributes.carried.clone(), context.generics.clone());
        let target = context.self_type.clone().unwrap_or_else(Term::unit);
        self.read.program.impls.push(ir::Impl {
            attributes,
            generics,
            target: target.clone(),
            implements,
            types,
            functions: Vec::new(),
        });
        for fun in &syntax.funs {
            let signature = self.function(fun, &context, loaded, owner);
            // Through a reference, or for a second trait, the method is Rust's to find.
            let is_direct = matches!(target.kind, Kind::App(Head::Struct(_), _))
                && !context.is_drop
                && fun.attributes.refused.is_none();
            match self.scope.methods.iter().position(|known| known.0 == record.id && known.1 == fun.name.name) {
                _ if !is_direct => {}
                None => self.scope.methods.push((record.id, fun.name.name, signature)),
                Some(_) if context.is_trait => {}
                Some(known) if self.scope.methods[known].2.as_ref().is_some_and(|known| known.context.is_trait) => {
                    self.scope.methods[known].2 = signature
                }
                Some(_) => self.read.errors.push(error(
                    Code::Duplicate,
                    fun.name.pos,
                    format!("`{}` is declared twice", fun.name.name),
                )),
            }
        }
    }
}

impl Elaborator<'_> {
    #[allow(clippy::type_complexity)]
    fn impl_head(&mut self, syntax: &ast::Impl) -> Result<(Context, Rc<Struct>, Vec<(Ident, Term)>)> {
        self.elision = Elision::Forbidden;
        let mut context = Context { is_trait: syntax.trait_path.is_some(), ..Context::default() };
        self.generics(&syntax.generics, &mut context.generics)?;
        syntax.trait_path.iter().try_for_each(|path| self.check_bounds(path))?;
        let target = self.of_sort(&syntax.target, &Sort::Plain { copy: false })?;
        let subject = if let Some((Head::Ref(_), args)) = target.as_app() { &args[1] } else { &target };
        let Kind::App(Head::Struct(record), _) = &subject.kind else {
            return fail(
                Code::Unsupported,
                syntax.target.pos,
                "an `impl` in a block must be for a struct of that block, or a reference to one",
            );
        };
        context.names = context.generics.params.iter().map(|param| (param.var.name, Term::var(&param.var))).collect();
        context.names.push((Name::new("Self"), target.clone()));
        self.scope.statics.insert(Name::new("Self"), StaticName::Term(target.clone()));
        let mut types = Vec::new();
        for (name, ty) in &syntax.types {
            if types.iter().any(|earlier: &(Ident, Term)| earlier.0.name == name.name) {
                return fail(Code::Duplicate, name.pos, format!("`{}` is declared twice", name.name));
            }
            types.push((*name, self.of_sort(ty, &Sort::Plain { copy: false })?));
            context.names.push((Name::new(&format!("Self::{}", name.name)), types[types.len() - 1].1.clone()));
        }
        context.is_drop =
            matches!(syntax.trait_path.as_deref(), Some([.., RawToken::Ident(last)]) if last.name.text == "Drop");
        let takes_self = |param: &ast::Param| {
            let is_exclusive =
                matches!(param.ty.as_ref().map(|ty| &ty.kind), Some(StaticKind::Reference { mutable: true, .. }));
            is_exclusive && param.name.is_some_and(|name| name.name.text == "self")
        };
        let is_destructor = |fun: &Rc<ast::Fun>| {
            fun.name.name.text == "drop"
                && matches!(&fun.params[..], [only] if takes_self(only))
                && fun.result.is_none()
                && fun.requires.is_empty()
                && fun.ensures.is_empty()
        };
        let kept: Vec<&Rc<ast::Fun>> = syntax.funs.iter().filter(|fun| fun.attributes.refused.is_none()).collect();
        if context.is_drop && !matches!(&kept[..], [only] if is_destructor(only) && subject.same(&target)) {
            return fail(Code::Export, syntax.target.pos, "`Drop` has one function: `fun drop (&mut self) = ...`");
        }
        context.self_type = Some(target.clone());
        Ok((context, record.clone(), types))
    }
}
