//! The root of a batch: for each argument `case:milliseconds`, runs that case in a process of its own, and prints
//! `case pid wait-status`. Forking spares valgrind from loading the program again.
//! The modules, and `CASES`, are appended to this text.

use std::alloc::{GlobalAlloc, Layout, System};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

// The exit statuses, as `src/batch/run.rs` reads them.
const PANICKED: i32 = 91;
const LEAKED: i32 = 92;
const WRONG_SIZE: i32 = 93;
const BROKE_PRECONDITION: i32 = 94;
const GREEDY: i32 = 95;

const MOST_BYTES: isize = 1 << 28;
const PROFILE_TIMER: i32 = 2;
const FILE_SIZE_LIMIT: i32 = 1;
const CORE_SIZE_LIMIT: i32 = 4;

unsafe extern "C" {
    safe fn _exit(status: i32) -> !;
    safe fn dup2(from: i32, to: i32) -> i32;
    safe fn waitpid(pid: i32, status: &mut i32, options: i32) -> i32;
    safe fn setitimer(which: i32, value: &[isize; 4], old: Option<&mut [isize; 4]>) -> i32;
    safe fn setrlimit(which: i32, limits: &[usize; 2]) -> i32;
    fn fork() -> i32;
    fn malloc_usable_size(block: *mut u8) -> usize;
}

static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);
static HAS_PANICKED: AtomicBool = AtomicBool::new(false);
/// Under valgrind `malloc_usable_size` is the size that was asked for.
static SIZES_ARE_EXACT: AtomicBool = AtomicBool::new(false);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it forwards to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size() as isize;
        if size > MOST_BYTES || LIVE_BYTES.fetch_add(size, Relaxed) > MOST_BYTES {
            _exit(GREEDY)
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if SIZES_ARE_EXACT.load(Relaxed) && unsafe { malloc_usable_size(block) } != layout.size() {
            _exit(WRONG_SIZE)
        }
        LIVE_BYTES.fetch_sub(layout.size() as isize, Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}

fn main() {
    SIZES_ARE_EXACT.store(std::env::args().any(|argument| argument == "--exact-sizes"), Relaxed);
    setrlimit(CORE_SIZE_LIMIT, &[0; 2]);
    std::panic::set_hook(Box::new(|panic| {
        HAS_PANICKED.store(true, Relaxed);
        let text = panic.to_string();
        eprintln!("{text}");
        let signs = ["unsafe precondition", "misaligned pointer", "null pointer dereference", "an invalid value"];
        if signs.iter().any(|sign| text.contains(sign)) {
            _exit(BROKE_PRECONDITION)
        }
    }));
    // Has valgrind translate the unwinder once, and stdout take its buffer, before any fork.
    let _ = std::panic::catch_unwind(|| panic!("warming up"));
    println!();
    for argument in std::env::args().skip(1) {
        let Some((case, milliseconds)) = argument.split_once(':') else { continue };
        let &(case, run) = CASES.iter().find(|known| known.0.to_string() == case).unwrap();
        // SAFETY: there is one thread.
        let (pid, mut status) = (unsafe { fork() }, 0);
        if pid == 0 {
            _exit(alone(case, run, milliseconds.parse().unwrap()))
        }
        assert_eq!(waitpid(pid, &mut status, 0), pid);
        println!("{case} {pid} {status}");
    }
}

fn alone(case: usize, run: fn(), milliseconds: isize) -> i32 {
    let [out, err] = ["out", "err"].map(|end| std::fs::File::create(format!("case_{case}.{end}")).unwrap());
    dup2(out.as_raw_fd(), 1);
    dup2(err.as_raw_fd(), 2);
    setrlimit(FILE_SIZE_LIMIT, &[1 << 20; 2]);
    setitimer(PROFILE_TIMER, &[0, 0, milliseconds / 1000, milliseconds % 1000 * 1000], None);
    HAS_PANICKED.store(false, Relaxed);
    LIVE_BYTES.store(0, Relaxed);
    if std::panic::catch_unwind(run).is_err() {
        return PANICKED;
    }
    check_for_leaks();
    0
}

/// Only if nothing has panicked, since a panic may unwind past owned memory.
fn check_for_leaks() {
    if LIVE_BYTES.load(Relaxed) != 0 && !HAS_PANICKED.load(Relaxed) {
        _exit(LEAKED)
    }
}
