//! The one place where a tool replaces the contents of a file. If that fails, the old contents are still there.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// What the new contents are, which decides what must be kept of the old file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    /// The user's own text, changed. The file keeps its owner, group, mode, other names and extended attributes.
    Edit,
    /// A product of the compiler. It is a new file, so that whoever has the old one open is not disturbed.
    Output,
    /// The same, and it may be run.
    Executable,
}

/// Unless it is an edit, `path` must not be a symbolic link.
pub fn replace(path: &Path, bytes: &[u8], contents: Contents) -> io::Result<()> {
    with_signals_delayed(|| match contents {
        Contents::Edit => overwrite(path, bytes),
        Contents::Output | Contents::Executable => rename_a_draft(path, bytes, contents),
    })
}

/// Nobody sees a part of the new file, since renaming is atomic.
fn rename_a_draft(path: &Path, bytes: &[u8], contents: Contents) -> io::Result<()> {
    let mut draft = tempfile::Builder::new()
        .prefix(".luca2c-")
        .make_in(folder_of(path), |name| create(name, contents))?;
    draft.as_file_mut().write_all(bytes)?;
    Ok(draft.into_temp_path().persist(path)?)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

#[cfg(unix)]
fn create(path: &Path, contents: Contents) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;

    let mode = match contents {
        Contents::Executable => 0o777,
        Contents::Edit | Contents::Output => 0o666,
    };
    let mut options = File::options();
    options.write(true).create_new(true).mode(mode).open(path)
}

#[cfg(not(unix))]
fn create(path: &Path, _: Contents) -> io::Result<File> {
    File::create_new(path)
}

/// Only the file itself has all of its names and attributes, and only the superuser could give a copy the same owner.
/// So the file is written where it stands, and its old contents are put back if that fails.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        return Err(io::Error::other("it is not a file that may be written"));
    }
    let mut file = File::options().read(true).write(true).open(path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let Err(error) = fill(&mut file, bytes) else {
        return Ok(());
    };
    // This may stop at the same place as the first write did. Beyond that place nothing has changed.
    _ = fill(&mut file, &old);
    if fs::read(path).is_ok_and(|now| now == old) {
        return Err(error);
    }
    let mut copy = NamedTempFile::with_prefix("luca-saved-")?;
    copy.write_all(&old)?;
    let (_, place) = copy.keep()?;
    let message = format!("{error}; its old text is in `{}`", place.display());
    Err(io::Error::other(message))
}

/// The file is shortened last, so that until then the room for its old contents is not given away.
fn fill(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.sync_data()?;
    file.set_len(bytes.len() as u64)
}

/// A signal such as Ctrl-C's takes effect only once the work is done or undone.
#[cfg(unix)]
fn with_signals_delayed(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    let mut blocked = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let outcome = work();
    // This one stays blocked, so that a file which passes `ulimit -f` is an error to report.
    blocked.add(Signal::SIGXFSZ);
    blocked.thread_set_mask()?;
    outcome
}

#[cfg(not(unix))]
fn with_signals_delayed(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    work()
}
