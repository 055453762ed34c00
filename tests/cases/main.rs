//! The tests that are files. Each is a test of its own, so `cargo test roots.luc` runs those of one file.
//!
//! Those that are ignored need more than a C compiler; .ci/run runs them.

mod programs;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

/// A test that passes unless `work` panics.
fn trial(name: String, work: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        work();
        Ok(())
    })
}

fn main() -> ExitCode {
    let mut trials = programs::trials();
    trials.extend(snapshots::diagnostics());
    trials.extend(snapshots::ir_stages());
    trials.extend(snapshots::generated_c());
    trials.extend(snapshots::debugger());
    trials.extend(snapshots::formatter());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
