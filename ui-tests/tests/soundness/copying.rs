//! An opaque Rust type is never taken for `Copy` where rustc is not asked.

use atssv_rt::ats;

#[derive(Clone, Copy, PartialEq, Debug)]
struct Wrapper<Inner>(Inner);

ats! {
    typedef Wrapped (a: type) = Wrapper<a>

    pub fun copy_a_number (item: u64): (u64, u64) = {
        stack from: u64;
        stack to: u64;
        *from = item;
        copyCells (from, to, 1);
        (*from, *to)
    }

    #[refused(sort)]
    fun copy_a_string (item: String): (String, String) = {
        stack from: String;
        stack to: String;
        *from = item;
        copyCells (from, to, 1);
        (*from, *to)
    }

    pub fun read_a_wrapped_number_twice (item: &Wrapped (u8)): (Wrapped (u8), Wrapped (u8)) = (*item, *item)

    #[refused(sort)]
    fun read_a_wrapped_string_twice (item: String) = { stack cell: Wrapped (String); }

    #[refused(sort)]
    fun read_wrapped_strings_twice (item: String) = { stack cell: Wrapped (Vec<String>); }
}

#[test]
fn cells_of_a_copy_type_are_copied() {
    assert_eq!(copy_a_number(3), (3, 3));
}

#[test]
fn a_definition_is_copy_for_copy_arguments() {
    assert_eq!(read_a_wrapped_number_twice(&Wrapper(4)), (Wrapper(4), Wrapper(4)));
}

ats! {
    viewtypedef owner = Option<[l: addr<u64> | block (l, 1)] (top @ l | ptr l)>

    fun acquire (): owner = Some (alloc (1))
    fun release (held: owner): usize = match held { Some (p) => { free (p, 1); 1 }, None => 0 }

    pub fun release_each (): usize = {
        let (first, second) = (acquire (), acquire ());
        let (kept, count): (owner, usize) = (first, release (second));
        count + release (kept)
    }

    #[refused(used-twice)]
    fun release_one_twice (): usize = {
        let first = acquire ();
        let (kept, count): (owner, usize) = (first, release (first));
        count + release (kept)
    }
}

#[test]
fn an_annotated_tuple_moves_each_member_once() {
    assert_eq!(release_each(), 2);
}
