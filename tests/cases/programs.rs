//! Each program does what its comments say: on every engine, and from other compilers for other targets.

use assert_cmd::Command;
use libtest_mimic::Trial;

use crate::support::case::{Case, all_cases};
use crate::support::{BACKENDS, Folder, LUCAX};
use crate::trial;

struct Toolchain {
    name: &'static str,
    options: &'static [&'static str],
    emulator: Option<&'static str>,
    /// It differs little from another, so it gets only some of the programs.
    is_sampled: bool,
}

/// One program in this many is in the sample. It shares no factor with the number of back ends, so all are met.
const SAMPLE_STEP: usize = 4;
/// In `cargo test`, one program in this many gets each variant.
const QUICK_STEP: usize = 11;

const OTHER_TOOLCHAINS: [Toolchain; 6] = [
    for_every_program("musl", &["--target", "linux"], None),
    Toolchain {
        name: "aarch64",
        options: &["--target", "aarch64-linux-gnu", "--static"],
        emulator: Some("qemu-aarch64"),
        is_sampled: true,
    },
    for_every_program(
        "aarch64_musl",
        &["--target", "aarch64-linux-musl"],
        Some("qemu-aarch64"),
    ),
    for_every_program(
        "riscv64",
        &["--target", "riscv64-linux-musl"],
        Some("qemu-riscv64"),
    ),
    for_every_program("windows_mingw", &["--target", "windows"], Some("wine")),
    for_every_program(
        "windows_zig",
        &["--target", "windows", "--cc", "python-zig cc"],
        Some("wine"),
    ),
];

const fn for_every_program(
    name: &'static str,
    options: &'static [&'static str],
    emulator: Option<&'static str>,
) -> Toolchain {
    Toolchain {
        name,
        options,
        emulator,
        is_sampled: false,
    }
}

/// The other ways in which this machine's usual compiler builds a program.
const VARIANTS: [&str; 4] = ["--backend=direct", "--backend=bytecode", "-O0", "-Os"];

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for (number, case) in all_cases().iter().enumerate() {
        trials.extend(with_the_usual_compiler(case, number));
        let others = with_other_compilers(case, number).into_iter();
        trials.extend(others.map(|trial| trial.with_ignored_flag(true)));
    }
    trials
}

/// `cargo test` runs each short program on both interpreters and as it is usually built. A few also get one variant.
fn with_the_usual_compiler(case: &Case, number: usize) -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |is_quick: bool, trial: Trial| {
        trials.push(trial.with_ignored_flag(!is_quick || case.is_long()));
    };
    add(true, trial_of("programs", case, "lucax", on_lucax));
    add(true, trial_of("programs", case, "stepper", on_the_stepper));
    let threaded = |case: &Case| built_by(Folder::build, case, &[]);
    add(true, trial_of("programs", case, "threaded", threaded));

    // Only this shows that the program's C has each part of the runtime that it needs.
    let whole = |case: &Case| built_by(Folder::build_whole, case, &[]);
    add(false, trial_of("programs", case, "whole", whole));

    for (index, option) in VARIANTS.into_iter().enumerate() {
        // A variant differs in the program's own C, so only some need their runtime built too.
        let is_whole = number.is_multiple_of(SAMPLE_STEP);
        let build = if is_whole {
            Folder::build_whole
        } else {
            Folder::build
        };
        let name = option.trim_start_matches("--backend=");
        let variant = move |case: &Case| built_by(build, case, &[option]);
        let has_its_turn = number % QUICK_STEP == index;
        add(has_its_turn, trial_of("programs", case, name, variant));
    }
    trials
}

/// Those whose names start with `targets` are for .ci/full.
fn with_other_compilers(case: &Case, number: usize) -> Vec<Trial> {
    let mut trials = Vec::new();
    let is_in_sample = number.is_multiple_of(SAMPLE_STEP);
    for backend in BACKENDS {
        // The interpreter's C is the same for every program.
        if backend != "bytecode" || is_in_sample {
            let options = ["--cc", "clang", "--backend", backend];
            let work = move |case: &Case| built_by(Folder::build_whole, case, &options);
            let name = format!("clang_{backend}");
            trials.push(trial_of("programs", case, &name, work));
        }
    }
    // From here on, the programs take the back ends in turn.
    let turn = ["--backend", BACKENDS[number % BACKENDS.len()]];
    if is_in_sample {
        let options = [&["--native"][..], &turn].concat();
        let work = move |case: &Case| built_by(Folder::build_whole, case, &options);
        trials.push(trial_of("programs", case, "native", work));
    }
    for toolchain in &OTHER_TOOLCHAINS {
        if is_in_sample || !toolchain.is_sampled {
            let options = [toolchain.options, &turn].concat();
            let work = move |case: &Case| built_for_target(case, &options, toolchain.emulator);
            trials.push(trial_of("targets", case, toolchain.name, work));
        }
    }
    trials
}

fn trial_of(
    group: &str,
    case: &Case,
    engine: &str,
    work: impl FnOnce(&Case) + Send + 'static,
) -> Trial {
    let case = case.clone();
    let name = format!("{group}::{}::{engine}", case.name);
    trial(name, move || work(&case))
}

fn on_lucax(case: &Case) {
    let folder = case.folder();
    check_with_and_without_stress(case, || folder.interpret(&case.name, &[]));
}

fn on_the_stepper(case: &Case) {
    let folder = case.folder();
    check_with_and_without_stress(case, || {
        folder.command(LUCAX, &["-w", "--stepper", &case.name])
    });
}

fn built_by(build: fn(&Folder, &str, &[&str]) -> Command, case: &Case, options: &[&str]) {
    let folder = case.folder();
    build(&folder, &case.name, options);
    check_with_and_without_stress(case, || folder.command("./program", &[]));
}

fn built_for_target(case: &Case, options: &[&str], emulator: Option<&str>) {
    let folder = case.folder();
    folder.build_whole(&case.name, options);
    // Wine looks for a name with this extension.
    std::fs::copy(folder.path("program"), folder.path("program.exe")).unwrap();
    check_with_and_without_stress(case, || match emulator {
        Some(emulator) => folder.command(emulator, &["./program.exe"]),
        None => folder.command("./program", &[]),
    });
}

/// The second run collects at every allocation, which shows any root that is missing.
fn check_with_and_without_stress(case: &Case, command: impl Fn() -> Command) {
    case.check(command());
    if !case.is_long() {
        let mut stressed = command();
        stressed.env("LUCA_GC_STRESS", "1");
        case.check(stressed);
    }
}
