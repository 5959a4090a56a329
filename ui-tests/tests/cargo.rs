//! What only a crate of its own can show: a build with no allocator, rebuilding when a loaded file changes, and
//! the layout assertions, which fire only in a full build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const MANIFEST: &str = r#"
[package]
name = "bare"
edition = "2021"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[dependencies]
atssv-rt = { path = 'RUNTIME', default-features = false }

[profile.dev]
panic = "abort"
debug = false

[workspace]
"#;

// Linking a static library fails if anything in it needs an allocator.
const LIBRARY: &str = r#"
#![no_std]
#![forbid(unsafe_code)]

atssv_rt::ats! {
    staload "shared.ats"

    pub fun through_the_stack (items: &[u8]): u8 requires (items.len () > 0) = {
        stack p: u8;
        *p = first (items);
        *p + 1
    }
}

atssv_rt::ats! {
    fun squeeze<T: Copy> (item: T) = { stack p: u8; *p = item; }
    fun span<T> (items: &[T]): Int = items.as_ptr () + items.len () - items.as_ptr ()
    pub fun squeezed (items: &[u16]): Int = { squeeze (0u8); span (items) }
}

#[used]
static REACHED: (fn(&[u16]) -> isize, fn(&[u8]) -> u8) = (squeezed, through_the_stack);

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
"#;

const SHARED: &str = "// A comment.\nfun first (items: &[u8]): u8 requires (items.len () > 0) =\n    items[0]\n";

#[test]
fn a_bare_crate_builds_and_follows_its_edits() {
    let as_on_windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wrong = SHARED.replace("items[0]", "items[1]");
    let root = new_crate();
    for (right, wrong) in [(SHARED.to_string(), wrong.clone()), (as_on_windows(SHARED), as_on_windows(&wrong))] {
        assert_eq!(build_with(&root, "shared.ats", &right), Ok(()));
        let errors = build_with(&root, "shared.ats", &wrong).unwrap_err();
        assert!(errors.contains("[unproved]") && errors.contains("shared.ats:3:5"), "{errors}");
    }
    assert_eq!(build_with(&root, "shared.ats", SHARED), Ok(()));
    for (old, new, complaint) in [("0u8", "0u64", "larger than the cell"), ("u16", "()", "have no distance")] {
        let errors = build_with(&root, "lib.rs", &LIBRARY.replace(old, new)).unwrap_err();
        assert!(errors.contains(complaint), "{errors}");
    }
}

fn new_crate() -> PathBuf {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = MANIFEST.replace("RUNTIME", workspace.join("atssv-rt").to_str().unwrap());
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bare");
    fs::create_dir_all(&root).unwrap();
    fs::copy(workspace.join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    fs::write(root.join("lib.rs"), LIBRARY).unwrap();
    root
}

/// Writes one file and builds. The error is what cargo printed.
fn build_with(root: &Path, file: &str, text: &str) -> Result<(), String> {
    fs::write(root.join(file), text).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(["build", "--offline", "--target-dir", "target"]).current_dir(root).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}
