//! One cell on the heap, from `alloc` to `free`.
//!
//! A pointer gives no right to use memory. That right is a *view*, which the checker follows and then erases:
//! `String @ cell` says that the cell holds a `String`, and `top @ cell` that it holds nothing.
#![forbid(unsafe_code)]

atssv_rt::ats! {
    pub fun through_the_heap (text: String): String = {
        let cell = alloc (1);   // top @ cell
        *cell = text;           // String @ cell
        let back = *cell;       // top @ cell: reading moves the string out
        free (cell, 1);         // no view is left
        back
    }

    // Delete a `#[refused]` line to see the error that the function below it gets.

    #[refused(use-after-free)]
    fun reads_too_late (): u32 = {
        let cell = alloc (1);
        *cell = 7u32;
        free (cell, 1);
        *cell
    }

    #[refused(leak)]
    fun never_frees (): u32 = {
        let cell = alloc (1);
        *cell = 7u32;
        *cell
    }
}

fn main() {
    println!("{}", through_the_heap("there and back".to_string()));
}
