//! Each program does what its comments say: on every engine, and from other compilers for other targets.

use libtest_mimic::Trial;

use crate::support::case::{Case, all_cases};
use crate::support::{BACKENDS, Folder, LUCAX};
use crate::trial;

struct Toolchain {
    name: &'static str,
    options: &'static [&'static str],
    emulator: Option<&'static str>,
    needs_installing: bool,
    /// It differs little from another, so it gets only some of the programs.
    is_sampled: bool,
}

/// One program in this many is in the sample. It shares no factor with the number of back ends, so all are met.
const SAMPLE_STEP: usize = 4;

const OTHER_TOOLCHAINS: [Toolchain; 7] = [
    Toolchain {
        name: "native",
        options: &["--native"],
        emulator: None,
        needs_installing: false,
        is_sampled: true,
    },
    installed("musl", &["--target", "linux"], None),
    Toolchain {
        name: "aarch64",
        options: &["--target", "aarch64-linux-gnu", "--static"],
        emulator: Some("qemu-aarch64"),
        needs_installing: true,
        is_sampled: true,
    },
    installed(
        "aarch64_musl",
        &["--target", "aarch64-linux-musl"],
        Some("qemu-aarch64"),
    ),
    installed(
        "riscv64",
        &["--target", "riscv64-linux-musl"],
        Some("qemu-riscv64"),
    ),
    installed("windows_mingw", &["--target", "windows"], Some("wine")),
    installed(
        "windows_zig",
        &["--target", "windows", "--cc", "python-zig cc"],
        Some("wine"),
    ),
];

const fn installed(
    name: &'static str,
    options: &'static [&'static str],
    emulator: Option<&'static str>,
) -> Toolchain {
    Toolchain {
        name,
        options,
        emulator,
        needs_installing: true,
        is_sampled: false,
    }
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for (number, case) in all_cases().into_iter().enumerate() {
        // With the other toolchains, the programs take the back ends in turn.
        let turn = BACKENDS[number % BACKENDS.len()];
        let is_in_sample = number % SAMPLE_STEP == 0;
        trials.push(trial_of(&case, "lucax", on_lucax));
        trials.push(trial_of(&case, "stepper", on_the_stepper));
        trials.push(trial_of(&case, "threaded", |case| {
            built_with(case, &[], None)
        }));
        for option in ["--backend=direct", "--backend=bytecode", "-O0", "-Os"] {
            let engine = option.trim_start_matches("--backend=");
            // These differ from the usual build in the program's own C, so only some need their runtime built too.
            let build = if is_in_sample {
                Folder::build_whole
            } else {
                Folder::build
            };
            trials.push(trial_of(&case, engine, move |case| {
                let folder = case.folder();
                build(&folder, &case.name, &[option]);
                check_with_and_without_stress(case, || folder.command("./program", &[]));
            }));
        }
        for backend in BACKENDS {
            // The interpreter's C is the same for every program.
            if backend == "bytecode" && !is_in_sample {
                continue;
            }
            let with_clang = trial_of(&case, &format!("clang_{backend}"), move |case| {
                built_with(case, &["--cc", "clang", "--backend", backend], None);
            });
            trials.push(with_clang.with_ignored_flag(true));
        }
        for toolchain in &OTHER_TOOLCHAINS {
            if toolchain.is_sampled && !is_in_sample {
                continue;
            }
            let options = [toolchain.options, &["--backend", turn]].concat();
            let trial = trial_of(&case, toolchain.name, move |case| {
                built_with(case, &options, toolchain.emulator)
            });
            trials.push(trial.with_ignored_flag(toolchain.needs_installing));
        }
    }
    trials
}

fn trial_of(case: &Case, engine: &str, work: impl FnOnce(&Case) + Send + 'static) -> Trial {
    let case = case.clone();
    trial(format!("programs::{}::{engine}", case.name), move || {
        work(&case)
    })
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

fn built_with(case: &Case, options: &[&str], emulator: Option<&str>) {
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
fn check_with_and_without_stress(case: &Case, command: impl Fn() -> assert_cmd::Command) {
    case.check(command());
    if !case.is_long() {
        let mut stressed = command();
        stressed.env("LUCA_GC_STRESS", "1");
        case.check(stressed);
    }
}
