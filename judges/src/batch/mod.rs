//! Many programs through the real macro in one run of rustc, and then each in a process of its own. Linux only.

mod diagnostic;
mod run;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use diagnostic::{Diagnostic, printed};
pub use run::{Ending, Run};

const HARNESS: &str = include_str!("../../harness/main.rs");

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the judges are in a workspace")
}

/// Where `atssv-rt` and the macro are, built in the profile of this program.
fn artefacts() -> &'static Path {
    static DIRECTORY: OnceLock<PathBuf> = OnceLock::new();
    DIRECTORY.get_or_init(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(workspace()).args(["build", "--quiet", "--package=atssv-rt", "--message-format=json"]);
        if !cfg!(debug_assertions) {
            // The macro is optimised, and the runtime keeps its checks of unsafe preconditions.
            cargo.args(["--release", "--config=profile.release.build-override.opt-level=1"]);
            cargo.arg("--config=profile.release.package.atssv-rt.debug-assertions=true");
        }
        let output = cargo.output().expect("cargo can be started");
        let messages = String::from_utf8_lossy(&output.stdout);
        let library = messages.split('"').find(|text| text.ends_with("libatssv_rt.rlib"));
        let library = library.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        Path::new(library).with_file_name("")
    })
}

/// Arguments that make rustc find `atssv-rt`.
pub fn rustc_arguments() -> [String; 4] {
    let directory = artefacts().display();
    let (library, dependencies) = (format!("{directory}/libatssv_rt.rlib"), format!("{directory}/deps"));
    ["--edition=2024".into(), "-Awarnings".into(), format!("--extern=atssv_rt={library}"), format!("-L{dependencies}")]
}

/// A directory that is removed when it is dropped.
pub struct Scratch(pub PathBuf);

impl Default for Scratch {
    fn default() -> Scratch {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("atssv-judges-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let scratch = Scratch(std::env::temp_dir().join(name));
        std::fs::create_dir_all(&scratch.0).expect("the temporary directory is writable");
        scratch
    }
}

impl Scratch {
    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.join(name), text).expect("the temporary directory is writable");
    }

    /// Empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.0.join(name)).unwrap_or_default()).into_owned()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Mode {
    /// As `cargo check` does: there is nothing to run.
    Check,
    Plain,
    Optimised,
    Valgrind,
}

pub struct Batch {
    scratch: Scratch,
    /// rustc's errors, for each case that has any. The others are compiled.
    pub refused: BTreeMap<usize, Vec<Diagnostic>>,
}

impl Batch {
    /// Each case is the text of a module that has a `fn main`. `shared` is put at the root of the crate.
    pub fn compile(shared: &str, cases: &[String], mode: Mode) -> Result<Batch, String> {
        let (scratch, mut refused) = (Scratch::default(), BTreeMap::new());
        for (nth, case) in cases.iter().enumerate() {
            scratch.write(&format!("case_{nth}.rs"), &format!("{case}\npub fn judged() {{ let _ = main(); }}\n"));
        }
        loop {
            let left = || (0..cases.len()).filter(|nth| !refused.contains_key(nth));
            let modules: String = left().map(|nth| format!("#[forbid(unsafe_code)] mod case_{nth};\n")).collect();
            let table: String = left().map(|nth| format!("({nth}, case_{nth}::judged), ")).collect();
            scratch.write(
                "main.rs",
                &format!("{HARNESS}{shared}\n{modules}const CASES: &[(usize, fn())] = &[{table}];\n"),
            );
            let errors = compile(&scratch, mode)?;
            if errors.is_empty() {
                return Ok(Batch { scratch, refused });
            }
            refused.extend(errors);
        }
    }
}

/// The errors of each case that has any.
fn compile(scratch: &Scratch, mode: Mode) -> Result<BTreeMap<usize, Vec<Diagnostic>>, String> {
    let mut rustc = Command::new("rustc");
    rustc.current_dir(&scratch.0).args(rustc_arguments()).args(["main.rs", "--color=never", "-Ccodegen-units=1"]);
    rustc.args(["-Cstrip=debuginfo", if mode == Mode::Optimised { "-Copt-level=2" } else { "-Copt-level=0" }]);
    rustc.args((mode == Mode::Check).then_some("--emit=metadata"));
    let output = rustc.output().map_err(|error| format!("cannot start rustc: {error}"))?;
    let text = String::from_utf8_lossy(&output.stderr);
    let mut errors = BTreeMap::<usize, Vec<Diagnostic>>::new();
    for error in Diagnostic::all(&text) {
        if let Some(case) = error.case() {
            errors.entry(case).or_default().push(error);
        }
    }
    if errors.is_empty() && !output.status.success() {
        return Err(format!("rustc failed ({}), and blames no case:\n{text}", output.status));
    }
    Ok(errors)
}
