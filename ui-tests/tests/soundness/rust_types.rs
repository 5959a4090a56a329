//! What rustc is told of the types that lie behind raw pointers.

use atssv_rt::ats;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

trait Source {
    type Item;
    fn make() -> Self::Item;
}

trait Sink {
    type Item;
    fn take(item: Self::Item) -> u8;
}

struct Both;

impl Source for Both {
    type Item = u8;

    fn make() -> u8 {
        8
    }
}

impl Sink for Both {
    type Item = Box<u8>;

    fn take(item: Box<u8>) -> u8 {
        *item
    }
}

ats! {
    fun produce<T: Source> (): [l: addr<<T as Source>::Item> | block (l, 1)] (<T as Source>::Item @ l | ptr l) =
        { let p = alloc (1); let item: <T as Source>::Item = T::make (); *p = item; p }

    fun fetch<T: Source> {l: addr<<T as Source>::Item> | block (l, 1)} (<T as Source>::Item @ l | p: ptr l): <T as Source>::Item =
        { let item = *p; free (p, 1); item }

    pub fun round_trip<T: Source> (): <T as Source>::Item = fetch::<T> (produce::<T> ())

    #[refused(cannot-infer)]
    fun consume<T: Sink> {l: addr<T::Item> | block (l, 1)} (T::Item @ l | p: ptr l): u8 =
        { let item = *p; free (p, 1); T::take (item) }
}

#[test]
fn an_associated_type_is_known_by_its_trait() {
    assert_eq!((round_trip::<Both>(), Both::take(Box::new(1))), (8, 1));
}

ats! {
    dataview maybe (viewtype, addr) = | {a: viewtype, l: addr} Maybe (a, l) of Option<a> @ l

    pub struct Indirect<T> { slot: ptr }
        invariant (block (slot, 1), maybe ([l: addr<T> | block (l, 1)] (T @ l | ptr l), slot))

    impl<T> Drop for Indirect<T> {
        fun drop (&mut self) = {
            let inner = *self.slot;
            free (self.slot, 1);
            match inner { Some (p) => { dropCell (p); free (p, 1) }, None => () }
        }
    }
}

/// Its inherent `IS_SEND` exists only for a type that is `Send`, and hides the trait's.
struct Probe<T>(PhantomData<T>);

impl<T: Send> Probe<T> {
    const IS_SEND: bool = true;
}

trait Otherwise {
    const IS_SEND: bool = false;
}

impl<T> Otherwise for Probe<T> {}

#[test]
fn a_view_inside_a_dataviews_argument_counts_for_threads() {
    assert_eq!([Probe::<Indirect<Arc<u8>>>::IS_SEND, Probe::<Indirect<Rc<u8>>>::IS_SEND], [true, false]);
}

ats! {
    pub struct Wrapper<T> { inner: T }

    viewtypedef Wrapped (a: viewtype) = Wrapper<a>

    pub fun wrap_a_plain_type<T> (inner: T): T = { let Wrapper { inner } = Wrapped::<T> { inner }; inner }

    #[refused(not-plain)]
    fun wrap_any_type {a: viewtype} (inner: a): Wrapped (a) = Wrapped::<a> { inner }

    #[refused(not-plain)]
    fun wrap_any_type_in_place {a: viewtype, l: addr<Wrapped (a)>} (&mut top @ l >> Wrapped (a) @ l | p: ptr l, inner: a) =
        p->inner = inner
}

#[test]
fn a_struct_is_made_through_an_alias() {
    assert_eq!(wrap_a_plain_type(3), 3);
}
