//! Dataviews and definitions. A constructor is turned into a view over the dataview's parameters, so that
//! folding is proving that view and unfolding is assuming it.

use super::cells::{Stored, is_cell_of, stated_cells, stored};
use super::quantifiers::Quantified;
use super::{Elaborator, Elision, Global, StaticName};
use crate::error::{Code, Result, error, fail};
use crate::name::Name;
use crate::statics::decl::{Alias, Constructor, Content, Dataview, DataviewBody};
use crate::statics::{Head, Kind, Sort, Subst, Term, Var, next_id};
use crate::syntax::ast::{self, AliasKind};
use crate::syntax::source::Pos;
use std::cell::OnceCell;
use std::rc::Rc;

/// Rounds in which the contents of mutually recursive views must stop growing.
const ROUNDS: usize = 12;

impl Elaborator<'_> {
    pub(super) fn alias(&mut self, syntax: &ast::Alias) -> Result<Alias> {
        let mut bound = Quantified::default();
        (self.elision, self.is_in_definition) = (Elision::Forbidden, true);
        self.quantifiers(&[ast::Quantifier { binders: syntax.params.clone(), guards: Vec::new() }], &mut bound)?;
        let mut body = match syntax.kind {
            AliasKind::View => self.view(&syntax.body)?,
            AliasKind::Type | AliasKind::ViewType => self.ty(&syntax.body)?,
        };
        if syntax.kind == AliasKind::Type && !body.is_copy() {
            let Kind::App(Head::Rust { key, pieces, .. }, args) = &body.kind else {
                let message = format!("`{body}` is not known to be `Copy`");
                return Err(error(Code::Sort, syntax.body.pos, message)
                    .note("name each Rust type in it by a `typedef` of its own, or write `viewtypedef`"));
            };
            let varies = |arg: &Term| bound.vars.iter().any(|var| var.sort.is_type() && arg.mentions(var));
            let places: Vec<usize> = (0..args.len()).filter(|&nth| varies(&args[nth])).collect();
            if let Some(&nth) = places.iter().find(|&&nth| args[nth].as_var().is_none()) {
                let message = format!(
                    "a parameter of a Rust type that is declared `Copy` must stand alone, not in `{}`",
                    args[nth]
                );
                return Err(error(Code::Sort, syntax.body.pos, message));
            }
            body = Term::app(Head::Rust { key: *key, pieces: pieces.clone(), copy: Some(places.into()) }, args.clone());
        }
        let mut contents = Vec::new();
        stored(&body, &|_| Vec::new(), &mut contents);
        self.generalise_cells(&|cell| is_cell_of(&bound.vars, cell));
        self.close_cells(&contents);
        let cells = self.generalise_cells(&|_| true);
        Ok(Alias { params: bound.vars, cells, body: body.solved() })
    }

    /// Declares views that may mention each other.
    pub(super) fn dataviews(&mut self, group: &[&ast::Dataview]) -> Result<Vec<Rc<Dataview>>> {
        (self.elision, self.is_in_definition) = (Elision::Forbidden, true);
        let mut types: Vec<Var> = Vec::new();
        let heads = group.iter().map(|syntax| self.head(syntax, &mut types)).collect::<Result<Vec<_>>>()?;
        let mut bodies: Vec<Vec<Constructor>> = Vec::new();
        for (syntax, data) in group.iter().zip(&heads) {
            let outer = self.scope.statics.len();
            let constructors = syntax.constructors.iter().map(|constructor| {
                let constructor = self.constructor(constructor, syntax, data);
                self.scope.statics.truncate(outer);
                constructor
            });
            bodies.push(constructors.collect::<Result<_>>()?);
        }
        let (all, contents) = contents_of_group(&heads, &bodies, group[0].name.pos)?;
        // One view alone is generic in its cells. Several would have hidden cells in common, so theirs are fixed.
        if let [only] = &heads[..] {
            self.generalise_cells(&|cell| is_cell_of(&only.params, cell));
        }
        self.close_cells(&all);
        self.default_cells(&Term::unit());
        let mut checked = Vec::new();
        for (((syntax, data), constructors), contents) in group.iter().zip(&heads).zip(bodies).zip(contents) {
            self.check_recursion(syntax, data, &constructors, &heads)?;
            let covariant = data
                .params
                .iter()
                .map(|param| heads.len() == 1 && !data.is_abstract && is_covariant(data, param, &constructors))
                .collect();
            let constructors = constructors.into_iter().map(|case| Constructor {
                guards: Subst::default().apply_all(&case.guards),
                fields: Subst::default().apply_all(&case.fields),
                ..case
            });
            checked.push((data.clone(), DataviewBody { constructors: constructors.collect(), covariant, contents }));
        }
        for (data, body) in checked {
            for (nth, constructor) in body.constructors.iter().enumerate() {
                self.scope.globals.insert(constructor.name.name, Global::Constructor(data.clone(), nth));
            }
            let _ = data.body.set(body);
        }
        Ok(heads)
    }

    /// The views of a group share their type parameters, in order, so that their cells can be compared.
    fn head(&mut self, syntax: &ast::Dataview, types: &mut Vec<Var>) -> Result<Rc<Dataview>> {
        let (mut params, mut types_used) = (Vec::new(), 0);
        for (place, sort) in syntax.params.iter().enumerate() {
            let sort = self.sort(sort)?;
            let name =
                match syntax.constructors.first().and_then(|first| first.indices.get(place)).map(|index| &index.kind) {
                    Some(ast::StaticKind::Path(path)) => path.segments[0].name.name,
                    _ => Name::new("_"),
                };
            let mut param = Term::new_var(name, sort.clone());
            if sort.is_type() {
                let is_free = |shared: &&Var| params.iter().all(|earlier: &Var| earlier.id != shared.id);
                match types.get(types_used).filter(is_free).filter(|shared| shared.sort.to_string() == sort.to_string())
                {
                    Some(shared) => param = shared.clone(),
                    None => types.push(param.clone()),
                }
                types_used += 1;
            }
            params.push(param);
        }
        let is_array = syntax.name.pos.in_prelude() && syntax.name.name.text == "arrayView";
        let data = Rc::new(Dataview {
            id: next_id(),
            name: syntax.name,
            is_array,
            is_abstract: syntax.is_abstract,
            params,
            body: OnceCell::new(),
        });
        self.unsettled.push(data.id);
        self.scope.statics.insert(syntax.name.name, StaticName::Dataview(data.clone()));
        Ok(data)
    }

    fn constructor(
        &mut self,
        syntax: &ast::Constructor,
        owner: &ast::Dataview,
        data: &Rc<Dataview>,
    ) -> Result<Constructor> {
        // Type binders become the parameters at once, so that cells come out in terms of those.
        let mut bound = Quantified::default();
        let mut written = Vec::new();
        for quantifier in &syntax.quantifiers {
            for binder in &quantifier.binders {
                let is_named = |index: &ast::Static| match &index.kind {
                    ast::StaticKind::Path(path) => {
                        path.segments.len() == 1 && path.segments[0].name.name == binder.name.name
                    }
                    _ => false,
                };
                let param = syntax.indices.iter().position(is_named).and_then(|place| data.params.get(place));
                let single = ast::Quantifier { binders: vec![binder.clone()], guards: Vec::new() };
                self.quantifiers(&[single], &mut bound)?;
                let mut term = bound.vars.last().map_or_else(Term::unit, Term::var);
                if let Some(param) = param.filter(|param| !param.sort.is_index() && !term.sort().is_index()) {
                    if param.sort.to_string() != term.sort().to_string() {
                        return fail(
                            Code::Sort,
                            binder.sort.name.pos,
                            format!("`{}` takes a `{}` here", owner.name.name, param.sort),
                        );
                    }
                    term = Term::var(param);
                    bound.vars.pop();
                    self.scope.statics.insert(binder.name.name, StaticName::Term(term.clone()));
                }
                written.push(term);
            }
            self.quantifiers(
                &[ast::Quantifier { binders: Vec::new(), guards: quantifier.guards.clone() }],
                &mut bound,
            )?;
        }
        let pos = syntax.indices.last().map_or(syntax.name.pos, |last| syntax.name.pos.to(last.pos));
        let indices = self.arguments(syntax.name, &data.params, &syntax.indices, pos)?;
        let linked = self.views.logic.link_cells(&data.params, &indices);
        self.at(pos, linked)?;
        let mut fields = Vec::new();
        for field in &syntax.fields {
            fields.push(self.view(field)?);
            self.refuse_borrows(&fields[fields.len() - 1], "a dataview", field.pos)?;
        }
        let mut case = Constructor { name: syntax.name, vars: bound.vars, guards: bound.guards, fields, written };
        let mut indices = indices;
        for (place, param) in data.params.iter().enumerate() {
            let (index, value) = (indices[place].clone(), Term::var(param));
            if !param.sort.is_index() {
                if !index.same(&value) {
                    let message =
                        "each type or view that a constructor gives its dataview must be a variable of its own";
                    return fail(Code::Unsupported, syntax.indices[place].pos, message);
                }
                continue;
            }
            match solve_for_variable(&index, &value, &case.vars) {
                Some((var, solution)) => {
                    let mut subst = Subst::of(std::slice::from_ref(&var), &[solution]);
                    case.vars.retain(|other| other.id != var.id);
                    for terms in [&mut case.guards, &mut case.fields, &mut case.written, &mut indices] {
                        *terms = subst.apply_all(terms);
                    }
                }
                None => case.guards.push(value.equals(&index)),
            }
        }
        for (param, sort) in data.params.iter().zip(&owner.params) {
            if sort.name.name.text == "nat" {
                case.guards.push(Term::int(0).le(&Term::var(param)));
            }
        }
        Ok(case)
    }

    /// A view of the group may only occur where it is had, never where it is asked for.
    fn check_recursion(
        &mut self,
        syntax: &ast::Dataview,
        data: &Dataview,
        cases: &[Constructor],
        group: &[Rc<Dataview>],
    ) -> Result<()> {
        let is_member = |term: &Term| match &term.kind {
            Kind::App(Head::Data(other), _) => group.iter().any(|member| member.id == other.id),
            _ => false,
        };
        for (case, written) in cases.iter().zip(&syntax.constructors) {
            for (field, written) in case.fields.iter().zip(&written.fields) {
                if !is_positive(field, &|part| is_member(part)) {
                    let culprit = group.iter().find(|member| {
                        !is_positive(
                            field,
                            &|part| matches!(&part.kind, Kind::App(Head::Data(other), _) if other.id == member.id),
                        )
                    });
                    let message = format!(
                        "`{}` may not occur left of an arrow, or in the arguments of a view that could put it there",
                        culprit.map_or(data.name, |member| member.name).name
                    );
                    return Err(error(Code::Positivity, written.pos, message)
                        .note("such a view could be made to prove anything"));
                }
                let mut uses = Vec::new();
                field.visit(&mut |part| uses.extend(is_member(part).then(|| part.clone())));
                for used in uses {
                    let Kind::App(Head::Data(other), args) = &used.kind else { continue };
                    let linked = self.views.logic.link_cells(&other.params, args);
                    self.at(written.pos, linked)?;
                }
            }
            let mut cells: Vec<Term> = case.vars.iter().chain(&data.params).map(|var| Term::var(var).cell()).collect();
            case.fields.iter().for_each(|field| bound_cells(field, &mut cells));
            let is_foreign = |var: &Var| {
                !matches!(var.sort, Sort::Cell)
                    && !data.params.iter().any(|param| param.id == var.id)
                    && !self.scope.constants.contains(&var.id)
            };
            if cells.iter().any(|cell| cell.contains(&mut |part| part.as_var().is_some_and(is_foreign))) {
                return fail(
                    Code::Cell,
                    case.name.pos,
                    format!("the cells of `{}` depend on a type that is not one of its parameters", data.name.name),
                );
            }
        }
        Ok(())
    }
}

/// If `index` is an unsolved variable plus other terms, what that variable is when `index` is `value`.
fn solve_for_variable(index: &Term, value: &Term, vars: &[Var]) -> Option<(Var, Term)> {
    let is_free = |part: &Term| part.as_var().is_some_and(|var| vars.iter().any(|free| free.id == var.id));
    let (parts, _) = index.summands();
    let mut free = parts.iter().filter(|part| part.0.contains(&mut |inner| is_free(inner)));
    let (only, 1) = free.next().filter(|_| free.next().is_none())? else { return None };
    let var = only.as_var().filter(|_| only.is_address() == value.is_address())?;
    Some((var.clone(), if only.same(index) { value.clone() } else { value.minus(&index.minus(only)) }))
}

/// Whether the views that `is_subject` picks occur only where they are had.
fn is_positive(view: &Term, is_subject: &dyn Fn(&Term) -> bool) -> bool {
    let is_absent = |term: &Term| !term.contains(&mut |part| is_subject(part));
    let view = view.resolve();
    match &view.kind {
        Kind::Exists(binder) | Kind::Forall(binder) => is_positive(&binder.body, is_subject),
        Kind::App(Head::Wand, args) => is_absent(&args[0]) && is_positive(&args[1], is_subject),
        Kind::App(Head::Data(data), args) => args.iter().enumerate().all(|(place, arg)| {
            is_absent(arg)
                || (data.body.get().is_some_and(|body| body.covariant[place]) && is_positive(arg, is_subject))
        }),
        Kind::App(Head::Fun(_), _) => is_absent(&view),
        Kind::App(_, args) => args.iter().all(|arg| is_positive(arg, is_subject)),
        _ => true,
    }
}

fn bound_cells(view: &Term, cells: &mut Vec<Term>) {
    view.visit(&mut |part| {
        if let Kind::Exists(binder) | Kind::Forall(binder) = &part.kind {
            cells.extend(binder.vars.iter().map(|var| Term::var(var).cell()));
        } else if part.is_address() {
            cells.push(part.cell());
        }
    });
}

/// Whether `param` is only ever the whole content of a cell or a whole field, and no cell's size depends on it.
fn is_covariant(data: &Dataview, param: &Var, cases: &[Constructor]) -> bool {
    fn only_had(view: &Term, data: &Dataview, param: &Var) -> bool {
        let view = view.resolve();
        let is_param = |term: &Term| term.resolve().same(&Term::var(param));
        match &view.kind {
            _ if is_param(&view) || !view.mentions(param) => true,
            Kind::Exists(binder) => only_had(&binder.body, data, param),
            Kind::Forall(binder) if binder.vars.is_empty() => only_had(&binder.body, data, param),
            Kind::App(Head::At, args) => is_param(&args[0]),
            Kind::App(Head::Tensor, parts) => parts.iter().all(|part| only_had(part, data, param)),
            Kind::App(Head::Data(other), args) => args.iter().enumerate().all(|(place, arg)| {
                let passes = other.body.get().map_or_else(
                    || other.id == data.id && data.params[place].id == param.id,
                    |body| body.covariant[place],
                );
                !arg.mentions(param) || (is_param(arg) && passes)
            }),
            _ => false,
        }
    }
    let mut cells: Vec<Term> = data.params.iter().map(|var| Term::var(var).cell()).collect();
    let mut fields = cases.iter().flat_map(|case| &case.fields);
    fields.clone().for_each(|field| bound_cells(field, &mut cells));
    !param.sort.is_index()
        && !cells.iter().any(|cell| cell.mentions(param))
        && fields.all(|field| only_had(field, data, param))
}

/// Everything that the group stores, and the contents of each of its views.
fn contents_of_group(
    heads: &[Rc<Dataview>],
    bodies: &[Vec<Constructor>],
    pos: Pos,
) -> Result<(Vec<Stored>, Vec<Vec<Content>>)> {
    let mut known: Vec<Vec<Content>> = vec![Vec::new(); heads.len()];
    for _ in 0..ROUNDS {
        let (mut all, mut grown) = (Vec::new(), known.clone());
        for (nth, (data, cases)) in heads.iter().zip(bodies).enumerate() {
            let first = all.len();
            if data.is_abstract {
                // It may stand for anything, so nothing follows about threads.
                let types =
                    data.params.iter().filter(|param| !param.sort.is_index()).map(Term::var).chain([Term::unit()]);
                all.extend(types.map(|ty| Stored { ty, address: None, hidden: true, borrow: None, is_layout: false }));
            }
            let contents_of =
                |id: u32| heads.iter().position(|head| head.id == id).map_or(Vec::new(), |nth| known[nth].clone());
            cases.iter().flat_map(|case| &case.fields).for_each(|field| stored(field, &contents_of, &mut all));
            cases.iter().for_each(|case| stated_cells(&case.vars, &mut all));
            for Stored { ty, address, hidden, is_layout, .. } in &all[first..] {
                let holds = |param: &Var| {
                    address.as_ref().is_some_and(|at| {
                        matches!(param.sort, Sort::Addr(_)) && Term::var(param).cell().same(&at.cell())
                    })
                };
                let content = Content {
                    ty: if ty.is_view() { ty.clone() } else { ty.erased() },
                    at: data.params.iter().position(holds),
                    hidden: *hidden,
                    is_layout: *is_layout,
                };
                if !grown[nth].iter().any(|old| {
                    old.ty.same(&content.ty)
                        && old.at == content.at
                        && (old.hidden, old.is_layout) == (content.hidden, content.is_layout)
                }) {
                    grown[nth].push(content);
                }
            }
        }
        if grown.iter().zip(&known).all(|(new, old)| new.len() == old.len()) {
            return Ok((all, known));
        }
        if grown.iter().any(|contents| contents.len() > 500) {
            break;
        }
        known = grown;
    }
    fail(Code::Limit, pos, "this view stores ever larger types as it recurses")
}
