//! A growable array that is cheap to index in an unoptimised build.
//!
//! Indexing a boxed slice is built into the language, while indexing a `Vec` is several calls.

#[derive(Clone, Debug, Default)]
pub(super) struct Stack<T> {
    /// Only the first `len` are meaningful.
    pub at: Box<[T]>,
    pub len: usize,
}

impl<T: Copy> Stack<T> {
    /// With as much of `blank` as there is room for.
    pub fn with_room(blank: &[T], room: usize) -> Self {
        Stack { at: if room < blank.len() { &blank[..room] } else { blank }.into(), len: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.len == self.at.len() {
            self.grow(item);
        }
        self.at[self.len] = item;
        self.len += 1;
    }

    fn grow(&mut self, filler: T) {
        self.at = if self.len == 0 { Box::new([filler; 8]) } else { self.at.repeat(2).into() };
    }
}
