//! What the checker relies on is not left for rustc to fill in, which may fill one blank in two ways.

use atssv_rt::ats;

fn greeting() -> String {
    "hello".to_string()
}

ats! {
    fun drop_in_a_cell<T> {l: addr} (&mut top @ l | p: ptr l, item: T) = { *p = item; dropCell (p); }

    pub fun drop_a_known_value () = {
        let p = alloc (1);
        drop_in_a_cell::<String> (p, greeting ());
        free (p, 1);
    }

    #[refused(cannot-infer)]
    fun drop_an_unknown_value () = {
        let p = alloc (1);
        drop_in_a_cell (p, greeting ());
        free (p, 1);
    }
}

#[test]
fn a_caller_lays_out_a_cell_for_what_the_callee_puts_there() {
    drop_a_known_value();
}

fn labelled() -> Labelled<u8> {
    Labelled::new(1, 0)
}

fn one() -> Exactly<1> {
    Exactly::new()
}

ats! {
    pub struct Labelled<T> { at: usize, label: T }
    impl<T> Labelled<T> { pub fun new (at: usize, label: T): Self = Labelled { at, label } }

    fun item_at<T> (items: &[u64], place: &Labelled<T>): u64 requires (place.at < items.len ()) = items[place.at]

    pub fun by_a_known_label (items: &[u64]): u64 = {
        let place: Labelled<u8> = labelled ();
        assert!(place.at < items.len ());
        item_at (items, &place)
    }

    // A `Deref` could lead from this `Labelled` to the one that the callee is given.
    #[refused(cannot-infer)]
    fun by_an_open_label (items: &[u64]): u64 = {
        let place: Labelled<_> = labelled ();
        assert!(place.at < items.len ());
        item_at (items, &place)
    }

    #[refused(cannot-infer)]
    fun by_a_label_with_a_blank (items: &[u64]): u64 = {
        let place: Labelled<fn(_)> = labelled ();
        assert!(place.at < items.len ());
        item_at (items, &place)
    }

    fun at_of_named<I: Iterator> (place: &Labelled<<I as Iterator>::Item>): usize = place.at

    #[refused(cannot-infer)]
    fun at_of_shorthand<I: Iterator> (place: &Labelled<I::Item>): usize = place.at

    pub struct Exactly<const N: usize> { n: usize } invariant (n == N)
    impl<const N: usize> Exactly<N> { pub fun new (): Self = Exactly { n: N } }

    pub fun known_clones_agree (): usize 0 = {
        let first: Exactly<1> = one ();
        let second = first.clone ();
        second.n - first.n
    }

    #[refused(cannot-infer)]
    fun open_clones_agree (): usize 0 = {
        let first: Exactly<_> = one ();
        let second = first.clone ();
        second.n - first.n
    }
}

impl Clone for Exactly<1> {
    fn clone(&self) -> Self {
        one()
    }
}

#[test]
fn the_fields_of_a_struct_are_followed_when_its_type_is_known_in_full() {
    assert_eq!((by_a_known_label(&[5, 6]), known_clones_agree()), (6, 0));
}

ats! {
    fun take_named<I: Iterator> {l: addr} (&mut <I as Iterator>::Item @ l >> top @ l | p: ptr l) = drop (*p)

    #[refused(cannot-infer)]
    fun take_bracketed<I: Iterator> {l: addr} (&mut <(I)>::Item @ l >> top @ l | p: ptr l) = drop (*p)

    // The generics are named as the associated types are, which they must not rename.
    prfun keep<Left, Right> {l: addr} (cell: &Box<dyn Pair<Left = u8, Right = u16>> @ l) = ()

    prfun keep_the_same<Left, Right> {l: addr} (cell: &Box<dyn Pair<Left = u8, Right = u16>> @ l) =
        keep::<Right, Left> (cell)

    #[refused(mismatch)]
    prfun keep_the_reverse<Left, Right> {l: addr} (cell: &Box<dyn Pair<Right = u8, Left = u16>> @ l) =
        keep::<Right, Left> (cell)
}

ats! {
    fun glance_at_named<I: Iterator> (item: &<I as Iterator>::Item) = ()
    fun glance_at_shorthand<I: Iterator> (item: &I::Item) = ()

    #[no_abort]
    fun glance_while_empty<I: Iterator> (text: &mut String, item: &<I as Iterator>::Item) =
        { let taken = *text; glance_at_named::<I> (item); *text = taken; }

    // The callee may mean another trait's `Item`, which rustc would reach by a `Deref` that can panic.
    #[no_abort]
    #[refused(may-abort)]
    fun coerce_while_empty<I: Iterator> (text: &mut String, item: &I::Item) =
        { let taken = *text; glance_at_shorthand::<I> (item); *text = taken; }
}

trait Names<T> {}

impl Names<u64> for u8 {}

ats! {
    // Only rustc finds `a`, from the bound.
    fun lay_out<U> {a: type} (name: U): [l: addr | block (l, 1)] (top @ l | ptr l) where U: Names<a> =
        { let p: ptr<a> = alloc (1); p }

    fun lay_out_words () = { let p = lay_out {u64} (1u8); free (p, 1) }

    fun for_bytes (action: {a: type} () -> ()) = action {u8} ()

    #[refused(cannot-infer)]
    fun lay_out_anything () =
        for_bytes (lam {a: type} () => {
            let p = lay_out {a} (1u8);
            prval cell: top @ p = _;
            prval kept = viewbox (cell);
        })
}
