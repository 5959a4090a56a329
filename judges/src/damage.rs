//! Blocks with tokens deleted, inserted and spliced at random: the checker must answer, and promptly.

use crate::checker::Checker;
use crate::corpus::all_blocks;
use crate::limits::{FORMS, PROMPTLY};
use crate::random::Random;
use crate::report::Report;
use crate::tokens::{Token, tokenise};

/// Longer blocks take longer to check, and reach little more.
const MOST_BYTES: usize = 3_000;

/// Also the seeds of the fuzzers.
pub fn seeds() -> Vec<String> {
    let blocks = all_blocks().into_iter().filter(|block| block.len() <= MOST_BYTES);
    blocks.chain(FORMS.iter().map(|form| form.at_depth(2))).collect()
}

pub fn judge(seed: u64, count: u64) -> Report {
    let (mut report, mut checker, blocks) = (Report::default(), Checker::default(), seeds());
    for case in 0..count {
        let mut random = Random::new(seed, case);
        let mut block = blocks[random.below(blocks.len())].clone();
        for _ in 0..1 + random.below(3) {
            let donor = if random.one_in(2) { &block } else { &blocks[random.below(blocks.len())] };
            block = damage(&block, donor, &mut random).unwrap_or(block);
        }
        let fault = match checker.check(&block) {
            Ok(verdict) if verdict.time <= PROMPTLY => {
                let is_parsed = !verdict.has("syntax") && !verdict.has("not-rust-tokens");
                report.count(if is_parsed { "blocks that parse" } else { "blocks with a syntax error" });
                continue;
            }
            Ok(verdict) => format!("it takes {:?}", verdict.time),
            Err(fault) => fault,
        };
        report.faults.push(format!("seed {seed}, block {case}: {fault}\n{block}"));
    }
    report
}

/// Puts a run of the donor's tokens, perhaps none, in place of a run of the block's. Brackets stay balanced.
pub fn damage(block: &str, donor: &str, random: &mut Random) -> Option<String> {
    let (tokens, donated) = (tokenise(block)?, tokenise(donor)?);
    let at = random.below(tokens.len().max(1));
    // A run that follows the same token, and starts with the same class of token, usually parses.
    let context = |tokens: &[Token], at: usize| {
        Some((tokens.get(at.checked_sub(1)?)?.text.to_owned(), tokens.get(at)?.is_word()))
    };
    let alike: Vec<usize> =
        (0..donated.len()).filter(|&other| context(&donated, other) == context(&tokens, at)).collect();
    let from =
        if alike.is_empty() || random.one_in(4) { random.below(donated.len().max(1)) } else { random.pick(&alike) };
    let is_phrase = random.one_in(2);
    let (old, new) = (run(&tokens, at, is_phrase, random)?, run(&donated, from, is_phrase, random)?);
    Some(format!("{} {} {}", &block[..old.start], &donor[new], &block[old.end..]))
}

/// The bytes of a few tokens at one level. A phrase goes on to the next separator.
fn run(tokens: &[Token], start: usize, is_phrase: bool, random: &mut Random) -> Option<std::ops::Range<usize>> {
    let (first, most) =
        (tokens.get(start)?.bytes.start, if is_phrase { 12 } else { random.pick(&[0, 1, 1, 1, 1, 2, 3]) });
    let goes_on = |at: &usize| {
        !is_phrase || !matches!(tokens[*at].text, "," | ";" | "|" | "=" | "fun" | "pub" | "#" | "in" | "then" | "else")
    };
    let last = crate::tokens::level(tokens, start).take_while(goes_on).take(most).last();
    Some(first..last.map_or(first, |last| tokens[tokens[last].after - 1].bytes.end))
}
