// Reading an `&mut u8` is a reborrow, for which Rust would call `index_mut` and let it replace the cursor.
use std::ops::{Index, IndexMut};

impl Index<usize> for Cursor {
    type Output = &'static mut u8;

    fn index(&self, _: usize) -> &&'static mut u8 {
        unreachable!()
    }
}

impl IndexMut<usize> for Cursor {
    fn index_mut(&mut self, _: usize) -> &mut &'static mut u8 {
        *self = far();
        Box::leak(Box::new(Box::leak(Box::new(0))))
    }
}

atssv_rt::ats! {
    pub struct Cursor { at: usize }

    pub fun far (): Cursor = Cursor { at: 1000 }

    pub fun first (v: &[u8]): u8 requires (v.len () > 0) = {
        let mut cursor = Cursor { at: 0 };
        let byte: &mut u8 = cursor[0];
        v[cursor.at]
    }
}

fn main() {}
