//! The one owner of child processes and temporary files. None of either outlives luca2c, however that ends.
//!
//! - When the [`Workspace`] is dropped, its files and processes go.
//! - When a signal comes, a thread does the same for all of them before the signal ends the process.
//! - Nothing can be done on `SIGKILL`. So a second copy of luca2c, the *janitor*, waits for the first to vanish.
//!   Every child is in the janitor's process group, and so are its own children.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{env, fs, io};

use crate::shared::{Failure, Outcome};
use crate::system;

/// As the first argument, followed by a folder, it makes luca2c the janitor.
const JANITOR: &str = "--as-janitor-of";
const FOLDER_PREFIX: &str = "luca2c-";

struct Owned {
    paths: Vec<PathBuf>,
    group: Option<u32>,
}

static OWNED: Mutex<Owned> = Mutex::new(Owned {
    paths: Vec::new(),
    group: None,
});

/// Once a signal has come, this never returns.
fn owned() -> MutexGuard<'static, Owned> {
    static WATCH: Once = Once::new();
    let lock = || OWNED.lock().unwrap_or_else(PoisonError::into_inner);
    WATCH.call_once(|| {
        system::before_ending(move || {
            let mut owned = lock();
            owned.kill_children();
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

impl Owned {
    fn kill_children(&mut self) {
        if let Some(group) = self.group.take() {
            system::kill_group(group);
        }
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
    /// It is told that luca2c has ended by the closing of its input.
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
        owned.group = janitor.as_ref().map(Child::id);
        Ok(Self { folder, janitor })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let owned = owned();
        if let Some(group) = owned.group {
            system::join_group(command, group);
        }
        command.env(system::TEMPORARY_FOLDER, self.folder()).spawn()
    }

    pub fn wait_for(&self, mut child: Child) -> io::Result<ExitStatus> {
        let status = child.wait();
        // If it was killed because luca2c is ending, that is no failure to report.
        drop(owned());
        status
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        owned().kill_children();
        if let Some(janitor) = &mut self.janitor {
            _ = janitor.wait();
        }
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
