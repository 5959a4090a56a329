//! What is remembered about a body while it is checked.

use super::closure::Capture;
use super::locals::Boundary;
use super::loops::Repetition;
use crate::ir::FunId;
use crate::statics::Term;
use crate::statics::decl::Generic;
use crate::syntax::source::Pos;
use crate::views::Held;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    Function,
    Lambda,
    LinearLambda,
    Implication,
    RustClosure,
    CleanUp,
}

impl FrameKind {
    pub fn is_linear(self) -> bool {
        matches!(self, FrameKind::LinearLambda | FrameKind::Implication)
    }

    pub fn noun(self) -> &'static str {
        match self {
            FrameKind::Function => "a nested function",
            FrameKind::Lambda => "a `lam`",
            FrameKind::LinearLambda | FrameKind::Implication => "an `llam`",
            FrameKind::RustClosure => "a Rust closure",
            FrameKind::CleanUp => "a clean-up",
        }
    }
}

pub struct Frame {
    pub kind: FrameKind,
    /// Whose effects its statements count as.
    pub unit: FunId,
    pub boundary: Boundary,
    pub outcome: Term,
    /// What each parameter that is borrowed must be at the end.
    pub duties: Vec<Duty>,
    pub metric: Option<Vec<Term>>,
    pub generics: Vec<Generic>,
    pub loops: Vec<Repetition>,
    /// The views held around it, which it cannot see.
    pub outside: Vec<Held>,
    pub captured: Vec<Capture>,
}

pub(super) struct Duty {
    pub param: usize,
    /// Its place among the lenders, unless it is to become another view.
    pub lender: Option<usize>,
    /// For a struct, where it is: it must end as the outcome says.
    pub address: Option<Term>,
    pub pos: Pos,
}

impl Frame {
    pub fn new(kind: FrameKind, unit: FunId, boundary: Boundary) -> Frame {
        let (duties, metric, generics, loops, outside, captured) = Default::default();
        Frame { kind, unit, boundary, outcome: Term::unit(), duties, metric, generics, loops, outside, captured }
    }
}
