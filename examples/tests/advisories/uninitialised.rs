//! Faults that take an empty cell for a value.

use atssv_rt::ats;
use std::collections::HashMap;

ats! {
    struct Linked<T> { table: HashMap<u32, usize>, nodes: Vec<T> }

    pub fun linked<T> (table: HashMap<u32, usize>, nodes: Vec<T>): Linked<T> = Linked { table, nodes }

    /// RUSTSEC-2020-0026: the table is destroyed by assigning one made of unwritten bytes.
    #[refused(uninitialised)]
    pub fun into_nodes_by_junk<T> (mut map: Linked<T>): Vec<T> = {
        stack junk: HashMap<u32, usize>;
        map.table = *junk;
        let Linked { table, nodes } = map;
        drop (table);
        nodes
    }

    pub fun into_nodes<T> (map: Linked<T>): Vec<T> = {
        let Linked { table, nodes } = map;
        drop (table);
        nodes
    }

    /// Four cells, filled from `head` on and round to the start.
    pub struct Ring<T> { ptr: ptr<T>, head: usize, len: usize }
        invariant (head < 4, len <= 4, block (ptr, 4),
                   ring (T, ptr, head, len, if head + len <= 4 then 0 else head + len - 4))

    viewdef ring (a: viewtype, l: addr, head: int, len: int, wrapped: int) = (
        arrayView (a, wrapped, l), arrayView (top, head - wrapped, l + wrapped),
        arrayView (a, len - wrapped, l + head), arrayView (top, 4 - (head + len - wrapped), l + head + len - wrapped))

    impl<T> Ring<T> {
        pub fun starting_at (head: usize): Self requires (head < 4) = Ring { ptr: alloc (4), head, len: 0 }

        pub fun push_back (&mut self, item: T) requires (self.len < 4) = {
            let slot = self.head + self.len;
            self.len += 1;
            if slot < 4 { self.ptr[slot] = item } else { self.ptr[slot - 4] = item }
        }

        /// RUSTSEC-2020-0047: the slot leaves out the head.
        #[refused(missing-view)]
        pub fun pop_back_by_count (&mut self): Option<T> = {
            if self.len == 0 { return None }
            self.len -= 1;
            let slot = self.len;
            if slot < 4 { Some (self.ptr[slot]) } else { Some (self.ptr[slot - 4]) }
        }

        pub fun pop_back (&mut self): Option<T> = {
            if self.len == 0 { return None }
            self.len -= 1;
            let slot = self.head + self.len;
            if slot < 4 { Some (self.ptr[slot]) } else { Some (self.ptr[slot - 4]) }
        }
    }

    impl<T> Drop for Ring<T> {
        fun drop (&mut self) = {
            let first = self.len.min (4 - self.head);
            dropCells (self.ptr + self.head, first);
            dropCells (self.ptr, self.len - first);
            free (self.ptr, 4);
        }
    }
}

#[test]
fn the_nodes_outlive_the_table() {
    assert_eq!(into_nodes(linked(HashMap::from([(7, 0), (8, 1)]), crate::strings("a b"))), ["a", "b"]);
}

#[test]
fn the_back_is_found_from_every_head() {
    for head in 0..4 {
        let mut ring = Ring::starting_at(head);
        crate::strings("a b c d").into_iter().for_each(|word| ring.push_back(word));
        assert_eq!([ring.pop_back().unwrap(), ring.pop_back().unwrap()], ["d", "c"]);
    }
}
