//! A crate outside the workspace, and rustc called against its dependencies as `cargo check` calls it.

use crate::Outcome;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

const RUNS: usize = 5;
/// What the printed forms of std's macros and derives need.
const FEATURES: &str = "-Zcrate-attr=feature(builtin_syntax, core_intrinsics, fmt_helpers_for_derive, panic_internals)";
const EXPANDED: &str = "expanded.rs";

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

    /// The root of a copy of the crate whose source is in `sources`.
    pub fn copy_of(&self, sources: &Path) -> Outcome<PathBuf> {
        copy_folder(sources, &self.folder.join("copy"))?;
        Ok(self.folder.join("copy/lib.rs"))
    }

    pub fn expand(&self, file: &Path) -> Outcome<PathBuf> {
        let output = run(self.rustc(file)?.arg("-Zunpretty=expanded").env("RUSTC_BOOTSTRAP", "1"))?;
        fs::write(self.folder.join(EXPANDED), output.stdout)?;
        Ok(self.folder.join(EXPANDED))
    }

    pub fn check(&self, source: &str) -> Outcome<Cost> {
        fs::write(self.folder.join("program.rs"), source)?;
        self.check_file(&self.folder.join("program.rs"), false)
    }

    /// The least of several runs. Before each, a function is added to the file.
    pub fn check_file(&self, file: &Path, is_incremental: bool) -> Outcome<Cost> {
        let (source, mut least) = (fs::read_to_string(file)?, Cost { seconds: f64::MAX, megabytes: f64::MAX });
        for nth in 0..RUNS {
            fs::write(file, format!("{source}\n/// An edit.\npub fn edit{nth}() {{}}\n"))?;
            let mut rustc = self.rustc(file)?;
            rustc.arg("--emit=metadata");
            if is_incremental {
                rustc.arg("-Cincremental=incremental");
            }
            if file.ends_with(EXPANDED) {
                rustc.args([FEATURES, "--cap-lints=allow"]).env("RUSTC_BOOTSTRAP", "1");
            }
            let start = Instant::now();
            let output = run(&mut rustc)?;
            least.seconds = least.seconds.min(start.elapsed().as_secs_f64());
            let kilobytes: f64 = String::from_utf8(output.stderr)?.lines().last().unwrap_or_default().parse()?;
            least.megabytes = least.megabytes.min(kilobytes / 1024.0);
        }
        fs::write(file, source)?;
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
