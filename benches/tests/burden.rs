//! The proof burden: the rules that count it, its limit, and the page that reports it.

use atssv_benches::burden::{Kind, classify, count_library, table};

#[test]
fn the_library_has_at_most_three_lines_of_proof_for_ten_of_code() {
    let (_, whole) = count_library().unwrap().pop().unwrap();
    assert!(whole.of(Kind::Proof) > 0 && whole.burden() <= 0.3, "{whole:?}");
}

#[test]
fn the_page_holds_the_current_table() {
    let current = table(&count_library().unwrap());
    let page = include_str!("../../docs/proof-burden.md").replace('\r', "");
    assert!(page.contains(&current), "docs/proof-burden.md should have this table:\n\n{current}");
}

/// Each line starts with the kind that it must get.
const SAMPLE: &str = "
Plain    | use atssv_rt::ats;
         |
Plain    | ats! {
         |     #![no_abort]
         |     /// A comment that says prfun.
Code     |     pub struct Counter { cell: ptr<u8>,
View     |         len: usize } invariant
View     |         filled (cell)
View     |     dataview filled (addr) =
         |         // A comment inside.
View     |         | {l: addr} Filled (l) of (u8 @ l)
         |     #[auto]
Proof    |     prfun same {l: addr} (pf: filled (l))
Proof    |         : filled (l) = pf
Code     |     impl Counter {
Code     |         pub fun plain<I: Iterator<Item = u8>> (&self, items: &[u8], more: I): usize =
Code     |             apply (|x| x, self.len == 0 || items.is_empty ())
Code     |     }
Contract |     fun read {l: addr}
Contract |         (pf: filled (l)
Contract |         | p: ptr l,
Code     |         n: usize,
Contract |         m: usize (3)
Code     |         ): u8
Contract |         requires (n > 0) = {
Proof    |         prval Filled (cell) =
Proof    |             pf;
Code     |         let mut i = 0;
Proof    |         while i < n invariant [k: int] (i <= n,
Proof    |             u8 @ l)
Code     |         {
Proof    |             unwind { same () }
Proof    |             splitLemma (
Proof    |                 whole);
Code     |             i += 1;
Code     |         }
Proof    |         prove filled (l);
Proof    |         read {l} (p, n, m);
Proof    |         getPtr (cell | p)
Code     |     }
Plain    | }";

#[test]
fn each_line_gets_the_heaviest_kind_among_its_tokens() {
    let (expected, lines): (Vec<_>, Vec<_>) = SAMPLE.lines().filter_map(|line| line.split_once('|')).unzip();
    let kinds = classify(&lines.join("\n")).unwrap();
    assert_eq!(kinds.len(), lines.len());
    for ((expected, line), kind) in expected.iter().zip(lines).zip(kinds) {
        assert_eq!(kind.map_or(String::new(), |kind| format!("{kind:?}")), expected.trim(), "{line}");
    }
}
