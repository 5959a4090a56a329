//! What a doctest cannot check of the pages. `TRYBUILD=overwrite cargo test -p atssv-docs` renews the quoted errors.

mod coverage;
mod loading;
mod page;
mod quotations;

fn assert_no_faults(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
