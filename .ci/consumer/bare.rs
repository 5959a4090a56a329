//! A user's library with neither `std` nor an allocator.
#![no_std]
#![forbid(unsafe_code)]

views::ats! {
    pub struct Latest<T> { slot: cells<T, 1>, len: usize }
        invariant (len <= 1, arrayView (T, len, slot), arrayView (top, 1 - len, slot + len))

    impl<T> Latest<T> {
        pub fun new (): Self = Latest { slot: top, len: 0 }

        pub fun replace (&mut self, item: T): Option<T> =
            if self.len == 0 { self.slot[0] = item; self.len = 1; None }
            else { let before = self.slot[0]; self.slot[0] = item; Some (before) }
    }

    impl<T> Drop for Latest<T> {
        fun drop (&mut self) = dropCells (self.slot, self.len)
    }
}

pub fn first_of(a: u8, b: u8) -> Option<u8> {
    let mut latest = Latest::new();
    latest.replace(a);
    latest.replace(b)
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
