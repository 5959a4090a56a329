//! Errors as data: a stable name, a place, a message and notes.

use crate::syntax::source::Pos;

macro_rules! codes {
    ($($variant:ident $text:literal)*) => {
        /// The name in brackets that starts every message. Users' tests rely on these.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $text),* }
            }
        }
    };
}

codes! {
    Syntax "syntax"
    Unsupported "unsupported"
    Limit "limit"
    Internal "internal"
    Load "load"
    Unbound "unbound"
    Duplicate "duplicate"
    Sort "sort"
    Arity "arity"
    Mismatch "mismatch"
    CannotInfer "cannot-infer"
    Unproved "unproved"
    MissingView "missing-view"
    Uninitialised "uninitialised"
    UsedTwice "used-twice"
    UseAfterFree "use-after-free"
    Leak "leak"
    Refutable "refutable"
    Termination "termination"
    Positivity "positivity"
    Erasure "erasure"
    Capture "capture"
    Immutable "immutable"
    Borrow "borrow"
    Lifetime "lifetime"
    Cell "cell"
    BoxReopened "box-reopened"
    NotPlain "not-plain"
    Export "export"
    Invariant "invariant"
    CleanUp "clean-up"
    MayAbort "may-abort"
    Hole "hole"
    NotRefused "not-refused"
}

#[derive(Clone, Debug)]
pub struct Note {
    /// A second place that bears on the error. It is printed as a line and a column.
    pub pos: Option<Pos>,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub pos: Pos,
    pub message: String,
    pub notes: Vec<Note>,
    /// Follows from an error that is reported elsewhere, so it is not shown.
    pub echo: bool,
}

/// Boxed, because every stack frame of the recursive passes holds several.
pub type Error = Box<Diagnostic>;
pub type Result<T> = std::result::Result<T, Error>;

pub fn error(code: Code, pos: Pos, message: impl Into<String>) -> Error {
    Box::new(Diagnostic { code, pos, message: message.into(), notes: Vec::new(), echo: false })
}

pub fn fail<T>(code: Code, pos: Pos, message: impl Into<String>) -> Result<T> {
    Err(error(code, pos, message))
}

/// Stops work that depends on a declaration whose own error has been reported.
pub fn echo(pos: Pos) -> Error {
    let mut echo = error(Code::Unbound, pos, "this depends on a declaration that has an error");
    echo.echo = true;
    echo
}

impl Diagnostic {
    pub fn note(mut self: Box<Self>, text: impl Into<String>) -> Error {
        self.notes.push(Note { pos: None, text: text.into() });
        self
    }

    pub fn note_at(mut self: Box<Self>, pos: Pos, text: impl Into<String>) -> Error {
        self.notes.push(Note { pos: Some(pos), text: text.into() });
        self
    }
}
