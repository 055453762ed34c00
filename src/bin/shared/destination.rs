//! Where an output that the user has named really goes: a file, a device, or a stream that is open already.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Contents, Failure, Outcome, Patient, folder_of, is_standard_stream, owner, system};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    StandardOutput,
    /// It is written where it stands, as with `>&3`.
    Descriptor(File),
    /// A device or a pipe.
    Special(PathBuf),
    /// With no link in its path.
    File(PathBuf),
}

impl Destination {
    /// Follows links one by one, since one that stands for a descriptor must not be followed. An error says why nothing
    /// can be written there.
    pub fn find(name: &Path) -> Result<Self, String> {
        if is_standard_stream(name) {
            return Ok(Self::StandardOutput);
        }
        if system::is_reserved_name(name) {
            return Ok(Self::Special(name.to_owned()));
        }
        let mut path = name.to_owned();
        for _ in 0..MOST_LINKS {
            let names_folder =
                path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
            let (Some(file_name), false) = (path.file_name(), names_folder) else {
                return Err("it is a folder".to_owned());
            };
            // Windows cannot give the canonical path on some drives, such as RAM disks.
            let Some(folder) = fs::canonicalize(folder_of(&path))
                .or_else(|_| std::path::absolute(folder_of(&path)))
                .ok()
                .filter(|folder| folder.is_dir())
            else {
                return Err(format!(
                    "there is no folder `{}`",
                    folder_of(&path).display()
                ));
            };
            path = folder.join(file_name);
            if let Some(descriptor) = system::descriptor_named(&path) {
                return descriptor
                    .map(Self::Descriptor)
                    .map_err(|error| error.to_string());
            }
            match fs::read_link(&path) {
                _ if name.metadata().is_ok_and(|found| !found.is_file()) && !path.is_symlink() => {
                    return Ok(Self::Special(name.to_owned()));
                }
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err("its links go round in a circle".to_owned())
    }

    /// A file is written whole or not at all. `name` is for the message, if that fails.
    pub fn write(&self, name: &Path, bytes: &[u8], contents: Contents) -> Outcome {
        let written = match self {
            Self::StandardOutput => return super::print(bytes),
            Self::Descriptor(file) => Patient(file).write_all(bytes),
            Self::Special(path) => {
                let device = File::options().write(true).open(path);
                device.and_then(|mut device| device.write_all(bytes))
            }
            Self::File(path) => owner::before_any_ending(|| super::replace(path, bytes, contents)),
        };
        written.map_err(|error| Failure::io(format_args!("write `{}`", name.display()), &error))
    }
}
