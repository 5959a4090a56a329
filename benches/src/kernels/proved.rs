//! The kernels with every index proved.

atssv_rt::ats! {
    typedef below (bound: int) = [index: nat | index < bound] usize index

    /// Indices that were tested against a bound once, when the table was made.
    pub struct Indices { cells: ptr<usize>, len: usize, bound: usize }
        invariant (block (cells, len), arrayView (below (bound), len, cells))

    impl Indices {
        pub fun new (indices: &[usize], bound: usize): Self = {
            let len = indices.len ();
            let cells: ptr<usize> = alloc (len);
            for i in 0..len invariant (arrayView (below (bound), i, cells), arrayView (top, len - i, cells + i)) {
                let index = indices[i];
                unwind { free (cells, len) }
                assert! (index < bound, "the index {index} is not below {bound}");
                cells[i] = index;
            }
            Indices { cells, len, bound }
        }

        #[inline(never)]
        pub fun gather (&self, items: &[u64], out: &mut [u64])
            requires (items.len () == self.bound, out.len () == self.len) =
            for i in 0..self.len { out[i] = items[self.cells[i]]; }
    }

    impl Drop for Indices {
        fun drop (&mut self) = free (self.cells, self.len)
    }

    #[inline(never)]
    pub fun merge (first: &[u64], second: &[u64], out: &mut [u64])
        requires (out.len () == first.len () + second.len ()) = {
        let (mut i, mut j, mut done) = (0usize, 0usize, 0usize);
        while i < first.len () && j < second.len () invariant (i <= first.len (), j <= second.len (), done == i + j) {
            let (a, b) = (first[i], second[j]);
            out[done] = a.min (b);
            i += (a <= b) as usize;
            j += (a > b) as usize;
            done += 1;
        }
        for k in i..first.len () { out[k + j] = first[k]; }
        for k in j..second.len () { out[i + k] = second[k]; }
    }

    /// Here the optimiser can bound `i + j` by itself.
    #[inline(never)]
    pub fun merge_without_counter (first: &[u64], second: &[u64], out: &mut [u64])
        requires (out.len () == first.len () + second.len ()) = {
        let (mut i, mut j) = (0usize, 0usize);
        while i < first.len () && j < second.len () invariant (i <= first.len (), j <= second.len ()) {
            let (a, b) = (first[i], second[j]);
            out[i + j] = a.min (b);
            i += (a <= b) as usize;
            j += (a > b) as usize;
        }
        for k in i..first.len () { out[k + j] = first[k]; }
        for k in j..second.len () { out[i + k] = second[k]; }
    }

    #[inline(never)]
    pub fun heap_sort (items: &mut [u64]) = {
        let mut root = items.len () / 2;
        while root > 0 {
            root -= 1;
            sift_down (items, root, items.len (), items[root]);
        }
        let mut end = items.len ();
        while end > 1 {
            end -= 1;
            let last = items[end];
            items[end] = items[0];
            sift_down (items, 0, end, last);
        }
    }

    #[inline]
    fun sift_down (heap: &mut [u64], root: usize, end: usize, item: u64) requires (root < end <= heap.len ()) = {
        let mut hole = root;
        while hole < end / 2 invariant (hole < end) {
            let mut child = 2 * hole + 1;
            if child + 1 < end { child += (heap[child] < heap[child + 1]) as usize }
            if heap[child] <= item { break }
            heap[hole] = heap[child];
            hole = child;
        }
        heap[hole] = item;
    }

    /// Adds to each sample the output of `delay` steps before, which a ring remembers.
    #[inline(never)]
    pub fun echo (samples: &mut [u64], ring: &mut [u64], delay: usize) requires (delay < ring.len ()) = {
        let (mut read, mut write) = (0usize, delay);
        for i in 0..samples.len () invariant (read < ring.len (), write < ring.len ()) {
            let mixed: u64 = samples[i].wrapping_add (ring[read]);
            samples[i] = mixed;
            ring[write] = mixed;
            read = if read + 1 == ring.len () { 0 } else { read + 1 };
            write = if write + 1 == ring.len () { 0 } else { write + 1 };
        }
    }

    #[inline(never)]
    pub fun sum (items: &[u32]): u32 = {
        let mut sum: u32 = 0;
        for i in 0..items.len () { sum = sum.wrapping_add (items[i]); }
        sum
    }

    #[inline(never)]
    pub fun scale_and_add (out: &mut [f32], items: &[f32], factor: f32) requires (out.len () == items.len ()) =
        for i in 0..out.len () { out[i] = out[i] + factor * items[i]; }

    #[inline(never)]
    pub fun average (out: &mut [u8], items: &[u8]) requires (out.len () == items.len ()) =
        for i in 0..out.len () { out[i] = ((out[i] as u16 + items[i] as u16 + 1) / 2) as u8; }
}
