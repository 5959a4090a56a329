//! Prints the checker's tables of `docs/performance.md`: what a check costs a user, whose cargo builds macros
//! unoptimised. Needs GNU time.

mod programs;
mod user;

use programs::SHAPES;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::ExitCode;
use user::{Cost, User};

type Outcome<T> = Result<T, Box<dyn Error>>;

const SIZES: [usize; 2] = [100, 1_000];
const BLOCKS: usize = 50;

fn main() -> ExitCode {
    let folder = std::env::temp_dir().join(format!("atssv-checker-speed-{}", std::process::id()));
    let reported = report(&folder);
    let _ = fs::remove_dir_all(&folder);
    match reported {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("checker-speed: {error}");
            ExitCode::FAILURE
        }
    }
}

fn report(folder: &Path) -> Outcome<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
    let runtime = format!("atssv-rt = {{ path = {:?} }}", root.join("atssv-rt"));
    let (user, syn) = (User::new(folder.join("user"), &runtime)?, User::new(folder.join("syn"), SYN)?);
    let cold = [user.build()?, syn.build()?];

    println!("| ten times the | seconds | ratio | megabytes | ratio |\n| --- | ---: | ---: | ---: | ---: |");
    let empty = user.check("")?;
    for (name, program) in SHAPES {
        let (small, large) = (user.check(&program(SIZES[0]))?, user.check(&program(SIZES[1]))?);
        let pair = |of: fn(&Cost) -> f64, digits: usize| {
            format!("{:.digits$} → {:.digits$} | {:.1}", of(&small), of(&large), of(&large) / of(&small))
        };
        println!("| {name} | {} | {} |", pair(|cost| cost.seconds, 2), pair(|cost| cost.megabytes, 0));
    }
    println!("\nAn empty crate takes {:.2} s and {:.0} MB.", empty.seconds, empty.megabytes);

    println!("\n| ours | against | seconds | ratio |\n| --- | --- | ---: | ---: |");
    let row =
        |ours: &str, other: &str, [a, b]: [f64; 2]| println!("| {ours} | {other} | {a:.2} / {b:.2} | {:.1} |", a / b);
    let blocks = [user.check(&programs::blocks(BLOCKS))?, user.check(&programs::functions(BLOCKS))?];
    row(&format!("{BLOCKS} small blocks"), "one block of the same code", blocks.map(|cost| cost.seconds));
    let expanded = User::new(folder.join("expanded"), &runtime)?;
    user.copy(&root.join("examples/src"))?;
    expanded.copy_expanded(&user)?;
    row("`cargo check` of `examples` after an edit", "of its expansion", User::check_after_edits([&user, &expanded])?);
    row("a cold build of `atssv-rt`", "`syn` (full), `quote` and `proc-macro2`", cold);
    Ok(())
}

const SYN: &str = "syn = { version = \"2\", features = [\"full\"] }\nquote = \"1\"\nproc-macro2 = \"1\"";
