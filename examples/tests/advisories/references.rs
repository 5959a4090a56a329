//! Faults that make a reference too long-lived, too exclusive or misaligned.

use atssv_rt::ats;

ats! {
    struct Entry<K, V> { key: K, value: V }

    /// A cache of one entry.
    pub struct Cache<K, V> { entry: ptr<Entry<K, V>> } invariant (block (entry, 1), Entry<K, V> @ entry)

    impl<K, V> Cache<K, V> {
        pub fun new (key: K, value: V): Self = {
            let entry = alloc (1);
            *entry = Entry { key, value };
            Cache { entry }
        }

        /// RUSTSEC-2021-0130: the caller chooses `'any`, which has nothing to do with the borrow of `self`.
        #[refused(missing-view)]
        pub fun iter_mut_unbounded<'any> (&mut self): IterMut<'any, K, V> = IterMut { entry: self.entry, is_left: true }

        pub fun iter_mut (&mut self): IterMut<'_, K, V> = IterMut { entry: self.entry, is_left: true }
    }

    impl<K, V> Drop for Cache<K, V> {
        fun drop (&mut self) = drop (intoBox (self.entry))
    }

    /// The key is only shared, because a cache's table reads it too.
    pub struct IterMut<'a, K, V> { entry: ptr<Entry<K, V>>, is_left: bool }
        invariant ({is_left} (&'a (K @ entry.key), &'a mut (V @ entry.value)))

    impl<'a, K, V> IterMut<'a, K, V> {
        /// RUSTSEC-2026-0002: the key is borrowed exclusively on the way to a shared reference.
        #[refused(borrow)]
        pub fun take_through_mut (&mut self): Option<(&'a K, &'a mut V)> = {
            if !self.is_left { return None }
            self.is_left = false;
            let key = &mut self.entry->key;
            Some ((&*key, &mut self.entry->value))
        }

        pub fun take (&mut self): Option<(&'a K, &'a mut V)> = {
            if !self.is_left { return None }
            self.is_left = false;
            let key = &self.entry->key;
            Some ((key, &mut self.entry->value))
        }
    }

    /// Mends RUSTSEC-2020-0041: Rust lays out the length and the cells. Only rustc can refuse the fault, so that
    /// is a doctest in `docs/advisories.md`.
    pub struct Inline<T> { len: usize, items: cells<T, 2> }
        invariant (len <= 2, arrayView (T, len, items), arrayView (top, 2 - len, items + len))

    impl<T> Inline<T> {
        pub fun new (): Self = Inline { len: 0, items: top }

        pub fun push (&mut self, item: T) requires (self.len < 2) = {
            self.items[self.len] = item;
            self.len += 1;
        }

        pub fun items (&self): &[T] = &self.items[..self.len]
    }

    impl<T> Drop for Inline<T> {
        fun drop (&mut self) = dropCells (self.items, self.len)
    }
}

#[test]
fn an_entry_is_lent_once_for_each_borrow() {
    let mut cache = Cache::new("key".to_string(), vec![1]);
    let mut entries = cache.iter_mut();
    let (key, value) = entries.take().unwrap();
    assert_eq!(entries.take(), None);
    value.push(key.len());
    assert_eq!(cache.iter_mut().take().unwrap().1, &[1, 3]);
}

#[test]
fn inline_items_are_aligned() {
    #[repr(align(256))]
    struct Wide(u8);

    let mut inline = Inline::new();
    inline.push(Wide(7));
    assert_eq!((inline.items().as_ptr().addr() % 256, inline.items()[0].0), (0, 7));
}
