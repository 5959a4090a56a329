//! Marks the measured part of a workload, and counts its time and its allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The function whose every call callgrind writes out as one profile.
pub const MEASURED: &str = "atssv_measured";

/// The functions that callgrind does not count, so that `malloc` does not dilute a ratio.
pub const UNCOUNTED: &str = "atssv_uncounted_*";

#[derive(Clone, Copy, Default)]
pub struct Meter {
    pub time: Duration,
    /// Calls of `alloc` and `realloc`.
    pub allocations: usize,
    /// The bytes that they asked for.
    pub bytes: usize,
}

impl Meter {
    /// A workload calls this once. What comes before and after it is not counted.
    pub fn measure<R>(&mut self, work: impl FnOnce() -> R) -> R {
        let (mut work, mut result) = (Some(work), None);
        REQUESTS.set((0, 0));
        let start = Instant::now();
        atssv_measured(black_box(&mut || result = work.take().map(|work| work())));
        self.time = start.elapsed();
        (self.allocations, self.bytes) = REQUESTS.get();
        result.expect("the work has run")
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
fn atssv_measured(work: &mut dyn FnMut()) {
    work();
    // Prevents a tail call, which would take this function off the stack.
    black_box(());
}

thread_local! {
    /// How many, and for how many bytes.
    static REQUESTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

fn count(size: usize) {
    let (requests, bytes) = REQUESTS.get();
    REQUESTS.set((requests + 1, bytes + size));
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each method passes its arguments on to `System`.
unsafe impl GlobalAlloc for Counting {
    #[unsafe(export_name = "atssv_uncounted_alloc")]
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        black_box(unsafe { System.alloc(layout) })
    }

    #[unsafe(export_name = "atssv_uncounted_realloc")]
    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size);
        black_box(unsafe { System.realloc(block, layout, size) })
    }

    #[unsafe(export_name = "atssv_uncounted_dealloc")]
    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) };
        black_box(());
    }
}
