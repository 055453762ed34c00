//! Writes the output file whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use luca2c::Language;

use crate::interrupt::Interrupts;
use crate::shared::{self, Failure, Outcome, is_standard_stream};

pub struct Output(PathBuf);

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

impl Output {
    /// Refuses, before any time is spent, a place where writing would fail or would destroy a program.
    pub fn new(path: PathBuf, input: &Path) -> Outcome<Self> {
        let identity = |path: &Path| {
            fs::metadata(path)
                .ok()
                .filter(fs::Metadata::is_file)
                .map(|file| (file.dev(), file.ino()))
        };
        let input = if is_standard_stream(input) {
            Path::new("/dev/stdin")
        } else {
            input
        };
        let reason = match Language::from_path(&path) {
            _ if is_standard_stream(&path) => return Ok(Self(path)),
            _ if identity(&path).is_some() && identity(&path) == identity(input) => {
                "it is the input".to_owned()
            }
            _ if path.is_dir() => "it is a folder".to_owned(),
            _ if !folder_of(&path).is_dir() => {
                format!("there is no folder `{}`", folder_of(&path).display())
            }
            Some(language) if language != Language::Lvm => {
                format!("that is the name of a {language} source file")
            }
            _ => return Ok(Self(path)),
        };
        Err(
            Failure::new(format_args!("cannot write `{}`: {reason}", path.display()))
                .help("name another file with `-o`"),
        )
    }

    pub fn write_text(&self, text: &str) -> Outcome {
        match is_standard_stream(&self.0) {
            true => shared::print(text.as_bytes()),
            false => Interrupts::deferred(|_| self.write(text.as_bytes(), 0o666)),
        }
    }

    /// Writes files into the output's folder. Standard output has none, and so gets none.
    pub fn write_beside(&self, files: &[(&str, String)], input: &Path) -> Outcome {
        if is_standard_stream(&self.0) {
            return Ok(());
        }
        if files.iter().any(|(name, _)| self.0.ends_with(name)) {
            return Err(Failure::new(format_args!(
                "cannot write `{}`: the runtime has that name",
                self.0.display()
            ))
            .help("name another file with `-o`"));
        }
        for (name, text) in files {
            Self::new(folder_of(&self.0).join(name), input)?.write_text(text)?;
        }
        Ok(())
    }

    pub fn install(&self, executable: &Path) -> Outcome {
        let bytes = fs::read(executable)
            .map_err(|error| Failure::io("read what the C compiler made", &error))?;
        match is_standard_stream(&self.0) {
            true if io::stdout().is_terminal() => Err(Failure::new(
                "an executable cannot be written to a terminal",
            )
            .help("for the C, pass `--emit c`")),
            true => shared::print(&bytes),
            false => self.write(&bytes, 0o777),
        }
    }

    fn write(&self, bytes: &[u8], mode: u32) -> Outcome {
        self.replace(bytes, mode)
            .map_err(|error| Failure::io(format_args!("write `{}`", self.0.display()), &error))
    }

    /// A device or a pipe is written in place, and a link keeps leading to the file.
    fn replace(&self, bytes: &[u8], mode: u32) -> io::Result<()> {
        let path = match fs::metadata(&self.0) {
            Ok(existing) if !existing.is_file() => return fs::write(&self.0, bytes),
            Ok(_) => fs::canonicalize(&self.0)?,
            Err(error) if error.kind() == ErrorKind::NotFound => self.0.clone(),
            Err(error) => return Err(error),
        };
        let mut file = tempfile::Builder::new()
            .prefix(".luca2c-")
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder_of(&path))?;
        file.write_all(bytes)?;
        file.persist(&path)
            .map(drop)
            .map_err(|failure| failure.error)
    }
}
