//! Keeps a C compiler's arithmetic exact, whatever flags the user has set. `luca2c` and build.rs share this.

use std::ffi::OsString;

/// These come after all others.
pub const REQUIRED_FLAGS: [&str; 2] = ["-fno-fast-math", "-ffp-contract=off"];

/// A flag that starts like one of these changes a result, and not all can be undone by a later one.
const CHANGING_RESULTS: [&str; 21] = [
    "-ffast-math",
    "-funsafe-math-optimizations",
    "-fassociative-math",
    "-freciprocal-math",
    "-ffinite-math-only",
    "-fno-signed-zeros",
    "-fno-honor-",
    "-fapprox-func",
    "-fsingle-precision-constant",
    "-ffp-model=",
    "-ffp-contract=",
    "-ffp-eval-method=",
    "-fdenormal-fp-math",
    "-mdaz-ftz",
    "-mrecip",
    "-mlow-precision-",
    "-mfpmath=",
    "-mpc32",
    "-mpc64",
    "-ffinite-loops",
    "-fexec-charset=",
];

pub fn without_inexact_flags(words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut kept = Vec::new();
    for word in words {
        let text = word.to_string_lossy();
        if text == "-Ofast" {
            kept.push("-O3".into());
        } else if !CHANGING_RESULTS.iter().any(|start| text.starts_with(start)) {
            kept.push(word);
        }
    }
    kept
}
