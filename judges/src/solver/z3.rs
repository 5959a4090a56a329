//! One z3 process that answers many problems.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

pub struct Z3 {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Z3 {
    pub fn start() -> io::Result<Z3> {
        let mut child = Command::new("z3")
            .args(["-in", "-t:2000"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| io::Error::new(error.kind(), format!("cannot start z3: {error}")))?;
        let output = BufReader::new(child.stdout.take().expect("stdout is piped"));
        Ok(Z3 { child, output })
    }

    /// The problem may leave out its `(check-sat)`. Any complaint from z3 is an error.
    pub fn check(&mut self, problem: &str) -> io::Result<Answer> {
        let problem = problem.replace("(check-sat)", "");
        // z3 would wait for ever for the rest of a truncated problem.
        let code = || problem.lines().flat_map(|line| line.chars().take_while(|&c| c != ';'));
        if code().filter(|&c| c == '(').count() != code().filter(|&c| c == ')').count() {
            return Err(io::Error::other(format!("unbalanced parentheses in\n{problem}")));
        }
        let input = self.child.stdin.as_mut().expect("stdin is piped");
        input.write_all(format!("(push)\n{problem}\n(check-sat)\n(pop)\n").as_bytes())?;
        let mut line = String::new();
        self.output.read_line(&mut line)?;
        match line.trim() {
            "sat" => Ok(Answer::Sat),
            "unsat" => Ok(Answer::Unsat),
            "unknown" => Ok(Answer::Unknown),
            other => Err(io::Error::other(format!("z3 answered {other:?} to\n{problem}"))),
        }
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        // Both fail only if z3 has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
