//! The quick modes of the judges that need only stable Rust.

use atssv_judges::interpreter::{Stop, parse};
use atssv_judges::{damage, programs};

#[test]
#[cfg(target_os = "linux")]
fn compiled_programs_agree_with_the_interpreter() {
    let report = programs::compare(1, 8, atssv_judges::batch::Mode::Plain).unwrap();
    assert!(report.faults.is_empty() && report.total("runs that return") > 40, "{report}");
}

#[test]
fn mutants_that_fault_are_refused() {
    let report = programs::mutate(2, 4, 60);
    assert!(report.faults.is_empty() && report.total("mutants that fault, and are refused") > 15, "{report}");
}

#[test]
fn damaged_blocks_get_an_answer() {
    let report = damage::judge(1, 500);
    assert!(report.faults.is_empty() && report.total("blocks that parse") > 100, "{report}");
}

#[test]
fn the_interpreter_sees_each_kind_of_fault() {
    let run = |steps: &str| {
        let block = format!("fun run (): Int = {{ let p = alloc (2); let q = alloc (1); {steps} free (q, 1); 7 }}");
        parse(&block).unwrap().run("run", &[]).result
    };
    assert_eq!(run("p[1] = boxed (1); unboxed (p[1]); free (p, 2);"), Ok(7));
    assert_eq!(run("9223372036854775807 + 1;"), Err(Stop::Panic));
    assert_eq!(run("while true {}"), Err(Stop::OutOfFuel));
    for (steps, why) in [
        ("", "a block is never freed"),
        ("p[2] = 1;", "cell 2 of 2 is used"),
        ("q[-1] = 1;", "cell -1 of 1 is used"),
        ("p[0] = 1; p[1];", "an empty cell is read"),
        ("p[0] = boxed (1); p[0]; p[0];", "an empty cell is read"),
        ("p[0] = boxed (1); p[0] = 1;", "a value is overwritten without being dropped"),
        ("p[0] = boxed (1); free (p, 2);", "a value is lost without being dropped"),
        ("p[0] = 1; &p[0..2];", "a slice covers an empty cell"),
        ("p[0] = true; p[0] + 1;", "`+` is applied to Bool(true) and Int(1)"),
        ("free (p, 2); p[0] = 1;", "a freed block is used"),
        ("realloc (p, 2, 2); p[0] = 1;", "a freed block is used"),
        ("free (p, 2); free (p, 2);", "a block is freed twice"),
        ("free (p, 1);", "2 cells are freed as 1"),
        ("free (p + 1, 1);", "what is freed is no block"),
        ("*null;", "null is followed"),
        ("let b = boxed (1); unboxed (b); unboxed (b);", "a value is moved twice"),
    ] {
        assert_eq!(run(steps), Err(Stop::Fault(why.to_owned())), "{steps}");
    }
}
