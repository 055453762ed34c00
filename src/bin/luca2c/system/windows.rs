//! What `unix.rs` does, as far as Windows has it. A job object ends the children, so no janitor is needed for them.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// The status of a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 0xC000_013A_u32 as i32;

pub const HAS_PROCESS_GROUPS: bool = false;

pub fn before_ending<T>(last_words: impl FnOnce() -> T + Send + 'static) {
    let mut limits = win32job::ExtendedLimitInfo::new();
    if let Ok(job) = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())
        && job.assign_current_process().is_ok()
    {
        // It closes when this process ends.
        job.into_handle();
    }
    let mut last_words = Some(last_words);
    _ = ctrlc::set_handler(move || {
        let _kept = last_words.take().map(|say| say());
        std::process::exit(INTERRUPTED);
    });
}

pub fn join_group(_: &mut Command, _: u32) {}

pub fn kill_group(_: u32) {}

pub fn stop_own_group() {}

pub fn ending_signal(_: ExitStatus) -> Option<i32> {
    None
}

/// Windows keeps the file of a running program.
pub fn hand_over(executable: &Path, let_go: impl FnOnce()) -> io::Result<ExitStatus> {
    let status = Command::new(executable).status();
    let_go();
    status
}

pub fn descriptor_named(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn set_permissions(_: &mut tempfile::Builder<'_, '_>, _: bool) {}
