//! Errors exactly as rustc prints them. `TRYBUILD=overwrite cargo test --test ui` writes the `.stderr` files anew.

/// `checker` has one mistake for each error of ours, and `rustc` the abuses that the expansion leaves rustc to refuse.
/// `soundness` has the side conditions that `#[refused]` cannot test.
#[test]
fn errors_are_as_pinned() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/checker/*.rs");
    cases.compile_fail("tests/ui/rustc/*.rs");
    cases.compile_fail("tests/ui/soundness/*.rs");
    cases.pass("tests/ui/clean.rs");
    cases.pass("tests/ui/impostor_std.rs");
}
