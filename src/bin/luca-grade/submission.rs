//! Runs a student's command once, within limits on its time, its memory and its output.
//!
//! Each run has a workspace of its own, so whatever it leaves behind goes with that. Its streams are files there. With
//! pipes, a command that reads nothing, or a child that keeps one open, could hold up the grader.

use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::family::{self, Family};
use crate::shared::owner::Workspace;
use crate::shared::{Failure, reason_for};
use crate::text;

/// The word of a command that stands for the file.
const PLACEHOLDER: &str = "{}";
/// For both streams together. It leaves room for a student's own trace.
pub const MOST_OUTPUT: u64 = 8 << 20;
/// Only memory that is really used counts. Java and Go set far more addresses aside than they use.
const MOST_MEMORY: u64 = 1 << 30;
/// A run is looked at often at first, since most are over in a millisecond or two.
const SHORTEST_PAUSE: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

pub struct Submission<'a> {
    pub command: &'a [OsString],
    /// Where the command is run, unless that is the current folder.
    pub folder: Option<&'a Path>,
    pub seconds: Duration,
}

/// What a run is given.
pub struct Given<'a> {
    /// The name and the text of the file that the command is told about, if any.
    pub file: Option<(&'a str, &'a str)>,
    pub input: &'a str,
}

pub struct Ran {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// In bytes.
    pub peak_memory: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    /// With the name of the signal or the exception.
    Crashed(String),
    OutOfTime(Duration),
    TooMuchOutput,
    TooMuchMemory,
}

impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(status) => write!(formatter, "exited with status {status}"),
            Self::Crashed(cause) => write!(formatter, "crashed with {cause}"),
            Self::OutOfTime(limit) => {
                write!(formatter, "ran for more than {} s", limit.as_secs_f64())
            }
            Self::TooMuchOutput => write!(formatter, "printed more than {} MB", MOST_OUTPUT >> 20),
            Self::TooMuchMemory => write!(
                formatter,
                "used more than {} MB of memory",
                MOST_MEMORY >> 20
            ),
        }
    }
}

/// Why there has been no run.
pub enum NoRun {
    /// The fault is the submission's.
    CannotStart(String),
    /// The fault is this machine's, so nobody is to be marked down for it.
    Trouble(Failure),
}

impl From<io::Error> for NoRun {
    fn from(error: io::Error) -> Self {
        Self::Trouble(Failure::io("keep track of a run", &error))
    }
}

impl Submission<'_> {
    pub fn has_placeholder(&self) -> bool {
        self.command.iter().any(|word| word == PLACEHOLDER)
    }

    pub fn run(&self, given: &Given<'_>) -> Result<Ran, NoRun> {
        let workspace = Workspace::new().map_err(NoRun::Trouble)?;
        let write = |(name, contents): (&str, &str)| {
            let path = workspace.folder().join(name);
            fs::write(&path, contents).map(|()| path)
        };
        let stdin = File::open(write(("stdin", given.input))?)?;
        let file = given.file.map(write).transpose()?;
        let stream = |name| {
            File::options()
                .read(true)
                .append(true)
                .open(write((name, ""))?)
        };
        let streams = [stream("stdout")?, stream("stderr")?];

        let mut command = self.command(file)?;
        command.stdin(stdin);
        command.stdout(streams[0].try_clone()?);
        command.stderr(streams[1].try_clone()?);
        family::prepare(&mut command);
        let mut child = workspace
            .spawn(&mut command)
            .map_err(|error| self.cannot_start(&error))?;
        let (ending, peak_memory) = self.watch(&mut child, &streams)?;
        let [stdout, stderr] = streams.map(read_from_the_start);
        Ok(Ran {
            ending,
            stdout: stdout?,
            stderr: stderr?,
            peak_memory,
        })
    }

    /// The file takes the place of each `{}`, or else comes last.
    fn command(&self, file: Option<PathBuf>) -> io::Result<Command> {
        let mut words = self.command.to_vec();
        if let Some(file) = file {
            if !self.has_placeholder() {
                words.push(PLACEHOLDER.into());
            }
            for word in words.iter_mut().filter(|word| *word == PLACEHOLDER) {
                *word = file.clone().into();
            }
        }
        // The command line requires a first word.
        let mut program = PathBuf::from(words.remove(0));
        // Systems disagree on which folder `./run` is looked for in, so it is spelt out.
        if let Some(folder) = self.folder.filter(|_| program.components().count() > 1) {
            program = std::path::absolute(folder.join(program))?;
        }
        let mut command = Command::new(program);
        command.args(words);
        if let Some(folder) = self.folder {
            command.current_dir(folder);
        }
        Ok(command)
    }

    fn cannot_start(&self, error: &io::Error) -> NoRun {
        let program = Path::new(&self.command[0]);
        let name = text::harmless(&program.to_string_lossy());
        let reason = reason_for(error).to_lowercase();
        let is_here = self
            .folder
            .unwrap_or(Path::new("."))
            .join(program)
            .is_file();
        let hint = match error.kind() {
            io::ErrorKind::NotFound if is_here && program.components().count() == 1 => {
                format!("; a program in this folder is named like ./{name}")
            }
            io::ErrorKind::NotFound if is_here => {
                "; the file is there, so look at its `#!` line and its line ends".to_owned()
            }
            _ => String::new(),
        };
        NoRun::CannotStart(format!("cannot run `{name}`: {reason}{hint}"))
    }

    /// Waits for the run to end, or to pass a limit. Also gives the most memory that it has used.
    fn watch(&self, child: &mut Child, streams: &[File; 2]) -> io::Result<(Ending, u64)> {
        let started = Instant::now();
        let family = Family::of(child);
        let mut peak_memory = 0;
        let mut pause = SHORTEST_PAUSE;
        let has_flooded = || {
            let sizes = streams.iter().flat_map(File::metadata);
            sizes.map(|file| file.len()).sum::<u64>() > MOST_OUTPUT
        };
        let limit = loop {
            std::thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause + pause / 4);
            if let Some(usage) = child.try_wait4()? {
                let ending = match has_flooded() {
                    true => Ending::TooMuchOutput,
                    false => family::ending(usage.status),
                };
                return Ok((ending, peak_memory.max(usage.rusage.maxrss)));
            }
            peak_memory = peak_memory.max(family.memory());
            if peak_memory > MOST_MEMORY {
                break Ending::TooMuchMemory;
            } else if has_flooded() {
                break Ending::TooMuchOutput;
            } else if started.elapsed() > self.seconds {
                break Ending::OutOfTime(self.seconds);
            }
        };
        // Its children go with the family or the workspace.
        if child.kill().is_ok() {
            child.wait()?;
        }
        Ok((limit, peak_memory))
    }
}

fn read_from_the_start(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MOST_OUTPUT).read_to_end(&mut bytes)?;
    Ok(bytes)
}
