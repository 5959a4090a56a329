//! What holds at the head of a loop: the written invariant, bounds that are guessed and then proved, and the views
//! that the loop leaves as they were.

use super::chain::is_simple;
use super::locals::{Flow, Owned};
use super::loops::Count;
use super::names::Meaning;
use super::pattern::has_own_indices;
use super::{Checker, Step, Stop};
use crate::ir::{LocalId, Operand};
use crate::name::Name;
use crate::statics::decl::{Role, field_address};
use crate::statics::{Head, Kind, Sort, Subst, Term, Var, next_id};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Loop, LoopHead};
use crate::syntax::source::Pos;
use crate::views::{Held, Want, base, has_invariant};

/// Pairs of integers are compared only if there are at most this many.
pub(super) const MAX_COMPARED: usize = 6;

/// What the passes so far have shown of a loop.
#[derive(Default)]
pub struct Plan {
    /// The variables and cells whose indices change.
    pub variables: Vec<LocalId>,
    pub cells: Vec<Term>,
    /// The structs whose invariant does not hold at the head.
    pub broken: Vec<Term>,
    /// The guesses that failed, by their text.
    pub refuted: Vec<String>,
    pub is_revised: bool,
}

pub struct Invariant {
    /// The type that each changing variable has at the head.
    pub variables: Vec<(LocalId, Term)>,
    /// For a pointer among them: where it started, and how far it has come.
    pub steps: Vec<(LocalId, Term, Var)>,
    /// The values of the changing cells there.
    pub cell_values: Vec<Var>,
    pub cell_views: Vec<Term>,
    pub written: Term,
    pub guesses: Vec<Term>,
    pub unchanged: Vec<Held>,
    pub flow: Flow,
    pub pos: Pos,
}

/// The indices that a variable of this type is followed by.
pub(super) fn own_indices(ty: &Term) -> Vec<Term> {
    let ty = ty.resolve();
    if !has_own_indices(&ty) {
        Vec::new()
    } else if let Some((Head::Ref(_), [_, target])) = ty.as_app() {
        target.resolve().indices().to_vec()
    } else {
        ty.indices().to_vec()
    }
}

/// The same type with new variables for those indices.
fn refreshed(ty: &Term, name: Name, vars: &mut Vec<Var>) -> Term {
    let ty = ty.resolve();
    let Some((head, args)) = ty.as_app().filter(|_| has_own_indices(&ty)) else { return ty };
    if let Head::Ref(_) = head {
        return Term::app(head.clone(), vec![args[0].clone(), refreshed(&args[1], name, vars)]);
    }
    let plain = head.unindexed(args.len());
    let fresh = args[plain..].iter().enumerate().map(|(nth, index)| {
        let name = match head {
            Head::Struct(record) => Name::new(&format!("{name}.{}", record.indices()[nth].name)),
            Head::Slice => Name::new(&format!("{name}.len()")),
            _ => name,
        };
        vars.push(Term::new_var(name, index.sort()));
        Term::var(&vars[vars.len() - 1])
    });
    Term::app(head.clone(), args[..plain].iter().cloned().chain(fresh).collect())
}

fn owner_of(address: &Term) -> Option<Term> {
    if let Kind::App(Head::Field(..), args) = &address.kind { Some(args[0].clone()) } else { None }
}

impl Invariant {
    /// Maps the head's variables to what they are now; for cells, that is left to matching.
    pub(super) fn now(&self, flow: &Flow) -> Subst {
        let mut subst = Subst::default();
        for (local, ty) in &self.variables {
            for (var, value) in own_indices(ty).iter().zip(flow.type_of(*local).map_or(Vec::new(), own_indices)) {
                var.as_var().inspect(|var| subst.insert(var, value));
            }
        }
        for (local, start, steps) in &self.steps {
            let now = flow.type_of(*local).map_or(Vec::new(), own_indices);
            now.iter().for_each(|now| subst.insert(steps, now.solved().minus(start)));
        }
        self.cell_values.iter().for_each(|var| drop(subst.infer(var)));
        subst
    }

    pub(super) fn goals(&self, subst: &mut Subst) -> Vec<(Term, Want)> {
        self.cell_views.iter().map(|view| (subst.apply(view), Want::Own)).collect()
    }
}

impl Checker {
    pub(super) fn first_plan(&self, syntax: &Loop, count: Option<&Count>) -> Plan {
        let mut plan = Plan { variables: count.iter().map(|count| count.0).collect(), ..Plan::default() };
        for (name, _) in &syntax.assigned {
            if let Some(Meaning::Variable(local)) = self.names.get(*name).map(|binding| &binding.meaning)
                && !plan.variables.contains(local)
            {
                plan.variables.push(*local);
            }
        }
        plan
    }

    /// Proves the invariant on entry, and leaves the checker at the head of any iteration.
    pub(super) fn establish(
        &mut self,
        syntax: &Loop,
        count: Option<&Count>,
        plan: &mut Plan,
        pos: Pos,
    ) -> Step<Invariant> {
        let pos = syntax.invariant.as_ref().map_or(Pos { last: pos.first, ..pos }, |written| written.pos);
        self.settle_open_types(plan, pos)?;
        let (variables, cell_values, cell_views, guesses, unchanged) = Default::default();
        let mut invariant = Invariant {
            variables,
            steps: Vec::new(),
            cell_values,
            cell_views,
            written: Term::atom(Head::Tensor),
            guesses,
            unchanged,
            flow: Flow::default(),
            pos,
        };
        for &local in &plan.variables {
            if let Some(ty) = self.flow.type_of(local).filter(|_| !self.flow.moved.iter().any(|moved| moved.0 == local))
            {
                let name = self.name_of(&Operand::Local(local));
                let mut changes = syntax.assigned.iter().filter(|entry| entry.0 == name).peekable();
                let is_stepped = changes.peek().is_some() && changes.all(|entry| entry.1.is_some());
                let head = match ty.resolve().as_app() {
                    // A pointer that only takes steps stays in its array.
                    Some((Head::Ptr, [start])) if is_stepped => {
                        let steps = Term::new_var(Name::new(&format!("steps({name})")), Sort::Int);
                        invariant.steps.push((local, start.solved(), steps.clone()));
                        Term::app(Head::Ptr, vec![start.plus(&Term::var(&steps))])
                    }
                    _ => refreshed(ty, name, &mut Vec::new()),
                };
                invariant.variables.push((local, head));
            }
        }
        let entered = self
            .describe_cells(&mut invariant, plan)
            .and_then(|()| self.read_invariant(syntax, count, &mut invariant))
            .and_then(|()| self.enter_loop(syntax, &mut invariant, plan));
        if let Err(Stop::Error(_)) = &entered {
            self.break_a_struct(plan);
        }
        entered.map(|()| invariant)
    }

    /// The body is checked once, so what it learns late must not be news to its start: a type that is still open
    /// cannot turn out to be refined, and a variable that is assigned may already hold something to drop.
    fn settle_open_types(&mut self, plan: &Plan, pos: Pos) -> Step<()> {
        let variables = self.flow.types.iter().map(|entry| entry.1.clone());
        for ty in variables
            .chain(self.views.held().iter().map(|held| held.view.clone()))
            .filter(|ty| ty.has_meta)
            .collect::<Vec<Term>>()
        {
            self.views.logic.pin(&ty);
            self.reason(pos, |views| views.logic.narrow_to_plain(&ty, false))?;
        }
        for &local in &plan.variables {
            let is_known = self.flow.owned.iter().any(|owned| owned.local == local)
                || self.flow.moved.iter().any(|moved| moved.0 == local);
            if !is_known {
                self.own(&Operand::Local(local), &self.locals[local].ty.clone());
                self.flow.doubt(local);
            }
            // One that has been moved may be filled again in some turn.
            let ty = self.locals[local].ty.clone();
            if ty.needs_drop() && !ty.is_linear() && self.flow.owned.iter().all(|owned| owned.local != local) {
                self.flow.owned.push(Owned { local, ty, is_doubtful: true });
            }
        }
        Ok(())
    }

    /// Gives up on one struct's being whole at the head.
    pub(super) fn break_a_struct(&mut self, plan: &mut Plan) {
        let whole = plan
            .cells
            .iter()
            .filter_map(owner_of)
            .find(|owner| has_invariant(&owner.cell()) && !plan.broken.iter().any(|broken| broken.same(owner)));
        plan.is_revised |= whole.is_some();
        plan.broken.extend(whole);
    }

    fn describe_cells(&mut self, invariant: &mut Invariant, plan: &Plan) -> Step<()> {
        let mut owners: Vec<Term> = Vec::new();
        for address in &plan.cells {
            let owner = owner_of(address)
                .filter(|owner| has_invariant(&owner.cell()) && !plan.broken.iter().any(|broken| broken.same(owner)));
            match owner {
                Some(owner) if owners.iter().any(|known| known.same(&owner)) => {}
                Some(owner) => owners.push(owner),
                None => {
                    let content = self.cell_content(address, invariant.pos)?;
                    let content = match has_own_indices(&content) {
                        true => refreshed(&content, Name::new(&address.to_string()), &mut invariant.cell_values),
                        false => content.widened(),
                    };
                    invariant.cell_views.push(Term::at(content, address.clone()));
                }
            }
        }
        for owner in owners {
            let ty = owner.cell().erased();
            let Kind::App(head @ Head::Struct(record), generics) = &ty.kind else { continue };
            let mut args = generics.clone();
            for field in
                (0..record.fields().len()).filter(|&field| matches!(record.fields()[field].role, Role::Index(_)))
            {
                let address = field_address(record, generics, &owner, field);
                let mut content = self.cell_content(&address, invariant.pos)?;
                if plan.cells.iter().any(|cell| cell.same(&address)) {
                    content = refreshed(&content, Name::new(&address.to_string()), &mut invariant.cell_values);
                }
                args.extend(content.indices().iter().cloned());
            }
            if args.len() == generics.len() + record.indices().len() {
                invariant.cell_views.push(Term::at(Term::app(head.clone(), args), owner));
            }
        }
        Ok(())
    }

    fn cell_content(&mut self, address: &Term, pos: Pos) -> Step<Term> {
        let place = self.reason(pos, |views| views.isolate(address, &Want::Own))?;
        Ok(self.views.name_content(place, Name::new(&address.to_string())).unwrap_or_else(Term::unit))
    }

    /// Reads the written invariant and the condition as they are at the head. Nothing that is held changes.
    fn read_invariant(&mut self, syntax: &Loop, count: Option<&Count>, invariant: &mut Invariant) -> Step<()> {
        let (snapshot, flow, facts, pos) =
            (self.views.snapshot(), self.flow.clone(), self.views.logic.fact_count(), invariant.pos);
        let mut subst = invariant.now(&self.flow);
        let read = self.reason(pos, |views| views.take_all(invariant.goals(&mut subst), Vec::new())).and_then(|()| {
            self.assume_head(invariant);
            if let Some(written) = &syntax.invariant {
                invariant.written = self.elaborate(|statics| {
                    statics.subjects_first = true;
                    statics.view(written)
                })?;
            }
            match (&syntax.head, count) {
                (LoopHead::While(test), _) => self.guess_from(test, &mut invariant.guesses),
                (_, Some((counter, end))) => invariant.guesses.extend(
                    self.flow.type_of(*counter).zip(end.integer()).map(|(ty, end)| own_indices(ty)[0].le(&end.1)),
                ),
                _ => {}
            }
            Ok(())
        });
        self.views.restore_held(&snapshot);
        self.views.logic.split_off_facts(facts);
        self.flow = flow;
        read
    }

    pub(super) fn assume_head(&mut self, invariant: &Invariant) {
        for (local, ty) in &invariant.variables {
            let ty = self.views.logic.index(ty, self.name_of(&Operand::Local(*local)));
            self.follow(*local, &ty);
        }
        for view in &invariant.cell_views {
            view.as_app().inspect(|(_, args)| drop(self.views.logic.index(&args[0], Name::new("_"))));
            self.views.add(view);
        }
    }

    /// A loop that runs while `a < b` usually stops at `a == b`.
    fn guess_from(&mut self, test: &Expr, guesses: &mut Vec<Term>) {
        let ExprKind::Binary(op, left, right) = &test.kind else { return };
        if *op == BinaryOp::And {
            return [left, right].iter().for_each(|side| self.guess_from(side, guesses));
        }
        if !is_simple(test) {
            return;
        }
        let (checkpoint, since) = (self.checkpoint(), next_id());
        let sides = [left, right].map(|side| {
            self.eval_data(side, None).ok().and_then(|data| data.address().or_else(|| Some(data.integer()?.1)))
        });
        self.roll_back(&checkpoint);
        let [Some(a), Some(b)] =
            sides.map(|side| side.filter(|side| !side.has_variable_after(since) && !side.has_meta))
        else {
            return;
        };
        let origin = if a.is_address() { base(&a) } else { Term::int(0) };
        let (a, b) = (a.minus(&origin), b.minus(&origin));
        if b.contains(&mut |part| part.is_address()) {
            return;
        }
        match op {
            BinaryOp::Lt => guesses.push(a.le(&b)),
            BinaryOp::Le => guesses.push(a.le(&b.offset(1))),
            BinaryOp::Gt => guesses.push(b.le(&a)),
            BinaryOp::Ge => guesses.push(b.le(&a.offset(1))),
            BinaryOp::Ne => guesses.extend([a.le(&b), b.le(&a)]),
            _ => {}
        }
    }
}

impl Stop {
    pub fn noting(self, text: &str) -> Stop {
        if let Stop::Error(error) = self { Stop::Error(error.note(text)) } else { self }
    }
}
