//! No block overflows the stack or takes long, however deep, long or explosive it is.

use atssv_judges::checker::Checker;
use atssv_judges::limits::{FORMS, Strain, large};

fn judge(strains: impl IntoIterator<Item = Strain>) {
    let mut checker = Checker::default();
    let faults: Vec<String> = strains.into_iter().filter_map(|strain| strain.judge(&mut checker).err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_form_nests_and_has_a_limit() {
    judge(FORMS.iter().flat_map(|form| [form.moderate(), form.far_too_deep()]));
}

#[test]
fn every_form_is_checked_just_inside_its_limit() {
    let mut checker = Checker::default();
    judge(FORMS.iter().map(|form| form.deepest(&mut checker)));
}

#[test]
fn large_blocks_get_a_prompt_answer() {
    judge(large());
}

#[test]
#[cfg(target_os = "linux")]
fn rustc_survives_in_four_gibibytes() {
    let mut checker = Checker::default();
    let forms = FORMS.iter().filter(|form| ["else if", "nested function", "call"].contains(&form.name));
    let names = ["5,000 brackets", "20,000 operators", "5,000 else-ifs", "doubling a type", "forty disjunctions"];
    let large = large().into_iter().filter(|strain| names.contains(&strain.name));
    let answers: Vec<_> =
        forms.map(|form| form.deepest(&mut checker)).chain(large).map(|strain| strain.through_rustc()).collect();
    assert_eq!(answers, vec![Ok(()); 8]);
}
