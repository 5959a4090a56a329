//! Mutants of the project's own programs. One that is still accepted must compile, and run with no memory error.
//!
//! Compiling is what costs, so accepted mutants of different functions share one copy of their source: a pack.
//! A pack that goes wrong is narrowed down to the mutant at fault.

mod subject;

use crate::batch::{Ending, Fate, Mode, compile_and_run};
use crate::checker::Checker;
use crate::corpus::corpus;
use crate::edits::{Edit, apply, edits, items_at};
use crate::random::Random;
use crate::report::Report;
use std::collections::BTreeSet;
use std::sync::Mutex;
use subject::Subject;

const PACK: usize = 12;
/// A mutant that loops or aborts hides the rest of its pack, so such a pack is halved down to this size.
const CUT_SHORT: usize = 4;
const BATCH: usize = 40;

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
    let mut trial = Trial { subject, mode, checker: Checker::default(), report: Report::default() };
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
    checker: Checker,
    report: Report,
}

impl Trial<'_> {
    fn is_accepted(&mut self, edit: &Edit) -> bool {
        let text = &self.subject.text;
        let block =
            self.subject.blocks.iter().find(|block| block.contains(&edit.bytes.start)).expect("edits are in blocks");
        let mutant =
            [&text[block.start..edit.bytes.start], &edit.replacement, &text[edit.bytes.end..block.end]].concat();
        self.report.count("mutants checked");
        match self.checker.check(&mutant) {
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
            let batch: Vec<Pack> = packs.drain(..packs.len().min(BATCH)).collect();
            let texts: Vec<String> =
                batch.iter().map(|pack| apply(&self.subject.text, pack) + &self.subject.driver).collect();
            let fates = compile_and_run(&self.subject.shared, &texts, self.mode)?;
            for ((pack, text), fate) in batch.into_iter().zip(&texts).zip(fates) {
                packs.extend(match fate {
                    Fate::Ran(run) if pack.is_empty() => self.original(run.ending).map(|()| Vec::new())?,
                    Fate::Refused(errors) if pack.is_empty() => return Err(errors.concat()),
                    Fate::Ran(run) => self.ran(pack, run.ending),
                    Fate::Refused(errors) => self.refused(pack, text, &errors),
                });
            }
        }
        Ok(())
    }

    fn original(&self, ending: Ending) -> Result<(), String> {
        let is_well = ending == Ending::Finished || ending == Ending::Leaked && self.subject.may_leak;
        if is_well { Ok(()) } else { Err(format!("it ends badly with no mutation: {ending:?}")) }
    }

    /// Returns what is still to be tried.
    fn ran<'e>(&mut self, pack: Pack<'e>, ending: Ending) -> Vec<Pack<'e>> {
        let outcome = match ending {
            Ending::Leaked if !self.subject.may_leak => return self.narrow(pack, "it leaks"),
            Ending::MemoryError(error) => return self.narrow(pack, &error),
            Ending::Exhausted | Ending::Aborted if pack.len() > CUT_SHORT => return halves(pack),
            Ending::Finished | Ending::Leaked => "compiled, and run to the end",
            Ending::Panicked | Ending::Aborted => "compiled, and run until a panic or an abort",
            Ending::Exhausted => "compiled, and run until time or space ran out",
        };
        self.report.count("packs run");
        self.report.add(outcome, pack.len());
        Vec::new()
    }

    /// rustc may object to the Rust that a mutant holds, such as a name that is not in scope, but to nothing else.
    fn refused<'e>(&mut self, mut pack: Pack<'e>, text: &str, errors: &[String]) -> Vec<Pack<'e>> {
        let places: Vec<usize> = errors.iter().map(|error| place(text, error).unwrap_or(0)).collect();
        let is_generated = |place: usize| ["ats!", "atssv_rt::ats!"].iter().any(|call| text[place..].starts_with(call));
        if let Some(nth) = places.iter().position(|place| *place == 0 || is_generated(*place)) {
            return self.narrow(pack, &errors[nth]);
        }
        let (items, size) = (items_at(text, &places), pack.len());
        pack.retain(|edit| size > 1 && !items.contains(&edit.item));
        if pack.len() < size {
            let codes: BTreeSet<&str> = errors.iter().filter_map(|error| error.split(':').next()).collect();
            codes.iter().for_each(|code| self.report.count(&format!("packs refused with rustc's {code}")));
        }
        self.report.add("refused by rustc, at their own tokens", size - pack.len());
        match pack.len() {
            0 => Vec::new(),
            left if left < size => vec![pack],
            _ => halves(pack),
        }
    }

    fn narrow<'e>(&mut self, pack: Pack<'e>, fault: &str) -> Vec<Pack<'e>> {
        let [edit] = pack[..] else { return halves(pack) };
        self.fault(edit, fault);
        Vec::new()
    }

    fn fault(&mut self, edit: &Edit, fault: &str) {
        self.report.faults.push(format!("{}, {}\n{fault}", self.subject.name, edit.describe(&self.subject.text)));
    }
}

fn halves(mut pack: Pack) -> Vec<Pack> {
    vec![pack.split_off(pack.len() / 2), pack]
}

/// The byte that an error of rustc points at.
fn place(text: &str, error: &str) -> Option<usize> {
    let mut numbers = error.split_once("--> case_")?.1.lines().next()?.split(':').skip(1).map(str::parse::<usize>);
    let (line, column) = (numbers.next()?.ok()?, numbers.next()?.ok()?);
    let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    text[start..].char_indices().nth(column - 1).map(|(offset, _)| start + offset)
}
