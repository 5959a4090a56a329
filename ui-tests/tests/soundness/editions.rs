//! A token is read in the edition of the crate that wrote it. One spelling must still be one type.

use std::fs;
use std::path::Path;
use std::process::Command;

const USER: &str = r#"
[package]
name = "user"
edition = "2018"

[lib]
path = "user.rs"

[dependencies]
atssv-rt = { path = 'RUNTIME' }
old = { path = "old" }

[profile.dev]
panic = "abort"
debug = false

[workspace]
"#;

const OLD: &str = r#"
[package]
name = "old"
edition = "2015"

[lib]
path = "old.rs"
"#;

const OLD_MACRO: &str = "
#[macro_export]
macro_rules! with_a_reader {
    ($($rest:tt)*) => {
        ats! {
            fun read {l: addr} (&mut ::std::string::String @ l >> top @ l | p: ptr l): ::std::string::String = *p
            $($rest)*
        }
    };
}
";

// Without `dyn`, a trait in an expression has whatever lifetime rustc likes, so a cell would launder it.
const THROUGH_A_CELL: &str = "
#![forbid(unsafe_code)]
pub use std::fmt::Display;

macro_rules! block {
    () => {
        atssv_rt::ats! {
            viewtypedef shown = Box<OBJECT>
            pub fun keep (item: shown): shown = { stack p: shown; *p = item; *p }
        }
    };
}
block!();
";

// To the 2015 edition, `::std` is this module.
const TWO_ROOTS: &str = "
#![forbid(unsafe_code)]
use atssv_rt::ats;

pub mod std {
    pub mod string {
        pub type String = u8;
    }
}

old::with_a_reader! {
    pub fun keep (text: ::std::string::String): RESULT = { stack p: RESULT; *p = text; read (p) }
}
";

#[test]
fn one_spelling_is_one_type_in_every_edition() {
    for path in ["Display", "::std::fmt::Display", "$crate::Display"] {
        assert_eq!(check(&THROUGH_A_CELL.replace("OBJECT", &format!("dyn {path}"))), Ok(()));
        let errors = check(&THROUGH_A_CELL.replace("OBJECT", path)).unwrap_err();
        assert!(errors.contains("E0782"), "{errors}");
    }
    // `keep` returns what `read` gave, so rustc accepts it only if both mean the same type.
    assert_eq!(check(&TWO_ROOTS.replace("RESULT", "::std::string::String")), Ok(()));
    let errors = check(&TWO_ROOTS.replace("RESULT", "self::std::string::String")).unwrap_err();
    assert!(errors.contains("[mismatch]"), "{errors}");
}

/// Checks `source` as a crate of the 2018 edition. The error is what cargo printed.
fn check(source: &str) -> Result<(), String> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let root = scratch.join("editions");
    let manifest = USER.replace("RUNTIME", workspace.join("atssv-rt").to_str().unwrap());
    fs::create_dir_all(root.join("old")).unwrap();
    fs::copy(workspace.join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    for (file, text) in
        [("Cargo.toml", &*manifest), ("user.rs", source), ("old/Cargo.toml", OLD), ("old/old.rs", OLD_MACRO)]
    {
        fs::write(root.join(file), text).unwrap();
    }
    let mut cargo = Command::new(env!("CARGO"));
    // The test `cargo` builds the macro there too, with the same profile.
    cargo.args(["check", "--offline", "--target-dir"]).arg(scratch.join("bare/target"));
    let output = cargo.current_dir(root).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}
