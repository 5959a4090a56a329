//! Rust code that tries to leave, or to change, what was checked. `unsafe`, `?`, macros and attributes are in `ui`.

use atssv_rt::ats;

ats! {
    #[refused(leak)]
    fun return_in_an_argument () = { let p: ptr<u8> = alloc (1); core::hint::black_box ({ return; }); free (p, 1) }
    #[refused(leak)]
    fun break_in_an_argument () = loop { let p: ptr<u8> = alloc (1); core::hint::black_box ({ break; }); free (p, 1) }
    #[refused(syntax)]
    fun break_in_a_closure () = loop { Some (1).map (|_| { break; }); }
    #[refused(unproved)]
    fun assignment_in_an_argument (items: &[u8]): u8 requires (items.len () > 0) = {
        let mut i: usize = 0;
        core::hint::black_box ({ i = 9; });
        items[i]
    }
    #[refused(unproved)]
    fun assignment_in_a_format (items: &[u8]): u8 requires (items.len () > 0) = {
        let mut i: usize = 0;
        format! ("{}", { i = 9; 0 });
        items[i]
    }
    #[refused(capture)]
    fun assignment_in_a_closure (items: &[u8]): u8 requires (items.len () > 0) = {
        let mut i: usize = 0;
        Some (9).map (|far| { i = far; });
        items[i]
    }
    #[refused(unproved)]
    fun assignment_through_a_reference (items: &[u8]): u8 requires (items.len () > 0) = {
        let mut i: usize = 0;
        core::mem::replace (&mut i, 9);
        items[i]
    }

    pub fun return_in_a_closure (x: u8): u8 = {
        let p = alloc (1);
        *p = Some (x).map_or (0u8, |x: u8| { if x > 1 { return 1; } x });
        let y: u8 = *p;
        free (p, 1);
        y + 10
    }
}

#[test]
fn return_leaves_only_the_closure() {
    assert_eq!([return_in_a_closure(0), return_in_a_closure(5)], [10, 11]);
}

#[cfg(any())]
ats! { pub fun configured (): u8 = 1 }
#[cfg(not(any()))]
ats! { pub fun configured (): u8 = 2 }

#[test]
fn cfg_chooses_between_whole_blocks() {
    assert_eq!(configured(), 2);
}
