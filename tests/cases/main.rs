//! The tests that are files. Each is a test of its own, so `cargo test roots.luc` runs those of one file.
//!
//! `cargo test` runs a share of them. .ci/run and .ci/full run the rest, which are ignored.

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
