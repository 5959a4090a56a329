//! A `compile_fail` doctest passes whatever the error is, so each is held here to the error that is quoted below it.

use crate::assert_no_faults;
use crate::page::{Page, docs};
use proc_macro2::{TokenStream, TokenTree};

/// What the checker says of the `ats!` blocks in an example.
fn errors(example: &str) -> String {
    // The checker expects as much stack as rustc has.
    let thread = std::thread::Builder::new().stack_size(8 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, || check(example)).unwrap().join().unwrap())
}

fn check(example: &str) -> String {
    let tokens: Vec<TokenTree> = example.parse::<TokenStream>().unwrap().into_iter().collect();
    let blocks = tokens.windows(3).filter_map(|window| match window {
        [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(block)] if name == "ats" => Some(block.stream()),
        _ => None,
    });
    let errors = blocks.flat_map(|block| atssv_core::compile(&"atssv_rt".parse().unwrap(), block).errors);
    errors.map(|(text, _)| text.replace(docs().to_str().unwrap(), "src") + "\n").collect()
}

fn faults(page: &Page) -> Vec<String> {
    let fences = page.fences();
    let (mut faults, mut quotations) = (Vec::new(), Vec::new());
    for (index, example) in fences.iter().enumerate().filter(|(_, fence)| fence.info == "rust,compile_fail") {
        let real = errors(example.body);
        let name = real.split_inclusive(']').next().unwrap_or("no error");
        match fences.get(index + 1).filter(|quotation| quotation.body.starts_with(name)) {
            Some(quotation) => quotations.push((quotation, real)),
            None => faults.push(format!("{}:{}: {name} is not quoted next\n{real}", page.name(), example.line)),
        }
    }
    faults.extend(page.hold_to(&quotations));
    faults
}

#[test]
fn each_refused_example_gives_the_error_that_is_quoted() {
    assert_no_faults(&Page::all().iter().flat_map(faults).collect::<Vec<_>>());
}

#[test]
fn the_readme_quotes_rustc() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");

    let readme = Page::read("../README.md");
    let fences = readme.fences();
    let (example, quotation) = (&fences[0], &fences[1]);
    let wrong = Page::read("tests/ui/off_by_one.rs").text;
    assert_eq!(wrong, example.body.replace("0..n", "0..n + 1"), "the README's first example has changed");
    let real = Page::read("tests/ui/off_by_one.stderr").text.replace("tests/ui/off_by_one.rs", "src/main.rs");
    assert_no_faults(&readme.hold_to(&[(quotation, real)]));
}

#[test]
fn the_tutorials_exercises_fail_as_it_says() {
    let page = Page::read("tutorial.md");
    let fences = page.fences();
    let example = |mark: &str| fences.iter().find(|fence| fence.body.contains(mark)).unwrap().body;
    let (cell, ends, list) = (example("fun round_trip"), example("fun ends"), example("struct List"));
    let (free, unlink) = ("free (node, 1);", "self.head = node->next;");
    let exercises = [
        (cell.replace("free (p, 1);", ""), "[leak]"),
        (cell.replace("*p = text;", ""), "[uninitialised]"),
        (ends.replace(">= 2", ">= 1"), "[unproved]"),
        (list.replace("if self.len == 0 { return None }", ""), "[unproved]"),
        (list.replace(free, ""), "[leak]"),
        (list.replace(free, "").replace(unlink, &format!("{free} {unlink}")), "[use-after-free]"),
        (list.replace("self.len -= 1;", ""), "[unproved]"),
        (list.replace("impl<T> Drop for List<T>", "impl<T> List<T>"), "[leak]"),
    ];
    for (program, name) in exercises {
        let errors = errors(&program);
        assert!(errors.starts_with(name), "expected {name} of\n{program}\n{errors}");
    }
}
