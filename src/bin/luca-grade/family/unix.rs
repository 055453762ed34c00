//! A family on Linux and macOS. It is the workspace that ends it.
#![expect(unsafe_code, reason = "the boundary with the operating system")]

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

use nix::libc;
use nix::sys::signal::Signal;

use crate::shared::system;
use crate::submission::Ending;

/// No file may grow larger than this, so that a loop cannot fill the disk by writing to one.
const LARGEST_FILE: libc::rlim_t = 256 << 20;
/// A shell reports the crash of its command by exiting with this plus the number of the signal.
const SHELLS_OFFSET: i32 = 128;
const CRASHES: [Signal; 5] = [
    Signal::SIGSEGV,
    Signal::SIGBUS,
    Signal::SIGFPE,
    Signal::SIGILL,
    Signal::SIGABRT,
];

pub fn prepare(command: &mut Command) {
    let set_limits = || {
        // A crash is to leave no core file in the student's folder.
        for (resource, most) in [(libc::RLIMIT_CORE, 0), (libc::RLIMIT_FSIZE, LARGEST_FILE)] {
            let limit = libc::rlimit {
                rlim_cur: most,
                rlim_max: most,
            };
            // SAFETY: the limit is only read. If a lower one holds already, the call fails and that one stays.
            unsafe { libc::setrlimit(resource, &limit) };
        }
        // So all that it starts stay its descendants for as long as it runs, and their memory is counted.
        system::become_reaper();
        Ok(())
    };
    // SAFETY: this only makes system calls. It allocates nothing and takes no lock, as is required after a fork.
    unsafe { command.pre_exec(set_limits) };
}

pub fn ending(status: ExitStatus) -> Ending {
    let named = |number: i32| Signal::try_from(number).ok();
    match (status.code(), status.signal()) {
        (Some(code), _) => match named(code - SHELLS_OFFSET) {
            Some(signal) if CRASHES.contains(&signal) => Ending::Crashed(signal.to_string()),
            _ => Ending::Exited(code),
        },
        (None, number) => {
            let name = number.and_then(named).map_or("a signal", Signal::as_str);
            Ending::Crashed(name.to_owned())
        }
    }
}

pub struct Family {
    head: u32,
}

impl Family {
    pub fn of(child: &Child) -> Self {
        Self { head: child.id() }
    }

    /// How many bytes it is using now.
    pub fn memory(&self) -> u64 {
        let mut total = 0;
        let mut pending = vec![self.head];
        while let Some(process) = pending.pop() {
            total += resident_bytes(process).unwrap_or(0);
            pending.extend(children_of(process));
        }
        total
    }
}

#[cfg(target_os = "linux")]
use system::children_of;

#[cfg(target_os = "linux")]
fn resident_bytes(process: u32) -> Option<u64> {
    let status = std::fs::read(format!("/proc/{process}/status")).ok()?;
    // The name of the process is in there too, and need not be UTF-8.
    let status = String::from_utf8_lossy(&status);
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kilobytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes << 10)
}

#[cfg(target_os = "macos")]
fn children_of(process: u32) -> Vec<u32> {
    let mut children = [0u32; 256];
    let room = size_of_val(&children) as i32;
    // SAFETY: the call fills in no more bytes than it is told that there are.
    unsafe { libc::proc_listchildpids(process as i32, children.as_mut_ptr().cast(), room) };
    children.into_iter().filter(|&child| child != 0).collect()
}

#[cfg(target_os = "macos")]
fn resident_bytes(process: u32) -> Option<u64> {
    let mut task = std::mem::MaybeUninit::<libc::proc_taskinfo>::zeroed();
    let room = size_of_val(&task) as i32;
    // SAFETY: the call fills in no more bytes than it is told that there are, and zeros are a valid value too.
    unsafe {
        let place = task.as_mut_ptr().cast();
        let filled = libc::proc_pidinfo(process as i32, libc::PROC_PIDTASKINFO, 0, place, room);
        (filled == room).then(|| task.assume_init().pti_resident_size)
    }
}

/// Elsewhere, memory is known only once a run is over.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn children_of(_: u32) -> Vec<u32> {
    Vec::new()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn resident_bytes(_: u32) -> Option<u64> {
    None
}
