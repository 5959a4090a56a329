//! Calls out to safe Rust, and what happens when it panics.

use crate::support::{Drops, assert_panics};
use atssv_rt::ats;
use std::cmp::Ordering;

fn double(x: usize) -> usize {
    x * 2
}

const LIMIT: usize = 3;

pub enum Shape {
    Dot,
    Line(usize),
}

pub trait Weigh {
    fn weight(&self) -> usize;
}

impl Weigh for String {
    fn weight(&self) -> usize {
        self.len()
    }
}

ats! {
    pub fun by_function (x: usize): usize = double (x) + core::cmp::min (x, LIMIT)
    pub fun by_trait<T: Weigh> (items: &[T]): usize = {
        let mut sum: usize = 0;
        for i in 0..items.len () { let weight: usize = items[i].weight (); sum += weight; }
        sum
    }
    pub fun by_object (it: &dyn Weigh): usize = it.weight ()
    pub fun by_closure (mut f: impl FnMut(usize) -> usize): usize = { let once: usize = f (1); f (once) }
    pub fun by_pointer (f: fn(usize) -> usize): usize = f (4)
    pub fun by_callback (f: Int -> Int): Int = f (f (1))
    pub fun with_rust_closure (items: &[usize], scale: usize): usize = items.iter ().map (|x| *x * scale).sum ()
    pub fun by_enum (shape: Shape): usize = match shape { Shape::Dot => 0, Shape::Line (length) => length }
    pub fun by_ordering<T: Ord> (a: &T, b: &T): i8 =
        match a.cmp (b) { Ordering::Less => -1, Ordering::Equal => 0, Ordering::Greater => 1 }
    pub fun collected<I> (mut items: I): Vec<I::Item> where I: Iterator = {
        let mut all: Vec<I::Item> = Vec::new ();
        while let Some (item) = items.next () { all.push (item); }
        all
    }

    #[refused(unproved)]
    fun trusts_rust (items: &[u8]): u8 requires (items.len () > 0) = { let i: usize = double (0); items[i] }
    #[refused(not-plain)]
    fun hands_over_a_viewtype {a: viewtype} (x: a) = core::mem::forget (x)
    #[refused(immutable)]
    fun assigns_a_value (): usize = { let x: usize = 1; x = 2; x }
}

#[test]
fn functions_closures_and_trait_methods_are_called() {
    let words = ["ab".to_string(), "c".into()];
    assert_eq!([by_function(5), by_trait(&words), by_object(&words[0])], [13, 3, 2]);
    assert_eq!([by_closure(|x| x + 10), by_pointer(double), with_rust_closure(&[1, 2], 3)], [21, 8, 9]);
    assert_eq!([by_enum(Shape::Dot), by_enum(Shape::Line(4))], [0, 4]);
    assert_eq!([by_ordering(&1, &2), by_ordering(&2, &2), by_ordering(&3, &2)], [-1, 0, 1]);
    assert_eq!((by_callback(|x| x * 3), collected(1..3)), (9, vec![1, 2]));
}

ats! {
    #![no_abort]

    pub fun for_each<T> (items: &mut [T], mut f: impl FnMut(&mut T)) = for i in 0..items.len () { f (&mut items[i]); }

    pub fun update<T> (slot: &mut T, spare: &mut Option<T>, f: impl FnOnce(&T) -> T) = {
        let new: T = f (&*slot);
        let old = *slot;
        *slot = new;
        spare.replace (old);
    }

    pub fun insertion_sort<T> (items: &mut [T], mut is_less: impl FnMut(&T, &T) -> bool) = {
        let (p, n) = (items.as_mut_ptr (), items.len ());
        for i in 0..n {
            stack held: T;
            *held = p[i];
            let mut gap = i;
            unwind { p[gap] = *held; }
            while gap > 0 invariant (gap <= i, arrayView (T, gap, p), top @ p + gap, arrayView (T, n - gap - 1, p + gap + 1)) {
                let goes_before: bool = is_less (&*held, &p[gap - 1]);
                if !goes_before { break; }
                p[gap] = p[gap - 1];
                gap -= 1;
            }
            p[gap] = *held;
        }
    }

    pub fun nested_clean_ups (log: &mut [u8], f: impl Fn(u8)) requires (log.len () == 2) = {
        unwind { log[1] = log[0].wrapping_add (1); }
        {
            unwind { log[0] = 5; }
            f (1);
        }
        f (2);
    }

    #[refused(may-abort)]
    fun hole_while_calling<T> (slot: &mut T, f: impl FnOnce(T) -> T) = { let old = *slot; *slot = f (old); }
    #[refused(clean-up)]
    fun idle_clean_up<T> (slot: &mut T, f: impl FnOnce(T) -> T) = { let old = *slot; unwind { () } *slot = f (old); }
}

#[test]
fn a_panic_unwinds_where_borrowed_views_are_whole() {
    let mut items = [1, 2, 3];
    assert_panics("two", || for_each(&mut items, |x| if *x == 2 { panic!("two") } else { *x += 10 }));
    assert_eq!(items, [11, 2, 3]);
    let (mut word, mut spare) = (String::from("a"), None);
    update(&mut word, &mut spare, |old| format!("{old}b"));
    assert_panics("no", || update(&mut word, &mut spare, |_| panic!("no")));
    assert_eq!((word, spare), ("ab".into(), Some("a".into())));
}

#[test]
fn a_sort_keeps_every_item_whichever_comparison_panics() {
    for fuse in 0..=10 {
        let drops = Drops::default();
        let mut items = drops.tokens(5);
        let mut calls = 0;
        let mut sort = || {
            insertion_sort(&mut items, |a, b| {
                calls += 1;
                assert!(calls <= fuse, "fuse");
                a.id > b.id
            })
        };
        if fuse < 10 {
            assert_panics("fuse", sort);
        } else {
            sort();
            assert!(items.iter().map(|item| item.id).eq((0..5).rev()));
        }
        assert_eq!(drops.seen(), []);
        drop(items);
        drops.assert_each_once(5);
    }
}

#[test]
fn clean_ups_run_innermost_first_and_only_on_a_panic_in_their_block() {
    let log_after = |fails_at| {
        let mut log = [0; 2];
        let run = std::panic::AssertUnwindSafe(|| nested_clean_ups(&mut log, |step| assert_ne!(step, fails_at)));
        (std::panic::catch_unwind(run).is_ok(), log)
    };
    assert_eq!([0, 1, 2].map(log_after), [(true, [0, 0]), (false, [5, 6]), (false, [0, 1])]);
}

fn rest(items: &[u8]) -> &[u8] {
    &items[1..]
}

ats! {
    pub fun last_or_length (mut items: Vec<usize>): usize = items.pop ().filter (|_| false).unwrap_or (items.len ())

    pub fun same_object (shown: &dyn ToString): &dyn ToString = shown

    pub fun count_by_rest (mut items: &[u8]): usize = {
        let mut count: usize = 0;
        while items.len () > 0 { items = rest (items); count += 1; }
        count
    }
}

#[test]
fn an_argument_sees_what_the_earlier_calls_of_its_chain_did() {
    assert_eq!(last_or_length(vec![7, 8]), 1);
}

#[test]
fn a_dyn_has_the_elided_lifetime_of_its_reference() {
    let text = String::from("short");
    assert_eq!(same_object(&text.as_str()).to_string(), "short");
}

#[test]
fn a_loop_can_take_a_slice_from_rust() {
    assert_eq!(count_by_rest(&[1, 2, 3]), 3);
}
