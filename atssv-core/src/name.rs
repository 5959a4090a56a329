//! Interned names: comparing two is comparing two numbers.

use std::cell::RefCell;
use std::fmt;

/// An identifier. A lifetime keeps its apostrophe. A raw identifier loses its `r#`, as it does in rustc.
#[derive(Clone, Copy)]
pub struct Name(&'static Entry);

pub struct Entry {
    /// Dense, so that tables can be indexed by it.
    pub id: u32,
    pub text: &'static str,
}

impl std::ops::Deref for Name {
    type Target = Entry;

    #[inline(always)]
    fn deref(&self) -> &Entry {
        self.0
    }
}

/// An open-addressed table. The standard map costs several times as much unoptimised, which is how macros run.
struct Table {
    /// A power of two in length, and at most half full.
    slots: Vec<Option<Name>>,
    count: u32,
}

thread_local! {
    static NAMES: RefCell<Table> = RefCell::new(Table { slots: vec![None; 2048], count: 0 });
}

impl Name {
    /// The name, if it has been made before.
    pub fn find(text: &str) -> Option<Name> {
        NAMES.with_borrow(|table| table.slots[slot_for(&table.slots, text)])
    }

    pub fn new(text: &str) -> Name {
        NAMES.with_borrow_mut(|table| {
            let slots = table.slots.as_mut_slice();
            let slot = slot_for(slots, text);
            if let Some(name) = slots[slot] {
                return name;
            }
            let name = Name(Box::leak(Box::new(Entry { id: table.count, text: String::from(text).leak() })));
            slots[slot] = Some(name);
            table.count += 1;
            if table.count as usize * 2 > slots.len() {
                let mut larger = vec![None; slots.len() * 2];
                for name in slots.iter().flatten() {
                    let slot = slot_for(&larger, name.text);
                    larger[slot] = Some(*name);
                }
                table.slots = larger;
            }
            name
        })
    }
}

/// The slot that holds `text`, or the empty one where it belongs.
fn slot_for(slots: &[Option<Name>], text: &str) -> usize {
    let mut hash = 0x811c_9dc5_u32;
    let mut rest = text.as_bytes();
    while let [byte, tail @ ..] = rest {
        hash = (hash ^ *byte as u32).wrapping_mul(0x0100_0193);
        rest = tail;
    }
    let mask = slots.len() - 1;
    let mut slot = (hash ^ (hash >> 15)) as usize & mask;
    while matches!(slots[slot], Some(name) if name.text != text) {
        slot = (slot + 1) & mask;
    }
    slot
}

impl PartialEq for Name {
    #[inline(always)]
    fn eq(&self, other: &Name) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for Name {}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}
