//! A user's library, with a little of everything that expands differently. It knows atssv-rt as `views`.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

views::ats! {
    /// The item half way along.
    pub fun middle<T> (items: &[T]): &T requires (items.len () > 0) = &items[items.len () / 2]

    /// Adds up the bytes.
    pub fun total (bytes: &[u8]): u64 = {
        let mut sum: u64 = 0;
        for i in 0..bytes.len () { sum += bytes[i] as u64; }
        sum
    }

    /// Replaces the text by what `edit` makes of it, or by nothing if `edit` panics.
    #[no_abort]
    pub fun rewrite (slot: &mut Option<String>, edit: impl FnOnce(Option<String>) -> String) = {
        let before = *slot;
        unwind { *slot = None; }
        let after: String = edit (before);
        *slot = Some (after);
    }

    fun repeat (times: Int, x: Int, step: Int -> Int): Int = if times > 0 then repeat (times - 1, step (x), step) else x

    /// Multiplies by adding.
    pub fun product (a: Int, b: Int): Int = repeat (a, 0, lam x => x + b)

    /// Two items on the heap.
    pub struct Pair<T> { items: ptr<T> } invariant (block (items, 2), arrayView (T, 2, items))

    impl<T> Pair<T> {
        /// Moves both to the heap.
        pub fun new (first: T, second: T): Self = {
            let items = alloc (2);
            items[0] = first;
            items[1] = second;
            Pair { items }
        }

        /// Exchanges them.
        pub fun flip (&mut self) = swapCells (self.items, self.items + 1)

        /// Lends them.
        pub fun as_slice (&self): &[T] = &self.items[..2]
    }

    impl<T> Drop for Pair<T> {
        fun drop (&mut self) = {
            unwind { free (self.items, 2) }
            dropCells (self.items, 2);
            free (self.items, 2);
        }
    }
}

macro_rules! look_up {
    ($name:ident, $item:ty, $size:literal) => {
        views::ats! {
            /// The entry that `key` wraps round to.
            pub fun $name (table: &[$item; $size], key: usize): $item = table[key % $size]
        }
    };
}

look_up!(letter, char, 3);
look_up!(number, u16, 2);
