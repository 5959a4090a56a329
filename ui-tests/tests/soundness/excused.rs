//! A branch that cannot be taken need not be proved right, and must leave no trace on those that can.

use atssv_rt::ats;
use std::ops::Deref;

// rustc would go from one to the other, and back to a third value, if the join had the dead arm's type.
impl Deref for Tagged<u8> {
    type Target = Tagged<u16>;

    fn deref(&self) -> &Tagged<u16> {
        panic!("a value was coerced to the type of a dead arm")
    }
}

impl Deref for Tagged<u16> {
    type Target = Tagged<u8>;

    fn deref(&self) -> &Tagged<u8> {
        panic!("a value was coerced from the type of a dead arm")
    }
}

ats! {
    pub struct Tagged<T> { n: usize, tag: T }

    pub fun tagged<T> (n: usize, tag: T): Tagged<T> = Tagged { n, tag }

    // The second arm fails only as it ends, where `once` is found unused.
    pub fun dead_arm_of_another_struct (items: &[u64], n: usize): u64 requires (n < items.len ()) = {
        let narrow = Tagged { n, tag: 0u8 };
        let wide = Tagged { n, tag: 0u16 };
        let chosen = match (0usize, llam () => ()) { (0, once) => { once (); &narrow }, (_, once) => &wide };
        items[chosen.n]
    }

    pub fun dead_arm_of_another_type (): u64 = {
        let chosen = match (0usize, llam () => ()) { (0, once) => { once (); 7u64 }, (_, once) => true };
        chosen
    }

    #[refused(leak)]
    fun live_arm_of_another_type (n: usize): u64 = {
        let chosen = match (n, llam () => ()) { (0, once) => { once (); 7u64 }, (_, once) => true };
        chosen
    }
}

#[test]
fn a_join_has_the_type_of_its_live_arms() {
    assert_eq!(dead_arm_of_another_struct(&[4, 5], 1), 5);
    assert_eq!(dead_arm_of_another_type(), 7);
}
