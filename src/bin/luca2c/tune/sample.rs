//! Runs a trial build on the sample input, for its time and for what it does.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::shared::owner::Workspace;
use crate::shared::system;
use crate::shared::{Failure, Outcome, Patient, is_standard_stream};

pub struct Sample<'a> {
    name: &'a Path,
    /// A copy, since the sample may be a pipe that can be read only once.
    file: PathBuf,
    workspace: &'a Workspace,
    limit: Duration,
    /// What the first run did, and the build that did it.
    expected: Option<(Behaviour, String)>,
}

#[derive(PartialEq, Eq)]
struct Behaviour {
    output_hash: u64,
    status: ExitStatus,
}

impl<'a> Sample<'a> {
    pub fn new(name: &'a Path, limit: Duration, workspace: &'a Workspace) -> Outcome<Self> {
        let file = workspace.folder().join("sample");
        let copy = |mut from: &mut dyn Read| io::copy(&mut from, &mut File::create(&file)?);
        let copied = if is_standard_stream(name) {
            copy(&mut Patient(io::stdin()))
        } else {
            File::open(name).and_then(|mut from| copy(&mut from))
        };
        copied.map_err(|error| {
            Failure::io(format_args!("read the sample `{}`", name.display()), &error)
        })?;
        Ok(Self {
            name,
            file,
            workspace,
            limit,
            expected: None,
        })
    }

    /// Gives the run's time. A build that is known to be slow has `slack` times the usual limit.
    pub fn time(&mut self, executable: &Path, build: &str, slack: u32) -> Outcome<Duration> {
        let name = self.name.display();
        let errors = self.workspace.folder().join("errors");
        let limit = self.limit.saturating_mul(slack);
        let start = Instant::now();
        let ran = self.run(executable, &errors, limit).map_err(|error| {
            Failure::io("run a trial build", &error).help(
                "`--tune` needs a compiler for this machine, and a TMPDIR that allows executables",
            )
        })?;
        let time = start.elapsed();
        let Some(behaviour) = ran else {
            let failure = Failure::new(format_args!(
                "on the sample `{name}`, the program did not end within {} s",
                limit.as_secs()
            ));
            return Err(
                failure.help("choose a sample that takes about a second, or raise `--tune-limit`")
            );
        };
        let errors = fs::read_to_string(errors).unwrap_or_default();
        if errors.starts_with("ERROR: ") || system::ending_signal(behaviour.status).is_some() {
            let failure = Failure::new(format_args!(
                "the program faults on the sample `{name}` ({})\n{}",
                behaviour.status,
                errors.trim_end()
            ));
            return Err(failure.help("choose a sample that it runs to its end"));
        }
        match &self.expected {
            Some((expected, first)) if *expected != behaviour => {
                let failure = Failure::new(format_args!(
                    "on the sample `{name}`, the output of `{build}` differs from that of `{first}`"
                ));
                return Err(failure.help("one of the C compilers, or a flag in CFLAGS, is at fault; `--cc` tunes with one alone"));
            }
            Some(_) => {}
            None => self.expected = Some((behaviour, build.to_owned())),
        }
        Ok(time)
    }

    /// `None` if it ran out of time.
    fn run(
        &self,
        executable: &Path,
        errors: &Path,
        limit: Duration,
    ) -> io::Result<Option<Behaviour>> {
        let mut command = Command::new(executable);
        command
            .stdin(File::open(&self.file)?)
            .stdout(Stdio::piped())
            .stderr(File::create(errors)?);
        // A profile has to land where the compiler will look for it.
        command
            .current_dir(self.workspace.folder())
            .env_remove("GCOV_PREFIX")
            .env("LLVM_PROFILE_FILE", executable.with_extension("profraw"));
        let mut child = self.workspace.spawn(&mut command)?;
        let output = child.stdout.take();
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(output.map(hash_of)))?;
        let output_hash = receiver.recv_timeout(limit).ok().flatten();
        if output_hash.is_none() {
            child.kill()?;
        }
        let status = self.workspace.wait_for(child)?;
        Ok(output_hash.map(|output_hash| Behaviour {
            output_hash,
            status,
        }))
    }
}

/// The output is not kept, since it may be endless.
fn hash_of(mut stream: impl Read) -> u64 {
    const PIECE: u64 = 1 << 16;
    let mut hasher = DefaultHasher::new();
    let mut piece = Vec::new();
    while stream
        .by_ref()
        .take(PIECE)
        .read_to_end(&mut piece)
        .is_ok_and(|count| count > 0)
    {
        hasher.write(&piece);
        piece.clear();
    }
    hasher.finish()
}
