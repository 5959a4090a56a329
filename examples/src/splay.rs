//! A self-adjusting search tree, splayed from the bottom up by its parent pointers.

use atssv_rt::ats;
use core::cmp::Ordering;

ats! {
    struct Node<K, V> { left: ptr, right: ptr, parent: ptr, key: K, value: V }

    // A tree at `p`, whose root points back to `up`.
    dataview tree (viewtype, viewtype, addr, addr) =
        | {K, V: viewtype, up: addr} Leaf (K, V, null, up)
        | {K, V: viewtype, p, left, right, up: addr | p <> null, block (p, 1)}
          Branch (K, V, p, up)
            of (Node<K, V> { left, right, parent: up } @ p, tree (K, V, left, p), tree (K, V, right, p))

    // All but the subtree at `hole`, which hangs `n` deep, on the left of `p` or not.
    dataview path (viewtype, viewtype, int, addr, addr, bool, addr) =
        | {K, V: viewtype, hole, root: addr, is_left: bool}
          Top (K, V, 0, null, hole, is_left, root) of (ptr hole @ root)
        | {K, V: viewtype, n: nat, p, hole, left, right, up, root: addr, is_left, was_left: bool
            | p <> null, block (p, 1), if is_left then left == hole else right == hole}
          Below (K, V, n + 1, p, hole, is_left, root)
            of (Node<K, V> { left, right, parent: up } @ p,
                {is_left} tree (K, V, right, p), {!is_left} tree (K, V, left, p),
                path (K, V, n, up, p, was_left, root))

    // The whole tree, opened at `p`.
    viewdef reached (K: viewtype, V: viewtype, p: addr, is_left: bool, root: addr) =
        [n: int, up: addr | p <> null] (path (K, V, n, up, p, is_left, root), tree (K, V, p, up))

    // While a tree is dropped: `p` and those above it that are left, each with only its right subtree.
    dataview pending (viewtype, viewtype, addr) =
        | {K, V: viewtype} Done (K, V, null)
        | {K, V: viewtype, p, right, up: addr | p <> null, block (p, 1)}
          Waiting (K, V, p) of (Node<K, V> { right, parent: up } @ p, tree (K, V, right, p), pending (K, V, up))

    prfun plug<K, V> {n: int, p, hole, root: addr, is_left: bool} .<n>.
        (around: path (K, V, n, p, hole, is_left, root), tree (K, V, hole, p))
        : [top: addr] (ptr top @ root, tree (K, V, top, null)) =
        case around of Top (_) => () | Below (_, _, _, above) => plug (above, _)

    #[inline]
    fun adopt<K, V> {old: addr} (&mut tree (K, V, child, old) >> tree (K, V, child, parent) | child: ptr, parent: ptr) =
        if !isNull (child) { child->parent = parent }

    // Whether the node in the hole of a path is its parent's left child. At the top it is neither.
    #[inline]
    fun hangs_left<K, V> {n: int, l, r, up, root: addr, is_left: bool}
        (&mut path (K, V, n, p, node, is_left, root), &mut Node<K, V> { left: l, right: r, parent: up } @ node
        | p: ptr, node: ptr): [side: bool | p == null || side == is_left] bool side requires (node <> null) =
        !isNull (p) && p->left == node

    // Rotates `child` above `p`. The link down to it and its own link up are left for the caller.
    #[inline]
    fun lift_left<K, V> {outer, inner, other: addr}
        (Node<K, V> { left: outer, right: inner } @ child, tree (K, V, inner, child),
         Node<K, V> { right: other } @ p, tree (K, V, other, p) | child: ptr, p: ptr)
        : (Node<K, V> { left: outer, right: p } @ child, tree (K, V, p, child)) requires (p <> null, block (p, 1)) = {
        p->left = child->right;
        adopt (p->left, p);
        child->right = p;
        p->parent = child;
    }

    #[inline]
    fun lift_right<K, V> {outer, inner, other: addr}
        (Node<K, V> { left: inner, right: outer } @ child, tree (K, V, inner, child),
         Node<K, V> { left: other } @ p, tree (K, V, other, p) | child: ptr, p: ptr)
        : (Node<K, V> { left: p, right: outer } @ child, tree (K, V, p, child)) requires (p <> null, block (p, 1)) = {
        p->right = child->left;
        adopt (p->right, p);
        child->left = p;
        p->parent = child;
    }

    // Brings `node` to the root.
    #[inline]
    fun splay<K, V> {n: int, p: addr, is_left: bool}
        (path (K, V, n, p, node, is_left, root), tree (K, V, node, p) | root: ptr, node: ptr)
        : (ptr node @ root, tree (K, V, node, null)) requires (node <> null) = {
        let p = node->parent;
        if isNull (p) { return }
        rise {n, node} (p, p->left == node, node);
        node->parent = null;
        *root = node;
    }

    // Lifts `node` out of the hole under `p` to the top, two levels at a time.
    #[inline]
    fun rise<K, V> {n: int, hole, old, root: addr}
        (path (K, V, n, p, hole, is_left, root), tree (K, V, node, old) | p: ptr, is_left: bool, node: ptr)
        : [top, up: addr] (ptr top @ root, tree (K, V, node, up)) requires (p <> null, node <> null) = {
        let grand = p->parent;
        if isNull (grand) {
            if is_left { return lift_left (node, p) } else { return lift_right (node, p) }
        }
        let (above, was_left) = (grand->parent, grand->left == p);
        let side = hangs_left (above, grand);
        if is_left {
            if was_left { lift_left (p, grand); lift_left (node, p) }
            else { lift_left (node, p); lift_right (node, grand) }
        } else {
            if was_left { lift_right (node, p); lift_left (node, grand) }
            else { lift_right (p, grand); lift_right (node, p) }
        }
        if !isNull (above) { rise (above, side, node) }
    }

    // Walks towards `key`, and splays the last node on the way. Says how `key` compares with that node's.
    #[no_abort]
    fun seek<K: Ord, V> (map: &mut SplayMap<K, V>, key: &K): ordering
        requires (map.root <> null) ensures (map.root <> null) = {
        let root = &raw mut map.root;
        let mut p = map.root;
        loop invariant [is_left: bool] reached (K, V, p, is_left, root) {
            let order: ordering = { unwind { plug () } key.cmp (&p->key) };
            match order {
                Ordering::Less =>
                    if !isNull (p->left) { p = p->left; prove reached (K, V, p, true, root); continue },
                Ordering::Greater =>
                    if !isNull (p->right) { p = p->right; prove reached (K, V, p, false, root); continue },
                Ordering::Equal => (),
            }
            splay (root, p);
            return order;
        }
    }

    // Makes one tree of two, by lifting the greatest node of the first.
    fun merge<K, V> {a, b: addr} (tree (K, V, low, a), tree (K, V, high, b) | low: ptr, high: ptr)
        : [top: addr] (tree (K, V, top, null) | ptr top) = {
        if isNull (low) { adopt (high, null); return high }
        stack root: ptr;
        *root = low;
        low->parent = null;
        let mut p = low;
        while !isNull (p->right) invariant reached (K, V, p, false, root) { p = p->right; }
        p->right = high;
        adopt (high, p);
        splay (root, p);
        *root
    }

    /// An ordered map on a splay tree. Its view states that each child points back to its parent.
    pub struct SplayMap<K, V> { root: ptr<Node<K, V>>, len: usize } invariant tree (K, V, root, null)

    impl<K, V> SplayMap<K, V> {
        /// An empty map.
        #[inline]
        pub fun new (): Self = SplayMap { root: null, len: 0 }

        /// How many entries it holds.
        #[inline]
        pub fun len (&self): usize = self.len

        /// Whether it holds no entry.
        #[inline]
        pub fun is_empty (&self): bool = self.len == 0
    }

    impl<K: Ord, V> SplayMap<K, V> {
        /// The value of `key`. Looking reshapes the tree, so it needs `&mut`.
        #[no_abort]
        pub fun get (&mut self, key: &K): Option<&V> = {
            if isNull (self.root) { return None }
            match seek (self, key) {
                Ordering::Equal => Some (&self.root->value),
                _ => None,
            }
        }

        /// Gives `key` a value, and returns the one that it had.
        #[no_abort]
        pub fun insert (&mut self, key: K, value: V): Option<V> = {
            if isNull (self.root) {
                let node = alloc (1);
                *node = Node { left: null, right: null, parent: null, key, value };
                self.root = node;
                self.len = 1;
                return None;
            }
            let order = seek (self, &key);
            let near = self.root;
            if let Ordering::Equal = order {
                // If this were left to the return and panicked, Rust would leak the old value.
                drop (key);
                let old = near->value;
                near->value = value;
                return Some (old);
            }
            let node = alloc (1);
            if let Ordering::Less = order {
                *node = Node { left: near->left, right: near, parent: null, key, value };
                near->left = null;
                adopt (node->left, node);
                near->parent = node;
            } else {
                *node = Node { left: near, right: near->right, parent: null, key, value };
                near->right = null;
                adopt (node->right, node);
                near->parent = node;
            }
            self.root = node;
            // No view depends on the count, and memory runs out before it wraps.
            self.len = self.len.wrapping_add (1);
            None
        }

        /// Removes `key`, and returns its value.
        #[no_abort]
        pub fun remove (&mut self, key: &K): Option<V> = {
            if isNull (self.root) { return None }
            match seek (self, key) { Ordering::Equal => (), _ => return None }
            self.len = self.len.wrapping_sub (1);
            let node = self.root;
            self.root = merge (node->left, node->right);
            let (old_key, value) = (node->key, node->value);
            free (node, 1);
            drop (old_key);
            Some (value)
        }
    }

    impl<K, V> Drop for SplayMap<K, V> {
        fun drop (&mut self) = drop_tree (self.root, null)
    }

    // The tree may be as deep as it is large, so its parent pointers serve as the stack.
    fun drop_tree<K, V> (tree (K, V, p, up), pending (K, V, up) | p: ptr, up: ptr) = {
        if !isNull (p) { return drop_tree (p->left, p) }
        if isNull (up) { return }
        let (right, above, entry) = (up->right, up->parent, (up->key, up->value));
        free (up, 1);
        adopt (right, above);
        { unwind { drop_tree (right, above) } drop (entry); }
        drop_tree (right, above)
    }
}

impl<K, V> Default for SplayMap<K, V> {
    fn default() -> Self {
        SplayMap::new()
    }
}
