//! The kernels with Rust's own bounds checks.
#![expect(clippy::needless_range_loop, reason = "indexing is what is measured")]

pub struct Indices {
    cells: Box<[usize]>,
    bound: usize,
}

impl Indices {
    pub fn new(indices: &[usize], bound: usize) -> Self {
        assert!(indices.iter().all(|&index| index < bound));
        Indices { cells: indices.into(), bound }
    }

    #[inline(never)]
    pub fn gather(&self, items: &[u64], out: &mut [u64]) {
        assert!(items.len() == self.bound && out.len() == self.cells.len());
        for i in 0..self.cells.len() {
            out[i] = items[self.cells[i]];
        }
    }
}

#[inline(never)]
#[expect(clippy::manual_memcpy, reason = "both versions leave that to the optimiser")]
pub fn merge(first: &[u64], second: &[u64], out: &mut [u64]) {
    assert!(out.len() == first.len() + second.len());
    let (mut i, mut j, mut done) = (0, 0, 0);
    while i < first.len() && j < second.len() {
        let (a, b) = (first[i], second[j]);
        out[done] = a.min(b);
        i += (a <= b) as usize;
        j += (a > b) as usize;
        done += 1;
    }
    for k in i..first.len() {
        out[k + j] = first[k];
    }
    for k in j..second.len() {
        out[i + k] = second[k];
    }
}

#[inline(never)]
#[expect(clippy::manual_memcpy, reason = "both versions leave that to the optimiser")]
pub fn merge_without_counter(first: &[u64], second: &[u64], out: &mut [u64]) {
    assert!(out.len() == first.len() + second.len());
    let (mut i, mut j) = (0, 0);
    while i < first.len() && j < second.len() {
        let (a, b) = (first[i], second[j]);
        out[i + j] = a.min(b);
        i += (a <= b) as usize;
        j += (a > b) as usize;
    }
    for k in i..first.len() {
        out[k + j] = first[k];
    }
    for k in j..second.len() {
        out[i + k] = second[k];
    }
}

#[inline(never)]
pub fn heap_sort(items: &mut [u64]) {
    let mut root = items.len() / 2;
    while root > 0 {
        root -= 1;
        sift_down(items, root, items.len(), items[root]);
    }
    let mut end = items.len();
    while end > 1 {
        end -= 1;
        let last = items[end];
        items[end] = items[0];
        sift_down(items, 0, end, last);
    }
}

#[inline]
fn sift_down(heap: &mut [u64], root: usize, end: usize, item: u64) {
    let mut hole = root;
    while hole < end / 2 {
        let mut child = 2 * hole + 1;
        if child + 1 < end {
            child += (heap[child] < heap[child + 1]) as usize;
        }
        if heap[child] <= item {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = item;
}

#[inline(never)]
pub fn echo(samples: &mut [u64], ring: &mut [u64], delay: usize) {
    assert!(delay < ring.len());
    let (mut read, mut write) = (0, delay);
    for i in 0..samples.len() {
        let mixed = samples[i].wrapping_add(ring[read]);
        samples[i] = mixed;
        ring[write] = mixed;
        read = if read + 1 == ring.len() { 0 } else { read + 1 };
        write = if write + 1 == ring.len() { 0 } else { write + 1 };
    }
}

#[inline(never)]
pub fn sum(items: &[u32]) -> u32 {
    let mut sum: u32 = 0;
    for i in 0..items.len() {
        sum = sum.wrapping_add(items[i]);
    }
    sum
}

#[inline(never)]
pub fn scale_and_add(out: &mut [f32], items: &[f32], factor: f32) {
    assert!(out.len() == items.len());
    for i in 0..out.len() {
        out[i] += factor * items[i];
    }
}

#[inline(never)]
pub fn average(out: &mut [u8], items: &[u8]) {
    assert!(out.len() == items.len());
    for i in 0..out.len() {
        out[i] = ((out[i] as u16 + items[i] as u16 + 1) >> 1) as u8;
    }
}
