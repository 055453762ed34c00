//! What `unix.rs` does, as far as Windows has it. A job object ends the children, so no janitor is needed for them.

use std::env;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};

/// The status of a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 0xC000_013A_u32 as i32;

pub const HAS_PROCESS_GROUPS: bool = false;
pub const TEMPORARY_FOLDER: &str = "TMP";
pub const HOW_TO_GET_A_COMPILER: &str = "install MinGW-w64's gcc, or zig (`pip install ziglang`)";

/// Ctrl-C reaches a running program too. Ending the job at once would cost it the output that it holds.
static HAS_HANDED_OVER: AtomicBool = AtomicBool::new(false);

/// A backslash is part of a path here, and escapes nothing.
pub fn split_command(text: &str) -> Option<Vec<String>> {
    shlex::split(&text.replace('\\', r"\\"))
}

pub fn quoted_word(word: &str) -> String {
    if word.contains(' ') {
        format!("\"{word}\"")
    } else {
        word.to_owned()
    }
}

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
        if HAS_HANDED_OVER.load(Ordering::SeqCst) {
            return;
        }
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
    HAS_HANDED_OVER.store(true, Ordering::SeqCst);
    let status = Command::new(executable).status();
    let_go();
    // A status has 32 bits here, which is more than `main` can give back.
    std::process::exit(status?.code().unwrap_or(1))
}

pub fn descriptor_named(_: &Path) -> Option<io::Result<File>> {
    None
}

/// Windows resolves `NUL` and `CON` to devices, in any folder.
pub fn is_reserved_name(path: &Path) -> bool {
    let resolved = std::path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = resolved.components().next() else {
        return false;
    };
    matches!(prefix.kind(), Prefix::DeviceNS(_))
}

/// MinGW's gcc can open no path that has a character outside the ANSI code page.
pub fn compilers_can_open(path: &OsStr) -> bool {
    path.is_ascii()
}

/// The user's own temporary folder has the user's name in its path. In the system's, each user's files are private.
pub fn better_temporary_folder() -> Option<PathBuf> {
    if compilers_can_open(env::temp_dir().as_os_str()) {
        return None;
    }
    Some(Path::new(&env::var_os("SystemRoot")?).join("Temp"))
}
