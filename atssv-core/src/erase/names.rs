//! The Rust name of each local, function and struct.
//!
//! A user's name is kept only where it can capture nothing. No block can write a name that starts with `__ats`.

use super::pieces::{is_reserved, word};
use super::survey::Survey;
use super::{Eraser, functions_of, lineage};
use crate::ir::{FunId, Function, LocalId, Program};
use crate::name::Name;
use crate::statics::decl::Struct;
use crate::statics::{Head, Term};
use crate::syntax::ast;
use crate::syntax::source::Sources;
use proc_macro2::{Ident, Span};

pub struct Names {
    /// Whether each local keeps its own name.
    keeps_name: Vec<bool>,
    /// A name of the user's is spelt like a temporary's, so temporaries cannot have the user's spans.
    hides_temporaries: bool,
    /// Filled as they are first needed.
    locals: Vec<Option<Ident>>,
    pub functions: Vec<Option<Ident>>,
    /// The exported functions that are in no `impl`.
    pub free: Vec<FunId>,
    /// The type through which those reach into the `const`, if there are any.
    pub bridge: Option<Ident>,
    pub has_own_struct: bool,
    /// Tells this block from others in its module: the name of something that it defines there.
    tag: String,
}

impl Names {
    pub fn of(program: &Program, sources: &Sources, survey: &Survey) -> Names {
        let mut is_method = vec![false; program.functions.len()];
        program.impls.iter().flat_map(|item| &item.functions).for_each(|&id| is_method[id] = true);
        let free = functions_of(program).filter(|(id, function)| function.export.is_some() && !is_method[*id]);
        let free: Vec<(FunId, &Function)> = free.collect();
        let first = free.first().map(|(_, function)| function.name.name);
        let own_struct = program.structs.iter().map(|item| &item.def).find(|def| is_own(def));
        Names {
            keeps_name: unambiguous_locals(program, survey),
            hides_temporaries: has_temporary_name(program, survey),
            locals: vec![None; program.locals.len()],
            functions: function_names(program, sources, survey),
            free: free.iter().map(|(id, _)| *id).collect(),
            bridge: first.map(|name| Ident::new(&format!("__ats_{name}"), Span::call_site())),
            has_own_struct: own_struct.is_some(),
            tag: first.or(own_struct.map(|def| def.name.name)).map_or(String::new(), |name| name.to_string()),
        }
    }
}

impl Eraser<'_> {
    pub(super) fn local(&mut self, id: LocalId) -> Ident {
        self.body.mentioned.push(id);
        if let Some(ident) = &self.names.locals[id] {
            return ident.clone();
        }
        let ident = match self.program.locals[id].name.filter(|name| is_word(name.name.text)) {
            Some(name) if self.names.keeps_name[id] => word(self.sources, name),
            Some(name) => hygienic(&format!("{}_{id}", name.name), self.sources.span(name.pos.first)),
            None if self.names.hides_temporaries => hygienic(&format!("t_{id}"), self.span),
            None => Ident::new(&format!("t_{id}"), self.span),
        };
        self.names.locals[id].insert(ident).clone()
    }

    pub(super) fn struct_name(&self, def: &Struct) -> Ident {
        if is_own(def) { word(self.sources, def.name) } else { self.generated_struct("Loaded", def) }
    }

    /// The sibling struct that has the real fields.
    pub(super) fn fields_name(&self, def: &Struct) -> Ident {
        self.generated_struct("Fields", def)
    }

    fn generated_struct(&self, kind: &str, def: &Struct) -> Ident {
        let (name, tag) = (def.name.name, &self.names.tag);
        let text = if is_own(def) {
            format!("__ats{kind}_{name}")
        } else {
            format!("__ats{kind}_{name}_{}_{tag}", def.name.pos.first)
        };
        Ident::new(&text, Span::call_site())
    }

    pub(super) fn field_name(&self, def: &Struct, field: usize) -> Ident {
        match def.fields().get(field) {
            Some(field) if !is_reserved(field.name.name.text) => word(self.sources, field.name),
            _ => Ident::new(&format!("__ats_{field}"), Span::call_site()),
        }
    }
}

/// A local that no token of the user's can name, shown at `span`.
pub fn hygienic(text: &str, span: Span) -> Ident {
    Ident::new(text, Span::mixed_site().located_at(span))
}

pub fn is_own(def: &Struct) -> bool {
    !def.loaded && !def.name.pos.in_prelude()
}

pub fn is_word(text: &str) -> bool {
    !text.starts_with(char::is_numeric) && !text.is_empty() && text.chars().all(|c| c == '_' || c.is_alphanumeric())
}

/// How often each name occurs.
#[derive(Default)]
struct Tally(Vec<u32>);

impl Tally {
    fn of(&mut self, name: Name) -> &mut u32 {
        let index = name.id as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, 0);
        }
        &mut self.0[index]
    }
}

fn function_names(program: &Program, sources: &Sources, survey: &Survey) -> Vec<Option<Ident>> {
    let is_plain = |function: &Function| {
        function.parent.is_none() && function.self_type.is_none() && !function.name.pos.in_prelude()
    };
    let mut tally = Tally::default();
    for (id, function) in functions_of(program) {
        survey.functions[id].paths.iter().for_each(|&name| *tally.of(name) += 1);
        generic_names(function).for_each(|name| *tally.of(name) += 1);
        if is_plain(function) {
            // An export's parameters always keep their names.
            let params = function.params.iter().filter_map(|&param| program.locals[param].name);
            *tally.of(function.name.name) += 1 + params.filter(|param| param.name == function.name.name).count() as u32;
        }
    }
    let mut names = vec![None; program.functions.len()];
    for (id, function) in functions_of(program) {
        let ast::Ident { name, pos } = function.name;
        names[id] = Some(if is_plain(function) && *tally.of(name) == 1 && !is_reserved(name.text) {
            word(sources, function.name)
        } else {
            let stem = if is_word(name.text) { name.text } else { "" };
            let owner = match function.self_type.as_ref().and_then(Term::as_app) {
                Some((Head::Struct(def), _)) => format!("{}_", def.name.name),
                _ => String::new(),
            };
            // rustc's notes show a method's name, so it is `Owner_method` where nothing else is spelt so.
            let short = format!("{owner}{stem}");
            let is_free = !owner.is_empty() && !sources.mentions(&short) && {
                let uses = tally.of(Name::new(&short));
                *uses += 1;
                *uses == 1
            };
            Ident::new(&if is_free { short } else { format!("__ats_{id}_{short}") }, sources.span(pos.first))
        });
    }
    names
}

fn has_temporary_name(program: &Program, survey: &Survey) -> bool {
    let in_functions = functions_of(program).flat_map(|(id, function)| {
        survey.functions[id].paths.iter().copied().chain(generic_names(function)).chain([function.name.name])
    });
    let mut names = in_functions.chain(program.locals.iter().filter_map(|local| Some(local.name?.name)));
    names.any(|name| name.text.strip_prefix("t_").is_some_and(|rest| rest.starts_with(char::is_numeric)))
}

fn generic_names(function: &Function) -> impl Iterator<Item = Name> {
    function.generics.params.iter().filter_map(|generic| Some(generic.name?.name))
}

/// A family is a top-level function with all that are nested in it.
fn unambiguous_locals(program: &Program, survey: &Survey) -> Vec<bool> {
    let mut tally = Tally::default();
    let mut families = vec![Vec::new(); program.functions.len()];
    for (id, function) in functions_of(program) {
        if function.self_type.is_none() {
            *tally.of(function.name.name) += 1;
        }
        families[lineage(program, id)[0].0].push((&survey.functions[id], function));
    }
    let mut keeps_name = vec![false; program.locals.len()];
    for family in &families {
        let locals = family.iter().flat_map(|(summary, _)| &summary.locals);
        let locals: Vec<_> = locals.filter_map(|&id| Some((id, program.locals[id].name?.name))).collect();
        let mut names: Vec<Name> = locals.iter().map(|local| local.1).collect();
        for (summary, function) in family {
            names.extend(summary.paths.iter().copied().chain(generic_names(function)));
        }
        names.iter().for_each(|&name| *tally.of(name) += 1);
        locals.iter().for_each(|&(id, name)| keeps_name[id] = *tally.of(name) == 1 && !is_reserved(name.text));
        names.iter().for_each(|&name| *tally.of(name) -= 1);
    }
    keeps_name
}
