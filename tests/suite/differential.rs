//! Generated programs must do the same on lucax and on every back end.
//!
//! `LUCA_TEST_PROGRAMS` sets how many are tried, and `LUCA_TEST_SEED` the first seed.

use crate::generator;
use crate::support::{BACKENDS, Folder, LUCA2C, Run, STRICT, in_parallel, number_from_environment};

/// Needs no sanitizer library: undefined behaviour ends the program with a signal.
const SANITIZER: &str =
    "-fsanitize=undefined,float-cast-overflow -fsanitize-undefined-trap-on-error";

fn compare_engines(seed: u64, bits: u32) {
    let (text, word_size) = (
        generator::program(seed, bits),
        format!("--word-size={bits}"),
    );
    let (folder, input) = (
        Folder::with("random.luc", &text),
        "17 -4 0 2147483647 ".repeat(300),
    );
    let expected = folder.interpret("random.luc", &[&word_size]).fed(&input);
    assert!(
        expected.status == 0 || expected.stderr.starts_with("ERROR: "),
        "seed {seed}: {expected:?}\n{text}"
    );

    let stress = if seed.is_multiple_of(3) { "1" } else { "0" };
    let flags = [SANITIZER, "-O2", "-O1", "", "-O0"][seed as usize % 5];
    for backend in BACKENDS {
        let mut build = folder.command(LUCA2C, &["random.luc", &word_size, "--backend", backend]);
        let built = build.env("CFLAGS", format!("{STRICT} {flags}")).run();
        let context =
            format!("seed {seed}, {bits} bits, {backend}, LUCA_GC_STRESS={stress} {flags}");
        assert_eq!(built.status, 0, "{context}\n{}\n{text}", built.stderr);
        let ran = folder
            .command("./random", &[])
            .env("LUCA_GC_STRESS", stress)
            .fed(&input);
        assert_eq!(
            ran.without_file_name("random.luc"),
            expected,
            "{context}\n{text}"
        );
    }
}

#[test]
fn the_engines_agree() {
    let (first, count) = (
        number_from_environment("LUCA_TEST_SEED", 0),
        number_from_environment("LUCA_TEST_PROGRAMS", 10),
    );
    in_parallel(first..first + count, |seed| {
        [64, 32]
            .into_iter()
            .for_each(|bits| compare_engines(seed, bits))
    });
}

#[test]
fn generated_programs_both_finish_and_fault() {
    let outcome = |seed| {
        let folder = Folder::with("random.luc", generator::program(seed, 64));
        folder
            .interpret("random.luc", &[])
            .fed("1 ".repeat(2000))
            .status
    };
    let faulted = (0..60).filter(|&seed| outcome(seed) == 1).count();
    assert!((6..40).contains(&faulted), "{faulted} of 60 faulted");
}
