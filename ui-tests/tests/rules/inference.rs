//! Lists, trees and sorts with no proof in their bodies.

use atssv_rt::ats;

ats! {
    struct Link { item: u32, next: ptr }

    dataview chain (int, addr, addr) =
        | {l: addr} Empty (0, l, l)
        | {n: nat, l: addr, next: addr, end_: addr | l <> null, block (l, 1)}
          Linked (n + 1, l, end_) of (Link { next: next } @ l, chain (n, next, end_))

    #[auto]
    prfun join {m: nat, n: nat, a: addr, b: addr, c: addr} .<m>. (front: chain (m, a, b), back: chain (n, b, c))
        : chain (m + n, a, c) =
        case front of
        | Empty () => back
        | Linked (link, rest) => Linked (link, join (rest, back))

    fun cons {n: nat, l: addr} (chain (n, l, null) | item: u32, next: ptr l): [r: addr] (chain (n + 1, r, null) | ptr r) = {
        let link = alloc (1);
        *link = Link { item, next };
        link
    }

    fun length {n: nat, l: addr} (&mut chain (n, l, null) | first: ptr l): usize n = {
        let mut p = first;
        let mut count: usize = 0;
        while !isNull (p) invariant (chain (count, first, p), chain (n - count, p, null)) { p = p->next; count += 1; }
        count
    }

    fun insert {n: nat, l: addr} (chain (n, l, null) | p: ptr l, item: u32): [r: addr] (chain (n + 1, r, null) | ptr r) =
        if isNull (p) || item <= p->item { cons (item, p) } else { p->next = insert (p->next, item); p }

    fun merge {m: nat, n: nat, a: addr, b: addr} (chain (m, a, null), chain (n, b, null) | p: ptr a, q: ptr b)
        : [r: addr] (chain (m + n, r, null) | ptr r) =
        if isNull (p) { q } else if isNull (q) { p }
        else if p->item <= q->item { p->next = merge (p->next, q); p }
        else { q->next = merge (p, q->next); q }

    fun sorted {n: nat} (items: &[u32]): [r: addr] (chain (items.len (), r, null) | ptr r) = {
        let mut list: ptr<Link> = null;
        for i in 0..items.len () invariant (chain (i, list, null)) { list = insert (list, items[i]); }
        list
    }

    pub fun merged (a: &[u32], b: &[u32]): Vec<u32> = {
        let mut p = merge (sorted {0} (a), sorted {0} (b));
        let mut out: Vec<u32> = Vec::with_capacity (length (p));
        while !isNull (p) invariant ([k: nat] chain (k, p, null)) {
            let Link { item, next } = *p;
            free (p, 1);
            p = next;
            out.push (item);
        }
        out
    }

    #[refused(unproved)]
    fun head {n: nat, l: addr} (&chain (n, l, null) | p: ptr l): u32 = p->item
    #[refused(leak)]
    fun skip {n: int, l: addr | n > 0} (chain (n, l, null) | p: ptr l): [r: addr] (chain (n - 1, r, null) | ptr r) = p->next
    #[refused(missing-view)]
    fun tie {n: int, l: addr | n > 0} (&mut chain (n, l, null) | p: ptr l) = p->next = p
}

#[test]
fn lists_are_unfolded_folded_and_joined_by_a_marked_lemma() {
    assert_eq!(merged(&[5, 1, 3], &[4, 2]), [1, 2, 3, 4, 5]);
    assert_eq!(merged(&[], &[]), []);
}

ats! {
    struct Node<T> { left: ptr, item: T, right: ptr }

    dataview tree (viewtype, int, addr) =
        | {T: viewtype} Leaf (T, 0, null)
        | {T: viewtype, m: nat, n: nat, l: addr, a: addr, b: addr | l <> null, block (l, 1)}
          Fork (T, m + n + 1, l) of (Node<T> { left: a, right: b } @ l, tree (T, m, a), tree (T, n, b))

    fun plant<T: Ord> {n: nat, l: addr} (tree (T, n, l) | p: ptr l, item: T): [r: addr] (tree (T, n + 1, r) | ptr r) =
        if isNull (p) {
            let node = alloc (1);
            *node = Node { left: null, item, right: null };
            node
        } else {
            if item < p->item { p->left = plant (p->left, item); } else { p->right = plant (p->right, item); }
            p
        }

    fun size<T> {n: nat, l: addr} (&tree (T, n, l) | p: ptr l): usize n =
        if isNull (p) { 0 } else { size (p->left) + 1 + size (p->right) }

    fun mirror<T> {n: nat, l: addr} (&mut tree (T, n, l) | p: ptr l) =
        if !isNull (p) {
            let (left, right) = (p->left, p->right);
            mirror (left);
            mirror (right);
            p->left = right;
            p->right = left;
        }

    fun rotate<T> {n: nat, l: addr} (tree (T, n, l) | p: ptr l): [r: addr] (tree (T, n, r) | ptr r) =
        if isNull (p) || isNull (p->left) { p } else {
            let pivot = p->left;
            p->left = pivot->right;
            pivot->right = p;
            pivot
        }

    fun fell<T> {n: nat, l: addr} (tree (T, n, l) | p: ptr l, out: &mut Vec<T>) =
        if !isNull (p) {
            let Node { left, item, right } = *p;
            free (p, 1);
            fell (left, out);
            out.push (item);
            fell (right, out);
        }

    pub fun descending<T: Ord> (mut items: Vec<T>): Vec<T> = {
        let mut root: ptr<Node<T>> = null;
        while let Some (item) = items.pop () invariant ([n: nat] tree (T, n, root)) { root = rotate (plant (root, item)); }
        mirror (root);
        let mut out: Vec<T> = Vec::with_capacity (size (root));
        fell (root, &mut out);
        out
    }

    #[refused(missing-view)]
    fun shares_a_child<T> {n: int, l: addr | n > 0} (&mut tree (T, n, l) | p: ptr l) = p->left = p->right
    #[refused(unproved)]
    fun counts_one_side<T> {n: nat, l: addr} (&tree (T, n, l) | p: ptr l): usize n =
        if isNull (p) { 0 } else { size (p->left) + 1 }
}

#[test]
fn a_search_tree_needs_no_proof() {
    assert_eq!(descending(["b", "d", "a", "c"].map(String::from).to_vec()), ["d", "c", "b", "a"]);
}

ats! {
    pub fun quicksort<T: Ord> (items: &mut [T]) = if items.len () > 1 {
        let (p, last) = (items.as_mut_ptr (), items.len () - 1);
        let mut small: usize = 0;
        for i in 0..last invariant (small <= i) {
            if p[i] < p[last] { swapCells (p + small, p + i); small += 1; }
        }
        swapCells (p + small, p + last);
        quicksort (&mut p[..small]);
        quicksort (&mut p[small + 1..last + 1]);
    }

    fun sift<T: Ord> {n: nat, l: addr} (&mut arrayView (T, n, l) | p: ptr l, mut at: usize, n: usize n) =
        while at < n / 2 {
            let mut child = 2 * at + 1;
            if child + 1 < n && p[child] < p[child + 1] { child += 1; }
            if p[at] >= p[child] { break; }
            swapCells (p + at, p + child);
            at = child;
        }

    pub fun heapsort<T: Ord> (items: &mut [T]) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        for i in 0..n { sift (p, n - 1 - i, n); }
        for i in 1..n { swapCells (p, p + (n - i)); sift (p, 0, n - i); }
    }

    fun merge_sort {n: nat, l: addr, s: addr} (&mut arrayView (u32, n, l), &mut arrayView (top, n, s)
                                               | p: ptr l, scratch: ptr s, n: usize n) =
        if n > 1 {
            let half = n / 2;
            merge_sort (p, scratch, half);
            merge_sort (p + half, scratch, n - half);
            copyCells (p, scratch, half);
            let mut i: usize = 0;
            let mut j = half;
            while i < half invariant (j <= n) {
                let out = i + j - half;
                if j < n && p[j] < scratch[i] { p[out] = p[j]; j += 1; } else { p[out] = scratch[i]; i += 1; }
            }
        }

    pub fun mergesort (items: &mut [u32]) = {
        let scratch = alloc (items.len ());
        merge_sort (items.as_mut_ptr (), scratch, items.len ());
        free (scratch, items.len ());
    }
}

#[test]
fn array_sorts_need_no_proof() {
    for sort in [quicksort, heapsort, mergesort] {
        for len in 0..20 {
            let mut items: Vec<u32> = (0..len).map(|i| (i * 37 + 11) % 13).collect();
            let mut expected = items.clone();
            expected.sort();
            sort(&mut items);
            assert_eq!(items, expected);
        }
    }
}

ats! {
    fun push {n: nat, l: addr} (sllistView (Int, n, l) | rest: ptr l, item: Int): [r: addr] (sllistView (Int, n + 1, r) | ptr r) =
        let val p = alloc (2) in p[0] := item; p[1] := rest; p end

    fun add_up {n: nat, l: addr} (&sllistView (Int, n, l) | first: ptr l): Int = {
        let mut p = first;
        let mut sum: Int = 0;
        while !isNull (p) invariant ([k: nat] &sllistView (Int, k, p)) { sum += p[0]; p = p[1]; }
        sum
    }

    fun concatenate {m: int, n: nat, a: addr, b: addr | m > 0} (sllistView (Int, m, a), sllistView (Int, n, b) | first: ptr a, second: ptr b)
        : (sllistView (Int, m + n, a) | unit) = {
        let mut p = first;
        while !isNull (p[1]) invariant ([k: nat | k < m] (slsegView (Int, k, first, p), sllistView (Int, m - k, p))) { p = p[1]; }
        p[1] = second;
    }

    fun spell {n: nat, l: addr} (sllistView (Int, n, l) | p: ptr l, number: Int): Int =
        if isNull p then number else let val (digit, rest) = (p[0], p[1]) in free (p, 2); spell (rest, number * 10 + digit) end

    pub fun concatenated (): (Int, Int) =
        let val first = push (push (null, 2), 1)
            val _ = concatenate (first, push (null, 3))
        in (add_up (first), spell (first, 0)) end
}

#[test]
fn the_prelude_has_list_segments() {
    assert_eq!(concatenated(), (6, 123));
}

ats! {
    pub fun add_to_either (i: usize, x: i64): i64 requires (i < 2) = {
        let p = alloc (2);
        p[0] = 1;
        p[1] = x;
        p[i] += x;
        let product = p[0] * p[1];
        free (p, 2);
        product
    }

    #[refused(missing-view)]
    fun cells_of_two_widths (i: usize, x: i64) requires (i < 2) = {
        let p = alloc (2);
        p[0] = 1u8;
        p[1] = x;
        p[i] += x;
        free (p, 2);
    }
}

#[test]
fn a_literal_takes_the_width_of_its_neighbour() {
    assert_eq!([add_to_either(0, 5), add_to_either(1, 5)], [30, 10]);
}
