//! The pages leave out nothing that the source has, and have no example that escapes the tests.

use crate::assert_no_faults;
use crate::page::Page;

fn core_source(path: &str) -> String {
    Page::read(format!("../atssv-core/src/{path}")).text
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("`{start}` is not there"));
    rest.split(end).next().unwrap()
}

fn string_literals(source: &str) -> Vec<&str> {
    source.split('"').skip(1).step_by(2).collect()
}

#[test]
fn every_error_has_a_wrong_and_a_mended_program() {
    let (source, page) = (core_source("error.rs"), Page::read("errors.md"));
    let mut names = string_literals(between(&source, "\ncodes! {", "}"));
    names.sort_unstable();
    let sections: Vec<_> = page.text.split("\n## ").skip(1).map(|section| section.split_once('\n').unwrap()).collect();
    assert_eq!(sections.iter().map(|section| section.0).collect::<Vec<_>>(), names);
    for (name, text) in sections.into_iter().filter(|section| section.0 != "internal") {
        for part in ["```rust,compile_fail\n", &format!("```text\n[{name}] "), "```rust\n"] {
            assert!(text.contains(part), "the section on {name} lacks {part:?}");
        }
    }
}

#[test]
fn every_primitive_is_listed_as_trusted() {
    let (prelude, scope, page) =
        (core_source("prelude.ats"), core_source("elaborate/scope.rs"), Page::read("prelude.md"));
    let declared = prelude.lines().filter_map(|line| line.strip_prefix("primitive ")?.split([' ', '<']).nth(1));
    let mut names: Vec<_> = declared.chain(string_literals(between(&scope, "Builtin); ", "];"))).collect();
    let rows = between(&page.text, "## Trusted primitives", "\n## ").lines();
    let mut listed: Vec<_> = rows.filter_map(|row| row.strip_prefix("| `")?.split([' ', ':', '`']).next()).collect();
    names.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, names);
}

#[test]
fn each_stated_limit_is_the_constant_in_the_source() {
    let page = Page::read("limits.md");
    let rows: Vec<Vec<&str>> =
        page.text.lines().filter(|row| row.ends_with(".rs` |")).map(|row| row.split(" | ").collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (constant, file) = (between(row[2], "`", "`"), between(row[2], " in `", "`"));
        let source = core_source(file);
        let value = between(&source, &format!("const {constant}:"), ";").rsplit(' ').next().unwrap();
        assert_eq!(row[1], value.replace('_', ","), "{constant} in {file}");
    }
}

#[test]
fn every_example_is_compiled() {
    let doctested = Page::read("lib.rs").text + &Page::read("../examples/src/lib.rs").text;
    let tests =
        ["loading.rs", "halves.ats", "quotations.rs"].map(|file| Page::read(format!("tests/pages/{file}")).text);
    let mut faults = Vec::new();
    for page in Page::all() {
        for fence in page.fences() {
            let is_compiled = match fence.info {
                "rust,ignore" | "ats" => tests.iter().any(|test| test.contains(fence.body)),
                info if info.starts_with("rust") => doctested.contains(&format!("{}\"", page.name())),
                _ => true,
            };
            if !is_compiled {
                faults.push(format!("{}:{} is neither a doctest nor part of a test", page.name(), fence.line));
            }
        }
    }
    assert_no_faults(&faults);
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read("../README.md");
    for page in Page::all().iter().filter(|page| page.name() != readme.name()) {
        assert!(readme.text.contains(&format!("](docs/{}) |", page.name())), "{} is not in its table", page.name());
    }
}
