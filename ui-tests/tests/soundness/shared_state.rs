//! What two declarations, or a box and the panic hook, could wrongly have in common.

use atssv_rt::ats;

ats! {
    dataview first (type, viewtype) = | {a: type, b: viewtype} First (a, b)
    and second (viewtype, type, viewtype, addr) =
        | {a: viewtype, b: type, c: viewtype, l: addr} Second (a, b, c, l) of (c @ l)

    fun read {l: addr} (&second (u16, bool, u8, l) | p: ptr l): u8 = *p

    #[refused(mismatch)]
    fun read_as_the_first {l: addr} (&second (u16, bool, u8, l) | p: ptr l): u16 = *p

    pub fun third_parameter (): u8 = { stack p: u8; *p = 7; read (p) }
}

#[test]
fn mutual_dataviews_keep_their_type_parameters_apart() {
    assert_eq!(third_parameter(), 7);
}

ats! {
    pub struct Tally { at: ptr<Count> } invariant (!(Count @ at))
    struct Count { n: u8 }

    fun bump (count: &mut Count) = count.n += 1
    fun clear (count: &mut Count) = count.n = 0

    #[refused(box-reopened)]
    fun bump_boxed {l: addr<Count>} (!(Count @ l) | p: ptr l) =
        { fun open (&mut Count @ l |) = bump (&mut *p); open () }

    fun clear_boxed {l: addr<Count>} (!(Count @ l) | p: ptr l) =
        { fun open (&mut Count @ l |) = clear (&mut *p); open () }
}
