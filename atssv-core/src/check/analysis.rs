//! Case analysis of a proof.

use super::proof::unwrap_mode;
use super::{Checker, Step, refuse};
use crate::elaborate::Global;
use crate::error::{Code, error};
use crate::explain::explain;
use crate::logic::{Failure, distribute};
use crate::statics::decl::Dataview;
use crate::statics::{Head, Kind, Subst, Term, Var};
use crate::syntax::ast::{Pattern, PatternKind};
use crate::syntax::source::Pos;
use crate::views::{Case, Mode, Proof, cases_of};
use std::rc::Rc;

/// A proof of a dataview, given up for analysis.
pub struct Analysis {
    pub view: Term,
    pub mode: Mode,
    pub data: Rc<Dataview>,
    pub cases: Vec<Case>,
}

impl Checker {
    pub(super) fn analyse(&mut self, proof: &Proof, pos: Pos) -> Step<Analysis> {
        let mut view = self.eliminate(proof, &[], self.views.pos)?;
        if let Kind::Exists(_) = distribute(&view).kind {
            let inner = self.views.add(&view);
            view = self.eliminate(&inner, &[], pos)?;
        }
        let (mode, inner) = unwrap_mode(&view);
        let Some((Head::Data(data), args)) =
            inner.as_app().filter(|app| !matches!(app.0, Head::Data(data) if data.is_abstract))
        else {
            return refuse(Code::Mismatch, pos, format!("`{view}` is not a dataview, so it has no constructors"));
        };
        self.views.logic.pin(&inner);
        Ok(Analysis { cases: cases_of(data, args, &mut Vec::new()), data: data.clone(), view, mode })
    }

    /// Which constructor of the analysed view a pattern names, and the patterns for its fields.
    pub(super) fn case_of<'a>(
        &self,
        analysis: &Analysis,
        pattern: &'a Pattern,
    ) -> Step<Option<(usize, &'a [Pattern])>> {
        let PatternKind::Constructor(path, fields) = &pattern.kind else { return Ok(None) };
        let (name, fields) = (path.segments[0].name, fields.as_deref().unwrap_or_default());
        match self.scope.globals.get(name.name) {
            Some(Global::Constructor(data, nth))
                if data.id == analysis.data.id && fields.len() == analysis.cases[*nth].fields.len() =>
            {
                Ok(Some((*nth, fields)))
            }
            Some(Global::Constructor(data, nth)) if data.id == analysis.data.id => refuse(
                Code::Arity,
                pattern.pos,
                format!("`{}` has {} fields", name.name, analysis.cases[*nth].fields.len()),
            ),
            Some(Global::Constructor(data, _)) => refuse(
                Code::Mismatch,
                pattern.pos,
                format!("`{}` makes a `{}`, but the proof is of `{}`", name.name, data.name.name, analysis.view),
            ),
            _ => Err(self.unbound(name)),
        }
    }

    pub(super) fn rule_out(&mut self, analysis: &Analysis, nth: usize, pos: Pos) -> Step<()> {
        let impossible = analysis.cases[nth].guard.negated();
        let Err(failure) = self.views.logic.require(&impossible, None) else { return Ok(()) };
        let name = analysis.data.body.get().map(|body| body.constructors[nth].name.name.text).unwrap_or_default();
        let is_limit = matches!(*failure, Failure::Unproved { gave_up: true, .. });
        let reason = explain(*failure, pos, &self.views);
        if is_limit {
            return Err(reason.into());
        }
        let mut refutable = error(
            Code::Refutable,
            pos,
            format!("a proof of `{}` may have been made by `{name}`, which is not matched", analysis.view),
        );
        refutable.notes = reason.notes;
        refutable
            .notes
            .iter_mut()
            .for_each(|note| note.text = note.text.replace("it is false when", "for example when"));
        Err(refutable.into())
    }

    /// With the case's guard assumed: holds its fields.
    pub(super) fn enter_case(&mut self, analysis: &Analysis, nth: usize, patterns: &[Pattern]) -> Step<()> {
        for (field, pattern) in analysis.cases[nth].fields.iter().zip(patterns) {
            self.views.pos = pattern.pos;
            let proof = self.views.add(&analysis.mode.wrap(field));
            self.destructure_proof(pattern, proof)?;
        }
        Ok(())
    }

    pub(super) fn unfold_by_pattern(&mut self, pattern: &Pattern, proof: &Proof) -> Step<()> {
        let analysis = self.analyse(proof, pattern.pos)?;
        let Some((nth, fields)) = self.case_of(&analysis, pattern)? else { return Ok(()) };
        (0..analysis.cases.len())
            .filter(|other| *other != nth)
            .try_for_each(|other| self.rule_out(&analysis, other, pattern.pos))?;
        self.views.logic.assume(&analysis.cases[nth].guard);
        self.enter_case(&analysis, nth, fields)
    }
}

/// Metas for a dataview's parameters, with cells as it asks.
pub(super) fn fresh_arguments(params: &[Var]) -> Vec<Term> {
    let mut subst = Subst::default();
    for param in params.iter().filter(|param| !param.sort.is_index()) {
        subst.infer(param);
    }
    for param in params.iter().filter(|param| param.sort.is_index()) {
        if let Some(cell) = Term::var(param).cell().as_var().filter(|cell| subst.get(cell).is_none()) {
            subst.infer(cell);
        }
        subst.infer(param);
    }
    params.iter().map(|param| subst.apply(&Term::var(param))).collect()
}
