// At the root of each batch of mutants. A mutant may compute nonsense and may panic: neither is to end its run.

macro_rules! assert_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {{
        std::hint::black_box($left == $right);
    }};
}

fn attempt<T>(action: impl FnOnce() -> T) {
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(action));
}

/// Owns memory, so that valgrind sees it read when stale or dropped twice.
#[derive(PartialEq, Eq, Debug)]
pub struct Item(Box<usize>);

/// Cloning, comparing or dropping an item with this number panics, once the fuses are lit.
const FUSE: usize = 3;

static IS_LIT: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

impl Item {
    fn new(number: usize) -> Item {
        Item(Box::new(number))
    }

    fn touch(&self) {
        if *self.0 == FUSE && IS_LIT.load(std::sync::atomic::Ordering::Relaxed) && !std::thread::panicking() {
            panic!("the fuse");
        }
    }
}

impl Clone for Item {
    fn clone(&self) -> Item {
        self.touch();
        Item::new(*self.0)
    }
}

impl Ord for Item {
    fn cmp(&self, other: &Item) -> std::cmp::Ordering {
        self.touch();
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Item) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Drop for Item {
    fn drop(&mut self) {
        self.touch();
    }
}

/// Takes few, since a mutant's iterator may never end.
fn look<T: std::borrow::Borrow<Item>>(items: impl IntoIterator<Item = T>) {
    for item in items.into_iter().take(40) {
        item.borrow().touch();
    }
}

/// Applies `step` to a container with a random operation and a small number: with no panic, and then with fuses lit.
fn exercise<C>(new: fn() -> C, operations: usize, step: fn(&mut C, usize, usize)) {
    let mut state = 1_u32;
    for (is_lit, steps) in [(false, 12), (false, 250), (true, 80), (true, 80)] {
        // While nothing has panicked, the harness looks for leaks.
        if is_lit {
            crate::check_for_leaks();
        }
        IS_LIT.store(is_lit, std::sync::atomic::Ordering::Relaxed);
        attempt(|| {
            let mut container = new();
            for _ in 0..steps {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                attempt(|| step(&mut container, (state >> 8) as usize % operations, (state >> 20) as usize % 16));
            }
        });
    }
}
