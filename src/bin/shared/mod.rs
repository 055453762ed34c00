//! What the tools do alike: arguments, reading a program, writing a file, owning processes, and reporting what went wrong.

#![allow(dead_code, unused_imports, reason = "each tool uses a part of this")]

mod destination;
mod memory;
pub mod owner;
pub mod progress;
mod replace;
mod reporting;
mod streams;
pub mod system;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Arg, Args, CommandFactory, FromArgMatches, value_parser};
use clap_complete::Shell;
use luca2c::{MAX_SOURCE_BYTES, Program, Source};

pub use destination::Destination;
pub use replace::{Contents, folder_of, replace};
pub use reporting::{Failure, Outcome, Reporting, note, reason_for};
pub use streams::Patient;

/// Parses the arguments, runs the tool, and turns a failure into its message and exit status.
pub fn run<A: CommandFactory + FromArgMatches>(
    tool: impl FnOnce(A, &Reporting) -> Outcome<ExitCode>,
) -> ExitCode {
    let completions = Arg::new("completions")
        .long("completions")
        .value_name("SHELL")
        .exclusive(true)
        .value_parser(value_parser!(Shell))
        .help("Print completions for a shell");
    let mut command = Reporting::augment_args(A::command()).arg(completions);
    // Windows's shells leave `*.luc` for the program to expand.
    let matches = command.try_get_matches_from_mut(wild::args_os());
    let matches = matches.unwrap_or_else(|error| error.exit());
    let reporting = Reporting::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let outcome = match matches.get_one::<Shell>("completions") {
        Some(&shell) => {
            let name = command.get_name().to_owned();
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, name, &mut script);
            print(&script).map(|()| ExitCode::SUCCESS)
        }
        None => {
            let arguments = A::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
            tool(arguments, &reporting)
        }
    };
    outcome.unwrap_or_else(|failure| {
        reporting.show(failure);
        ExitCode::FAILURE
    })
}

/// A reader that stops listening, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Outcome {
    let mut stdout = Patient(io::stdout().lock());
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::io("write the output", &error))
        }
        _ => Ok(()),
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// As messages show it.
pub fn name_of(path: &Path) -> Cow<'_, str> {
    if is_standard_stream(path) {
        "<stdin>".into()
    } else {
        path.to_string_lossy()
    }
}

pub fn source_from(path: &Path, bytes: &[u8]) -> Outcome<Source> {
    let name = name_of(path);
    Source::new(name.as_ref(), bytes)
        .map_err(|error| Failure::new(format_args!("cannot read `{name}`: {error}")))
}

/// Reads no more than is needed to see that a file is too large.
pub fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    let read = |reader: &mut dyn Read| {
        let mut bytes = Vec::new();
        reader
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    let bytes = if is_standard_stream(path) {
        read(&mut Patient(io::stdin()))
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    bytes.map_err(|error| Failure::io(format_args!("read `{}`", name_of(path)), &error))
}

pub fn read_source(path: &Path) -> Outcome<Source> {
    source_from(path, &read_bytes(path)?)
}

/// Gives LVM the text that `--source` has named, if it has named one.
pub fn with_source<'a>(program: Program<'a>, text: Option<&'a Source>) -> Outcome<Program<'a>> {
    let Some(text) = text else {
        return Ok(program);
    };
    program.with_source(text).ok_or_else(|| {
        Failure::new("`--source` is only for LVM")
            .help("a program in another language is its own source")
    })
}
