//! The one owner of child processes and temporary files. None of either outlives the tool, however that ends.
//!
//! - When the [`Workspace`] is dropped, its files and processes go.
//! - When a signal comes, a thread does the same for all of them before the signal ends the process.
//! - Nothing can be done on `SIGKILL`. So a second copy of the tool, the *janitor*, waits for the first to vanish.
//!   Each workspace has one. Every child is in the janitor's process group, and so are its own children.
//! - A process can leave its group. After [`adopt_orphans`], it is still found once its parents have gone.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{env, fs, io};

use super::{Failure, Outcome, system};

/// As the first argument, followed by a folder, it makes the tool a janitor.
const JANITOR: &str = "--as-janitor-of";
const FOLDER_PREFIX: &str = "luca2c-";

struct Owned {
    paths: Vec<PathBuf>,
    /// Those of each workspace, which is known by its folder.
    processes: BTreeMap<PathBuf, Processes>,
    adopts_orphans: bool,
}

struct Processes {
    /// Its number is the janitor's.
    group: Option<u32>,
    children: Vec<u32>,
}

static OWNED: Mutex<Owned> = Mutex::new(Owned {
    paths: Vec::new(),
    processes: BTreeMap::new(),
    adopts_orphans: false,
});

/// Once a signal has come, this never returns.
fn owned() -> MutexGuard<'static, Owned> {
    static WATCH: Once = Once::new();
    let lock = || OWNED.lock().unwrap_or_else(PoisonError::into_inner);
    WATCH.call_once(|| {
        system::before_ending(move || {
            let mut owned = lock();
            let all = std::mem::take(&mut owned.processes);
            for group in all.values().filter_map(|processes| processes.group) {
                system::kill_group(group);
            }
            owned.kill_orphans();
            for path in &owned.paths {
                remove(path);
            }
            owned
        });
    });
    lock()
}

/// Does some work that must not be cut short. The thread that answers a signal waits for it.
pub fn before_any_ending<T>(work: impl FnOnce() -> T) -> T {
    let _lock = owned();
    work()
}

/// From now on, a process whose parent ends becomes a child of this one, and is killed along with its workspace. That is
/// not for a C compiler, which may rightly leave a server running.
pub fn adopt_orphans() {
    system::become_reaper();
    owned().adopts_orphans = true;
}

impl Owned {
    /// An orphan is any child that no workspace has started.
    fn kill_orphans(&self) {
        if !self.adopts_orphans {
            return;
        }
        let started = self.processes.values().flat_map(|processes| {
            let children = processes.children.iter().copied();
            children.chain(processes.group)
        });
        system::kill_children_but(&Vec::from_iter(started));
    }
}

/// A process that has just been killed may still add a file, so a folder gets a few tries.
fn remove(path: &Path) {
    for _ in 0..5 {
        if fs::remove_dir_all(path).is_ok() || !path.exists() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A folder that goes when this does.
struct Temporary(PathBuf);

impl Temporary {
    fn new(make: impl FnOnce() -> io::Result<PathBuf>) -> io::Result<Self> {
        let mut owned = owned();
        let path = make()?;
        owned.paths.push(path.clone());
        Ok(Self(path))
    }

    fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut owned = owned();
        remove(&self.0);
        owned.paths.retain(|path| *path != self.0);
    }
}

/// A temporary folder, and the processes that work in it.
pub struct Workspace {
    folder: Temporary,
    /// It is told that the tool has ended by the closing of its input.
    janitor: Option<Child>,
}

impl Workspace {
    pub fn new() -> Outcome<Self> {
        let folder = Temporary::new(|| {
            let make_in = |place| {
                tempfile::Builder::new()
                    .prefix(FOLDER_PREFIX)
                    .tempdir_in(place)
            };
            let folder = match system::better_temporary_folder().map(make_in) {
                Some(Ok(folder)) => folder,
                _ => make_in(env::temp_dir())?,
            };
            Ok(folder.keep())
        })
        .map_err(|error| {
            Failure::io(
                format_args!("make a folder in `{}`", env::temp_dir().display()),
                &error.kind().into(),
            )
            .help(format!("set {} to another place", system::TEMPORARY_FOLDER))
        })?;
        let mut owned = owned();
        let janitor = system::HAS_PROCESS_GROUPS
            .then(|| start_janitor(folder.path()).ok())
            .flatten();
        let processes = Processes {
            group: janitor.as_ref().map(Child::id),
            children: Vec::new(),
        };
        owned.processes.insert(folder.path().to_owned(), processes);
        Ok(Self { folder, janitor })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let mut owned = owned();
        if let Some(janitor) = &self.janitor {
            system::join_group(command, janitor.id());
        }
        let child = command
            .env(system::TEMPORARY_FOLDER, self.folder())
            .spawn()?;
        if let Some(processes) = owned.processes.get_mut(self.folder()) {
            processes.children.push(child.id());
        }
        Ok(child)
    }

    pub fn wait_for(&self, mut child: Child) -> io::Result<ExitStatus> {
        let status = child.wait();
        // If it was killed because the tool is ending, that is no failure to report.
        drop(owned());
        status
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        let mut owned = owned();
        if let Some(janitor) = &mut self.janitor {
            system::kill_group(janitor.id());
            _ = janitor.wait();
        }
        owned.processes.remove(self.folder());
        owned.kill_orphans();
    }
}

fn start_janitor(folder: &Path) -> io::Result<Child> {
    let mut command = Command::new(env::current_exe()?);
    command
        .arg(JANITOR)
        .arg(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    system::join_group(&mut command, 0);
    command.spawn()
}

/// Does the janitor's work and ends the process, if that is what it was started for.
pub fn be_janitor_if_asked() {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [first, folder] = &arguments[..] else {
        return;
    };
    let folder = Path::new(folder);
    let is_ours = folder
        .file_name()
        .is_some_and(|name| name.to_string_lossy().starts_with(FOLDER_PREFIX))
        && folder.parent() == std::path::absolute(env::temp_dir()).ok().as_deref();
    if first != JANITOR || !is_ours {
        return;
    }
    _ = io::copy(&mut io::stdin(), &mut io::sink());
    system::stop_own_group();
    remove(folder);
    system::kill_group(std::process::id());
    std::process::exit(0);
}
