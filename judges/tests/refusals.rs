//! Which of rustc's refusals the mutation judge allows.

use atssv_judges::batch::Diagnostic;
use atssv_judges::mutation::excuse;

const SOURCE: &str = "ats! {
    struct Pair<T> { left: T, right: T }
    fun alone (n: usize): u8 = n[0]
    fun calling (n: usize): u8 = outside (n)[0]
}
fn main() { alone(true); }";

fn verdict(heading: &str, line: usize, column: usize) -> Result<&'static str, &'static str> {
    excuse(SOURCE, &Diagnostic(format!("{heading}\n --> case_3.rs:{line}:{column}\n")))
}

#[test]
fn what_a_macro_cannot_see_is_allowed() {
    for (heading, line, unseen) in [
        ("error[E0425]: cannot find function `outside` in this scope", 4, "a name that may be Rust's"),
        ("error[E0608]: cannot index into a value of type `usize`", 4, "the types of Rust's operations"),
        ("error[E0369]: cannot add `{integer}` to `case_3::Pair<T>`", 3, "the types of Rust's operations"),
        ("error[E0004]: non-exhaustive patterns: `Shape::Dot` not covered", 4, "the variants of a Rust enum"),
        ("error[E0308]: mismatched types", 6, "Rust code that uses the block"),
    ] {
        assert_eq!(verdict(heading, line, 9), Ok(unseen), "{heading}");
    }
}

#[test]
fn what_the_checker_knows_is_a_fault() {
    for heading in [
        "error[E0608]: cannot index into a value of type `usize`",
        "error[E0369]: cannot add `{integer}` to `&[T]`",
        "error[E0107]: missing generics for struct `case_3::Pair`",
        "error[E0404]: expected trait, found type parameter `T`",
        "error[E0425]: cannot find type `top` in this scope",
        "error[E0004]: non-exhaustive patterns: `Ok(None)` not covered",
        "error[E0382]: use of moved value: `n`",
        "error[E0201]: duplicate definitions with name `Item`",
        "error: expected a pattern, found an expression",
    ] {
        assert_eq!(verdict(heading, 3, 9), Err("the checker could have refused it"), "{heading}");
    }
}

#[test]
fn generated_code_must_not_show() {
    let missing = |name: &str| format!("error[E0599]: no method named `go` found for `{name}`");
    assert_eq!(verdict(&missing("T"), 1, 1), Err("rustc's error is on the whole block"));
    for name in ["t_5", "n_12", "__ats_G2", "atssv_rt::__private::Top"] {
        assert_eq!(verdict(&missing(name), 4, 9), Err("rustc's error speaks of a generated name"), "{name}");
    }
}
