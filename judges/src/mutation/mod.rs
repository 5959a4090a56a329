//! Mutants of the project's own programs. One that is still accepted must compile, unless only rustc
//! could see what is wrong with it, and run with no memory error.
//!
//! Compiling is what costs, so accepted mutants of different functions share one copy of their source: a pack.
//! A pack that goes wrong is narrowed down to the mutant at fault.

mod refusal;
mod screen;
mod subject;

use crate::batch::{Batch, Diagnostic, Ending, Mode, printed};
use crate::checker::{Checker, Verdict};
use crate::corpus::corpus;
use crate::edits::{Edit, apply, edits, items_at};
use crate::random::Random;
use crate::report::Report;
use screen::Screen;
use std::sync::Mutex;
use std::time::Duration;
use subject::Subject;

pub use refusal::excuse;

const PACK: usize = 12;
/// A pack of this size is not halved, but taken apart.
const SMALL_PACK: usize = 4;
const BATCH: usize = 40;
/// One in so many of the screen's refusals is confirmed on the whole block.
const AUDIT: usize = 32;

/// Processor time: for a first run without valgrind, for a case that ends in that, and for one that does not.
const FIRST_RUN: Duration = Duration::from_millis(50);
const FULL_RUN: Duration = Duration::from_secs(2);
const ENDLESS_RUN: Duration = Duration::from_millis(500);

type Pack<'a> = Vec<&'a Edit>;

/// About `count` mutants, shared equally among the sources whose names contain `only`.
pub fn judge(seed: u64, count: usize, only: &str, mode: Mode) -> Result<Report, String> {
    let subjects = corpus().into_iter().filter(|source| source.name.contains(only)).map(Subject::new);
    let mut subjects: Vec<Subject> = subjects.filter_map(Result::transpose).collect::<Result<_, _>>()?;
    // A short source may run out of mutants, and then leaves its share to the longer ones.
    subjects.sort_by_key(|subject| subject.text.len());
    let (mut work, mut left) = (Vec::new(), count);
    for (nth, subject) in subjects.iter().enumerate() {
        let mut edits = edits(&subject.text, &subject.blocks, &mut Random::new(seed, nth as u64));
        edits.truncate(left / (subjects.len() - nth));
        left -= edits.len();
        work.push((subject, edits));
    }
    let (work, report) = (Mutex::new(work), Mutex::new(Report::default()));
    let next = || work.lock().expect("no worker panics").pop();
    let worker = || {
        while let Some((subject, edits)) = next() {
            let part = judge_subject(subject, &edits, mode);
            report.lock().expect("no worker panics").absorb(part);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(worker);
        }
    });
    Ok(report.into_inner().expect("no worker panics"))
}

fn judge_subject(subject: &Subject, edits: &[Edit], mode: Mode) -> Report {
    let screens = subject.blocks.iter().map(|block| Screen::new(&subject.text, block.clone())).collect();
    let mut trial = Trial { subject, mode, screens, checker: Checker::default(), report: Report::default() };
    let accepted = edits.iter().filter(|edit| trial.is_accepted(edit)).collect();
    if let Err(error) = trial.run(accepted) {
        trial.report.faults.push(format!("{}: {error}", subject.name));
    }
    trial.report.count("sources");
    // A long run shows its faults and figures as it goes.
    eprintln!("== {}\n{}", subject.name, trial.report);
    trial.report
}

struct Trial<'a> {
    subject: &'a Subject,
    mode: Mode,
    /// One for each block.
    screens: Vec<Screen<'a>>,
    checker: Checker,
    report: Report,
}

impl Trial<'_> {
    fn is_accepted(&mut self, edit: &Edit) -> bool {
        self.report.count("mutants checked");
        match self.verdict(edit) {
            Ok(verdict) if verdict.is_accepted() => {
                self.report.count("accepted");
                return true;
            }
            Ok(verdict) if verdict.has("syntax") => self.report.count("refused by the parser"),
            Ok(_) => self.report.count("refused by the checker"),
            Err(fault) => self.fault(edit, &fault),
        }
        false
    }

    fn verdict(&mut self, edit: &Edit) -> Result<Verdict, String> {
        let Subject { text, blocks, .. } = self.subject;
        let nth = blocks.iter().position(|block| block.contains(&edit.bytes.start)).expect("edits are in blocks");
        let is_audited = self.report.total("mutants checked").is_multiple_of(AUDIT);
        let refusal = match self.screens[nth].refusal(edit, &mut self.checker) {
            Some(refusal) if !is_audited => return Ok(refusal),
            refusal => refusal,
        };
        let mutant =
            [&text[blocks[nth].start..edit.bytes.start], &edit.replacement, &text[edit.bytes.end..blocks[nth].end]];
        match (self.checker.check(&mutant.concat())?, refusal) {
            (verdict, Some(refusal)) if verdict.is_accepted() => {
                Err(format!("it is refused only when the other functions are holes: {:?}", refusal.errors))
            }
            (verdict, _) => Ok(verdict),
        }
    }

    fn run(&mut self, accepted: Pack) -> Result<(), String> {
        // The empty pack is the source itself, which must finish for the rest to mean anything.
        let mut packs: Vec<Pack> = vec![Vec::new()];
        for edit in accepted {
            match packs[1..]
                .iter_mut()
                .find(|pack| pack.len() < PACK && pack.iter().all(|other| other.item != edit.item))
            {
                Some(pack) => pack.push(edit),
                None => packs.push(vec![edit]),
            }
        }
        while !packs.is_empty() {
            let batch = packs.drain(..packs.len().min(BATCH)).collect();
            packs.extend(self.run_batch(batch)?);
        }
        Ok(())
    }

    /// Returns what is still to be tried.
    fn run_batch<'e>(&mut self, packs: Vec<Pack<'e>>) -> Result<Vec<Pack<'e>>, String> {
        let texts: Vec<String> =
            packs.iter().map(|pack| apply(&self.subject.text, pack) + &self.subject.driver).collect();
        let batch = Batch::compile(&self.subject.shared, &texts, self.mode)?;
        let (mut left, mut compiled) = (Vec::new(), Vec::new());
        for (nth, pack) in packs.iter().enumerate() {
            match batch.refused.get(&nth) {
                Some(errors) if pack.is_empty() => return Err(printed(errors)),
                Some(errors) => left.extend(self.refused(pack, &texts[nth], errors)),
                None if self.mode == Mode::Check => self.report.add("compiled", pack.len()),
                None => compiled.push((nth, FIRST_RUN)),
            }
        }
        // A mutant that stops the run hides the rest of its pack. It is found without valgrind, which is slow.
        let mut timed = Vec::new();
        for (&(nth, _), run) in compiled.iter().zip(batch.run(&compiled, Mode::Plain)?) {
            match (run.ending, packs[nth].len()) {
                (Ending::Exhausted | Ending::Aborted | Ending::Panicked, 2..) => left.extend(divide(&packs[nth])),
                (Ending::Exhausted, 1) => timed.push((nth, ENDLESS_RUN)),
                _ => timed.push((nth, FULL_RUN)),
            }
        }
        for (&(nth, _), run) in timed.iter().zip(batch.run(&timed, self.mode)?) {
            let is_well = run.ending == Ending::Finished || run.ending == Ending::Leaked && self.subject.may_leak;
            match &packs[nth][..] {
                [] if is_well => {}
                [] => return Err(format!("it ends badly with no mutation: {:?}", run.ending)),
                pack if is_well => self.report.add("compiled, and run to the end", pack.len()),
                [edit] => self.ended_early(edit, run.ending),
                pack => left.extend(divide(pack)),
            }
        }
        Ok(left)
    }

    fn ended_early(&mut self, edit: &Edit, ending: Ending) {
        match ending {
            Ending::Panicked | Ending::Aborted => self.report.count("compiled, and run until a panic or an abort"),
            Ending::Exhausted => self.report.count("compiled, and run until time or space ran out"),
            Ending::MemoryError(error) => self.fault(edit, &error),
            Ending::Leaked | Ending::Finished => self.fault(edit, "it leaks"),
        }
    }

    /// An error is judged only when one mutant can be blamed for it, so those under suspicion are tried alone.
    fn refused<'e>(&mut self, pack: &[&'e Edit], text: &str, errors: &[Diagnostic]) -> Vec<Pack<'e>> {
        if let [edit] = pack {
            let excuses =
                errors.iter().map(|error| excuse(text, error).map_err(|fault| format!("{fault}\n{}", error.0)));
            match excuses.collect::<Result<Vec<_>, _>>() {
                Ok(excuses) => {
                    self.report.count("refused by rustc");
                    self.report.count(&format!(
                        "refused by rustc for {}: {}",
                        excuses[0],
                        errors[0].code().unwrap_or("no code")
                    ));
                }
                Err(fault) => self.fault(edit, &fault),
            }
            return Vec::new();
        }
        let items = items_at(text, &errors.iter().filter_map(|error| error.byte(text)).collect::<Vec<_>>());
        let (suspects, others): (Pack, Pack) = pack.iter().partition(|edit| items.contains(&edit.item));
        if suspects.is_empty() {
            return divide(pack);
        }
        suspects.into_iter().map(|edit| vec![edit]).chain(Some(others).filter(|others| !others.is_empty())).collect()
    }

    fn fault(&mut self, edit: &Edit, fault: &str) {
        self.report.faults.push(format!("{}, {}\n{fault}", self.subject.name, edit.describe(&self.subject.text)));
    }
}

fn divide<'e>(pack: &[&'e Edit]) -> Vec<Pack<'e>> {
    pack.chunks(if pack.len() <= SMALL_PACK { 1 } else { pack.len().div_ceil(2) }).map(<[_]>::to_vec).collect()
}
