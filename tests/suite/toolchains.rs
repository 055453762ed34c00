//! Other compilers and targets give the same results.

use crate::programs::all_cases;
use crate::support::{BACKENDS, in_parallel};

/// The programs take the back ends in turn.
fn all_programs_with(options: &[&str], emulator: Option<&str>) {
    in_parallel(
        all_cases().into_iter().zip(BACKENDS.into_iter().cycle()),
        |(case, backend)| {
            let folder = case.folder();
            let native = folder.build(&case.name, &[options, &["--backend", backend]].concat());
            case.check(
                emulator.map_or(native, |emulator| folder.command(emulator, &["./program"])),
            );
        },
    );
}

#[test]
#[ignore = "needs clang"]
fn clang() {
    all_programs_with(&["--cc", "clang"], None);
}

#[test]
#[ignore = "needs musl-gcc"]
fn static_musl() {
    all_programs_with(&["--cc", "musl-gcc", "--static"], None);
}

#[test]
#[ignore = "needs aarch64-linux-gnu-gcc and qemu-aarch64"]
fn aarch64() {
    all_programs_with(
        &["--cc", "aarch64-linux-gnu-gcc", "--static"],
        Some("qemu-aarch64"),
    );
}

#[test]
fn tuned_for_this_cpu() {
    all_programs_with(&["--native"], None);
}
