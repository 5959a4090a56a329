//! Settles the cells of a declaration's addresses, and finds what its views keep in memory.

use super::Elaborator;
use crate::name::Name;
use crate::statics::decl::{Content, bind};
use crate::statics::{Head, Kind, Sort, Term, Var};

/// A type that a view or a type keeps in memory.
#[derive(Clone)]
pub struct Stored {
    pub ty: Term,
    /// The cell that holds it, if that is visible from outside.
    pub address: Option<Term>,
    pub hidden: bool,
    /// The lifetime of the borrow that it lies under, and whether that is exclusive.
    pub borrow: Option<(Term, bool)>,
    /// It only gives a cell its size.
    pub is_layout: bool,
}

/// Lists what `term` stores. `contents_of` answers for a dataview, by its id, while it is being declared.
pub fn stored(term: &Term, contents_of: &dyn Fn(u32) -> Vec<Content>, into: &mut Vec<Stored>) {
    let within = |inner: &Term, into: &mut Vec<Stored>, adjust: &dyn Fn(&mut Stored)| {
        let first = into.len();
        stored(inner, contents_of, into);
        into[first..].iter_mut().for_each(adjust);
    };
    let term = term.resolve();
    let entry = |ty: &Term, address: Option<&Term>, hidden: bool| Stored {
        ty: ty.clone(),
        address: address.cloned(),
        hidden,
        borrow: None,
        is_layout: false,
    };
    match &term.kind {
        Kind::Exists(binder) | Kind::Forall(binder) => {
            stated_cells(&binder.vars, into);
            stored(&binder.body, contents_of, into);
        }
        Kind::Var(var) if matches!(var.sort, Sort::View) => into.push(entry(&term, None, false)),
        Kind::App(Head::At, args) => {
            into.push(entry(&args[0], Some(&args[1]), false));
            stored(&args[0], contents_of, into);
        }
        Kind::App(Head::Data(data), args) => {
            let mut subst = bind(&data.params, args);
            for content in data.body.get().map_or_else(|| contents_of(data.id), |body| body.contents.clone()) {
                let ty = subst.apply(&content.ty);
                if !ty.is_view() {
                    into.push(Stored {
                        is_layout: content.is_layout,
                        ..entry(&ty, content.at.map(|param| &args[param]), content.hidden)
                    });
                }
                // What a parameter stands for may store more.
                within(&ty, into, &|inner| inner.hidden |= content.hidden);
            }
        }
        Kind::App(Head::Borrowed(mutable), args) => {
            within(&args[1], into, &|inner| {
                inner.borrow =
                    Some(inner.borrow.take().map_or((args[0].clone(), *mutable), |(_, exclusive)| {
                        (args[0].clone(), *mutable && exclusive)
                    }));
            })
        }
        Kind::App(Head::Boxed | Head::Wand | Head::Fun(_), args) => {
            into.push(entry(&term.erased_if_function(), None, true));
            args.iter().for_each(|arg| within(arg, into, &|inner| inner.hidden = true));
        }
        // The reference's Rust type does not mention what these views hold.
        Kind::App(Head::Ref(_), args) => within(&args[1], into, &|inner| inner.hidden |= !inner.is_layout),
        Kind::App(_, args) if !term.sort().is_index() => args.iter().for_each(|arg| stored(arg, contents_of, into)),
        _ => {}
    }
}

/// A cell's layout may depend on a Rust type in ways that rustc must see, even if nothing is stored in it.
pub fn stated_cells(vars: &[Var], into: &mut Vec<Stored>) {
    let cells = vars.iter().map(|var| Term::var(var).cell().erased());
    // A parameter may yet be given such a type.
    let is_opaque = |part: &Term| match &part.kind {
        Kind::Var(var) => matches!(var.sort, Sort::Type | Sort::ViewType | Sort::Plain { .. }),
        kind => matches!(kind, Kind::App(Head::Rust { .. } | Head::Struct(_), _)),
    };
    let opaque = cells.filter(|cell| cell.contains(&mut |part| is_opaque(part)));
    into.extend(opaque.map(|ty| Stored { ty, address: None, hidden: false, borrow: None, is_layout: true }));
}

impl Term {
    fn erased_if_function(&self) -> Term {
        if self.is_view() { Term::unit() } else { self.erased() }
    }
}

impl Elaborator<'_> {
    /// The cell metas made so far that nothing has solved.
    fn open_cells(&self) -> Vec<Term> {
        let mut open: Vec<Term> = Vec::new();
        for cell in self.cells.iter().map(Term::resolve) {
            if cell.as_meta().is_some_and(|meta| meta.id >= self.first_id)
                && !open.iter().any(|known| known.same(&cell))
            {
                open.push(cell);
            }
        }
        open
    }

    /// Makes a variable of each open cell that `chosen` picks.
    pub(super) fn generalise_cells(&mut self, chosen: &dyn Fn(&Term) -> bool) -> Vec<Var> {
        let open = self.open_cells().into_iter().filter(|cell| chosen(cell));
        let vars = open.map(|cell| {
            let var = Term::new_var(Name::new("Cell"), Sort::Cell);
            cell.settle(&Term::var(&var));
            var
        });
        vars.collect()
    }

    /// Gives each open cell that holds something the union of what it holds.
    pub(super) fn close_cells(&mut self, contents: &[Stored]) {
        for cell in self.open_cells() {
            let here = |content: &&Stored| content.address.as_ref().is_some_and(|address| address.cell().same(&cell));
            let types: Vec<Term> =
                contents.iter().filter(here).map(|content| content.ty.erased()).filter(|ty| !ty.is_top()).collect();
            if !types.is_empty() {
                cell.settle(&Term::app(Head::Union, types));
            }
        }
    }

    pub(super) fn default_cells(&mut self, cell: &Term) {
        self.open_cells().iter().for_each(|open| open.settle(cell));
    }
}

pub fn is_cell_of(params: &[Var], cell: &Term) -> bool {
    params.iter().any(|param| Term::var(param).cell().same(cell))
}

impl Term {
    /// Solves an open cell for good.
    pub fn settle(&self, value: &Term) {
        if let Some(meta) = self.as_meta() {
            *meta.value.borrow_mut() = Some(value.clone());
        }
    }
}
