//! A crate outside the workspace, and rustc called against its dependencies as `cargo check` calls it.

use crate::Outcome;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

const RUNS: usize = 5;
const EDITS: usize = 15;
/// What the printed forms of std's macros and derives need.
const FEATURES: &str = "#![feature(builtin_syntax, core_intrinsics, fmt_helpers_for_derive, panic_internals)]";

pub struct User {
    folder: PathBuf,
}

pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

fn run(command: &mut Command) -> Outcome<Output> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output)
}

fn copy_folder(from: &Path, to: &Path) -> Outcome<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name()))?,
            false => _ = fs::copy(entry.path(), to.join(entry.file_name()))?,
        }
    }
    Ok(())
}

impl User {
    pub fn new(folder: PathBuf, dependencies: &str) -> Outcome<User> {
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("src/lib.rs"), "")?;
        let package = "[package]\nname = \"user\"\nversion = \"0.0.0\"\nedition = \"2024\"\n[workspace]";
        fs::write(folder.join("Cargo.toml"), format!("{package}\n[dependencies]\n{dependencies}\n"))?;
        run(Command::new("cargo").arg("fetch").current_dir(&folder))?;
        Ok(User { folder })
    }

    /// The seconds that the first build takes.
    pub fn build(&self) -> Outcome<f64> {
        let start = Instant::now();
        // Cargo builds a dependency from a registry or from git without incremental compilation.
        let mut cargo = Command::new("cargo");
        run(cargo.args(["build", "--target-dir=target"]).env("CARGO_INCREMENTAL", "0").current_dir(&self.folder))?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Makes this crate a copy of the one whose source is in `sources`.
    pub fn copy(&self, sources: &Path) -> Outcome<()> {
        copy_folder(sources, &self.folder.join("src"))
    }

    /// Makes this crate the expansion of `other`.
    pub fn copy_expanded(&self, other: &User) -> Outcome<()> {
        let mut rustc = other.rustc(&other.folder.join("src/lib.rs"))?;
        let expanded = String::from_utf8(run(rustc.arg("-Zunpretty=expanded").env("RUSTC_BOOTSTRAP", "1"))?.stdout)?;
        let expanded = expanded.replacen("#![forbid(unsafe_code)]", "", 1);
        Ok(fs::write(self.folder.join("src/lib.rs"), format!("#![allow(warnings)]\n{FEATURES}\n{expanded}"))?)
    }

    /// The least seconds that `cargo check` takes on each crate after a function is added. They take turns.
    pub fn check_after_edits(users: [&User; 2]) -> Outcome<[f64; 2]> {
        let mut least = [f64::MAX; 2];
        for nth in 0..EDITS {
            for (user, least) in users.iter().zip(&mut least) {
                let root = user.folder.join("src/lib.rs");
                fs::write(&root, format!("{}\n/// An edit.\npub fn edit{nth}() {{}}\n", fs::read_to_string(&root)?))?;
                let (mut cargo, start) = (Command::new("cargo"), Instant::now());
                cargo
                    .args(["check", "--target-dir=target"])
                    .env("RUSTC_BOOTSTRAP", "1")
                    .env_remove("CARGO_INCREMENTAL");
                run(cargo.current_dir(&user.folder))?;
                *least = least.min(start.elapsed().as_secs_f64());
            }
        }
        Ok(least)
    }

    /// The least of several runs.
    pub fn check(&self, source: &str) -> Outcome<Cost> {
        let (file, mut least) = (self.folder.join("program.rs"), Cost { seconds: f64::MAX, megabytes: f64::MAX });
        fs::write(&file, source)?;
        for _ in 0..RUNS {
            let mut rustc = self.rustc(&file)?;
            rustc.arg("--emit=metadata");
            let start = Instant::now();
            let output = run(&mut rustc)?;
            least.seconds = least.seconds.min(start.elapsed().as_secs_f64());
            let kilobytes: f64 = String::from_utf8(output.stderr)?.lines().last().unwrap_or_default().parse()?;
            least.megabytes = least.megabytes.min(kilobytes / 1024.0);
        }
        Ok(least)
    }

    fn rustc(&self, file: &Path) -> Outcome<Command> {
        let is_runtime = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension == "rlib")
                && path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("libatssv_rt-"))
        };
        let mut built = fs::read_dir(self.folder.join("target/debug/deps"))?.flatten().map(|entry| entry.path());
        let runtime = built.find(is_runtime).ok_or("atssv-rt has not been built")?;
        let mut command = Command::new("time");
        command.args(["--format=%M", "rustc", "--edition=2024", "--crate-type=lib", "-Ltarget/debug/deps"]);
        command.arg(format!("--extern=atssv_rt={}", runtime.display())).arg(file).current_dir(&self.folder);
        Ok(command)
    }
}
