//! A queue on a circular list.

use std::ptr::null_mut;

struct Node<T> {
    next: *mut Node<T>,
    item: T,
}

pub struct Queue<T> {
    newest: *mut Node<T>,
    len: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { newest: null_mut(), len: 0 }
    }
}

impl<T> Queue<T> {
    #[inline]
    pub fn peek(&self) -> Option<&T> {
        unsafe { self.newest.as_ref().map(|newest| &(*newest.next).item) }
    }

    #[inline]
    pub fn enqueue(&mut self, item: T) {
        let node = Box::into_raw(Box::new(Node { next: null_mut(), item }));
        unsafe {
            if self.newest.is_null() {
                (*node).next = node;
            } else {
                (*node).next = (*self.newest).next;
                (*self.newest).next = node;
            }
        }
        self.newest = node;
        self.len += 1;
    }

    #[inline]
    pub fn dequeue(&mut self) -> Option<T> {
        if self.newest.is_null() {
            return None;
        }
        self.len -= 1;
        unsafe {
            let oldest = (*self.newest).next;
            if oldest == self.newest {
                self.newest = null_mut();
            } else {
                (*self.newest).next = (*oldest).next;
            }
            Some(Box::from_raw(oldest).item)
        }
    }
}

impl<T> Drop for Queue<T> {
    fn drop(&mut self) {
        while self.dequeue().is_some() {}
    }
}
