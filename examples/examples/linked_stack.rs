//! A linked structure behind a safe Rust type. A `dataview` describes its memory, and the bodies need no proofs.
#![forbid(unsafe_code)]

atssv_rt::ats! {
    struct Node<T> { item: T, below: ptr }

    // A chain is null, or a node that is followed by a chain.
    dataview chain (viewtype, addr) =
        | {T: viewtype} Bottom (T, null)
        | {T: viewtype, l: addr, below: addr | l <> null, block (l, 1)}
          Link (T, l) of (Node<T> { below } @ l, chain (T, below))

    pub struct Stack<T> { first: ptr<Node<T>> } invariant chain (T, first)

    impl<T> Stack<T> {
        pub fun empty (): Self = Stack { first: null }

        pub fun push (&mut self, item: T) = {
            let node = alloc (1);
            *node = Node { item, below: self.first };
            self.first = node;
        }

        pub fun pop (&mut self): Option<T> = {
            let node = self.first;
            if node == null { return None }
            let item = node->item;
            self.first = node->below;
            free (node, 1);
            Some (item)
        }
    }

    // Without this the nodes would leak, and the block is refused.
    impl<T> Drop for Stack<T> {
        fun drop (&mut self) = {
            let mut node = self.first;
            while node != null invariant chain (T, node) {
                let (item, below) = (node->item, node->below);
                free (node, 1);
                node = below;
                drop (item);
            }
        }
    }
}

fn main() {
    let mut stack = Stack::empty();
    for word in ["never popped", "world", "hello"] {
        stack.push(word.to_string());
    }
    println!("{:?} {:?}", stack.pop(), stack.pop());
}
