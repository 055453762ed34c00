//! What the tools ask of a Unix system beyond Rust's own library: process groups, signals and descriptors.
#![expect(unsafe_code, reason = "the boundary with the operating system")]

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use nix::libc;
use nix::sys::signal::{SigHandler, Signal, killpg, signal};
use nix::unistd::Pid;
use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
use signal_hook::iterator::Signals;

pub const HAS_PROCESS_GROUPS: bool = true;
/// The variable that names the folder for temporary files.
pub const TEMPORARY_FOLDER: &str = "TMPDIR";
pub const HOW_TO_GET_A_COMPILER: &str =
    "install gcc or clang (`apt install gcc`, `dnf install gcc`, `xcode-select --install`)";

/// `None` if a quote is not closed.
pub fn split_command(text: &str) -> Option<Vec<String>> {
    shlex::split(text)
}

/// A word as it would be typed to a shell.
pub fn quoted_word(word: &str) -> String {
    shlex::try_quote(word).unwrap_or_default().into_owned()
}

fn is_ignored(number: i32) -> bool {
    let mut action = std::mem::MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action this only fills in the old one, and zeros are a valid one too.
    unsafe {
        libc::sigaction(number, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

fn set_disposition(which: Signal, disposition: SigHandler) {
    // SAFETY: only the default action or none is ever set, and neither runs any code of ours.
    _ = unsafe { signal(which, disposition) };
}

/// Has a signal that would end the process first call `last_words`. What that gives is kept until the end.
pub fn before_ending<T>(last_words: impl FnOnce() -> T + Send + 'static) {
    // A file that grows too large is then an error to report. And a child can be waited for.
    set_disposition(Signal::SIGXFSZ, SigHandler::SigIgn);
    set_disposition(Signal::SIGCHLD, SigHandler::SigDfl);

    let Ok(mut signals) = Signals::new([0; 0]) else {
        return;
    };
    let handle = signals.handle();
    let watcher = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(move || {
            if let Some(number) = signals.forever().next() {
                let _kept = last_words();
                _ = signal_hook::low_level::emulate_default_handler(number);
            }
        });
    for number in [
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2,
    ] {
        if watcher.is_ok() && !is_ignored(number) {
            _ = handle.add_signal(number);
        }
    }
}

/// The group is named by its first process. 0 starts a new one.
pub fn join_group(command: &mut Command, group: u32) {
    command.process_group(group as i32);
}

pub fn kill_group(group: u32) {
    _ = killpg(Pid::from_raw(group as i32), Signal::SIGKILL);
}

/// Asks all the others in this process's group to end.
pub fn stop_own_group() {
    set_disposition(Signal::SIGTERM, SigHandler::SigIgn);
    _ = killpg(Pid::this(), Signal::SIGTERM);
}

pub fn ending_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

/// Runs a program, and calls `let_go` as soon as its file is no longer needed.
///
/// On Linux it takes this process's place, so that it cannot outlive it, and this returns only an error.
pub fn hand_over(executable: &Path, let_go: impl FnOnce()) -> io::Result<ExitStatus> {
    #[cfg(target_os = "linux")]
    {
        use std::ffi::CString;
        use std::os::unix::ffi::OsStringExt;

        let file = File::open(executable)?;
        let_go();
        let name = CString::new(executable.as_os_str().to_owned().into_vec())?;
        let setting = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            CString::new([name.into_vec(), value.into_vec()].join(&b'='))
        };
        let environment: Vec<_> = std::env::vars_os().map(setting).collect::<Result<_, _>>()?;
        let Err(error) = nix::unistd::fexecve(&file, &[name], &environment);
        Err(error.into())
    }
    #[cfg(not(target_os = "linux"))]
    {
        // macOS may read the file again after the start, to check its signature.
        let status = Command::new(executable).status();
        let_go();
        status
    }
}

/// The open descriptor that a path such as `/dev/fd/3` stands for. Its folder must hold no links.
pub fn descriptor_named(path: &Path) -> Option<io::Result<File>> {
    let folder = path.parent()?;
    if folder != Path::new("/dev/fd")
        && folder != Path::new(&format!("/proc/{}/fd", std::process::id()))
    {
        return None;
    }
    let number = path.file_name()?.to_str()?.parse::<u16>().ok()?;
    path.symlink_metadata().ok()?;
    // SAFETY: the descriptor has just been seen to be open, and is only duplicated.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number.into()) };
    Some(descriptor.try_clone_to_owned().map(File::from))
}

/// Whether a name stands for a device, though no folder holds it.
pub fn is_reserved_name(_: &Path) -> bool {
    false
}

pub fn compilers_can_open(_: &OsStr) -> bool {
    true
}

pub fn better_temporary_folder() -> Option<PathBuf> {
    None
}
