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
        | {K, V: viewtype, n, h, other: nat, p, hole, left, right, up, root: addr, is_left, was_left: bool, balance: int
            | p <> null, block (p, 1), -1 <= balance <= 1,
              if is_left then left == hole && balance == other - h else right == hole && balance == h - other}
          Below (K, V, n + 1, p, hole, is_left, h, root)
            of (Node<K, V> { left, right, parent: up, balance } @ p,
                {is_left} tree (K, V, other, right, p), {!is_left} tree (K, V, other, left, p),
                path (K, V, n, up, p, was_left, 1 + max (h, other), root))

    viewdef rooted (K: viewtype, V: viewtype, root: addr) = [h: int, p: addr] (ptr p @ root, tree (K, V, h, p, null))

    // The whole tree, opened at `p`.
    viewdef reached (K: viewtype, V: viewtype, up: addr, p: addr, is_left: bool, root: addr) =
        [n, h: int] (path (K, V, n, up, p, is_left, h, root), tree (K, V, h, p, up))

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

    // Whether the node in the hole of a path is its parent's left child.
    #[inline]
    fun hangs_left<K, V> {n, h, lean: int, l, r, up, root: addr, is_left: bool}
        (&mut path (K, V, n, p, node, is_left, h, root),
         &mut Node<K, V> { left: l, right: r, parent: up, balance: lean } @ node | p: ptr, node: ptr)
        : bool is_left requires (node <> null) =
        !isNull (p) && p->left == node

    // Makes `child` the hole of a path.
    #[inline]
    fun hang<K, V> {n, h: int, hole: addr}
        (&mut path (K, V, n, p, hole, is_left, h, root) >> path (K, V, n, p, child, is_left, h, root)
        | root: ptr, p: ptr, is_left: bool, child: ptr) =
        if isNull (p) { *root = child } else if is_left { p->left = child } else { p->right = child }

    // What a rotation makes of a tree of height `h`: its new root, and by how much it is lower.
    viewtypedef mended (K: viewtype, V: viewtype, h: int) = [top, up: addr, lost: nat | top <> null, lost <= 1]
        (tree (K, V, h - lost, top, up) | ptr top, i8 lost)

    #[inline]
    fun rotate_right<K, V> {h: nat, l, r: addr}
        (Node<K, V> { left: l, right: r } @ p, tree (K, V, h + 2, l, p), tree (K, V, h, r, p) | p: ptr)
        : mended (K, V, h + 3) requires (p <> null, block (p, 1)) = {
        let left = p->left;
        let (inner, lean) = (left->right, left->balance);
        if lean <= 0 {
            p->left = inner;
            adopt (inner, p);
            left->right = p;
            p->parent = left;
            p->balance = -1 - lean;
            left->balance = lean + 1;
            (left, -lean)
        } else {
            lift_between (left, inner, p);
            (inner, 1)
        }
    }

    #[inline]
    fun rotate_left<K, V> {h: nat, l, r: addr}
        (Node<K, V> { left: l, right: r } @ p, tree (K, V, h, l, p), tree (K, V, h + 2, r, p) | p: ptr)
        : mended (K, V, h + 3) requires (p <> null, block (p, 1)) = {
        let right = p->right;
        let (inner, lean) = (right->left, right->balance);
        if lean >= 0 {
            p->right = inner;
            adopt (inner, p);
            right->left = p;
            p->parent = right;
            p->balance = 1 - lean;
            right->balance = lean - 1;
            (right, lean)
        } else {
            lift_between (p, inner, right);
            (inner, 1)
        }
    }

    // A double rotation: `low` and `high` each take a subtree of `middle`, and become its children.
    #[inline]
    fun lift_between<K, V> {h: nat, l, r, old: addr}
        (Node<K, V> { left: l } @ low, tree (K, V, h, l, low), tree (K, V, h + 1, middle, old),
         Node<K, V> { right: r } @ high, tree (K, V, h, r, high) | low: ptr, middle: ptr, high: ptr)
        : tree (K, V, h + 2, middle, old) requires (low <> null, block (low, 1), high <> null, block (high, 1)) = {
        let (left, right, tilt) = (middle->left, middle->right, middle->balance);
        low->right = left;
        adopt (left, low);
        low->balance = -tilt.max (0);
        low->parent = middle;
        high->left = right;
        adopt (right, high);
        high->balance = -tilt.min (0);
        high->parent = middle;
        middle->left = low;
        middle->right = high;
        middle->balance = 0;
    }

    // Restores the balance above `child`, which is higher by one than the path expects.
    fun grow<K, V> {n: int, h: nat, is_left: bool}
        (path (K, V, n, p, child, is_left, h, root), tree (K, V, h + 1, child, p) | root: ptr, p: ptr, child: ptr)
        : rooted (K, V, root) = {
        if isNull (p) { return }
        let up = p->parent;
        let balance = if p->left == child { p->balance - 1 } else { p->balance + 1 };
        p->balance = balance;
        if balance == 0 { return plug () }
        if balance == -1 || balance == 1 { return grow (root, up, p) }
        let was_left = hangs_left (up, p);
        let (top, lost) = if balance < 0 { rotate_right (p) } else { rotate_left (p) };
        top->parent = up;
        hang (root, up, was_left, top);
        if lost == 1 { plug () } else { grow (root, up, top) }
    }

    // Restores the balance above the hole, whose subtree is lower by one than the path expects.
    #[inline]
    fun shrink<K, V> {n: int, h: nat, child: addr}
        (path (K, V, n, p, child, is_left, h + 1, root), tree (K, V, h, child, p) | root: ptr, p: ptr, is_left: bool)
        : rooted (K, V, root) = {
        if isNull (p) { return }
        let balance = if is_left { p->balance + 1 } else { p->balance - 1 };
        p->balance = balance;
        if balance == -1 || balance == 1 { return plug () }
        let up = p->parent;
        let was_left = hangs_left (up, p);
        if balance == 0 { return shrink (root, up, was_left) }
        let (top, lost) = if balance < 0 { rotate_right (p) } else { rotate_left (p) };
        top->parent = up;
        hang (root, up, was_left, top);
        if lost == 0 { plug () } else { shrink (root, up, was_left) }
    }

    // Puts an entry in the least node, and returns the one that was there.
    #[inline]
    fun replace_least<K, V> {h: int, up: addr} (&mut tree (K, V, h, p, up) | p: ptr, key: K, value: V): (K, V)
        requires (p <> null) = {
        if !isNull (p->left) { return replace_least (p->left, key, value) }
        let entry = (p->key, p->value);
        p->key = key;
        p->value = value;
        entry
    }

    fun drop_tree<K, V> {h: int, up: addr} (tree (K, V, h, p, up) | p: ptr) =
        if !isNull (p) {
            let (left, right) = (p->left, p->right);
            let entry = (p->key, p->value);
            free (p, 1);
            {
                unwind { drop_tree (right) }
                { unwind { drop_tree (left) } drop (entry); }
                if !isNull (left) { drop_tree (left) }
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
            let root = &raw mut self.root;
            let (mut p, mut up, mut is_left) = (self.root, null, false);
            let node: ptr<Node<K, V>> = {
                unwind { plug () }
                while !isNull (p) invariant reached (K, V, up, p, is_left, root) {
                    // Leaving from each arm saves setting `is_left` at every level.
                    match key.cmp (&p->key) {
                        Ordering::Less => {
                            up = p; p = p->left; is_left = true;
                            prove reached (K, V, up, p, true, root);
                            if isNull (p) { break }
                        }
                        Ordering::Greater => {
                            up = p; p = p->right; is_left = false;
                            prove reached (K, V, up, p, false, root);
                            if isNull (p) { break }
                        }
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
            hang (root, up, is_left, node);
            grow (root, up, node);
            // No view depends on the count, and memory runs out before it wraps.
            self.len = self.len.wrapping_add (1);
            None
        }

        /// Removes `key`, and returns its value.
        #[no_abort]
        pub fun remove (&mut self, key: &K): Option<V> = {
            let root = &raw mut self.root;
            let mut p = self.root;
            loop invariant [up: addr, is_left: bool] reached (K, V, up, p, is_left, root) {
                if isNull (p) { plug (); return None }
                unwind { plug () }
                match key.cmp (&p->key) {
                    Ordering::Less => { p = p->left; prove [up: addr] reached (K, V, up, p, true, root); }
                    Ordering::Greater => { p = p->right; prove [up: addr] reached (K, V, up, p, false, root); }
                    Ordering::Equal => break,
                }
            }
            if !isNull (p->left) && !isNull (p->right) {
                // The entry changes places with the next one, whose node has no left child.
                let (next_key, next_value) = replace_least (p->right, p->key, p->value);
                p->key = next_key;
                p->value = next_value;
                p = p->right;
                prove [up: addr] reached (K, V, up, p, false, root);
                while !isNull (p->left)
                    invariant [up: addr, is_left: bool | p <> null] reached (K, V, up, p, is_left, root)
                {
                    p = p->left;
                    prove [up: addr] reached (K, V, up, p, true, root);
                }
            }
            let up = p->parent;
            let is_left = hangs_left (up, p);
            let child = if isNull (p->left) { p->right } else { p->left };
            adopt (child, up);
            hang (root, up, is_left, child);
            shrink (root, up, is_left);
            self.len = self.len.wrapping_sub (1);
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
