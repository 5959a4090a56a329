//! What the optimiser makes of erased code. The LLVM IR is read on every target, and the assembly on x86-64.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs, thread};

#[test]
fn a_subscript_with_explicit_proofs_is_one_load() {
    assert_one_load("cell_by_lemmas");
}

#[test]
fn a_subscript_with_inferred_proofs_is_one_load() {
    assert_one_load("cell_by_inference");
}

#[test]
fn a_safe_subscript_branches() {
    assert_branches("safe_subscript", true);
}

#[test]
fn only_an_unproved_addition_is_checked() {
    assert_branches("proved_addition", false);
    assert_branches("addition_of_any", true);
    assert!(ir("proved_addition").iter().any(|line| line.contains("add nuw")), "{:#?}", ir("proved_addition"));
}

#[test]
fn a_sum_is_vectorised() {
    if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        return eprintln!("skipped: this target may have no vector unit");
    }
    let body = ir("proved_sum");
    assert!(body.iter().any(|line| line.contains("= add <")), "{body:#?}");
    assert!(!body.iter().any(|line| line.contains("unreachable")), "it can panic: {body:#?}");
    if let Some(body) = assembly("proved_sum") {
        assert!(body.iter().any(|line| line.starts_with("paddd")), "{body:#?}");
    }
}

fn assert_one_load(function: &str) {
    let body = ir(function);
    let opcodes = Vec::from_iter(body.iter().filter_map(|line| line.rsplit(" = ").next()?.split(' ').next()));
    assert_eq!(opcodes, ["getelementptr", "load", "ret"], "{body:#?}");
    assert!(body[0].contains("inbounds"), "LLVM is not told that the access is in bounds: {body:#?}");
    if let Some(body) = assembly(function) {
        assert!(
            matches!(body[..], [load, "retq"] if load.starts_with("mov") && load.contains("(%rdi,%rsi,")),
            "{body:#?}"
        );
    }
}

fn assert_branches(function: &str, expected: bool) {
    let body = ir(function);
    assert_eq!(body.iter().any(|line| line.starts_with("br ")), expected, "{body:#?}");
    if let Some(body) = assembly(function) {
        assert_eq!(body.iter().any(|line| line.starts_with('j')), expected, "{body:#?}");
    }
}

fn ir(function: &str) -> Vec<&'static str> {
    let bodies = OUTPUT.ir.split("\ndefine ").skip(1).filter_map(|rest| rest.split("\n}").next());
    instructions(function, bodies, |line| line.strip_prefix("  "))
}

/// `None` unless the assembly has the form that these tests know.
fn assembly(function: &str) -> Option<Vec<&'static str>> {
    let bodies = OUTPUT.assembly.split("\n\t.type\t").skip(1);
    cfg!(all(target_arch = "x86_64", target_os = "linux"))
        .then(|| instructions(function, bodies, |line| line.strip_prefix('\t').filter(|line| !line.starts_with('.'))))
}

/// An exported function is a wrapper around an inner one of the same name. This reads the inner one if there are two.
fn instructions(
    function: &str,
    bodies: impl Iterator<Item = &'static str>,
    instruction: fn(&'static str) -> Option<&'static str>,
) -> Vec<&'static str> {
    let mut named = bodies.filter_map(|body| body.split_once('\n')).filter(|(header, _)| header.contains(function));
    let (_, body) = named.find(|(_, body)| !calls(body, function)).unwrap_or_else(|| panic!("no `{function}`"));
    body.lines().filter_map(instruction).collect()
}

fn calls(body: &str, function: &str) -> bool {
    body.lines().any(|line| (line.contains("call") || line.contains("jmp")) && line.contains(function))
}

struct Output {
    ir: String,
    assembly: String,
}

/// Builds the runtime as well, because the one that cargo has built is unoptimised and keeps its debug assertions.
/// The block is expanded here, so that needs no macro.
static OUTPUT: LazyLock<Output> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("assembly");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("atssv_macros.rs"), "#![no_std] pub use core::stringify as expand;").unwrap();
    fs::write(folder.join("subject.rs"), format!("{}\n{SAFE_SUBSCRIPT}", expand(include_str!("subject.ats")))).unwrap();
    let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../atssv-rt/src/lib.rs");
    rustc(&folder, &["atssv_macros.rs"]);
    rustc(&folder, &[runtime, "--crate-name=atssv_rt", "--cfg=feature=\"alloc\"", "--extern=atssv_macros"]);
    rustc(&folder, &["subject.rs", "--emit=asm,llvm-ir", "--extern=atssv_rt"]);
    let read = |name| fs::read_to_string(folder.join(name)).unwrap();
    Output { ir: read("subject.ll"), assembly: read("subject.s") }
});

const SAFE_SUBSCRIPT: &str = "#[inline(never)] pub fn safe_subscript(items: &[u64], i: usize) -> u64 { items[i] }";

fn expand(block: &'static str) -> String {
    let checker = thread::Builder::new().stack_size(8 << 20).spawn(|| {
        let expansion = atssv_core::compile(&"::atssv_rt".parse().unwrap(), block.parse().unwrap());
        let errors = Vec::from_iter(expansion.errors.iter().map(|error| &error.0));
        assert!(errors.is_empty(), "{errors:#?}");
        expansion.code.to_string()
    });
    checker.unwrap().join().unwrap()
}

fn rustc(folder: &Path, arguments: &[&str]) {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.current_dir(folder).args(["--edition=2024", "--crate-type=rlib", "-O", "-Ccodegen-units=1", "-L."]);
    let output = rustc.args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
