//! The one place that opens an output. A file is written whole or not at all, and never in place of a program.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use luca2c::Language;
use same_file::Handle;

use crate::arguments::{Arguments, Emit};
use crate::shared::{
    self, Contents, Destination, Failure, Outcome, folder_of, is_standard_stream, owner,
};

/// How executables start: ELF, Mach-O, a universal Mach-O, and Windows's.
const EXECUTABLE_MARKS: [&[u8]; 4] = [b"\x7FELF", b"\xCF\xFA\xED\xFE", b"\xCA\xFE\xBA\xBE", b"MZ"];

pub struct Output {
    /// As the user gave it.
    name: PathBuf,
    destination: Destination,
}

fn refusal(name: &Path, reason: impl std::fmt::Display) -> Failure {
    Failure::new(format_args!("cannot write `{}`: {reason}", name.display()))
        .help("name another file with `-o`")
}

/// What kind of source a path is named like, if it is no name for this kind of output.
fn source_kind(path: &Path, emit: Emit) -> Option<String> {
    let is_c = path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("c") || extension.eq_ignore_ascii_case("h")
    });
    match Language::from_path(path) {
        Some(Language::Lvm) if emit == Emit::Lvm => None,
        Some(Language::Lvm) => Some("an LVM".to_owned()),
        Some(Language::Nqc) => Some("an NQC".to_owned()),
        Some(language) => Some(format!("a {language}")),
        None => (is_c && emit == Emit::Exe).then(|| "a C".to_owned()),
    }
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    // To open a pipe again might wait for ever.
    let opened = match input {
        _ if is_standard_stream(input) => Handle::stdin(),
        _ if input.is_file() => Handle::from_path(input),
        _ => return false,
    };
    matches!((opened, Handle::from_path(output)), (Ok(input), Ok(output)) if input == output)
}

fn holds_executable(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    // Text may start with `MZ` too, but has no zero byte.
    read.is_ok()
        && start.contains(&0)
        && EXECUTABLE_MARKS.iter().any(|mark| start.starts_with(mark))
}

impl Output {
    /// Refuses, before any time is spent, a place where writing would fail or would destroy a user's file.
    pub fn new(name: PathBuf, arguments: &Arguments) -> Outcome<Self> {
        let destination = Destination::find(&name).map_err(|reason| refusal(&name, reason))?;
        let Destination::File(path) = &destination else {
            return Ok(Self { name, destination });
        };
        if path.exists() {
            for input in arguments.files_read() {
                if is_same_file(input, path) {
                    return Err(refusal(&name, "it is the input"));
                }
            }
            if !arguments.names_output() && !holds_executable(path) {
                return Err(refusal(
                    &name,
                    "a file of that name is there, and is not an executable",
                ));
            }
        }
        if let Some(kind) =
            source_kind(&name, arguments.emit()).or_else(|| source_kind(path, arguments.emit()))
        {
            return Err(refusal(
                &name,
                format_args!("that is the name of {kind} source file"),
            ));
        }
        Ok(Self { name, destination })
    }

    /// The file that is written, unless the output is a stream.
    pub fn path(&self) -> Option<&Path> {
        match &self.destination {
            Destination::File(path) => Some(path),
            _ => None,
        }
    }

    /// The name of the file that is written, if it does not end in `.exe`.
    pub fn name_without_exe(&self) -> Option<String> {
        let extension = self.path()?.extension().unwrap_or_default();
        (!extension.eq_ignore_ascii_case("exe")).then(|| self.name.display().to_string())
    }

    /// Another file in the same folder. A stream has none.
    pub fn beside(&self, name: impl AsRef<Path>, arguments: &Arguments) -> Outcome<Option<Self>> {
        let Some(own) = self.path() else {
            return Ok(None);
        };
        let other = own.with_file_name(name.as_ref());
        if other == own {
            return Err(refusal(&self.name, "the runtime has that name"));
        }
        Self::new(other, arguments).map(Some)
    }

    pub fn write_text(&self, text: &str) -> Outcome {
        self.write(text.as_bytes(), Contents::Output)
    }

    /// Also keeps what the C compiler wrote beside the executable, such as notes for coverage or a `.dSYM`.
    pub fn install(&self, executable: &Path) -> Outcome {
        let bytes = fs::read(executable)
            .map_err(|error| Failure::io("read what the C compiler made", &error))?;
        if matches!(self.destination, Destination::StandardOutput) && io::stdout().is_terminal() {
            return Err(
                Failure::new("an executable cannot be written to a terminal")
                    .help("for the C, pass `--emit c`"),
            );
        }
        self.write(&bytes, Contents::Executable)?;
        let Some(path) = self.path() else {
            return Ok(());
        };
        copy_all_but(executable, folder_of(executable), folder_of(path))
            .map_err(|error| Failure::io("keep the C compiler's other files", &error))
    }

    fn write(&self, bytes: &[u8], contents: Contents) -> Outcome {
        self.destination.write(&self.name, bytes, contents)
    }
}

fn replace(path: &Path, bytes: &[u8], contents: Contents) -> io::Result<()> {
    owner::before_any_ending(|| shared::replace(path, bytes, contents))
}

fn copy_all_but(left_out: &Path, from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            fs::create_dir_all(&copy)?;
            copy_all_but(left_out, &entry.path(), &copy)?;
        } else if entry.path() != left_out && source_kind(&copy, Emit::Exe).is_none() {
            replace(&copy, &fs::read(entry.path())?, Contents::Output)?;
        }
    }
    Ok(())
}
