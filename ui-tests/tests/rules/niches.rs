//! A pointer field that the invariant says is not null leaves that value to an `Option`.

use crate::support::{Drops, assert_aborts};
use atssv_rt::ats;

ats! {
    pub struct Sure<T> { p: ptr<T> } invariant (p <> null, block (p, 1), T @ p)

    impl<T> Sure<T> {
        pub fun new (item: T): Self = { let p = alloc (1); *p = item; Sure { p } }
        pub fun into_inner (self): T = { let Sure { p } = self; let item = *p; free (p, 1); item }
        pub fun is_at_null (self): bool = self.p == null

        pub fun null_meanwhile (&mut self, work: impl FnOnce()) = {
            let p = self.p;
            self.p = null;
            work ();
            self.p = p;
        }
    }

    impl<T> Drop for Sure<T> {
        fun drop (&mut self) = { unwind { free (self.p, 1) } dropCell (self.p); free (self.p, 1); }
    }

    pub struct Sometimes { p: ptr<u8>, is_set: bool } invariant {is_set} [p <> null] unit
    pub struct Either { p: ptr<u8>, q: ptr<u8> } invariant (p <> null || q <> null)

    pub fun unset (): Sometimes = Sometimes { p: null, is_set: false }

    pub struct Mark { p: ptr<u8> } invariant (p <> null)

    #[refused(unproved)]
    fun made_null (): Mark = Mark { p: null }
    #[refused(unproved)]
    fun left_null (mark: &mut Mark) = mark.p = null
}

#[test]
fn only_an_outright_fact_gives_a_niche() {
    assert_eq!(size_of::<Option<Sure<u8>>>(), size_of::<usize>());
    assert_eq!(size_of::<Option<Mark>>(), size_of::<usize>());
    assert!(size_of::<Option<Either>>() > size_of::<Either>());
    assert!(std::hint::black_box(Some(unset())).is_some());
}

#[test]
fn such_a_struct_is_built_read_and_taken_apart() {
    let drops = Drops::default();
    let mut slot = Some(Sure::new(drops.token(0)));
    slot.as_mut().unwrap().null_meanwhile(|| ());
    assert_eq!(slot.unwrap().into_inner().id, 0);
    assert!(!Sure::new(drops.token(1)).is_at_null());
    drops.assert_each_once(2);
}

#[test]
fn a_panic_while_the_field_is_null_aborts() {
    assert_aborts("meanwhile", || Sure::new(0).null_meanwhile(|| panic!("meanwhile")));
}

// With the fact, this destructor is refused: see `ui/soundness/nulled_niche.rs`.
ats! {
    pub struct Nullable { p: ptr<u8> } invariant (block (p, 1), top @ p)

    pub fun nullable (): Nullable = Nullable { p: alloc (1) }

    impl Drop for Nullable {
        fun drop (&mut self) = { free (self.p, 1); self.p = null; }
    }
}

#[test]
fn without_the_fact_a_destructor_may_write_null() {
    assert!(size_of::<Option<Nullable>>() > size_of::<Nullable>());
    drop(nullable());
}
