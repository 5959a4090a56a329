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

    prfun plug<K, V> {n: int, p, hole, root: addr, is_left: bool} .<n>.
        (around: path (K, V, n, p, hole, is_left, root), tree (K, V, hole, p))
        : [top: addr] (ptr top @ root, tree (K, V, top, null)) =
        case around of Top (_) => () | Below (_, _, _, above) => plug (above, _)

    #[inline]
    fun adopt<K, V> {old: addr} (&mut tree (K, V, child, old) >> tree (K, V, child, parent) | child: ptr, parent: ptr) =
        if !isNull (child) { child->parent = parent }

    // Lifts the left or the right child of `p` into its place.
    #[inline]
    fun rotate<K, V> {up: addr} (tree (K, V, p, up) | p: ptr, lifts_left: bool)
        : [top: addr | top <> null] (tree (K, V, top, up) | ptr top) requires (p <> null) =
        if lifts_left {
            let child = p->left;
            if isNull (child) { return p }
            p->left = child->right;
            adopt (p->left, p);
            child->right = p;
            child->parent = p->parent;
            p->parent = child;
            child
        } else {
            let child = p->right;
            if isNull (child) { return p }
            p->right = child->left;
            adopt (p->right, p);
            child->left = p;
            child->parent = p->parent;
            p->parent = child;
            child
        }

    // Hangs `child` in the hole under `p`, and steps up to `p`.
    #[inline]
    fun climb<K, V> {n: int, hole, root: addr}
        (path (K, V, n, p, hole, is_left, root), tree (K, V, child, p) | p: ptr, is_left: bool, child: ptr)
        : [up: addr, was_left: bool]
          (path (K, V, n - 1, up, p, was_left, root), tree (K, V, p, up) | ptr up, bool was_left)
        requires (p <> null) = {
        let up = p->parent;
        let was_left = !isNull (up) && up->left == p;
        if is_left { p->left = child; (up, was_left) } else { p->right = child; (up, was_left) }
    }

    // Brings `node` to the root, two levels at a time.
    fun splay<K, V> {n: int, hole: addr} (path (K, V, n, p, hole, is_left, root), tree (K, V, node, p)
        | root: ptr, p: ptr, is_left: bool, node: ptr)
        : [top: addr | top <> null] (ptr top @ root, tree (K, V, top, null)) requires (node <> null) = {
        if isNull (p) { *root = node; return }
        let (grand, was_left) = climb (p, is_left, node);
        if isNull (grand) { return splay (root, grand, was_left, rotate (p, is_left)) }
        let is_straight = is_left == was_left;
        let (above, side) = climb (grand, was_left, if is_straight { p } else { rotate (p, is_left) });
        let top = rotate (grand, was_left);
        splay (root, above, side, if is_straight { rotate (top, was_left) } else { top })
    }

    // Walks towards `key`, and splays the last node on the way. Says how `key` compares with that node's.
    #[no_abort]
    fun seek<K: Ord, V> (map: &mut SplayMap<K, V>, key: &K): ordering
        requires (map.root <> null) ensures (map.root <> null, map.len == old (map.len)) = {
        let root = &raw mut map.root;
        let (mut p, mut up, mut is_left) = (map.root, null, false);
        loop invariant [n: int] (p <> null, path (K, V, n, up, p, is_left, root), tree (K, V, p, up)) {
            let order: ordering = { unwind { plug () } key.cmp (&p->key) };
            match order {
                Ordering::Less => if !isNull (p->left) { up = p; p = p->left; is_left = true; continue },
                Ordering::Greater => if !isNull (p->right) { up = p; p = p->right; is_left = false; continue },
                Ordering::Equal => (),
            }
            splay (root, up, is_left, p);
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
        let (mut p, mut up) = (low, null);
        while !isNull (p->right)
            invariant [n: int] (p <> null, path (K, V, n, up, p, false, root), tree (K, V, p, up))
        {
            up = p;
            p = p->right;
        }
        p->right = high;
        adopt (high, p);
        splay (root, up, false, p);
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
            let len = self.len + 1;
            if isNull (self.root) {
                let node = alloc (1);
                *node = Node { left: null, right: null, parent: null, key, value };
                self.root = node;
                self.len = len;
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
            self.len = len;
            None
        }

        /// Removes `key`, and returns its value.
        #[no_abort]
        pub fun remove (&mut self, key: &K): Option<V> = {
            if isNull (self.root) { return None }
            match seek (self, key) { Ordering::Equal => (), _ => return None }
            self.len -= 1;
            let node = self.root;
            self.root = merge (node->left, node->right);
            let (old_key, value) = (node->key, node->value);
            free (node, 1);
            drop (old_key);
            Some (value)
        }
    }

    impl<K, V> Drop for SplayMap<K, V> {
        fun drop (&mut self) = drop_tree (self.root)
    }

    // The tree may be as deep as it is large, so it is rotated into a list, not walked by recursion.
    fun drop_tree<K, V> {above: addr} (tree (K, V, root, above) | root: ptr) = {
        let mut p = root;
        while !isNull (p) invariant [up: addr] tree (K, V, p, up) {
            if isNull (p->left) {
                let (node, entry) = (p, (p->key, p->value));
                p = node->right;
                free (node, 1);
                unwind { drop_tree (p) }
                drop (entry);
            } else {
                p = rotate (p, true);
            }
        }
    }
}

impl<K, V> Default for SplayMap<K, V> {
    fn default() -> Self {
        SplayMap::new()
    }
}
