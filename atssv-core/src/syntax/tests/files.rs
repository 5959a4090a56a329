use super::{function, parse, refused, shape};
use crate::error::Code;
use std::path::PathBuf;

/// A directory that lasts as long as one test.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Folder {
        let path = std::env::temp_dir().join(format!("atssv-{test}-{}", std::process::id()));
        std::fs::create_dir_all(path.join("sub")).unwrap();
        Folder(path)
    }

    /// Writes the file, and returns an item that loads it.
    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.0.join(name), contents).unwrap();
        self.staload(name)
    }

    fn staload(&self, name: &str) -> String {
        format!("staload {:?}", self.0.join(name))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

#[test]
fn each_file_is_loaded_once_relative_to_its_loader() {
    let folder = Folder::new("diamond");
    folder.write("base.ats", "/* a /* nested */ comment */\n/// é\n  fun größe () = 1");
    let left = folder.write("sub/left.ats", "staload \"../base.ats\"; fun left () = 1");
    let right = folder.write("right.ats", "staload \"base.ats\" fun right () = 1");
    let (block, sources, errors) = parse(&format!("{left} {right}; fun own () = 1"));
    assert!(errors.is_empty(), "{errors:?}");
    let items: Vec<_> =
        (0..block.items.len()).map(|i| (function(&block, i).name.name.text, block.items[i].loaded)).collect();
    assert_eq!(items, [("größe", true), ("left", true), ("right", true), ("own", false)]);
    assert!(sources.loaded_files().len() == 3 && sources.loaded_files().iter().all(|path| path.is_absolute()));
    let name = function(&block, 0).name;
    assert_eq!(sources.location(name.pos), "../base.ats:3:7");
    assert_eq!(sources.ident(name).span().start().column, "staload ".len());
    assert_eq!(sources.loaded_location(function(&block, 3).name.pos), None);
}

#[test]
fn line_endings_and_a_byte_order_mark_make_no_difference() {
    let folder = Folder::new("endings");
    let text = "// comment\nfun f () =\n  print!(\"a\nb\")\n";
    let read = |text: String| {
        let (block, sources, errors) = parse(&folder.write("a.ats", text));
        assert!(errors.is_empty(), "{errors:?}");
        (shape(&block), sources.location(function(&block, 0).name.pos))
    };
    for variant in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{feff}{text}")] {
        assert_eq!(read(variant), read(text.into()));
    }
}

#[test]
fn other_encodings_are_named() {
    let folder = Folder::new("encodings");
    for text in ["fun f () = 1", "\u{feff}fun f () = 1"] {
        let variants: [(Vec<u8>, _); 4] = [
            (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
            (text.encode_utf16().flat_map(u16::to_be_bytes).collect(), "UTF-16"),
            (text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), "UTF-32"),
            (text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(), "UTF-32"),
        ];
        for (bytes, encoding) in variants {
            refused(&folder.write("a.ats", bytes), Code::Load, encoding);
        }
    }
    refused(&folder.write("a.ats", b"\n// caf\xe9\n"), Code::Load, "0xE9 on line 2");
}

#[test]
fn files_that_cannot_be_loaded_say_why() {
    let folder = Folder::new("refusals");
    refused(&folder.staload("missing.ats"), Code::Load, "no such file");
    refused(&folder.staload("sub"), Code::Load, "a directory");
    refused(&folder.write("big.ats", vec![b' '; (4 << 20) + 1]), Code::Limit, "4 MiB");
    folder.write("b.ats", "staload \"a.ats\"");
    refused(&folder.write("a.ats", "staload \"b.ats\""), Code::Load, "a.ats -> b.ats -> a.ats");
    for level in 0..70 {
        folder.write(&format!("{level}.ats"), format!("staload \"{}.ats\"", level + 1));
    }
    refused(&folder.staload("0.ats"), Code::Limit, "64 deep");
}

#[test]
fn text_that_rust_could_not_lex_is_refused_at_its_place() {
    let folder = Folder::new("lexing");
    for (text, reason) in [
        ("(", "never closed"),
        (")", "closes nothing"),
        ("/* /* */", "never closed"),
        ("\"a", "never closed"),
        ("r#\"a\"", "never closed"),
        ("\"\\q\"", "escape"),
        ("\"\\u{d800}\"", "escape"),
        ("b\"é\"", "escape"),
        ("'ab'", "one character"),
        ("0b12", "not a number"),
        ("1e", "not a number"),
        ("r#self", "raw name"),
        ("pf' ", "prime"),
        ("'(a)", "no apostrophe"),
        ("\u{a0}", "U+00A0"),
        ("\u{301}", "U+0301"),
    ] {
        let item = folder.write("a.ats", format!("fun f () =\n  {text}"));
        refused(&item, Code::Syntax, reason);
        let (_, sources, errors) = parse(&item);
        assert!(sources.location(errors[0].pos).ends_with("a.ats:2:3"), "{text}");
    }
}
