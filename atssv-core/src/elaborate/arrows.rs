//! Types that are written with an arrow: function values and implications.

use super::statics::as_view;
use super::{Elaborator, Elision};
use crate::error::Result;
use crate::statics::decl::outcome_parts;
use crate::statics::{Head, Pass, Shape, Term};
use crate::syntax::ast::{Param, Section, Static, StaticKind};
use std::rc::Rc;

impl Elaborator<'_> {
    pub(super) fn arrow(&mut self, syntax: &[Param], result: &Static, linear: bool) -> Result<Term> {
        let elision = std::mem::replace(&mut self.elision, Elision::Forbidden);
        let arrow = self.read_arrow(syntax, result, linear);
        self.elision = elision;
        arrow
    }

    fn read_arrow(&mut self, syntax: &[Param], result: &Static, linear: bool) -> Result<Term> {
        let (passes, mut params) = self.parameters(syntax, false, None)?;
        let outer = self.parameters.len();
        let outcome = self.outcome(syntax, &passes, &params, Some(result), &[], None);
        self.parameters.truncate(outer);
        let outcome = outcome?;
        let is_hypothesis = |(pass, param): (&Pass, &Term)| *pass == Pass::Owned || param.is_unit();
        let conclusion = match outcome_parts(&outcome).1.as_app() {
            Some((Head::With, [views, value])) if value.is_unit() && !has_bar(result) => {
                views.as_app().and_then(|(_, views)| views.first().cloned())
            }
            _ if !params.is_empty()
                && passes.iter().all(|pass| *pass == Pass::Owned)
                && matches!(&result.kind, StaticKind::Tuple(none) if none.is_empty()) =>
            {
                Some(Term::atom(Head::Tensor))
            }
            _ => None,
        };
        if let Some(conclusion) = conclusion.filter(|_| linear && passes.iter().zip(&params).all(is_hypothesis)) {
            let mut hypotheses: Vec<Term> =
                params.iter().map(|param| as_view(param).unwrap_or_else(|| param.clone())).collect();
            let hypothesis =
                if hypotheses.len() == 1 { hypotheses.remove(0) } else { Term::app(Head::Tensor, hypotheses) };
            return Ok(Term::app(Head::Wand, vec![hypothesis, conclusion]));
        }
        params.push(outcome);
        Ok(Term::app(Head::Fun(Rc::new(Shape { passes, linear })), params))
    }
}

fn has_bar(syntax: &Static) -> bool {
    match &syntax.kind {
        StaticKind::Tuple(members) => members.iter().any(|member| member.0 != Section::Unmarked),
        _ => false,
    }
}
