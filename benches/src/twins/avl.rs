//! An AVL tree with parent pointers and balance factors, retraced from the bottom up.

use std::cmp::Ordering;
use std::mem;
use std::ptr::null_mut;

type Link<K, V> = *mut Node<K, V>;

struct Node<K, V> {
    left: Link<K, V>,
    right: Link<K, V>,
    parent: Link<K, V>,
    /// The right height less the left.
    balance: i8,
    key: K,
    value: V,
}

pub struct AvlMap<K, V> {
    root: Link<K, V>,
    len: usize,
}

impl<K, V> Default for AvlMap<K, V> {
    fn default() -> Self {
        AvlMap { root: null_mut(), len: 0 }
    }
}

impl<K: Ord, V> AvlMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        let mut p = self.root;
        while let Some(node) = unsafe { p.as_ref() } {
            match key.cmp(&node.key) {
                Ordering::Less => p = node.left,
                Ordering::Greater => p = node.right,
                Ordering::Equal => return Some(&node.value),
            }
        }
        None
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let (mut slot, mut parent) = (&raw mut self.root, null_mut());
        unsafe {
            while !(*slot).is_null() {
                parent = *slot;
                match key.cmp(&(*parent).key) {
                    Ordering::Less => slot = &raw mut (*parent).left,
                    Ordering::Greater => slot = &raw mut (*parent).right,
                    Ordering::Equal => return Some(mem::replace(&mut (*parent).value, value)),
                }
            }
            let node = Box::new(Node { left: null_mut(), right: null_mut(), parent, balance: 0, key, value });
            let mut child = Box::into_raw(node);
            *slot = child;
            while !parent.is_null() {
                (*parent).balance += if (*parent).left == child { -1 } else { 1 };
                match (*parent).balance {
                    0 => break,
                    -1 | 1 => (child, parent) = (parent, (*parent).parent),
                    _ => {
                        self.rebalance(parent);
                        break;
                    }
                }
            }
        }
        self.len += 1;
        None
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let mut p = self.root;
        unsafe {
            loop {
                match key.cmp(&p.as_ref()?.key) {
                    Ordering::Less => p = (*p).left,
                    Ordering::Greater => p = (*p).right,
                    Ordering::Equal => break,
                }
            }
            if !(*p).left.is_null() && !(*p).right.is_null() {
                let heir = leftmost((*p).right);
                mem::swap(&mut (*p).key, &mut (*heir).key);
                mem::swap(&mut (*p).value, &mut (*heir).value);
                p = heir;
            }
            let mut parent = (*p).parent;
            let mut is_left = !parent.is_null() && (*parent).left == p;
            self.replace(parent, p, if (*p).left.is_null() { (*p).right } else { (*p).left });
            while !parent.is_null() {
                (*parent).balance += if is_left { 1 } else { -1 };
                let top = if matches!((*parent).balance, -1..=1) { parent } else { self.rebalance(parent) };
                if (*top).balance != 0 {
                    break;
                }
                parent = (*top).parent;
                is_left = !parent.is_null() && (*parent).left == top;
            }
            self.len -= 1;
            Some(Box::from_raw(p).value)
        }
    }
}

impl<K, V> AvlMap<K, V> {
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let mut next = if self.root.is_null() { self.root } else { unsafe { leftmost(self.root) } };
        std::iter::from_fn(move || unsafe {
            let node = next.as_ref()?;
            if node.right.is_null() {
                let mut child = next;
                next = node.parent;
                while !next.is_null() && (*next).right == child {
                    (child, next) = (next, (*next).parent);
                }
            } else {
                next = leftmost(node.right);
            }
            Some((&node.key, &node.value))
        })
    }

    /// Hangs `new` under `parent`, where `old` was.
    #[inline]
    unsafe fn replace(&mut self, parent: Link<K, V>, old: Link<K, V>, new: Link<K, V>) {
        unsafe {
            adopt(new, parent);
            if parent.is_null() {
                self.root = new;
            } else if (*parent).left == old {
                (*parent).left = new;
            } else {
                (*parent).right = new;
            }
        }
    }

    /// Rotates a node whose balance is two either way, and returns the one that takes its place.
    unsafe fn rebalance(&mut self, p: Link<K, V>) -> Link<K, V> {
        unsafe {
            let (parent, left, right) = ((*p).parent, (*p).left, (*p).right);
            let top = if (*p).balance < 0 {
                let lean = (*left).balance;
                if lean <= 0 {
                    ((*p).balance, (*left).balance) = (-1 - lean, lean + 1);
                    lift_left(p)
                } else {
                    (*p).left = lift_right(left);
                    level(lift_left(p))
                }
            } else {
                let lean = (*right).balance;
                if lean >= 0 {
                    ((*p).balance, (*right).balance) = (1 - lean, lean - 1);
                    lift_right(p)
                } else {
                    (*p).right = lift_left(right);
                    level(lift_right(p))
                }
            };
            self.replace(parent, p, top);
            top
        }
    }
}

/// Sets the balances after a double rotation.
#[inline]
unsafe fn level<K, V>(top: Link<K, V>) -> Link<K, V> {
    unsafe {
        let tilt = mem::take(&mut (*top).balance);
        (*(*top).left).balance = -tilt.max(0);
        (*(*top).right).balance = -tilt.min(0);
    }
    top
}

#[inline]
unsafe fn lift_left<K, V>(p: Link<K, V>) -> Link<K, V> {
    unsafe {
        let child = (*p).left;
        (*p).left = mem::replace(&mut (*child).right, p);
        adopt((*p).left, p);
        (*p).parent = child;
        child
    }
}

#[inline]
unsafe fn lift_right<K, V>(p: Link<K, V>) -> Link<K, V> {
    unsafe {
        let child = (*p).right;
        (*p).right = mem::replace(&mut (*child).left, p);
        adopt((*p).right, p);
        (*p).parent = child;
        child
    }
}

#[inline]
unsafe fn adopt<K, V>(child: Link<K, V>, parent: Link<K, V>) {
    if !child.is_null() {
        unsafe { (*child).parent = parent }
    }
}

#[inline]
unsafe fn leftmost<K, V>(mut p: Link<K, V>) -> Link<K, V> {
    unsafe {
        while !(*p).left.is_null() {
            p = (*p).left;
        }
    }
    p
}

unsafe fn drop_tree<K, V>(p: Link<K, V>) {
    if !p.is_null() {
        unsafe {
            let Node { left, right, .. } = *Box::from_raw(p);
            drop_tree(left);
            drop_tree(right);
        }
    }
}

impl<K, V> Drop for AvlMap<K, V> {
    fn drop(&mut self) {
        unsafe { drop_tree(self.root) }
    }
}
