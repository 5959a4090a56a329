//! A splay tree, splayed from the bottom up by its parent pointers.

use std::cmp::Ordering;
use std::mem;
use std::ptr::null_mut;

type Link<K, V> = *mut Node<K, V>;

struct Node<K, V> {
    left: Link<K, V>,
    right: Link<K, V>,
    parent: Link<K, V>,
    key: K,
    value: V,
}

pub struct SplayMap<K, V> {
    root: Link<K, V>,
    len: usize,
}

impl<K, V> Default for SplayMap<K, V> {
    fn default() -> Self {
        SplayMap { root: null_mut(), len: 0 }
    }
}

impl<K: Ord, V> SplayMap<K, V> {
    pub fn get(&mut self, key: &K) -> Option<&V> {
        self.seek(key)?.is_eq().then(|| unsafe { &(*self.root).value })
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let order = self.seek(&key);
        let near = self.root;
        unsafe {
            let (left, right) = match order {
                None => (null_mut(), null_mut()),
                Some(Ordering::Equal) => return Some(mem::replace(&mut (*near).value, value)),
                Some(Ordering::Less) => (mem::replace(&mut (*near).left, null_mut()), near),
                Some(Ordering::Greater) => (near, mem::replace(&mut (*near).right, null_mut())),
            };
            self.root = Box::into_raw(Box::new(Node { left, right, parent: null_mut(), key, value }));
            adopt(left, self.root);
            adopt(right, self.root);
        }
        self.len += 1;
        None
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        if self.seek(key)?.is_ne() {
            return None;
        }
        self.len -= 1;
        unsafe {
            let Node { left, right, value, .. } = *Box::from_raw(self.root);
            if left.is_null() {
                adopt(right, null_mut());
                self.root = right;
            } else {
                (*left).parent = null_mut();
                let mut greatest = left;
                while !(*greatest).right.is_null() {
                    greatest = (*greatest).right;
                }
                (*greatest).right = right;
                adopt(right, greatest);
                splay(greatest);
                self.root = greatest;
            }
            Some(value)
        }
    }

    /// Walks towards `key`, and splays the last node on the way. Says how `key` compares with that node's.
    fn seek(&mut self, key: &K) -> Option<Ordering> {
        let mut p = self.root;
        if p.is_null() {
            return None;
        }
        unsafe {
            loop {
                let order = key.cmp(&(*p).key);
                match order {
                    Ordering::Less if !(*p).left.is_null() => p = (*p).left,
                    Ordering::Greater if !(*p).right.is_null() => p = (*p).right,
                    _ => {
                        splay(p);
                        self.root = p;
                        return Some(order);
                    }
                }
            }
        }
    }
}

/// The link down to the rising node is left stale until the next rotation overwrites it.
unsafe fn splay<K, V>(node: Link<K, V>) {
    unsafe {
        let (mut parent, mut replaced) = ((*node).parent, node);
        while !parent.is_null() {
            let (grand, is_left) = ((*parent).parent, (*parent).left == replaced);
            if grand.is_null() {
                lift(node, parent, is_left);
                break;
            }
            let (above, was_left) = ((*grand).parent, (*grand).left == parent);
            if is_left == was_left {
                lift(parent, grand, was_left);
                lift(node, parent, is_left);
            } else {
                lift(node, parent, is_left);
                lift(node, grand, was_left);
            }
            (parent, replaced) = (above, grand);
        }
        (*node).parent = null_mut();
    }
}

/// Rotates `child` above `parent`.
#[inline]
unsafe fn lift<K, V>(child: Link<K, V>, parent: Link<K, V>, is_left: bool) {
    unsafe {
        if is_left {
            (*parent).left = mem::replace(&mut (*child).right, parent);
            adopt((*parent).left, parent);
        } else {
            (*parent).right = mem::replace(&mut (*child).left, parent);
            adopt((*parent).right, parent);
        }
        (*parent).parent = child;
    }
}

#[inline]
unsafe fn adopt<K, V>(child: Link<K, V>, parent: Link<K, V>) {
    if !child.is_null() {
        unsafe { (*child).parent = parent }
    }
}

impl<K, V> Drop for SplayMap<K, V> {
    fn drop(&mut self) {
        let (mut p, mut up) = (self.root, null_mut());
        unsafe {
            loop {
                while !p.is_null() {
                    (p, up) = ((*p).left, p);
                }
                if up.is_null() {
                    return;
                }
                Node { right: p, parent: up, .. } = *Box::from_raw(up);
                adopt(p, up);
            }
        }
    }
}
