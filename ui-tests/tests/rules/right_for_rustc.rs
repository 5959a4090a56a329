//! What the checker accepts, rustc must accept too.

use atssv_rt::ats;
use std::path::Path;

fn depth(path: &Path) -> usize {
    path.components().count()
}

ats! {
    pub fun depth_of (path: &Path): usize = depth (&*path)

    pub fun doubled (x: f32): f32 = x * 2.0

    pub fun in_four_cells (): u8 = { stack p: [u8; 4]; p[3] = 7; p[3] }
    #[refused(cannot-infer)]
    fun in_some_cells (): u8 = { stack p: [u8; _]; 7 }

    // The proof never ends normally, so nothing after it is emitted.
    fun never_called {n: int | n < n} (x: u8): u8 = { prval () = { prval cell: u8 @ null = sif n > 0 then _ else _; }; x }
}

#[test]
fn a_reborrow_needs_no_size() {
    assert_eq!(depth_of(Path::new("a/b")), 2);
}

#[test]
fn a_literal_takes_the_precision_of_the_other_operand() {
    assert_eq!(doubled(1.5), 3.0);
}

#[test]
fn stack_cells_are_counted() {
    assert_eq!(in_four_cells(), 7);
}
