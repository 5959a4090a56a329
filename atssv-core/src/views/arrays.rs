//! Gathering an array from the runs of cells that are held, by arithmetic on their bounds.

use super::rules::{base, may_share_allocation};
use super::{Held, Mode, Views, Want};
use crate::logic::{Attempt, Fact, Failure};
use crate::statics::{Head, Kind, Term};

/// How many pieces one array may take. The budget of steps usually ends a search long before.
const ROUNDS: usize = 10_000;
const RESHAPINGS: usize = 64;

impl Views {
    pub(super) fn take_array(&mut self, content: &Term, length: &Term, start: &Term, want: &Want) -> Attempt<()> {
        let wanted = self.array_of(content, length, start);
        if self.take_as_written(&wanted, start, want) {
            return Ok(());
        }
        // Several pieces need a type that all of them have.
        let widen = std::mem::replace(&mut self.logic.widen, true);
        let gathered = match length.open_index() {
            Some(_) => self.take_longest(content, length, start, want),
            None => self.gather(content, length, start, want),
        };
        self.logic.widen = widen;
        gathered.map_err(|miss| Failure::Missing(wanted.solved(), miss).into())
    }

    /// Takes an array that starts at the same address as written and is as long.
    fn take_as_written(&mut self, wanted: &Term, start: &Term, want: &Want) -> bool {
        let Kind::App(_, args) = &wanted.kind else { return false };
        (0..self.held().len()).any(|place| {
            let fits =
                |(_, length, at): (&Term, &Term, &Term)| at.solved().same(start) && length.solved().same(&args[1]);
            self.held()[place].array().is_some_and(fits)
                && self.attempt(|views| views.take_at(place, wanted, want)).is_ok()
        })
    }

    /// Each round looks at all that is held.
    fn cost_of_round(&self) -> u64 {
        10 + 20 * self.held().len() as u64
    }

    /// The runs that could supply cells of `content` near `address`, those with its base first.
    fn runs_near(&self, content: &Term, address: &Term, want: &Want) -> Vec<(usize, Term, Term)> {
        let suits = |had: &Term| match &content.resolve().kind {
            Kind::App(Head::Top, _) => self.logic.can_forget(had),
            _ => !had.is_top() || content.resolve().as_meta().is_some(),
        };
        let mut runs = Vec::new();
        for (place, held) in self.held().iter().enumerate().filter(|(_, held)| want.admits(&held.mode)) {
            if let Some((had, length, start)) =
                held.run().filter(|run| suits(&run.0) && may_share_allocation(&run.2, address))
            {
                runs.push((
                    (!base(&start).same(&base(address)), had.is_top() != content.is_top()),
                    place,
                    length,
                    start,
                ));
            }
        }
        runs.sort_by_key(|run| run.0);
        runs.into_iter().map(|(_, place, length, start)| (place, length, start)).collect()
    }

    /// Takes `count` cells of the run at `place`, from `offset`.
    fn take_part(&mut self, place: usize, content: &Term, offset: &Term, count: &Term, want: &Want) -> Attempt<()> {
        let Some((_, _, start)) = self.held()[place].run() else { return Err(Failure::Limit.into()) };
        if self.held()[place].cell().is_some() {
            self.logic.require_all(&[offset.equals(&Term::int(0)), count.equals(&Term::int(1))])?;
            return self.take_at(place, &Term::at(content.clone(), start), want);
        }
        let part = self.carve(place, offset, Some(count))?;
        self.take_at(part, &self.array_of(content, count, &start.plus(offset)), want)
    }

    fn gather(&mut self, content: &Term, length: &Term, start: &Term, want: &Want) -> Result<(), Option<Box<Failure>>> {
        let (mut at, mut left, zero) = (start.solved(), length.solved(), Term::int(0));
        let (mut used, mut miss, mut reshapings): (Vec<u32>, _, _) = (Vec::new(), None, 0);
        'rounds: for _ in 0..ROUNDS {
            self.logic.spend(self.cost_of_round()).map_err(Some)?;
            if self.logic.holds(&left.equals(&zero)) {
                return Ok(());
            }
            let mut runs = self.runs_near(content, &at, want);
            let misses = |size: &Term, from: &Term| {
                let offset = at.minus(from).as_int();
                offset.is_some_and(|offset| offset < 0 || size.as_int().is_some_and(|size| offset > size))
            };
            runs.retain(|run| !misses(&run.1, &run.2) && !used.contains(&self.held()[run.0].id));
            for (place, size, from) in &runs {
                let offset = at.minus(from);
                let is_cell = self.held()[*place].cell().is_some();
                let filled = if is_cell { Term::int(1).le(&left) } else { zero.le(&left) };
                if self.logic.holds(&Term::all(vec![zero.le(&offset), filled, offset.plus(&left).le(size)])) {
                    match self.attempt(|views| views.take_part(*place, content, &offset, &left, want)) {
                        Ok(()) => return Ok(()),
                        Err(failure) => miss = Some(failure),
                    }
                }
            }
            for (place, size, from) in &runs {
                let (offset, id) = (at.minus(from), self.held()[*place].id);
                let rest = size.minus(&offset);
                if rest.as_int() != Some(0)
                    && self.logic.holds(&Term::all(vec![zero.le(&offset), zero.le(&rest), rest.le(&left)]))
                    && !self.logic.plainly_holds(&rest.equals(&zero))
                    && self.attempt(|views| views.take_part(*place, content, &offset, &rest, want)).is_ok()
                {
                    used.push(id);
                    (at, left) = (from.plus(size), left.minus(&rest));
                    continue 'rounds;
                }
            }
            if self.split_struct(&at, want).is_some() && self.logic.holds(&zero.lt(&left)) {
                self.fold_struct(&Term::at(content.clone(), at.clone()), want).map_err(Some)?;
                (at, left) = (at.offset(1), left.offset(-1));
                continue;
            }
            let reshaped = self.open_enclosing_struct(&at, want, true)
                || self.unfold_near(&at, true)
                || self.coalesce(&at)
                || self.close_neighbour(&at)
                || self.unfold_near(&at, false);
            reshapings += 1;
            if !reshaped || reshapings > RESHAPINGS {
                break;
            }
        }
        self.note_undecided_bounds(content, &at, &left, want);
        Err(miss.or_else(|| self.nearest_miss(&at, &left)).or_else(|| self.wrong_content(content, &at)))
    }

    fn note_undecided_bounds(&mut self, content: &Term, at: &Term, left: &Term, want: &Want) {
        for (_, size, from) in self.runs_near(content, at, want) {
            if base(&from).same(&base(at)) {
                self.decide(&from.le(at));
                self.decide(&at.plus(left).le(&from.plus(&size)));
            }
        }
        self.decide(&left.equals(&Term::int(0)));
    }

    /// The mismatch, if the cell at `address` is held but holds something else.
    fn wrong_content(&mut self, content: &Term, address: &Term) -> Option<Box<Failure>> {
        let runs: Vec<(Term, Term, Term)> = self.held().iter().filter_map(Held::run).collect();
        let (had, ..) = runs.into_iter().find(|run| self.same_address(&run.2, address, false))?;
        self.logic.attempt(|logic| logic.content_subtype(&had, content)).err()
    }

    /// With no length given: takes all the cells from `start` on that hold `content`.
    fn take_longest(
        &mut self,
        content: &Term,
        length: &Term,
        start: &Term,
        want: &Want,
    ) -> Result<(), Option<Box<Failure>>> {
        let mut total = Term::int(0);
        let mut used: Vec<u32> = Vec::new();
        for _ in 0..ROUNDS {
            self.logic.spend(self.cost_of_round()).map_err(Some)?;
            let at = start.plus(&total);
            let mut runs = self.runs_near(content, &at, want);
            runs.retain(|run| !used.contains(&self.held()[run.0].id));
            if content.resolve().as_meta().is_some() || !used.is_empty() {
                let prefers_top = content.is_top();
                runs.sort_by_key(|run| self.held()[run.0].run().is_some_and(|run| run.0.is_top() != prefers_top));
            }
            let next = runs.iter().find_map(|(place, size, from)| {
                let (offset, id) = (at.minus(from), self.held()[*place].id);
                // Only the first piece may be entered part way.
                let reached = match used.is_empty() && self.held()[*place].array().is_some() {
                    true => Term::all(vec![Term::int(0).le(&offset), offset.le(size)]),
                    false => offset.equals(&Term::int(0)),
                };
                let rest = size.minus(&offset);
                let taken = rest.as_int() != Some(0)
                    && self.logic.holds(&reached)
                    && self.attempt(|views| views.take_part(*place, content, &offset, &rest, want)).is_ok();
                taken.then_some((id, rest))
            });
            match next {
                Some((id, size)) => {
                    used.push(id);
                    total = total.plus(&size);
                }
                None if used.is_empty()
                    && (self.unfold_near(&at, true) || self.open_enclosing_struct(&at, want, true)) => {}
                None if self.split_struct(&at, want).is_some() && self.close_struct(&at) => {}
                None => break,
            }
        }
        self.logic.unify_indices(&total, length).map_err(Some)
    }

    /// Takes every run of owned cells in `length` cells from `start`, whatever they hold: content, offset and count.
    pub fn take_runs(&mut self, start: &Term, length: &Term) -> Attempt<Vec<(Term, Term, Term)>> {
        let (mut runs, mut total) = (Vec::new(), Term::int(0));
        for _ in 0..ROUNDS {
            self.logic.spend(self.cost_of_round())?;
            let at = start.plus(&total);
            let held: Vec<(usize, (Term, Term, Term))> = self.owned_runs();
            let mut starting =
                held.into_iter().filter(|(_, run)| may_share_allocation(&run.2, &at)).collect::<Vec<_>>();
            starting.sort_by_key(|(_, run)| (!run.2.same(&at), run.0.is_top()));
            let fits = |views: &mut Views, run: &(Term, Term, Term)| {
                views.same_address(&run.2, &at, true) && views.logic.holds(&total.plus(&run.1).le(length))
            };
            match starting.into_iter().find(|(_, run)| fits(self, run)) {
                Some((place, (content, count, _))) => {
                    self.consume(place);
                    runs.push((content, total.clone(), count.clone()));
                    total = total.plus(&count);
                }
                None if self.logic.holds(&total.equals(length)) => return Ok(runs),
                None if self.unfold_near(&at, true) || self.close_struct(&at) || self.unfold_near(&at, false) => {}
                None => break,
            }
        }
        let missing = self.array_of(&Term::atom(Head::Top), &length.minus(&total), &start.plus(&total));
        Err(Failure::Missing(missing, None).into())
    }

    fn owned_runs(&self) -> Vec<(usize, (Term, Term, Term))> {
        let owned = self.held().iter().enumerate().filter(|(_, held)| matches!(held.mode, Mode::Own));
        owned.filter_map(|(place, held)| Some((place, held.run()?))).collect()
    }

    /// Whether `address` lies in, or at the end of, cells that were once laid out: so it is aligned, and not null.
    pub fn is_placed(&mut self, address: &Term) -> bool {
        let start = base(address);
        let is_block = |fact: &Fact| matches!(fact.term.as_app(), Some((Head::Block, [at, _])) if at.same(&start));
        let is_sibling = |held: &Held| match (&start.kind, held.cell().map(|cell| &cell.1.kind)) {
            (Kind::App(Head::Field(..), mine), Some(Kind::App(Head::Field(..), theirs))) => mine[0].same(&theirs[0]),
            _ => false,
        };
        if let Some((_, count)) = self.origins.iter().find(|origin| origin.0.same(&start)) {
            let offset = address.solved().minus(&start);
            let within = Term::all(vec![Term::int(0).le(&offset), offset.le(count)]);
            return self.logic.plainly_holds(&within) || self.spans(&start, address);
        }
        let is_origin = self.logic.facts().iter().any(is_block) || self.held().iter().any(is_sibling);
        is_origin && (start.same(&address.solved()) || self.spans(&start, address))
    }

    /// Whether live cells reach without a gap from `from` to `to`, so that both lie in one allocation.
    pub fn spans(&mut self, from: &Term, to: &Term) -> bool {
        let runs: Vec<(Term, Term, Term)> = self.held().iter().filter_map(Held::run).collect();
        let runs: Vec<&(Term, Term, Term)> = runs.iter().filter(|run| base(&run.2).same(&base(from))).collect();
        let is_continuation =
            |start: &Term| runs.iter().any(|run| !run.2.same(start) && run.2.plus(&run.1).same(start));
        for first in runs.iter().filter(|run| !is_continuation(&run.2)).take(3) {
            let (mut end, mut rest) = (first.2.clone(), runs.clone());
            while let Some(next) = rest.iter().position(|run| run.2.same(&end)) {
                end = end.plus(&rest.swap_remove(next).1);
            }
            let within = [from, to].iter().flat_map(|at| [first.2.le(at), at.le(&end)]).collect();
            if self.logic.plainly_holds(&Term::all(within)) {
                return true;
            }
        }
        false
    }
}
