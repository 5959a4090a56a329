//! Blocks that are changed by whole tokens and phrases, so that many reach the checker and the eraser.
#![no_main]

use atssv_judges::checker::check_here;
use atssv_judges::damage::{damage, seeds};
use atssv_judges::random::Random;
use std::sync::LazyLock;

static DONORS: LazyLock<Vec<String>> = LazyLock::new(seeds);

libfuzzer_sys::fuzz_target!(|block: &str| {
    // A block would read whatever file it named.
    if !block.contains("staload") {
        let verdict = check_here(block);
        assert!(!verdict.has("internal"), "{:?}", verdict.errors);
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let (block, mut random) = (String::from_utf8_lossy(&data[..size]), Random::new(seed.into(), 0));
    let donor = if random.one_in(2) { &*block } else { &DONORS[random.below(DONORS.len())] };
    match damage(&block, donor, &mut random).filter(|damaged| damaged.len() <= most) {
        Some(damaged) => {
            data[..damaged.len()].copy_from_slice(damaged.as_bytes());
            damaged.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
});
