//! Interned names: comparing two is comparing two numbers.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;

/// An identifier. A lifetime keeps its apostrophe, and a raw identifier its `r#`.
#[derive(Clone, Copy)]
pub struct Name {
    /// Dense, so that tables can be indexed by it.
    pub id: u32,
    pub text: &'static str,
}

thread_local! {
    static NAMES: RefCell<HashMap<&'static str, u32>> = RefCell::default();
}

impl Name {
    pub fn new(text: &str) -> Name {
        NAMES.with_borrow_mut(|names| {
            if let Some((&text, &id)) = names.get_key_value(text) {
                return Name { id, text };
            }
            let name = Name { id: names.len() as u32, text: String::from(text).leak() };
            names.insert(name.text, name.id);
            name
        })
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.id == other.id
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
