//! Finds the processes that have left their group, as a daemon does. Only Linux has the means.
//!
//! A process whose parent ends is an *orphan*. Linux makes it a child of the nearest ancestor that is a *reaper*.

#[cfg(target_os = "linux")]
pub use linux::*;

#[cfg(not(target_os = "linux"))]
pub fn become_reaper() {}

#[cfg(not(target_os = "linux"))]
pub fn kill_children_but(_: &[u32]) {}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;

    use nix::sys::prctl;
    use nix::sys::signal::{Signal, kill};
    use nix::sys::wait::waitpid;
    use nix::unistd::Pid;

    pub fn become_reaper() {
        _ = prctl::set_child_subreaper(true);
    }

    /// Linux lists them for each thread of the process.
    pub fn children_of(process: u32) -> Vec<u32> {
        let mut children = Vec::new();
        let threads = fs::read_dir(format!("/proc/{process}/task"));
        for thread in threads.into_iter().flatten().flatten() {
            let list = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            children.extend(list.split_whitespace().flat_map(str::parse::<u32>));
        }
        children
    }

    /// The children of one that is killed become this process's own, so it goes on until it finds no more.
    pub fn kill_children_but(spared: &[u32]) {
        loop {
            let mut doomed = children_of(std::process::id());
            doomed.retain(|child| !spared.contains(child));
            let doomed = doomed.iter().map(|&child| Pid::from_raw(child as i32));
            let killed: Vec<_> = doomed
                .filter(|&child| kill(child, Signal::SIGKILL).is_ok())
                .collect();
            if killed.is_empty() {
                return;
            }
            for child in killed {
                _ = waitpid(child, None);
            }
        }
    }
}
