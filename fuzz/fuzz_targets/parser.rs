//! Any bytes, as a block and as a loaded file. Few get past the lexers and the parser.
#![no_main]

use atssv_judges::checker::check_here;
use atssv_judges::random::Random;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A block would read whatever file it named.
    if String::from_utf8_lossy(bytes).contains("staload") {
        return;
    }
    let file = std::env::temp_dir().join(format!("atssv-fuzz-{}.ats", std::process::id()));
    std::fs::write(&file, bytes).expect("the temporary directory is writable");
    let loaded = check_here(&format!("staload {file:?}"));
    std::fs::remove_file(&file).expect("the file was just written");
    assert!(!loaded.has("internal"), "{:?}", loaded.errors);
    if let Ok(block) = str::from_utf8(bytes) {
        let verdict = check_here(block);
        assert!(!verdict.has("internal"), "{:?}", verdict.errors);
    }
});

// libFuzzer seldom cuts an input short, and the end of one is where a lexer goes wrong.
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut random = Random::new(seed.into(), 0);
    if size > 1 && random.one_in(8) {
        1 + random.below(size.min(most))
    } else {
        libfuzzer_sys::fuzzer_mutate(data, size, most)
    }
});
