//! The ICode and EWVM listings are tested by running them, on small machines written from their descriptions.

mod ewvm;
mod icode;

use crate::support::LUCA2C;
use crate::support::case::all_cases;

fn run_listings(extension: &str, kind: &str, machine: fn(&str, &str) -> String) {
    let cases: Vec<_> = all_cases()
        .into_iter()
        .filter(|case| case.name.ends_with(extension) && case.expected.stderr.is_empty())
        .collect();
    assert!(cases.len() >= 3);
    for case in cases {
        let listing = case
            .folder()
            .run(LUCA2C, &[&case.name, "--emit", kind])
            .ok();
        assert_eq!(
            machine(&listing, &case.input),
            case.expected.stdout,
            "{}",
            case.name
        );
    }
}

#[test]
fn icode_prints_what_the_native_program_does() {
    run_listings(".mlx", "icode", icode::run);
}

#[test]
fn ewvm_code_prints_what_the_native_program_does() {
    run_listings(".nqc", "ewvm", ewvm::run);
}
