//! Any bytes, as a block and as a loaded file. Few get past the lexers and the parser.
#![no_main]

use atssv_judges::checker::check_here;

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
