//! The order in which to read static declarations: each after those that it mentions.

use crate::graph::components;
use crate::name::Name;
use crate::syntax::ast::{self, Ident, Path, Quantifier, Static, StaticKind};
use crate::table::Table;

#[derive(Clone, Copy)]
pub enum Declaration<'a> {
    Dataview(&'a ast::Dataview),
    Alias(&'a ast::Alias),
    Struct(&'a ast::Struct),
}

impl Declaration<'_> {
    pub fn name(self) -> Ident {
        match self {
            Declaration::Dataview(data) => data.name,
            Declaration::Alias(alias) => alias.name,
            Declaration::Struct(record) => record.name,
        }
    }
}

/// Groups of declarations, and whether each is recursive.
pub fn groups<'a>(declarations: &[Declaration<'a>]) -> Vec<(Vec<Declaration<'a>>, bool)> {
    let mut places = Table::default();
    declarations.iter().enumerate().for_each(|(place, declaration)| places.insert(declaration.name().name, place));
    let edges: Vec<Vec<usize>> = declarations
        .iter()
        .map(|&declaration| {
            let mut mentions = Mentions::default();
            mentions.declaration(declaration);
            let reached = mentions.names.iter().filter_map(|&(name, opened)| Some((*places.get(name)?, opened)));
            // A struct's name can be used before its fields are read.
            reached
                .filter(|&(place, opened)| opened || !matches!(declarations[place], Declaration::Struct(_)))
                .map(|edge| edge.0)
                .collect()
        })
        .collect();
    let is_plain =
        |&place: &usize| matches!(declarations[place], Declaration::Struct(record) if record.invariant.is_none());
    let order = (0..declarations.len()).filter(is_plain).chain(0..declarations.len());
    let groups = components(&edges, order).into_iter().map(|group| {
        let is_recursive = group.len() > 1 || edges[group[0]].contains(&group[0]);
        (group.into_iter().map(|place| declarations[place]).collect(), is_recursive)
    });
    groups.collect()
}

#[derive(Default)]
struct Mentions {
    /// With whether its fields are named.
    names: Vec<(Name, bool)>,
    bound: Vec<Name>,
}

impl Mentions {
    fn declaration(&mut self, declaration: Declaration<'_>) {
        match declaration {
            Declaration::Dataview(data) => {
                self.all(data.params.iter().filter_map(|sort| sort.cell.as_deref()));
                for constructor in &data.constructors {
                    constructor.quantifiers.iter().for_each(|quantifier| self.quantifier(quantifier));
                    self.all(constructor.indices.iter().chain(&constructor.fields));
                    self.bound.clear();
                }
            }
            Declaration::Alias(alias) => {
                self.quantifier(&Quantifier { binders: alias.params.clone(), guards: Vec::new() });
                self.term(&alias.body);
            }
            Declaration::Struct(record) => {
                self.bound.extend(record.generics.params.iter().map(|param| param.name.name));
                self.all(record.fields.iter().map(|field| &field.1));
                self.all(&record.invariant);
            }
        }
    }

    fn all<'a>(&mut self, terms: impl IntoIterator<Item = &'a Static>) {
        terms.into_iter().for_each(|term| self.term(term));
    }

    fn quantifier(&mut self, quantifier: &Quantifier) {
        self.all(quantifier.binders.iter().filter_map(|binder| binder.sort.cell.as_deref()));
        self.bound.extend(quantifier.binders.iter().map(|binder| binder.name.name));
        self.all(&quantifier.guards);
    }

    fn name(&mut self, name: Name, opened: bool) {
        if !self.bound.contains(&name) {
            self.names.push((name, opened));
        }
    }

    fn path(&mut self, path: &Path, opened: bool) {
        self.name(path.segments[0].name.name, opened);
        self.all(path.segments.iter().flat_map(|segment| &segment.args));
    }

    fn term(&mut self, term: &Static) {
        match &term.kind {
            StaticKind::Infer | StaticKind::Int(_) | StaticKind::Bool(_) | StaticKind::Lifetime(_) => {}
            StaticKind::Impl(_) | StaticKind::Opaque(_) => {}
            StaticKind::Path(path) => self.path(path, false),
            StaticKind::Apply(name, args) => {
                self.name(name.name, false);
                self.all(args);
            }
            StaticKind::Field(inner, _) | StaticKind::Negate(inner) | StaticKind::Bang(inner) => self.term(inner),
            StaticKind::Slice(inner) | StaticKind::Reference { target: inner, .. } => self.term(inner),
            StaticKind::Binary(_, a, b) | StaticKind::At(a, b) | StaticKind::Array(a, b) => self.all([&**a, &**b]),
            StaticKind::If(parts) => self.all(parts.iter()),
            StaticKind::Tuple(members) => self.all(members.iter().map(|member| &member.1)),
            StaticKind::Arrow { params, result, .. } => {
                self.all(params.iter().flat_map(|param| param.ty.iter().chain(&param.after)).chain([&**result]));
            }
            StaticKind::Forall(quantifier, body) | StaticKind::Exists(quantifier, body) => {
                let outer = self.bound.len();
                self.quantifier(quantifier);
                self.term(body);
                self.bound.truncate(outer);
            }
            StaticKind::Record(path, fields) => {
                self.path(path, true);
                self.all(fields.iter().map(|field| &field.1));
            }
        }
    }
}
