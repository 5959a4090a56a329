//! Rust's integer types.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Width {
    pub signed: bool,
    /// `None` for the size of a pointer, which the macro's host cannot know.
    pub bits: Option<u8>,
}

const NAMES: [(&str, &str, Option<u8>); 6] = [
    ("isize", "usize", None),
    ("i8", "u8", Some(8)),
    ("i16", "u16", Some(16)),
    ("i32", "u32", Some(32)),
    ("i64", "u64", Some(64)),
    ("i128", "u128", Some(128)),
];

impl Width {
    pub const ISIZE: Width = Width { signed: true, bits: None };
    pub const USIZE: Width = Width { signed: false, bits: None };

    pub fn named(name: &str) -> Option<Width> {
        let signed = name.starts_with('i');
        if !signed && !name.starts_with('u') {
            return None;
        }
        NAMES.iter().find(|row| row.0 == name || row.1 == name).map(|row| Width { signed, bits: row.2 })
    }

    pub fn name(self) -> &'static str {
        let row = NAMES.iter().find(|row| row.2 == self.bits).unwrap_or(&NAMES[0]);
        if self.signed { row.0 } else { row.1 }
    }

    /// Whether the type holds `value` when pointers have `pointer_bits` bits.
    pub fn holds(self, value: i128, pointer_bits: u8) -> bool {
        match (self.bits.unwrap_or(pointer_bits), self.signed) {
            (128, signed) => signed || value >= 0,
            (bits, true) => (-(1 << (bits - 1))..1 << (bits - 1)).contains(&value),
            (bits, false) => (0..1 << bits).contains(&value),
        }
    }
}
