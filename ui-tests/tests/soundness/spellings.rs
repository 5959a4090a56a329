//! The checker knows a Rust type by its spelling, so one spelling must be one type wherever the expansion writes it.

#![allow(coherence_leak_check, reason = "two impls differ only in where a lifetime is bound")]

use atssv_rt::ats;

pub trait Pick {
    type Out: Default;
}

#[allow(clippy::needless_lifetimes, reason = "elided, it would be the other impl")]
impl<'a> Pick for fn(&'a u8) {
    type Out = [u64; 9];
}

impl Pick for for<'a> fn(&'a u8) {
    type Out = u8;
}

impl<const N: usize> Pick for [u8; N] {
    type Out = u16;
}

pub trait Wide {
    type Out: Default;
}

impl<T> Wide for T {
    type Out = [u64; 9];
}

pub trait Unsized {
    type Out;
}

impl<T: ?Sized> Unsized for T {
    type Out = Tally;
}

pub struct Tally(u8);

impl Tally {
    fn count(&self) -> u8 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub struct Wrapped<T>(T);

fn wrapped<T: Default>() -> Wrapped<T> {
    Wrapped(T::default())
}

const LENGTH: usize = 8;

ats! {
    // A length that is computed could name a function of the block in one place, and a constant in another.
    pub fun length_by_name (x: <[u8; LENGTH] as Pick>::Out): <[u8; LENGTH] as Pick>::Out = x

    #[refused(unsupported)]
    fun length_by_a_call (x: <[u8; size_of_val(&LENGTH)] as Pick>::Out) = ()

    // Left to rustc, the lifetime would be bound by the `fn`, and the cell laid out for the other impl.
    fun scratch<'a> {l: addr} (&mut top @ l | p: ptr l, _byte: &'a u8) = {
        let x: <fn(&'a u8) as Pick>::Out = Default::default ();
        *p = x;
        dropCell (p);
    }

    pub fun cell_for_a_named_lifetime<'b> (byte: &'b u8) = { let p = alloc (1); scratch (p, byte); free (p, 1) }

    #[refused(lifetime)]
    fun cell_for_a_local_lifetime (byte: u8) = { let p = alloc (1); scratch (p, &byte); free (p, 1) }

    pub struct Counted<T> { n: usize, item: T }

    fun counted<'a> (_byte: &'a u8): Counted<<fn(&'a u8) as Pick>::Out> = Counted { n: 3, item: Default::default () }

    pub fun result_for_a_named_lifetime<'b> (byte: &'b u8): usize = { let made = counted (byte); made.n }

    #[refused(lifetime)]
    fun result_for_a_local_lifetime (byte: u8): usize = { let made = counted (&byte); made.n }

    // Behind `&'a`, rustc gives the inner `dyn` that lifetime; alone, `'static`.
    pub fun inner_dyn_with_a_lifetime<'a> (r: &'a <dyn Send + 'static as Unsized>::Out): u8 = (*r).count ()

    #[refused(lifetime)]
    fun inner_dyn_with_no_lifetime<'a> (r: &'a <dyn Send as Unsized>::Out): u8 = (*r).count ()

    pub fun inner_dyn_in_a_box<'a> (r: &'a <Box<dyn Send> as Unsized>::Out): u8 = (*r).count ()

    #[refused(lifetime)]
    fun inner_dyn_in_an_associated_type<'a> (r: &'a <u8 as Family>::Box<dyn Send>): u8 = (*r).count ()

    // The call is never reached, so rustc does not check its bound.
    typedef Copied (a: type) = Wrapped<a>

    fun take<T: Copy> (_item: Copied (T), _nothing: ()) = ()

    pub fun claim_for_a_number (leave: bool): Option<u8> = {
        let x = wrapped::<u8> ();
        if leave { take::<u8> (if leave { wrapped::<u8> () } else { x }, return None) }
        let p = alloc (1);
        *p = x;
        let first = *p;
        let second = *p;
        free (p, 1);
        Some (second.0)
    }

    #[refused(uninitialised)]
    fun claim_for_a_string (leave: bool): Option<String> = {
        let x = wrapped::<String> ();
        if leave { take::<String> (if leave { wrapped::<String> () } else { x }, return None) }
        let p = alloc (1);
        *p = x;
        let first = *p;
        let second = *p;
        free (p, 1);
        Some (second.0)
    }

    // With bounds of their own, two nested functions could mean two things by `T::Out`.
    pub fun bound_on_the_parent<T: Wide> (): <T as Wide>::Out = {
        fun fill {l: addr} (&mut top @ l | p: ptr l): <T as Wide>::Out = {
            let x: <T as Wide>::Out = Default::default ();
            *p = x;
            *p
        }
        let p = alloc (1);
        let x = fill (p);
        free (p, 1);
        x
    }

    #[refused(unsupported)]
    fun bound_on_a_nested_function<T> (): <T as Wide>::Out = {
        fun fill {l: addr} (&mut top @ l | p: ptr l): <T as Wide>::Out where T: Wide = {
            let x: T::Out = Default::default ();
            *p = x;
            *p
        }
        let p = alloc (1);
        let x = fill (p);
        free (p, 1);
        x
    }

    // Under a false guard the solver would take `true` for `false`.
    pub fun constant_as_an_argument<const N: usize> (x: <[u8; N] as Pick>::Out): <[u8; N] as Pick>::Out = x

    #[refused(sort)]
    prfun proposition_as_an_argument {On: bool, l: addr} (&<Flag<On> as Pick>::Out @ l) = ()
}

#[test]
fn a_length_may_be_a_name_or_a_const_generic() {
    assert_eq!(length_by_name(7), 7);
    assert_eq!(constant_as_an_argument::<2>(7), 7);
}

#[test]
fn a_named_lifetime_may_stand_in_a_function_type() {
    cell_for_a_named_lifetime(&1);
    assert_eq!(result_for_a_named_lifetime(&1), 3);
}

#[test]
fn an_inner_dyn_may_state_its_lifetime_or_be_boxed() {
    assert_eq!(inner_dyn_with_a_lifetime(&Tally(4)), 4);
    assert_eq!(inner_dyn_in_a_box(&Tally(5)), 5);
}

#[test]
fn a_copy_claim_holds_for_a_copy_argument() {
    assert_eq!(claim_for_a_number(false), Some(0));
    assert_eq!(claim_for_a_number(true), None);
}

#[test]
fn a_nested_function_uses_its_parents_bounds() {
    assert_eq!(bound_on_the_parent::<u8>(), [0; 9]);
}
