//! Features in combination, as ATS and Rust programmers use them.

use atssv_rt::ats;

ats! {
    viewtypedef array (a: viewtype, n: int) = [l: addr | block (l, n)] (arrayView (a, n, l) | ptr l)

    fun tabulate {a: viewtype, n: nat} (n: int n, f: {i: nat | i < n} (int i) -> a): array (a, n) = {
        let p = alloc (n);
        for i in 0..n invariant (arrayView (a, i, p), arrayView (top, n - i, p + i)) { p[i] = f (i); }
        p
    }

    fun fold {a: type, b: viewtype, n: nat, l: addr} (&arrayView (a, n, l) | p: ptr l, n: int n, sofar: b, f: (b, a) -> b): b =
        if n == 0 then sofar else fold (p + 1, n - 1, f (sofar, !p), f)

    pub fun sum_of_squares {n: nat} (n: int n): Int =
        let val p = tabulate {Int} (n, lam i => i * i)
            val sum = fold (p, n, 0, lam (sofar, x) => sofar + x)
        in free (p, n); sum end

    pub fun jagged (): Int =
        let val rows = tabulate {array (Int, 3)} (2, lam row => tabulate {Int} (3, lam column => 10 * row + column))
            val (first, second) = (rows[0], rows[1])
            val sum = first[2] + second[1]
        in free (rows, 2); free (first, 3); free (second, 3); sum end

    #[refused(leak)]
    fun rows_lost () = let val rows = tabulate {array (Int, 1)} (2, lam row => tabulate {Int} (1, lam i => i)) in free (rows, 2) end
}

#[test]
fn arrays_are_built_and_folded_by_closures() {
    assert_eq!([sum_of_squares(0), sum_of_squares(4), jagged()], [0, 14, 13]);
}

ats! {
    dataview matrix (int, int, addr) =
        | {columns: nat, l: addr} NoRows (0, columns, l)
        | {rows: nat, columns: nat, l: addr}
          Row (rows + 1, columns, l) of (arrayView (Int, columns, l), matrix (rows, columns, l + columns))

    fun first_column {rows: nat, columns: int, l: addr | columns > 0}
        (&matrix (rows, columns, l) | p: ptr l, rows: int rows, columns: int columns): Int =
        if rows == 0 then 0 else !p + first_column (p + columns, rows - 1, columns)

    pub fun of_two_by_three (cells: &[Int]): Int requires (cells.len () == 6) = first_column (cells.as_ptr (), 2, 3)
    pub fun entry (cells: &[Int], row: usize, column: usize): Int requires (cells.len () == 6, row < 2, column < 3) =
        cells[row * 3 + column]

    #[refused(unproved)]
    fun transposed (cells: &[Int], row: usize, column: usize): Int requires (cells.len () == 6, row < 2, column < 3) =
        cells[column * 3 + row]
}

#[test]
fn a_matrix_is_a_view_or_arithmetic() {
    let cells = [1, 2, 3, 40, 5, 6];
    assert_eq!([of_two_by_three(&cells), entry(&cells, 1, 2)], [41, 6]);
}

ats! {
    fun count {r: viewtype} (n: Int, next: Int -o r): r = if n > 0 then count (n - 1, llam (sum: Int) => next (sum + n)) else next (0)
    pub fun by_continuations (n: Int): Int = count (n, llam (sum: Int) => sum)

    pub fun gathered (items: &[u8]): u8 requires (items.len () == 4) = {
        stack picks: [usize; 3];
        for i in 0..3usize invariant (arrayView ([k: nat | k < 4] usize k, i, picks), arrayView (top, 3 - i, picks + i)) {
            picks[i] = i + 1;
        }
        items[picks[2]]
    }

    #[refused(unproved)]
    fun pick_out_of_range () = {
        stack picks: [usize; 3];
        for i in 0..3usize invariant (arrayView ([k: nat | k < 4] usize k, i, picks), arrayView (top, 3 - i, picks + i)) {
            picks[i] = i + 2;
        }
    }
}

#[test]
fn continuations_are_linear_and_cells_hold_proved_indices() {
    assert_eq!((by_continuations(4), gathered(&[1, 2, 3, 4])), (10, 4));
}

ats! {
    pub fun push_to_each (rows: &mut [Vec<u8>]) = for i in 0..rows.len () { rows[i].push (1u8); }
    pub fun copy_across (pairs: &mut [(u8, u16)]) = for i in 0..pairs.len () { pairs[i].1 = pairs[i].0 as u16; }
    pub fun scale (xs: &mut [f64], by: f64) = for i in 0..xs.len () { xs[i] = xs[i] * by; xs[i] += 1.0; }
    pub fun swap_by_rust<T> (items: &mut [T]) requires (items.len () > 1) = std::mem::swap (&mut items[0], &mut items[1])
    pub fun behead<T> (items: &[T]): Option<(&T, &[T])> = if items.len () == 0 { None } else { Some ((&items[0], &items[1..])) }
    pub fun first_zero (items: &mut [u8]): Option<&mut u8> = {
        for i in 0..items.len () { if items[i] == 0 { return Some (&mut items[i]); } }
        None
    }
    pub fun by_shrinking (mut items: &[u8]): usize = { let mut n: usize = 0; while items.len () > 0 { items = &items[1..]; n += 1; } n }
    pub fun first_byte (text: &str): u8 = { let bytes: &[u8] = text.as_bytes (); if bytes.len () > 0 { bytes[0] } else { 0 } }

    #[refused(missing-view)]
    fun one_item_twice<T> (items: &mut [T]) requires (items.len () > 1) = std::mem::swap (&mut items[0], &mut items[0])
}

#[test]
fn items_of_a_slice_are_used_in_place() {
    let (mut rows, mut pairs, mut xs, mut bytes) = ([vec![0], vec![]], [(3, 0)], [2.0], [0, 7]);
    push_to_each(&mut rows);
    copy_across(&mut pairs);
    scale(&mut xs, 1.5);
    swap_by_rust(&mut bytes);
    *first_zero(&mut bytes).unwrap() = 9;
    assert_eq!((rows, pairs, xs), ([vec![0, 1], vec![1]], [(3, 3)], [4.0]));
    assert_eq!((behead(&bytes), by_shrinking(&bytes), first_byte("a")), (Some((&7, &[9][..])), 2, b'a'));
}
