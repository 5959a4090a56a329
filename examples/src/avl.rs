//! A balanced search tree whose nodes point back to their parents.

use atssv_rt::ats;
use core::cmp::Ordering;

ats! {
    struct Node<K, V> { left: ptr, right: ptr, parent: ptr, balance: i8, key: K, value: V }

    // A tree of height `h` at `p`, whose root points back to `up`.
    dataview tree (viewtype, viewtype, int, addr, addr) =
        | {K, V: viewtype, up: addr} Leaf (K, V, 0, null, up)
        | {K, V: viewtype, hl, hr: nat, p, left, right, up: addr | p <> null, block (p, 1), -1 <= hr - hl <= 1}
          Branch (K, V, 1 + max (hl, hr), p, up)
            of (Node<K, V> { left, right, parent: up, balance: hr - hl } @ p,
                tree (K, V, hl, left, p), tree (K, V, hr, right, p))

    // All but the subtree at `hole`, which hangs `n` deep, on the left of `p` or not, and had height `h`.
    dataview path (viewtype, viewtype, int, addr, addr, bool, int, addr) =
        | {K, V: viewtype, hole, root: addr, h: int} Top (K, V, 0, null, hole, false, h, root) of (ptr hole @ root)
        | {K, V: viewtype, n, h, other: nat, p, hole, left, right, up, root: addr, is_left, was_left: bool
            | p <> null, block (p, 1), -1 <= other - h <= 1, if is_left then left == hole else right == hole}
          Below (K, V, n + 1, p, hole, is_left, h, root)
            of (Node<K, V> { left, right, parent: up, balance: if is_left then other - h else h - other } @ p,
                {is_left} tree (K, V, other, right, p), {!is_left} tree (K, V, other, left, p),
                path (K, V, n, up, p, was_left, 1 + max (h, other), root))

    viewdef rooted (K: viewtype, V: viewtype, root: addr) = [h: int, p: addr] (ptr p @ root, tree (K, V, h, p, null))

    // The node at `p`, its parent, and so on up. These overlap, so it only ever holds of a shared tree.
    dataview ancestry (viewtype, viewtype, addr) =
        | {K, V: viewtype} Past (K, V, null)
        | {K, V: viewtype, h: int, p, up: addr | p <> null} At (K, V, p) of (tree (K, V, h, p, up), ancestry (K, V, up))

    prfun plug<K, V> {n, h: int, p, hole, root: addr, is_left: bool} .<n>.
        (around: path (K, V, n, p, hole, is_left, h, root), tree (K, V, h, hole, p)): rooted (K, V, root) =
        case around of Top (_) => () | Below (_, _, _, above) => plug (above, _)

    #[inline]
    fun adopt<K, V> {h: int, old: addr}
        (&mut tree (K, V, h, child, old) >> tree (K, V, h, child, parent) | child: ptr, parent: ptr) =
        if !isNull (child) { child->parent = parent }

    #[inline]
    fun join<K, V> {hl, hr: nat, a, b: addr | -1 <= hr - hl <= 1}
        (Node<K, V> @ p, tree (K, V, hl, left, a), tree (K, V, hr, right, b)
        | p: ptr, left: ptr, right: ptr, balance: i8 (hr - hl))
        : [up: addr] tree (K, V, 1 + max (hl, hr), p, up) requires (p <> null, block (p, 1)) = {
        p->left = left;
        p->right = right;
        p->balance = balance;
        adopt (left, p);
        adopt (right, p);
    }

    // Joins subtrees whose heights differ by up to two. Says by how much rotating has lowered the result.
    fun rebuild<K, V> {hl, hr: nat, a, b: addr | -2 <= hr - hl <= 2}
        (Node<K, V> @ p, tree (K, V, hl, left, a), tree (K, V, hr, right, b)
        | p: ptr, left: ptr, right: ptr, balance: i8 (hr - hl))
        : [top, up: addr, lost: nat | top <> null, lost <= 1, lost == 0 || hl - hr == 2 || hr - hl == 2]
          (tree (K, V, 1 + max (hl, hr) - lost, top, up) | ptr top, i8 lost) requires (p <> null, block (p, 1)) =
        if balance == -2 {
            let (outer, inner, lean) = (left->left, left->right, left->balance);
            if lean <= 0 {
                join (p, inner, right, -1 - lean);
                join (left, outer, p, lean + 1);
                (left, -lean)
            } else {
                let (low, high, tilt) = (inner->left, inner->right, inner->balance);
                join (left, outer, low, -tilt.max (0));
                join (p, high, right, -tilt.min (0));
                join (inner, left, p, 0);
                (inner, 1)
            }
        } else if balance == 2 {
            let (inner, outer, lean) = (right->left, right->right, right->balance);
            if lean >= 0 {
                join (p, left, inner, 1 - lean);
                join (right, p, outer, lean - 1);
                (right, lean)
            } else {
                let (low, high, tilt) = (inner->left, inner->right, inner->balance);
                join (p, left, low, -tilt.max (0));
                join (right, high, outer, -tilt.min (0));
                join (inner, p, right, 0);
                (inner, 1)
            }
        } else {
            join (p, left, right, balance);
            (p, 0)
        }

    // Hangs a subtree in the hole, and restores the balance above it. It is higher by `change` than the last one.
    fun retrace<K, V> {n: int, h: nat, hole, old: addr}
        (path (K, V, n, p, hole, is_left, h, root), tree (K, V, h + change, child, old)
        | root: ptr, p: ptr, is_left: bool, child: ptr, change: i8): rooted (K, V, root)
        requires (-1 <= change <= 1) = {
        adopt (child, p);
        if isNull (p) { *root = child; return }
        if is_left { p->left = child } else { p->right = child }
        if change == 0 { plug (); return }
        let (up, before) = (p->parent, p->balance);
        let was_left = !isNull (up) && up->left == p;
        let after = if is_left { before - change } else { before + change };
        let grown: i8 = if change > 0 { (after != 0) as i8 } else { -((after == 0) as i8) };
        let (top, lost) = rebuild (p, p->left, p->right, after);
        retrace (root, up, was_left, top, grown - lost)
    }

    // Unhooks the least node. Says by how much the rest is lower.
    fun take_least<K, V> {h: int, old: addr} (tree (K, V, h, p, old) | p: ptr)
        : [least, rest, up: addr, lost: nat | least <> null, block (least, 1), lost <= 1]
          (Node<K, V> @ least, tree (K, V, h - lost, rest, up) | ptr least, ptr rest, i8 lost) requires (p <> null) = {
        let (left, right, balance) = (p->left, p->right, p->balance);
        if isNull (left) { return (p, right, 1) }
        let (least, left, shrunk) = take_least (left);
        let (rest, lost) = rebuild (p, left, right, balance + shrunk);
        (least, rest, lost + if balance < 0 { shrunk } else { 0 })
    }

    fun drop_tree<K, V> {h: int, up: addr} (tree (K, V, h, p, up) | p: ptr) =
        if !isNull (p) {
            let (left, right) = (p->left, p->right);
            let entry = (p->key, p->value);
            free (p, 1);
            {
                unwind { drop_tree (right) }
                { unwind { drop_tree (left) } drop (entry); }
                drop_tree (left);
            }
            drop_tree (right);
        }

    /// An ordered map on an AVL tree. Its view states the balance, and that each child points back to its parent.
    pub struct AvlMap<K, V> { root: ptr<Node<K, V>>, len: usize }
        invariant [h: int] tree (K, V, h, root, null)

    impl<K, V> AvlMap<K, V> {
        /// An empty map.
        #[inline]
        pub fun new (): Self = AvlMap { root: null, len: 0 }

        /// How many entries it holds.
        #[inline]
        pub fun len (&self): usize = self.len

        /// Whether it holds no entry.
        #[inline]
        pub fun is_empty (&self): bool = self.len == 0

        /// The entries, in the order of their keys.
        #[inline]
        pub fun iter (&self): Iter<'_, K, V> =
            if isNull (self.root) { Iter { next: null } } else { Iter { next: leftmost (self.root) } }
    }

    impl<K: Ord, V> AvlMap<K, V> {
        /// The value of `key`.
        pub fun get (&self, key: &K): Option<&V> = {
            let mut p = self.root;
            while !isNull (p) invariant [h: int, up: addr] &tree (K, V, h, p, up) {
                match key.cmp (&p->key) {
                    Ordering::Less => p = p->left,
                    Ordering::Greater => p = p->right,
                    Ordering::Equal => return Some (&p->value),
                }
            }
            None
        }

        /// Gives `key` a value, and returns the one that it had.
        #[no_abort]
        pub fun insert (&mut self, key: K, value: V): Option<V> = {
            let (root, len) = (&raw mut self.root, self.len + 1);
            let (mut p, mut up, mut is_left) = (self.root, null, false);
            let node: ptr<Node<K, V>> = {
                unwind { plug () }
                while !isNull (p)
                    invariant [n, h: int] (path (K, V, n, up, p, is_left, h, root), tree (K, V, h, p, up))
                {
                    match key.cmp (&p->key) {
                        Ordering::Less => { up = p; p = p->left; is_left = true }
                        Ordering::Greater => { up = p; p = p->right; is_left = false }
                        Ordering::Equal => {
                            // If this were left to the return and panicked, Rust would leak the old value.
                            drop (key);
                            let old = p->value;
                            p->value = value;
                            plug ();
                            return Some (old);
                        }
                    }
                }
                alloc (1)
            };
            *node = Node { left: null, right: null, parent: up, balance: 0, key, value };
            retrace (root, up, is_left, node, 1);
            self.len = len;
            None
        }

        /// Removes `key`, and returns its value.
        #[no_abort]
        pub fun remove (&mut self, key: &K): Option<V> = {
            if self.len == 0 { return None }
            let root = &raw mut self.root;
            let (mut p, mut up, mut is_left) = (self.root, null, false);
            loop invariant [n, h: int] (path (K, V, n, up, p, is_left, h, root), tree (K, V, h, p, up)) {
                if isNull (p) { plug (); return None }
                unwind { plug () }
                match key.cmp (&p->key) {
                    Ordering::Less => { up = p; p = p->left; is_left = true }
                    Ordering::Greater => { up = p; p = p->right; is_left = false }
                    Ordering::Equal => break,
                }
            }
            let (left, right, balance) = (p->left, p->right, p->balance);
            if isNull (right) {
                retrace (root, up, is_left, left, -1);
            } else {
                let (heir, right, shrunk) = take_least (right);
                let (top, lost) = rebuild (heir, left, right, balance - shrunk);
                retrace (root, up, is_left, top, -lost - if balance > 0 { shrunk } else { 0 });
            }
            self.len -= 1;
            let (old_key, value) = (p->key, p->value);
            free (p, 1);
            drop (old_key);
            Some (value)
        }
    }

    impl<K, V> Drop for AvlMap<K, V> {
        fun drop (&mut self) = drop_tree (self.root)
    }

    #[inline]
    fun leftmost<'a, K, V> (&'a ancestry (K, V, p) | p: ptr)
        : [least: addr] (&'a ancestry (K, V, least) | ptr least) requires (p <> null) =
        if isNull (p->left) { p } else { leftmost (p->left) }

    /// Lends the entries of an [`AvlMap`] in order, climbing by the parent pointers.
    pub struct Iter<'a, K, V> { next: ptr<Node<K, V>> } invariant &'a ancestry (K, V, next)

    impl<'a, K, V> Iterator for Iter<'a, K, V> {
        type Item = (&'a K, &'a V);

        #[inline]
        fun next (&mut self): Option<(&'a K, &'a V)> = {
            let node = self.next;
            if isNull (node) { return None }
            if isNull (node->right) {
                let (mut child, mut up) = (node, node->parent);
                while !isNull (up) && up->right == child invariant &'a ancestry (K, V, up) {
                    child = up;
                    up = up->parent;
                }
                self.next = up;
            } else {
                self.next = leftmost (node->right);
            }
            Some ((&node->key, &node->value))
        }
    }
}

impl<K, V> Default for AvlMap<K, V> {
    fn default() -> Self {
        AvlMap::new()
    }
}

impl<'a, K, V> IntoIterator for &'a AvlMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}
