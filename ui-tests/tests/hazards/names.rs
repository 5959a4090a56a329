//! Names that mean something else around the block.

use atssv_rt::ats;

#[allow(dead_code, non_camel_case_types, unused_macros)]
mod impostors {
    type usize = u8;
    type isize = i8;
    struct bool;
    trait Copy {}
    trait Drop {}
    trait Sized {}
    struct Box;
    struct Option;
    mod core {}
    mod std {}
    mod atssv_rt {}
    fn drop<T>(_: T) {
        ::std::process::abort()
    }
    macro_rules! panic {
        ($($any:tt)*) => {
            ()
        };
    }
    macro_rules! assert {
        ($($any:tt)*) => {
            ()
        };
    }

    ::atssv_rt::ats! {
        pub fun far_cell<T: ::core::marker::Copy> (x: T, n: usize): (T, usize) = {
            assert! (n > 0, "empty");
            let p = alloc (n);
            p[n - 1] = x;
            let y = p[n - 1];
            drop (x);
            free (p, n);
            (y, n + 1)
        }
    }

    #[allow(non_snake_case)]
    pub mod hygienic {
        #![no_implicit_prelude]
        ::atssv_rt::ats! {
            pub struct Own<T> { at: ptr<T> } invariant (block (at, 1), T @ at)
            impl<T> Own<T> {
                pub fun new (x: T): Self = { let at = alloc (1); *at = x; Own { at } }
                pub fun get (&self): &T = &*self.at
            }
            impl<T> Drop for Own<T> {
                fun drop (&mut self) = { dropCell (self.at); free (self.at, 1) }
            }
        }
    }
}

#[test]
fn generated_code_ignores_the_names_around_it() {
    assert_eq!(impostors::far_cell('x', 1000), ('x', 1001));
    crate::support::assert_panics("empty", || impostors::far_cell('x', 0));
    assert_eq!(*impostors::hygienic::Own::new(3).get(), 3);
}

ats! {
    fun free (x: Int): Int = x + 1
    pub fun hides_the_prelude (): Int = free (1)

    #[refused(mismatch)]
    fun one_spelling_two_types<T: Copy> (x: T): T = let fun inner<T> (y: T): T = x in inner (x) end
    #[refused(lifetime)]
    fun elided_lifetime_in_a_cell (text: &str): usize = { stack p: &str; *p = text; (*p).len () }
    #[refused(cannot-infer)]
    fun blank_in_a_cell {l: addr} (&Vec<_> @ l | p: ptr l) = ()
}

#[test]
fn a_declaration_of_the_block_hides_the_preludes() {
    assert_eq!(hides_the_prelude(), 2);
}

macro_rules! subscript {
    ($name:ident, $index:ident, $ty:ty, $offset:expr) => {
        ats! {
            pub fun $name (items: &[$ty], $index: usize): $ty requires ($index < items.len ()) = {
                let scaled: usize = 2 * $offset;
                let i: usize = 0;
                if scaled == 4 { items[$index] } else { items[i] }
            }
        }
    };
}

subscript!(by_other_name, at, u8, 1 + 1);
subscript!(by_clashing_name, i, u8, 1 + 1);

#[test]
fn a_macro_may_write_a_block() {
    assert_eq!(by_other_name(&[1, 2], 1), 2);
    // The checker and rustc must agree on which `i` is meant, and both candidates are in bounds.
    assert!([1, 2].contains(&by_clashing_name(&[1, 2], 1)));
}
